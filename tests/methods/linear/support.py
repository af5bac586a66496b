"""What the tests of the two linear methods share."""

import numpy as np

from texstudio.methods.contract import FillProblem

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
