"""What the tests of the two linear methods share."""

import numpy as np
from scipy import ndimage

from texstudio.records.problems import FillProblem

METHODS = ["autoregressive", "reciprocal"]


def fill_problem(pixels, hole):
    return FillProblem(
        pixels=(np.atleast_3d(pixels) * ~hole[..., None]).astype(np.float32),
        hole=hole,
        known=~hole,
        source=~hole,
        rng=np.random.default_rng(0),
    )


def autoregression(taps, shape, sigma=1.0, seed=0):
    """A wrapping field whose sum over ``taps``, as {(down, across): weight}, is white noise."""
    kernel = np.zeros(shape)
    for (down, across), weight in taps.items():
        kernel[-down, -across] = weight
    noise = np.random.default_rng(seed).normal(0, sigma, shape)
    return np.fft.irfft2(np.fft.rfft2(noise) / np.fft.rfft2(kernel), shape)


def roughness(image, axis):
    return np.diff(image.astype(float), axis=axis).std()


def flat_share(filled, truth, hole):
    """The share of the hole whose 5×5 deviation is under a quarter of the picture's median one."""

    def local_variance(image):
        grey = np.atleast_3d(image).mean(axis=2)
        return ndimage.uniform_filter(grey**2, 5) - ndimage.uniform_filter(grey, 5) ** 2

    return np.mean(local_variance(filled)[hole] < np.median(local_variance(truth)) / 16)
