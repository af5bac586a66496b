"""Runs a stationary model backwards to find a texture's noise, and forwards to make more."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from texstudio.methods.contract import Progress, Working
from texstudio.numerics.arrays import Array, Floats, Mask, Shape
from texstudio.numerics.mosaic import Mosaic
from texstudio.numerics.regions import erode
from texstudio.numerics.spectra import fast_shape, soft_window

Response = Callable[[Floats, Floats], Array]
"""A model of one plane: the complex gain from unit white noise to texture, on the grid of the
angular frequencies down and across that it is given."""

STRIDE = 400_000
"""How many pixels to work on between two chances to stop."""
_EDGE_EFFECT = 6


def pause_if(pixels: int) -> Iterator[Progress]:
    """A chance to stop after a pass over this many pixels, unless it took no time to speak of."""
    if pixels > STRIDE // 8:
        yield Progress()


def strips(count: int, length: int) -> Iterator[slice]:
    """Splits ``count`` lines of ``length`` pixels into strides."""
    step = max(STRIDE // length, 1)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def frequencies(shape: Shape) -> tuple[Floats, Floats]:
    """The angular frequencies down and across of a real FFT."""
    return 2 * np.pi * fft.fftfreq(shape[0]), 2 * np.pi * fft.rfftfreq(shape[1])


def filter_on_torus(plane: Floats, response: Response, shape: Shape) -> Working[Floats]:
    """``plane``, padded with zeros to ``shape``, filtered with wrapping and cropped again."""
    down, across = frequencies(shape)
    spectrum = np.empty((len(plane), len(across)), np.complex64)
    for rows in strips(*plane.shape):
        spectrum[rows] = fft.rfft(plane[rows], shape[1])
        yield from pause_if(plane[rows].size)
    for columns in strips(len(across), 2 * shape[0]):
        part = fft.fft(spectrum[:, columns], shape[0], axis=0)
        part *= response(down, across[columns])
        spectrum[:, columns] = fft.ifft(part, axis=0, overwrite_x=True)[: len(plane)]
        yield from pause_if(part.size)
    filtered = np.empty(plane.shape, np.float32)
    for rows in strips(*plane.shape):
        filtered[rows] = fft.irfft(spectrum[rows], shape[1])[:, : plane.shape[1]]
        yield from pause_if(plane[rows].size)
    return filtered


@dataclass(frozen=True)
class Residual:
    """The noise from which the models would make the source itself.

    It is white but not Gaussian: it holds the specks, fibres and sharp edges that a spectrum
    cannot. Driving a model with pieces of it puts them back.
    """

    planes: tuple[Floats, ...]
    sound: Mask
    """Where the source's edges have not disturbed it."""

    @classmethod
    def of(cls, planes: Floats, source: Mask, responses: list[Response]) -> Working[Self]:
        inner = erode(source, _EDGE_EFFECT)
        sound = inner if inner.sum() > source.sum() / 16 else source
        window = soft_window(source, _EDGE_EFFECT // 2) if sound is inner else source
        whitened = []
        for plane, response in zip(planes, responses, strict=True):
            noise = yield from filter_on_torus(
                plane * window, _inverse(response), fast_shape(*source.shape)
            )
            whitened.append(noise)
        return cls(tuple(whitened), sound)


def _inverse(response: Response) -> Response:
    return lambda down, across: 1 / response(down, across)


def laid(mosaic: Mosaic, residual: Floats, share: float) -> Working[Floats]:
    """Pieces of ``residual``, scaled to make up ``share`` of a unit variance."""
    noise = np.zeros(mosaic.shape, np.float32)
    for batch in strips(len(mosaic.shifts), mosaic.side * mosaic.shape[1]):
        for row in range(batch.start, batch.stop):
            rows, pieces = mosaic.lay(residual, row)
            noise[rows] += share**0.5 * pieces
        yield from pause_if(noise.size)
    return noise


def excite(
    response: Response, noise: Floats, share: float, rng: np.random.Generator
) -> Working[Floats]:
    """A texture that wraps. ``noise`` has ``share`` of a unit variance, and is topped up."""
    for rows in strips(*noise.shape):
        noise[rows] += (1 - share) ** 0.5 * rng.standard_normal(noise[rows].shape, np.float32)
        yield from pause_if(noise.size)
    return (yield from filter_on_torus(noise, response, (len(noise), noise.shape[1])))
