"""The Gaussian default beside its paper, the wait for first pixels, and large syntheses.

python -m benchmarks.speed
"""

import time
from functools import partial
from timeit import repeat

from skimage import data

import texstudio
from benchmarks.measuring import colour_texture, disc, time_steps
from texstudio.tasks.registry import TASKS


def gaussian_speed_up() -> str:
    fill = partial(texstudio.inpaint, colour_texture((256, 256)), disc((256, 256), 90), "gaussian")
    default = min(repeat(fill, number=1, repeat=5))
    (published,) = repeat(partial(fill, preset="As published"), number=1, repeat=1)
    ratio = published / default
    return f"gaussian: {default:.3f} s, as published {published:.1f} s: {ratio:.0f} times faster"


def first_pixels(method: str) -> float:
    photo, hole = data.astronaut(), disc((512, 512), 90)
    waits = []
    for _ in range(3):
        start = time.perf_counter()
        waits.append(time_steps(texstudio.inpaint_steps(photo, hole, method), start).first_pixels)
    return min(waits)


def large_synthesis(method: str) -> float:
    exemplar = colour_texture((360, 360))
    texstudio.synthesize(exemplar, (128, 128), method)
    start = time.perf_counter()
    texstudio.synthesize(exemplar, (2048, 2048), method)
    return time.perf_counter() - start


def main() -> None:
    print(gaussian_speed_up(), end="\n\n")
    print("| method | first pixels, s | 2048×2048 synthesis, s |\n| --- | --- | --- |")
    for method in TASKS["inpaint"].methods:
        synthesis = (
            f"{large_synthesis(method):.1f}" if method in TASKS["synthesize"].methods else ""
        )
        print(f"| {method} | {first_pixels(method):.2f} | {synthesis} |", flush=True)


if __name__ == "__main__":
    main()
