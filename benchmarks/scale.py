"""How each method's cost follows the hole and not the photo.

python -m benchmarks.scale [METHOD ...]
"""

import sys
import time

import texstudio
from benchmarks.measuring import Timing, colour_texture, disc, time_steps
from texstudio.numerics.arrays import Array, Mask
from texstudio.tasks.registry import TASKS

_LARGE = (4000, 6000)
_WIDTH = 100


def best_of(cases: dict[str, tuple[Array, Mask]], method: str, repeats: int) -> dict[str, Timing]:
    """Cases take turns, so that a slow spell of the machine falls on them all."""
    timings = {name: [] for name in cases}
    for _ in range(repeats):
        for name, (image, hole) in cases.items():
            start = time.perf_counter()
            timings[name].append(time_steps(texstudio.inpaint_steps(image, hole, method), start))
    return {name: min(each, key=lambda timing: timing.seconds) for name, each in timings.items()}


def main() -> None:
    large = colour_texture(_LARGE)
    small = large[1500:2500, 2500:3500].copy()
    quick = {
        "1 MP": (small, disc(small.shape[:2], _WIDTH)),
        "24 MP": (large, disc(_LARGE, _WIDTH)),
        "tenth": (large, disc(_LARGE, _WIDTH / 10**0.5)),
        "tenfold": (large, disc(_LARGE, _WIDTH * 10**0.5)),
    }
    huge = {"huge": (large, disc(_LARGE, 10 * _WIDTH))}
    print(
        "| method | 100 px hole in 1 MP, s | 24 MP ÷ 1 MP | 100 ÷ 32 px | 316 ÷ 100 px "
        "| 1000 ÷ 316 px | longest gap at 316, 1000 px, s |"
    )
    print("| --- " * 7 + "|")
    for method in sys.argv[1:] or TASKS["inpaint"].methods:
        timings = best_of(quick, method, 3) | best_of(huge, method, 1)
        seconds = {name: timing.seconds for name, timing in timings.items()}
        pairs = ("24 MP", "1 MP"), ("24 MP", "tenth"), ("tenfold", "24 MP"), ("huge", "tenfold")
        ratios = " | ".join(f"{seconds[a] / seconds[b]:.1f}" for a, b in pairs)
        gaps = ", ".join(f"{timings[name].longest_gap:.2f}" for name in ("tenfold", "huge"))
        print(f"| {method} | {seconds['1 MP']:.2f} | {ratios} | {gaps} |", flush=True)


if __name__ == "__main__":
    main()
