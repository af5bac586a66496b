"""How often the period is found, on noisy tilings of random crops from a folder's pictures.

python -m benchmarks.texton FOLDER [--trials 200] [--noise 0.5]
"""

from collections.abc import Sequence

import numpy as np
from scipy import signal

import texstudio
from benchmarks.folders import folder_parser, read_photos
from tests.patterns import noisy_tiling
from texstudio.numerics.arrays import Array, Floats, Shape


def autocorrelation_peak(image: Floats) -> Shape:
    """The paper's rival: the highest peak of the autocorrelation along each axis."""
    grey = image.mean(axis=2) - image.mean()
    correlation = signal.correlate(grey, grey)[len(grey) - 1 :, grey.shape[1] - 1 :]

    def peak(line: Floats) -> int:
        peaks = signal.find_peaks(line)[0]
        return int(peaks[line[peaks].argmax()]) if peaks.size else len(line)

    return peak(correlation[:, 0]), peak(correlation[0])


FINDERS = {
    "default": lambda image: texstudio.find_texton(image).period,
    "as published": lambda image: texstudio.find_texton(image, preset="As published").period,
    "autocorrelation peak": autocorrelation_peak,
}


def success_rates(photos: Sequence[Array], trials: int, noise: float) -> dict[str, float]:
    """The share of trials in which both periods are right to the pixel."""
    rng = np.random.default_rng(0)
    right = dict.fromkeys(FINDERS, 0)
    for trial in range(trials):
        image, period = noisy_tiling(photos[trial % len(photos)], rng, noise)
        for name, find in FINDERS.items():
            right[name] += find(image) == period
    return {name: count / trials for name, count in right.items()}


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--noise", type=float, default=0.5, help="over the tile's deviation")
    options = parser.parse_args()
    photos = list(read_photos(options).values())
    for name, rate in success_rates(photos, options.trials, options.noise).items():
        print(f"{name}: {rate:.1%}")


if __name__ == "__main__":
    main()
