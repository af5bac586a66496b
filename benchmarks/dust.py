"""Finding dust, filling specks and healing a spot, beside the median filter and OpenCV's Telea.

python -m benchmarks.dust [finding] [filling] [healing] [memory] [--photos FILE...]

The dust is generated as in training. The default photos played no part in training, and nor should
those that you name. Times are CPU time.
"""

import argparse
import resource
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import geometric_mean

import cv2
import numpy as np
from PIL import Image
from skimage import data

import texstudio
from benchmarks.measuring import colour_texture, disc
from benchmarks.quality.peers import PEERS
from benchmarks.quality.visibility import Visibility
from scripts.dust.shapes import draw_cover
from texstudio.numerics.arrays import Array
from texstudio.numerics.regions import dilate, erode
from texstudio.resources import SAMPLES
from texstudio.tasks.run import finish

_LARGE = (4000, 6000)
_NOISE = 4


def seconds(work: Callable[..., object], *arguments: object) -> float:
    """The quickest of three runs, which leaves out compilation."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work(*arguments)
        times.append(time.process_time() - start)
    return min(times)


def soiled(clean: Array, tone: int, rng: np.random.Generator) -> Array:
    """Lay specks, hairs and scratches on a picture, about one in each 15,000 pixels."""
    down, across = (-(-side // 256) for side in clean.shape[:2])
    cover = np.block([[draw_cover(256, rng) for _ in range(across)] for _ in range(down)])
    cover = cover[: clean.shape[0], : clean.shape[1], None]
    return np.rint(clean * (1 - cover) + tone * cover).astype(np.uint8)


def error_left(cleaned: Array, dusty: Array, clean: Array) -> float:
    """The share of the squared error under the dust that remains."""
    under = (dusty != clean).any(axis=-1)
    after, before = (np.square(each[under] - 1.0 * clean[under]).sum() for each in (cleaned, dusty))
    return after / before


def cases(photos: list[str]) -> Iterator[tuple[Array, Array]]:
    """Each photo, clean and under dust that is bright, or dark on every third."""
    pictures = [np.asarray(Image.open(each).convert("RGB")) for each in photos] or [
        data.retina()[300:1100, 300:1100],
        data.immunohistochemistry(),
        *(texstudio.load(each.picture).pixels for each in SAMPLES if each.name != "film"),
    ]
    for number, clean in enumerate(pictures):
        yield clean, soiled(clean, 15 if number % 3 == 2 else 240, np.random.default_rng(number))


def by_median(image: Array) -> Array:
    smooth = cv2.medianBlur(image, 21)
    return np.where((cv2.absdiff(image, smooth) > 70).any(axis=2, keepdims=True), smooth, image)


def by_find_dust(image: Array) -> Array:
    mask = texstudio.find_dust(image)
    return texstudio.inpaint(image, mask) if mask.any() else image


def finding(photos: list[str]) -> None:
    for clean_up in (by_median, by_find_dust):
        rows = []
        for clean, dusty in cases(photos):
            cleaned, beside = clean_up(dusty), ~dilate((dusty != clean).any(axis=2), 2)
            harms = (clean_up(clean) != clean).any(axis=2), (cleaned != dusty).any(axis=2) & beside
            rows.append([error_left(cleaned, dusty, clean), *map(np.mean, harms)])
        left, harm, beside = np.mean(rows, axis=0)
        print(f"{clean_up.__name__}: {left:.1%} left, {harm:.2%} harm, {beside:.2%} beside dust")


def filling(photos: list[str]) -> None:
    rng, ratios = np.random.default_rng(0), {}
    for clean, dusty in cases(photos):
        truth = np.rint(clean + rng.normal(0, _NOISE, clean.shape)).clip(0, 255).astype(np.uint8)
        dusted, scratches = (clean != dusty).any(axis=2), np.zeros(clean.shape[:2], bool)
        for top, slope in ((0.1, 0.0), (0.3, 0.1), (0.5, 0.35)):
            columns = np.arange(clean.shape[1])
            rows = np.int_((top + slope * columns / len(columns)) * len(clean))
            scratches[rows + np.arange(6)[:, None], columns] = True
        masks = {"dust": dusted, "its cores": erode(dusted, 2), "scratches": scratches}
        for name, mask in masks.items():
            damaged, visibility = truth * ~mask[..., None], Visibility(truth, mask)
            ours, telea = (
                np.array([seconds(fill, damaged, mask), visibility.of(fill(damaged, mask))])
                for fill in (texstudio.inpaint, PEERS["telea"])
            )
            ratios.setdefault(name, []).append(ours / telea)
    for name, rows in ratios.items():
        times, errors = np.transpose(rows)
        print(
            f"{name}: {geometric_mean(times):.1f} times Telea's time (at worst {times.max():.1f}), "
            f"{geometric_mean(errors):.3f} of its error"
        )


def healing(_: list[str]) -> None:
    photo, spot = colour_texture(_LARGE), disc(_LARGE, 40)
    for dtype, scale in (
        (np.uint8, 1),
        (np.uint16, 257),
        (np.float16, 1 / 255),
        (np.float32, 1 / 255),
    ):
        pixels = photo * dtype(scale)
        taken = seconds(lambda image: finish(texstudio.inpaint_steps(image, spot)), pixels)
        print(f"a 40 px spot in 24 megapixels of {pixels.dtype}: {1000 * taken:.0f} ms")


def _clean_large_scan(has_infrared: bool) -> str:
    scan, rng = colour_texture(_LARGE) * np.uint16(160), np.random.default_rng(0)
    dust = np.zeros(_LARGE, bool)
    for _ in range(1500):
        disc(_LARGE, rng.uniform(5, 16), tuple(rng.integers(20, np.array(_LARGE) - 20)), dust)
    scan[dust] = 65_000
    if has_infrared:
        scan = np.dstack([scan, np.where(dust, np.uint16(9000), np.uint16(50_000))])
    start = time.process_time()
    mask = texstudio.find_dust(scan)
    found = time.process_time()
    texstudio.inpaint(scan, mask)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return (
        f"24 megapixels, 16 bits{', infrared' * has_infrared}: {gigabytes:.2f} GB, "
        f"{mask[dust].mean():.0%} found in {found - start:.1f} s, "
        f"filled in {time.process_time() - found:.1f} s"
    )


def memory(_: list[str]) -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        print(*pool.map(_clean_large_scan, (False, True)), sep="\n")


if __name__ == "__main__":
    parts = {each.__name__: each for each in (memory, finding, filling, healing)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photos", nargs="+", default=[])
    parser.add_argument("parts", nargs="*", default=list(parts))
    options = parser.parse_args()
    for part in options.parts:
        parts[part](options.photos)
