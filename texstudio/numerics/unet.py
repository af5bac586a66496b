"""Runs a small U-Net with numpy. scripts/training makes the weights.

The architecture follows Ronneberger, Fischer and Brox, "U-Net: Convolutional Networks for
Biomedical Image Segmentation".
"""

from functools import cache
from importlib.resources import files
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import as_strided

from texstudio.numerics.arrays import Floats

_LEVELS = 4
_ROWS_AT_ONCE = 16


class UNet:
    def __init__(self, weights: dict[str, Floats]) -> None:
        self._weights = weights

    @classmethod
    @cache
    def of_package(cls, package: str) -> Self:
        with files(package).joinpath("weights.npz").open("rb") as file, np.load(file) as arrays:
            return cls({name: each.astype(np.float32, order="C") for name, each in arrays.items()})

    def __call__(self, pixels: Floats) -> Floats:
        """Map ``(height, width, channels)`` inputs to outputs that may run a little past them."""
        padding = [(0, -side % 2**_LEVELS) for side in pixels.shape[:2]]
        pixels = np.pad(pixels, (*padding, (0, 0)), "symmetric")
        height, width = len(pixels) // 2, pixels.shape[1] // 2
        # Each 2×2 block becomes the channels of one pixel, which quarters the work.
        blocks = pixels.reshape(height, 2, width, 2, -1).transpose(0, 2, 4, 1, 3)
        features, skips = blocks.reshape(height, width, -1), []
        for level in range(_LEVELS):
            features = max_pool(features) if level else features
            for layer in (f"enter{level}", f"encode{level}"):
                features = np.maximum(self._convolve(layer, features), 0)
            skips.append(features)
        features = self._refine(_LEVELS - 1, features)
        for level in reversed(range(_LEVELS - 1)):
            coarse = self._project(f"narrow{level}", features).repeat(2, axis=1).repeat(2, axis=0)
            features = np.maximum(self._convolve(f"decode{level}", coarse + skips[level]), 0)
            features = self._refine(level, features)
        blocks = self._project("head", features).reshape(height, width, -1, 2, 2)
        return blocks.transpose(0, 3, 1, 4, 2).reshape(2 * height, 2 * width, -1)

    def _refine(self, level: int, features: Floats) -> Floats:
        """Apply the level's residual block, if it has one."""
        if f"inner{level}" not in self._weights:
            return features
        inner = np.maximum(self._convolve(f"inner{level}", features), 0)
        return features + self._convolve(f"outer{level}", inner)

    def _convolve(self, layer: str, features: Floats) -> Floats:
        """Apply a 3×3 convolution, in bands of rows that fit the processor's cache."""
        height, width, channels = features.shape
        padded = np.zeros((height + 2, width + 2, channels), np.float32)
        padded[1:-1, 1:-1] = features
        windows = as_strided(
            padded, (height, width, 3, 3 * channels), (*padded.strides[:2], *padded.strides[::2])
        )
        bands = (windows[top : top + _ROWS_AT_ONCE] for top in range(0, height, _ROWS_AT_ONCE))
        return np.concatenate([self._project(layer, band) for band in bands])

    def _project(self, layer: str, features: Floats) -> Floats:
        kernel, bias = self._weights[layer], self._weights[f"{layer}_bias"]
        kernel = kernel.reshape(-1, len(bias))
        return (features.reshape(-1, len(kernel)) @ kernel + bias).reshape(*features.shape[:2], -1)


def max_pool(features: Floats) -> Floats:
    features = np.maximum(features[::2], features[1::2])
    return np.maximum(features[:, ::2], features[:, 1::2])
