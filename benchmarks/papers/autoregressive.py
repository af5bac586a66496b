"""Kokaram's figure 3: three swathes, about 4,600 pixels in all, in a 220×310 texture."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import texstudio
from benchmarks.papers.figures import sample
from tests.methods.linear.support import flat_share
from tests.support import square
from texstudio.numerics.arrays import Floats
from texstudio.resources import SAMPLES

PUBLISHED = {"method": "autoregressive", "preset": "As published"}
TRUTH = sample("sand")[:220, :310] / 255
_ROWS, _COLUMNS = np.indices((220, 310))
HOLE = (np.abs(_ROWS - 110) < 55) & ((_COLUMNS - _ROWS // 2) % 100 < 14)
fill = partial(texstudio.inpaint, TRUTH, HOLE, **PUBLISHED)


def experiments() -> Iterator[tuple[str, str, str]]:
    fill(sweeps=1)  # Compiles the kernels.
    start = time.process_time()
    last = fill()
    seconds = (time.process_time() - start) / 50
    yield "The 50th sample", "almost indistinguishable from the original", _grain(last)
    yield (
        "The 1st, 10th and 40th samples",
        "almost converged after 10",
        ", ".join(_grain(fill(sweeps=count)) for count in (1, 10, 40)),
    )
    error = np.std((last - TRUTH)[HOLE]) / (TRUTH[HOLE] - TRUTH[HOLE].mean(axis=0)).std()
    yield (
        "The sample less the original",
        "large, as another draw should be",
        f"{error:.2f} standard deviations; an independent draw gives 1.41",
    )
    yield "The mean of the last 40 samples (MMSE)", "more blurred", _grain(fill(output="mmse"))
    yield "The least-squares fill (MAP)", "faded", _grain(fill(output="map"))
    yield (
        "Time for one sweep of three planes",
        "under 1 s for 4,600 pixels, on a 300 MHz Pentium III",
        f"{1000 * seconds:.0f} ms for {HOLE.sum():,} pixels",
    )
    yield (
        "The flat share of a square hole: the worst of the samples, on the blocks' grid or off it",
        "not reported",
        ", ".join(f"{_worst_flat_share(side):.0%} at {side} px" for side in (40, 64, 96)),
    )


def _grain(image: Floats) -> str:
    pairs = HOLE[1:] & HOLE[:-1]
    ours, real = (np.diff(each, axis=0)[pairs].std() for each in (image, TRUTH))
    return f"{ours / real:.0%} of the grain"


def _worst_flat_share(side: int) -> float:
    shares = []
    for name in (each.name for each in SAMPLES):
        picture = sample(name)[:256, :256]
        for corner in (64, 80):
            hole = square(picture.shape, corner, corner, side)
            shares.append(flat_share(texstudio.inpaint(picture, hole, **PUBLISHED), picture, hole))
    return max(shares)
