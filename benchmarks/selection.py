"""How soon a selection shows on 24 megapixels, and how soon a further click does.

python -m benchmarks.selection

The photo is scikit-image's rocket, enlarged. The network is downloaded if it is missing.
"""

import time
from collections.abc import Iterator

import cv2
import numpy as np
from skimage import data

from texstudio import Picture
from texstudio.analysis.objects import weights
from texstudio.analysis.objects.selection import Selector
from texstudio.numerics.stamps import Stamp


def mark(top: int, left: int, height: int = 1, width: int = 1) -> Stamp:
    box = slice(top, top + height), slice(left, left + width)
    return Stamp(box, np.ones((height, width), bool))


def timed(name: str, stamps: Iterator[Stamp]) -> Stamp:
    start, processor = time.perf_counter(), time.process_time()
    arrivals = [(time.perf_counter() - start, stamp) for stamp in stamps]
    first, (last, stamp) = arrivals[0][0], arrivals[-1]
    processor = time.process_time() - processor
    print(f"{name:24} shows in {first:.2f} s, is final in {last:.2f} s ({processor:.2f} s of CPU)")
    return stamp


def main() -> None:
    if not (path := weights.weights_path()).exists():
        list(weights.download(path))
    picture = Picture(cv2.resize(data.rocket(), (6000, 4000), interpolation=cv2.INTER_CUBIC))
    for network in (weights.load_network(path), None):
        print("With the network:" if network else "By colour:")
        selector = Selector(picture, network)
        timed("a box round a tower", selector.select(mark(1050, 1550, 2500, 500)))
        timed("a click on a lamp", selector.select(mark(3620, 1450)))
        rocket = timed("a click on the rocket", selector.select(mark(2600, 3030)))
        timed("a click that adds", selector.select(mark(3900, 2800), rocket))
        timed("a click that takes away", selector.deselect(mark(1450, 3020), rocket))


if __name__ == "__main__":
    main()
