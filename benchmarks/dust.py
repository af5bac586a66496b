"""Finding dust, filling specks and healing a spot, beside the median filter and OpenCV's Telea.

python -m benchmarks.dust JUDGE [finding] [filling] [healing] [memory]

JUDGE is the file that lays dust on clean photos and scores its removal. Times are CPU time.
"""

import argparse
import resource
import runpy
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import geometric_mean
from types import SimpleNamespace

import numpy as np

import texstudio
from benchmarks.measuring import colour_texture, disc
from benchmarks.quality.peers import PEERS
from benchmarks.quality.visibility import Visibility
from texstudio.numerics.regions import erode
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


def finding(judge: SimpleNamespace) -> None:
    for clean_up, find in ((judge.median, judge.median), (judge.studio, texstudio.find_dust)):
        left, harm, _ = np.mean(list(judge.score(clean_up).values()), axis=0)
        taken = np.mean([seconds(find, dusty) for _, _, dusty in judge.cases()])
        print(f"{clean_up.__name__}: {left:.1%} left, {harm:.2%} harm, found in {taken:.3f} s")


def filling(judge: SimpleNamespace) -> None:
    rng, ratios = np.random.default_rng(0), {}
    for _, clean, dusty in judge.cases():
        truth = np.rint(clean + rng.normal(0, _NOISE, clean.shape)).clip(0, 255).astype(np.uint8)
        dusted, scratches = (clean != dusty).any(axis=2), np.zeros(clean.shape[:2], bool)
        for top, slope in ((100, 0.0), (300, 0.1), (600, 0.35)):
            columns = np.arange(clean.shape[1])
            scratches[np.int_(top + slope * columns) + np.arange(6)[:, None], columns] = True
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


def healing(_: SimpleNamespace) -> None:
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


def memory(_: SimpleNamespace) -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        print(*pool.map(_clean_large_scan, (False, True)), sep="\n")


if __name__ == "__main__":
    parts = {each.__name__: each for each in (memory, finding, filling, healing)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge")
    parser.add_argument("parts", nargs="*", default=list(parts))
    options = parser.parse_args()
    for part in options.parts:
        parts[part](SimpleNamespace(**runpy.run_path(options.judge)))
