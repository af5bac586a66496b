"""Filters by a stationary model: whitens a texture to noise, or shapes noise into texture."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from texstudio.methods.linear.mosaic import Mosaic
from texstudio.methods.linear.noise import Noise
from texstudio.numerics.arrays import Array, Floats, Mask, Shape
from texstudio.numerics.regions import erode
from texstudio.numerics.spectra import fast_shape, soft_window
from texstudio.records.progress import Progress, Working

Response = Callable[[Floats, Floats], Array]
"""The frequency response of one plane's model, from unit white noise to texture. It is evaluated
on the grid of the vertical and horizontal angular frequencies that it is given."""

PIXELS_PER_YIELD = 400_000
"""The number of pixels to process between two yields, which keeps a run stoppable."""
_EDGE_EFFECT = 6


def pause_if(pixels: int) -> Iterator[Progress]:
    """Yield, so that the run can be stopped, if the work just done covered many ``pixels``."""
    if pixels > PIXELS_PER_YIELD // 8:
        yield Progress()


def strips(count: int, length: int) -> Iterator[slice]:
    """Split ``count`` lines of ``length`` pixels into strips of about ``PIXELS_PER_YIELD``."""
    step = max(PIXELS_PER_YIELD // length, 1)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def frequencies(shape: Shape) -> tuple[Floats, Floats]:
    """Return the vertical and horizontal angular frequencies of a real FFT."""
    return 2 * np.pi * fft.fftfreq(shape[0]), 2 * np.pi * fft.rfftfreq(shape[1])


def filter_on_torus(plane: Floats, response: Response, shape: Shape) -> Working[Floats]:
    """Pad ``plane`` with zeros to ``shape``, filter it circularly, and crop it again."""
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
    """The source's prediction residual: the excitation from which the models would reproduce it.

    It is white but not Gaussian: it holds the specks, fibres and sharp edges that a spectrum
    cannot. Driving a model with pieces of it puts them back.
    """

    planes: tuple[Floats, ...]
    valid: Mask
    """The pixels far enough from the source's edges for the residual to be unaffected."""

    @classmethod
    def of(cls, planes: Floats, source: Mask, responses: Sequence[Response]) -> Working[Self]:
        inner = erode(source, _EDGE_EFFECT)
        valid = inner if inner.sum() > source.sum() / 16 else source
        window = soft_window(source, _EDGE_EFFECT // 2) if valid is inner else source
        whitened = []
        for plane, response in zip(planes, responses, strict=True):
            noise = yield from filter_on_torus(
                plane * window, _inverse(response), fast_shape(*source.shape)
            )
            whitened.append(noise)
        return cls(tuple(whitened), valid)


def _inverse(response: Response) -> Response:
    return lambda down, across: 1 / response(down, across)


def lay_out(mosaic: Mosaic, residual: Floats, share: float) -> Working[Floats]:
    """Lay out pieces of ``residual``, scaled to have ``share`` of its variance."""
    noise = np.zeros(mosaic.shape, np.float32)
    for batch in strips(len(mosaic.shifts), mosaic.side * mosaic.shape[1]):
        for row in range(batch.start, batch.stop):
            rows, pieces = mosaic.lay(residual, row)
            noise[rows] += share**0.5 * pieces
        yield from pause_if(noise.size)
    return noise


def excite(response: Response, real: Floats, share: float, noise: Noise) -> Working[Floats]:
    """Add white noise to bring ``real`` from variance ``share`` to 1, and filter it circularly."""
    for rows in strips(*real.shape):
        real[rows] += (1 - share) ** 0.5 * noise.moved(rows.start, 0).field(real[rows].shape)
        yield from pause_if(real.size)
    return (yield from filter_on_torus(real, response, (len(real), real.shape[1])))
