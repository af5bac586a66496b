"""Peyré's figures 3, 5 and 7. The paper shows them as pictures, with no numbers."""

from collections.abc import Iterator

import numpy as np
from skimage import data

import texstudio
from tests.patterns import patchwork
from tests.support import square
from texstudio.numerics.arrays import Array

PUBLISHED = {"preset": "As published"}


def experiments() -> Iterator[tuple[str, str, str]]:
    bricks = data.brick()[:256, :256]
    made = {
        "one scale": texstudio.synthesize(bricks, (256, 256), "sparse", scales=1, **PUBLISHED),
        "two scales": texstudio.synthesize(bricks, (256, 256), "sparse", **PUBLISHED),
        "default": texstudio.synthesize(bricks, (256, 256), "sparse"),
        "exemplar": bricks,
    }
    yield (
        "Figure 3: synthesis of bricks; correlation 16 pixels along their joints",
        "two scales make elongated structures, and one does not",
        ", ".join(f"{name} {_lengthwise(each):.2f}" for name, each in made.items()),
    )
    gravel, hole = data.gravel()[:256, :256], square((256, 256), 108, 108, 40)
    shares = [
        texstudio.inpaint(gravel, hole, "sparse", **each)[hole].std() / gravel.std()
        for each in (PUBLISHED, {})
    ]
    yield (
        "Figure 5: a fill's share of the texture's contrast",
        "works well on homogeneous textures",
        f"{shares[0]:.0%}; default {shares[1]:.0%}",
    )
    photos = [data.gravel(), data.grass(), data.brick(), data.brick().T, data.moon()]
    picture, exemplars, truth = patchwork(photos)
    right = [
        np.mean(texstudio.segment(picture, exemplars, **each) == truth)
        for each in (PUBLISHED | {"smoothing": 3}, PUBLISHED, {})
    ]
    yield (
        "Figure 7: pixels right in a patchwork of five textures, here equal in mean and contrast",
        "shown for s₀ = 3 and s₀ = 6",
        f"{right[0]:.0%} and {right[1]:.0%}; default {right[2]:.0%}",
    )


def _lengthwise(image: Array) -> float:
    return float(np.corrcoef(image[16:].ravel(), image[:-16].ravel())[0, 1])
