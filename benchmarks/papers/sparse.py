"""Peyré's figures 1, 3, 5 and 7. The paper shows them as pictures, with no numbers."""

from collections.abc import Iterator
from functools import cache

import numpy as np

import texstudio
from benchmarks.papers.figures import Rows, marked, sample
from tests.patterns import patchwork
from tests.support import square
from texstudio.numerics.arrays import Array

PUBLISHED = {"preset": "As published"}
WOOD, SAND = sample("wood")[:192, :192], sample("sand")[:128, :128]
HOLE = square(SAND.shape, 44, 44, 40)


def experiments() -> Iterator[tuple[str, str, str]]:
    codes = texstudio.learn(WOOD, "sparse", **PUBLISHED)["codes_0"][..., -1]
    yield (
        "Section 3: the marginals of the codes",
        "one-sided and highly concentrated near 0",
        f"{np.mean(codes == 0):.0%} are 0, and {np.mean(codes < codes.max(axis=0) / 5):.0%} are "
        "under a fifth of their atom's largest",
    )
    for name, made in _syntheses().items():
        yield (
            f"Figure 3: synthesis of oak, {name}",
            "two scales make elongated structures, and one does not",
            f"correlation 12 pixels along the grain {_lengthwise(made):.2f} (exemplar "
            f"{_lengthwise(WOOD):.2f}); {_compared(made, WOOD)}",
        )
    inside = np.s_[44:84, 44:84]
    yield (
        "Figure 5: a fill in sand",
        "works well on homogeneous textures",
        _compared(list(_fills().values())[-1][inside], SAND[inside]),
    )
    for levelled in (False, True):
        _, truth, found = _segmentations(levelled)
        yield (
            f"Figure 7: pixels right, with means and contrasts {'equal' if levelled else 'kept'}",
            "shown for s₀ = 3 and s₀ = 6",
            ", ".join(f"{name} {np.mean(each == truth):.0%}" for name, each in found.items()),
        )


def figure() -> Rows:
    atoms = texstudio.learn(WOOD, "sparse", **PUBLISHED)["atoms_0"][..., -1]
    atoms = np.pad(atoms / atoms.max(axis=(1, 2), keepdims=True), ((0, 0), (0, 1), (0, 1)))
    picture, truth, found = _segmentations(False)
    colours = np.uint8(
        [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (240, 228, 66)]
    )
    return [
        [
            ("Fig. 3: exemplar", WOOD),
            ("Fig. 1: atoms", np.block([list(row) for row in atoms.reshape(8, 8, 9, 9)])),
            *_syntheses().items(),
        ],
        [("Fig. 5: masked", marked(SAND, HOLE)), *_fills().items()],
        [
            ("Fig. 7: patchwork", picture),
            ("truth", colours[truth]),
            *((name, colours[labels]) for name, labels in found.items()),
        ],
    ]


@cache
def _syntheses() -> dict[str, Array]:
    settings = {"one scale": PUBLISHED | {"scales": 1}, "two scales": PUBLISHED, "default": {}}
    return {
        name: texstudio.synthesize(WOOD, (192, 192), "sparse", **each)
        for name, each in settings.items()
    }


@cache
def _fills() -> dict[str, Array]:
    return {
        f"step {step.phase_iteration}": step.image
        for step in texstudio.inpaint_steps(SAND, HOLE, "sparse", **PUBLISHED)
        if step.metrics and step.phase_iteration in (1, 2, 4, step.phase_total)
    }


@cache
def _segmentations(levelled: bool) -> tuple[Array, Array, dict[str, Array]]:
    photos = [sample(name)[:512] for name in ("bricks", "pebbles", "wood", "cloth", "sand")]
    picture, exemplars, truth = patchwork(photos, levelled=levelled)
    settings = {"s0 = 3": PUBLISHED | {"smoothing": 3}, "s0 = 6": PUBLISHED, "default": {}}
    found = {name: texstudio.segment(picture, exemplars, **each) for name, each in settings.items()}
    return picture, truth, found


def _compared(made: Array, exemplar: Array) -> str:
    greys = made.mean(axis=2), exemplar.mean(axis=2)
    grains = [np.hypot(*np.gradient(grey)).mean() for grey in greys]
    return f"grain {grains[0] / grains[1]:.2f}, contrast {greys[0].std() / greys[1].std():.2f}"


def _lengthwise(image: Array) -> float:
    grey = image.mean(axis=2)
    return float(np.corrcoef(grey[:, 12:].ravel(), grey[:, :-12].ravel())[0, 1])
