"""The peak memory of a whole process that fills a 24-megapixel photo with auto. Linux only.

python -m benchmarks.memory
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import texstudio
from benchmarks.measuring import colour_texture, disc
from texstudio.numerics.arrays import Mask

_SHAPE = (4000, 6000)


def wide_hole() -> Mask:
    return disc(_SHAPE, 1000)


def dust() -> Mask:
    mask, rng = np.zeros(_SHAPE, bool), np.random.default_rng(0)
    for _ in range(500):
        disc(_SHAPE, rng.uniform(3, 20), tuple(rng.integers(20, np.array(_SHAPE) - 20)), mask)
    return mask


def half() -> Mask:
    return np.broadcast_to(np.arange(_SHAPE[1]) >= _SHAPE[1] // 2, _SHAPE).copy()


CASES = {"a 1000-pixel-wide hole": wide_hole, "500 dust specks": dust, "half of the photo": half}


def measure(case: str) -> str:
    image, mask = colour_texture(_SHAPE), CASES[case]()
    start = time.perf_counter()
    texstudio.inpaint(image, mask)
    seconds = time.perf_counter() - start
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return f"{case}: {gigabytes:.2f} GB, {seconds:.1f} s"


if __name__ == "__main__":
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        print(*pool.map(measure, CASES), sep="\n")
