"""How visible a fill is, by the early features of an ImageNet ResNet-18.

The error is the geometric mean of two distances inside the hole. One is between the distributions
of the fill's features and the truth's, and shows blur, wrong grain and wrong colour. The other is
between features at the same place, and shows broken lines.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from huggingface_hub import hf_hub_download
from numpy.lib.stride_tricks import sliding_window_view
from safetensors.numpy import load_file

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.regions import bounding_box

_IMAGENET_MEAN = np.float32([0.485, 0.456, 0.406])
_IMAGENET_SPREAD = np.float32([0.229, 0.224, 0.225])
_MARGIN = 32
_SLICES = 128


class Visibility:
    def __init__(self, truth: Array, hole: Mask) -> None:
        self._box = tuple(
            slice(max(side.start - _MARGIN, 0), side.stop - 1 + _MARGIN)
            for side in bounding_box(hole)
        )
        self._hole = hole[self._box]
        self._truth = self._inside(truth)

    def of(self, filled: Array) -> float:
        pairs = list(zip(self._truth, self._inside(filled), strict=True))
        match = np.mean([np.square(_unit(a) - _unit(b)).sum(axis=1).mean() for a, b in pairs])
        return max(float(np.sqrt(_look(pairs) * match)), 1e-3)

    def look(self, picture: Array) -> float:
        """The distance between distributions alone, for a picture that is not aligned."""
        return _look(list(zip(self._truth, self._inside(picture), strict=True)))

    def _inside(self, image: Array) -> list[Floats]:
        stages = zip(_stages(image[self._box]), (2, 4, 8), strict=True)
        return [features[self._hole[::stride, ::stride]] for features, stride in stages]


def _look(pairs: list[tuple[Floats, Floats]]) -> float:
    return float(np.mean([_sliced_wasserstein(*pair) for pair in pairs]))


def _unit(rows: Floats) -> Floats:
    return rows / (np.linalg.norm(rows, axis=1)[:, None] + 1e-6)


def _sliced_wasserstein(truth: Floats, fill: Floats) -> float:
    slices = np.float32(_unit(np.random.default_rng(0).normal(size=(_SLICES, truth.shape[1]))))
    truth, fill = (np.sort(slices @ each.T) for each in (truth, fill))
    return np.abs(truth - fill).mean() / (truth.std(axis=1).mean() + 1e-6)


def _stages(image: Array) -> Iterator[Floats]:
    x = _layer(
        (np.float32(image) / 255 - _IMAGENET_MEAN) / _IMAGENET_SPREAD, "conv1", "bn1", 2
    ).clip(0)
    yield x
    x = _neighbourhoods(x, 3, 2).max(axis=(3, 4))
    for stage, first_stride in (("layer1", 1), ("layer2", 2)):
        for block, stride in ((f"{stage}.0", first_stride), (f"{stage}.1", 1)):
            inner = _layer(x, f"{block}.conv1", f"{block}.bn1", stride).clip(0)
            if stride > 1:
                x = _layer(x, f"{block}.downsample.0", f"{block}.downsample.1", stride)
            x = (x + _layer(inner, f"{block}.conv2", f"{block}.bn2", 1)).clip(0)
        yield x


def _layer(x: Floats, convolution: str, norm: str, stride: int) -> Floats:
    filters = _network()[f"{convolution}.weight"]
    mean, variance, gain, bias = (
        _network()[f"{norm}.{part}"] for part in ("running_mean", "running_var", "weight", "bias")
    )
    responses = np.tensordot(
        _neighbourhoods(x, filters.shape[3], stride), filters, ((3, 4, 2), (2, 3, 1))
    )
    return bias + (responses - mean) * gain / np.sqrt(variance + 1e-5)


def _neighbourhoods(x: Floats, side: int, stride: int) -> Floats:
    padded = np.pad(x, [(side // 2,), (side // 2,), (0,)])
    return sliding_window_view(padded, (side, side), (0, 1))[::stride, ::stride]


@cache
def _network() -> dict[str, Floats]:
    return load_file(hf_hub_download("timm/resnet18.a1_in1k", "model.safetensors"))
