"""Wind ripples under a low sun, with one bare footprint."""

import numpy as np
from numpy.random import Generator
from scipy import fft

from samples.toolkit import (
    OVERSAMPLING,
    SHAPE,
    Rendering,
    X,
    Y,
    blur,
    colours,
    mix,
    noise,
    ramp,
    shade,
    vary,
)

# Along the foot, across it, and the radius of each pad: heel, arch, ball and toes.
_PADS = (
    *((-62, 0, 19), (-48, 2, 19), (-30, 8, 14), (-12, 11, 13), (6, 11, 15), (22, 10, 19)),
    *((32, -9, 19), (68, -18, 10.5), (68, 1, 6.5), (62, 14, 6), (54, 24, 5.5), (43, 32, 5)),
)


def render(rng: Generator) -> Rendering:
    waves = _waves(rng)
    phase = np.angle(waves) + 0.12 * noise(rng, 30, 8)
    strength = np.tanh(2.2 * abs(waves))
    ripples = strength * (np.sin(phase) + 0.24 * np.sin(2 * phase))
    grains = noise(rng, 1.6)

    place = (X - 480 + 1j * (Y - 325)) * np.exp(0.95j)
    outside = np.minimum.reduce([abs(place - complex(*at)) - size for *at, size in _PADS])
    outside = blur(outside, 1.6) + 0.4 * noise(rng, 10, 3)
    height = 1.9 * ripples * ramp(outside, -3, 9) + 1.5 * noise(rng, 200, 90)
    height += 1.2 * ramp(abs(outside - 4), 7, 0) - 7.5 * ramp(outside, 2, -7) + 0.085 * grains

    albedo = mix(colours("e2b57c"), colours("c99560"), ramp(ripples + 0.4 * grains, 0.8, -1.6))
    albedo = vary(albedo, 0.09 * noise(rng, 1.4) - 0.8 * ramp(noise(rng, 1.8), 2.3, 3.2))
    albedo = mix(albedo, colours("fff4e0"), 0.7 * ramp(noise(rng, 1.6), 2.5, 3.3))
    albedo = vary(albedo, -0.22 * ramp(outside, 1, -4))
    bounced = 0.1 * albedo * colours("ffc890")
    return 0.92 * shade(albedo, height, 0.6) + bounced, outside < 11


def _waves(rng: Generator) -> np.ndarray:
    """Noise in a narrow band round one wave, whose crests therefore wander and fork."""
    down = fft.fftfreq(SHAPE[0], 1 / OVERSAMPLING)[:, None]
    across = fft.fftfreq(SHAPE[1], 1 / OVERSAMPLING)
    offset = np.hypot(down - 0.033, across - 0.012)
    field = fft.ifft2(fft.fft2(rng.standard_normal(SHAPE)) * np.exp(-((offset / 0.0062) ** 2)))
    return field / field.std() + 0.75 * np.exp(2j * np.pi * (0.033 * Y + 0.012 * X))
