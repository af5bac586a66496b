"""How the default fill's cost follows a hole's shape, the cores and a guide. Linux only.

python -m benchmarks.fill_cost
"""

import os
import time
from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

import texstudio
from benchmarks.measuring import colour_texture, disc
from texstudio.numerics.arrays import Array, Mask

_SHAPE = (2000, 3000)
_REPEATS = 3


def wires() -> Mask:
    mask = np.zeros(_SHAPE, np.uint8)
    cv2.line(mask, (0, 300), (3000, 1700), 1, 48)
    cv2.line(mask, (0, 1800), (3000, 200), 1, 48)
    return mask > 0


def on_one_core(image: Array, mask: Mask) -> None:
    cores, threads = os.sched_getaffinity(0), cv2.getNumThreads()
    os.sched_setaffinity(0, {min(cores)})
    cv2.setNumThreads(1)
    texstudio.inpaint(image, mask)
    os.sched_setaffinity(0, cores)
    cv2.setNumThreads(threads)


def compare(name: str, *cases: Callable[[], object]) -> None:
    """Two cases take turns, so that a slow spell of the machine falls on both."""
    seconds = np.zeros((_REPEATS, 2))
    for index in np.ndindex(seconds.shape):
        start = time.perf_counter()
        cases[index[1]]()
        seconds[index] = time.perf_counter() - start
    first, second = seconds.min(axis=0)
    print(f"| {name} | {first:.3f} | {second:.3f} | {first / second:.2f} |", flush=True)


def main() -> None:
    image, crossing, wide = colour_texture(_SHAPE), wires(), disc(_SHAPE, 600)
    fill, small = partial(texstudio.inpaint, image), (300, 300)
    guided = partial(texstudio.inpaint, image[:300, :300], disc(small, 90))
    scribble = np.random.default_rng(0).uniform(0, 300, (10_000, 2))
    print("| first ÷ second | first, s | second, s | ratio |\n| --- | --- | --- | --- |")
    compare(
        "two crossing wires ÷ a round hole of their area",
        partial(fill, crossing),
        partial(fill, disc(_SHAPE, 2 * np.sqrt(crossing.sum() / np.pi))),
    )
    compare(
        "a 600 px hole on one core ÷ on all", partial(on_one_core, image, wide), partial(fill, wide)
    )
    compare(
        "a 40 px spot ÷ a 160 px hole",
        partial(fill, disc(_SHAPE, 40)),
        partial(fill, disc(_SHAPE, 160)),
    )
    compare(
        "a scribbled guide of 10,000 points ÷ a guide of two",
        partial(guided, guides=[scribble]),
        partial(guided, guides=[[(150, 0), (150, 299)]]),
    )


if __name__ == "__main__":
    main()
