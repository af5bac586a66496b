"""Kokaram's figure 3: three swathes, about 4,600 pixels in all, in a 220×310 texture."""

import time
from collections.abc import Iterator

import numpy as np
from skimage import data

import texstudio
from texstudio.numerics.arrays import Floats, Mask


def experiments() -> Iterator[tuple[str, str, str]]:
    truth, hole = data.grass()[:220, :310] / 255, _swathes()
    settings = {"method": "autoregressive", "preset": "As published"}
    texstudio.inpaint(truth, hole, sweeps=1, **settings)  # Compiles the kernels.
    start = time.process_time()
    steps = [step for step in texstudio.inpaint_steps(truth, hole, **settings) if step.metrics]
    seconds = (time.process_time() - start) / len(steps)
    samples = [step.image for step in steps]

    def grain(image: Floats) -> str:
        pairs = hole[1:] & hole[:-1]
        ours, real = (np.diff(each, axis=0)[pairs].std() for each in (image, truth))
        return f"{ours / real:.0%}"

    yield (
        "The 50th sample",
        "almost indistinguishable from the original",
        f"{grain(samples[49])} of the original's grain",
    )
    yield (
        "The 1st, 10th and 40th samples",
        "almost converged after 10",
        ", ".join(grain(samples[index]) for index in (0, 9, 39)) + " of the grain",
    )
    error = np.std((samples[49] - truth)[hole]) / truth[hole].std()
    yield (
        "The sample less the original",
        "large, as another draw should be",
        f"{error:.2f} standard deviations; an independent draw gives 1.41",
    )
    for output, name, claim in (
        ("mmse", "The mean of the last 40 samples (MMSE)", "more blurred than the sample"),
        ("map", "The least-squares fill (MAP)", "faded"),
    ):
        image = texstudio.inpaint(truth, hole, output=output, **settings)
        yield name, claim, f"{grain(image)} of the grain"
    yield (
        "Time for one sweep",
        "under 1 s for three planes of 4,600 pixels, on a 300 MHz Pentium III",
        f"{1000 * seconds:.1f} ms for one plane of {hole.sum():,} pixels",
    )


def _swathes() -> Mask:
    rows, columns = np.indices((220, 310))
    return (np.abs(rows - 110) < 55) & ((columns - rows // 2) % 100 < 14)
