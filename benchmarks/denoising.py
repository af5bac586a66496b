"""Denoising beside scikit-image's wavelet denoiser, on the middle of each picture of a folder.

python -m benchmarks.denoising FOLDER [--images GLOB ...] [--sigma 25] [--side 256]
"""

import time
from collections.abc import Callable

import numpy as np
from skimage.metrics import peak_signal_noise_ratio
from skimage.restoration import denoise_wavelet

import texstudio
from benchmarks.folders import folder_parser, read_photos
from texstudio.numerics.arrays import Array, Floats


def wavelet(noisy: Floats, sigma: float | None) -> Floats:
    return denoise_wavelet(noisy, sigma, channel_axis=-1, convert2ycbcr=True)


DENOISERS: dict[str, Callable[[Floats, float], Floats]] = {
    "wavelet": wavelet,
    "wavelet, blind": lambda noisy, _: wavelet(noisy, None),
    "ours": texstudio.denoise,
    "ours, blind": lambda noisy, _: texstudio.denoise(noisy),
    "as published": lambda noisy, sigma: texstudio.denoise(noisy, sigma, preset="As published"),
}
"""The blind ones are not told the noise."""


def middle(pixels: Array, side: int) -> Floats:
    top, left = (max(size - side, 0) // 2 for size in pixels.shape[:2])
    return pixels[top : top + side, left : left + side] / 255


def print_row(name: str, values: Floats) -> None:
    print(f"{name:24}" + "".join(f"{value:16.2f}" for value in values))


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--sigma", type=float, default=25, help="of the noise, where white is 255")
    parser.add_argument("--side", type=int, default=256, help="of the crop")
    arguments = parser.parse_args()
    photos = read_photos(arguments)

    sigma, rng = arguments.sigma / 255, np.random.default_rng(0)
    decibels, gains, seconds = np.zeros((3, len(photos), len(DENOISERS)))
    print(f"{'PSNR in dB':24}" + "".join(f"{name:>16}" for name in DENOISERS))
    for row, (name, photo) in enumerate(photos.items()):
        truth = middle(photo, arguments.side)
        noisy = truth + rng.normal(0, sigma, truth.shape)
        for column, denoiser in enumerate(DENOISERS.values()):
            start = time.process_time()
            result = denoiser(noisy, sigma)
            seconds[row, column] = time.process_time() - start
            decibels[row, column] = peak_signal_noise_ratio(truth, result.clip(0, 1))
        gains[row] = decibels[row] - peak_signal_noise_ratio(truth, noisy.clip(0, 1))
        print_row(name, decibels[row])
    print_row("mean", decibels.mean(axis=0))
    print_row("gain over wavelet", (decibels - decibels[:, :1]).mean(axis=0))
    print_row("least gain over input", gains.min(axis=0))
    print_row("median CPU seconds", np.median(seconds, axis=0))


if __name__ == "__main__":
    main()
