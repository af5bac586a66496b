"""Synthesis by any stationary model, drawn exactly on a torus so that it wraps."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from texstudio.methods.linear.filtering import Residual, Response, excite, lay_out, pause_if, strips
from texstudio.methods.linear.mosaic import Mosaic
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.settings import LinearSettings
from texstudio.methods.linear.workspace import LIGHTING_OCTAVES
from texstudio.numerics.arrays import Floats, Mask, Shape
from texstudio.numerics.colour import ColourBasis, Histogram, some_colours
from texstudio.numerics.pyramids import local_mean
from texstudio.numerics.spectra import interleaved, soft_window, spot, spot_noise
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import LEARNING, Progress, Working

Fit = Callable[[list[Floats], Mask], Working[Response]]
"""Learns one plane's model from that plane in each frame, and the source."""

_BLOTCH_STEP = 8
_PREVIEW_SIDE = 512


@dataclass(frozen=True)
class _LinearTexture:
    responses: list[Response]
    residual: Residual
    blotches: Floats
    """The planes' low frequencies at every eighth pixel, as ``(rows, columns, channels)``."""

    @classmethod
    def learn(
        cls, problem: SynthesisProblem, basis: ColourBasis, fit: Fit, *, blotches: bool
    ) -> Working[Self]:
        responses, firsts, slow_parts = [], [], []
        for axis in basis.axes.T:
            frames = []
            for pixels in (*problem.frames, problem.pixels):
                plane = (pixels @ axis - basis.mean @ axis)[..., None]
                slow = (
                    local_mean(plane, problem.source, LIGHTING_OCTAVES) if blotches else 0 * plane
                )
                frames.append((plane - slow)[..., 0])
                yield from pause_if(plane.size)
            responses.append((yield from fit(frames, problem.source)))
            firsts.append(frames[-1])
            slow_parts.append(slow[::_BLOTCH_STEP, ::_BLOTCH_STEP, 0])
        residual = yield from Residual.of(np.stack(firsts), problem.source, responses)
        return cls(responses, residual, np.stack(slow_parts, axis=-1))

    def draw_blotches(self, source: Mask, shape: Shape, rng: np.random.Generator) -> Floats:
        inside = source[::_BLOTCH_STEP, ::_BLOTCH_STEP]
        centred = self.blotches - self.blotches[inside].mean(axis=0)
        small = (-(-shape[0] // _BLOTCH_STEP), -(-shape[1] // _BLOTCH_STEP))
        return spot_noise(spot(centred, soft_window(inside)), small, rng)


def synthesize(
    problem: SynthesisProblem, settings: LinearSettings, basis: ColourBasis, key: Hashable, fit: Fit
) -> Iterator[Progress]:
    """Filter white noise plane by plane. ``key`` holds all that ``basis`` and ``fit`` depend on."""
    yield Progress(phase=LEARNING)
    texture = yield from problem.learned(
        (key, settings.blotches),
        lambda: _LinearTexture.learn(problem, basis, fit, blotches=settings.blotches),
    )
    yield Progress(phase="sampling")
    noise = Noise.of(problem)
    blotches = texture.draw_blotches(problem.source, problem.shape, problem.rng)
    mosaic = Mosaic.scatter(texture.residual.valid, problem.shape, problem.rng)
    planes = np.zeros((len(basis.mean), *problem.shape), np.float32)
    for channel, plane in enumerate(planes):
        real = yield from lay_out(mosaic, texture.residual.planes[channel], settings.real_grain)
        response = texture.responses[channel]
        grain = yield from excite(
            response, real, settings.real_grain, noise.stream("grain", channel)
        )
        yield from _add_blotches(grain, blotches[..., channel], plane)
        yield preview(planes, basis, channel + 1)
    yield from finish(planes, problem, basis, histogram=settings.histogram)


def preview(planes: Floats, basis: ColourBasis, done: int) -> Progress:
    """Make a small preview of ``planes``, of which the first ``done`` are finished."""
    skip = -(-max(planes.shape[1:]) // _PREVIEW_SIDE)
    return Progress(basis.restore(interleaved(planes[:, ::skip, ::skip])), done / (len(planes) + 1))


def finish(
    planes: Floats, problem: SynthesisProblem, basis: ColourBasis, *, histogram: bool
) -> Iterator[Progress]:
    """Convert ``planes`` to pixels, matching the source's histogram if ``histogram`` is set."""
    if histogram:
        yield Progress(phase="matching the histogram")
    components = interleaved(planes)
    own = Histogram.fit(np.stack([_subsample(plane) for plane in planes], axis=-1))
    target = Histogram.fit(basis.decorrelate(some_colours(problem.pixels, problem.source)))
    pixels = np.empty(components.shape, np.float32)
    for rows in strips(*problem.shape):
        part = components[rows]
        pixels[rows] = basis.restore(own.remap(part, target) if histogram else part)
        yield from pause_if(part.size)
    yield Progress(pixels, 1.0)


def _subsample(plane: Floats) -> Floats:
    skip = max(int((plane.size / 100_000) ** 0.5), 1)
    return plane[::skip, ::skip].ravel()


def _add_blotches(grain: Floats, small: Floats, plane: Floats) -> Iterator[Progress]:
    """Set ``plane`` to ``grain`` plus ``small``, enlarged by Fourier series so that it wraps."""
    height, width = plane.shape
    tall = fft.irfft(fft.rfft(small, axis=0, norm="forward"), height, axis=0, norm="forward")
    yield from pause_if(tall.size)
    for rows in strips(height, width):
        slow = fft.irfft(fft.rfft(tall[rows], norm="forward"), width, norm="forward")
        plane[rows] = grain[rows] + slow
        yield from pause_if(plane[rows].size)
