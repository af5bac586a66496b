"""Cleaning and filling sequences, beside treating each frame alone.

python -m benchmarks.film [quality] [memory] [--frames N]

The clips are camera moves over scikit-image's photos, with grain. Times are CPU time.
"""

import argparse
import resource
import time
from collections.abc import Iterator

import cv2
import numpy as np
from skimage import data

import texstudio
from benchmarks.dust import by_find_dust, error_left, soiled
from benchmarks.measuring import colour_texture, disc
from texstudio.numerics.arrays import Array, Shape

SHAPE, _2K = (240, 320), (1556, 2048)
_LENGTH, _GRAIN = 8, 2


def pan(photo: Array, speed: float, count: int, shape: Shape = SHAPE) -> Iterator[Array]:
    rng = np.random.default_rng(0)
    for number in range(count):
        move = np.array([[1, 0, -speed * number], [0, 1, -40 - speed * number / 8]])
        frame = cv2.warpAffine(photo, move, shape[::-1], None, cv2.INTER_CUBIC, cv2.BORDER_REFLECT)
        grain = _GRAIN * rng.standard_normal((*shape, 1), np.float32)
        yield np.rint(frame + grain).clip(0, 255).astype(np.uint8)


def clips() -> dict[str, Array]:
    light = np.linspace(1, 0.3, _LENGTH)[:, None, None, None]
    return {
        "still": np.stack([*pan(data.chelsea(), 0, _LENGTH)]),
        "fast": np.stack([*pan(data.coffee(), 24.5, _LENGTH)]),
        "cut": np.stack([*pan(data.rocket(), 3.3, 4), *pan(data.astronaut(), 1.4, _LENGTH - 4)]),
        "fade": (np.stack([*pan(data.stereo_motorcycle()[0], 2.2, _LENGTH)]) * light).astype("u1"),
    }


def dirty(frames: Array) -> Array:
    rng = np.random.default_rng(1)
    return np.stack([soiled(frame, rng.choice([15, 240]), rng) for frame in frames])


def quality(_: int) -> None:
    hole = disc(SHAPE, 44)
    contenders = {
        "each alone": (
            lambda frames: [by_find_dust(each) for each in frames],
            lambda frames: [texstudio.inpaint(each, hole) for each in frames],
        ),
        "as a sequence": (
            lambda frames: list(texstudio.inpaint_sequence(frames, texstudio.find_dirt(frames))),
            lambda frames: list(texstudio.inpaint_sequence(frames, hole)),
        ),
    }
    for name, (clean, fill) in contenders.items():
        rows = []
        for warming in (clean, fill):
            warming(dirty(clips()["cut"][:3]))
        for truth in clips().values():
            frames, start = dirty(truth), time.process_time()
            cleaned, middle = np.stack(clean(frames)), time.process_time()
            filled, end = np.stack(fill(truth)), time.process_time()
            harm = (np.stack(clean(truth)) != truth).any(axis=3).mean()
            shown, real = (abs(np.diff(1.0 * x[:, hole], axis=0)).mean() for x in (filled, truth))
            error = np.square(filled[:, hole] - 1.0 * truth[:, hole]).mean() ** 0.5
            flicker, times = (
                max(shown / real, real / shown),
                np.diff([start, middle, end]) / _LENGTH,
            )
            rows.append([error_left(cleaned, frames, truth), harm, error, flicker, *times])
        left, harm, error, flicker, cleaning, filling = np.mean(rows, axis=0)
        print(f"{name}: {left:.1%} of the dirt left, {harm:.3%} harm, {cleaning:.2f} s a frame")
        print(f"  a fixed hole: RMS error {error:.1f}, flicker {flicker:.2f}, {filling:.2f} s")


def memory(count: int) -> None:
    """Clean 16-bit frames of 2K, and fill a fixed hole in them too."""
    photo, logo = colour_texture(_2K), disc(_2K, 120)

    def scanned() -> Iterator[Array]:
        rng = np.random.default_rng(0)
        for frame in pan(photo, 2.5, count, _2K):
            for centre in rng.integers(20, 1500, (40, 2)):
                cv2.circle(frame, centre.tolist(), 5, (250, 250, 250), cv2.FILLED)
            yield frame * np.uint16(257)

    # itertools.tee frees its items in blocks of 57, so each reader has a stream of its own.
    frames, again = scanned(), scanned()
    start, masks = time.process_time(), (mask | logo for mask in texstudio.find_dirt(again))
    for number, _ in enumerate(texstudio.inpaint_sequence(frames, masks), start=1):
        if number % max(count // 4, 1) == 0:
            gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
            print(f"{number} frames of 2K: {gigabytes:.2f} GB, {time.process_time() - start:.0f} s")


if __name__ == "__main__":
    parts = {each.__name__: each for each in (memory, quality)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["quality"], help=" or ".join(parts))
    parser.add_argument("--frames", type=int, default=100, help="the length of the 2K sequence")
    options = parser.parse_args()
    for part in options.parts:
        parts[part](options.frames)
