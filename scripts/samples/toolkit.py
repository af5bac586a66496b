"""Noise, strokes and lighting. Lengths and heights are in pixels of the finished picture."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy import fft, interpolate, ndimage

from texstudio.numerics.arrays import Floats, Mask

WIDTH, HEIGHT, OVERSAMPLING = 960, 640, 2
SHAPE = (HEIGHT * OVERSAMPLING, WIDTH * OVERSAMPLING)
Y, X = np.indices(SHAPE, np.float32) / OVERSAMPLING

Rendering = tuple[Floats, Mask]

_SUN = np.array([1.0, 0.94, 0.84], np.float32)
_SKY = np.array([0.84, 0.92, 1.06], np.float32)


def noise(rng: Generator, size: float, fine: float | None = None, stretch: float = 1) -> Floats:
    """Of unit variance, with detail from ``size`` down to ``fine``, drawn out sideways."""
    down = fft.fftfreq(SHAPE[0], 1 / OVERSAMPLING)[:, None]
    across = fft.rfftfreq(SHAPE[1], 1 / OVERSAMPLING) * stretch
    frequency = np.hypot(down, across)
    gain = np.exp(-((frequency * (fine or size)) ** 2)) / np.hypot(frequency * size, 1) ** 1.2
    field = fft.irfft2(fft.rfft2(rng.standard_normal(SHAPE, np.float32)) * gain.astype("f4"))
    return (field - field.mean()) / field.std()


def blur(field: Floats, sigma: float) -> Floats:
    return ndimage.gaussian_filter(field.astype(np.float32), sigma * OVERSAMPLING)


def ramp(values: Floats, start: float, end: float) -> Floats:
    """Eases from 0 at ``start`` to 1 at ``end``."""
    share = ((values - start) / (end - start)).clip(0, 1)
    return share * share * (3 - 2 * share)


def colours(*codes: str) -> Floats:
    """Hexadecimal sRGB as linear light. One code gives one colour, and more give a table."""
    table = np.array([list(bytes.fromhex(code)) for code in codes], np.float32)
    return ((table / 255) ** 2.2).squeeze()


def mix(under: Floats, over: Floats, cover: Floats) -> Floats:
    return under + (over - under) * cover[..., None]


def vary(albedo: Floats, stops: Floats) -> Floats:
    return albedo * np.exp(stops)[..., None]


def distance_to_stroke(*strokes: Sequence[tuple[float, float]]) -> Floats:
    """From smooth curves through ``(x, y)`` points."""
    blank = np.ones(SHAPE, bool)
    for points in strokes:
        curve = interpolate.CubicSpline(np.linspace(0, 1, len(points)), points)
        columns, rows = (curve(np.linspace(0, 1, 8000)) * OVERSAMPLING).astype(int).T
        blank[rows.clip(0, SHAPE[0] - 1), columns.clip(0, SHAPE[1] - 1)] = False
    return ndimage.distance_transform_edt(blank) / OVERSAMPLING


def shade(albedo: Floats, height: Floats, slope: float, gloss: Floats | float = 0) -> Floats:
    """Under a sun at the top left, whose rays have this ``slope``, and a blue sky."""
    down, across = np.gradient(height.astype(np.float32), 1 / OVERSAMPLING)
    normal = np.dstack([-across, -down, np.ones_like(down)])
    normal /= np.linalg.norm(normal, axis=2, keepdims=True)
    sun = np.array([-0.6, -0.8, slope]) / np.hypot(1, slope)
    halfway = (sun + np.array([0, 0, 1])) / np.linalg.norm(sun + np.array([0, 0, 1]))
    sunlit = _sunlit(height, slope)
    hollow = sum((blur(height, size) - height).clip(0) / size for size in (1.5, 5, 14))
    direct = (normal @ sun).clip(0) / sun[2] * sunlit
    sky = np.exp(-1.1 * hollow) * (0.6 + 0.4 * normal[..., 2])
    glint = gloss * (normal @ halfway).clip(0) ** 36 * sunlit
    light = 0.74 * direct[..., None] * _SUN + 0.36 * sky[..., None] * _SKY
    return albedo * light + glint[..., None]


def _sunlit(height: Floats, slope: float) -> Floats:
    horizon = np.zeros(SHAPE, np.float32)
    for reach in np.geomspace(1, 60, 22):
        shift = np.rint(np.array([0.8, 0.6]) * reach * OVERSAMPLING)
        towards_sun = ndimage.shift(height, shift, order=0, mode="nearest")
        horizon = np.maximum(horizon, (towards_sun - height) / reach)
    return blur(ramp(horizon, 1.35 * slope, 0.65 * slope), 0.5)


def develop(light: Floats, rng: Generator) -> Floats:
    """As a camera would: finished size, soft highlights, a little noise, 8 bits."""
    light = light.reshape(HEIGHT, OVERSAMPLING, WIDTH, OVERSAMPLING, 3).mean(axis=(1, 3)).clip(0)
    values = (light / (1 + light**4) ** 0.25) ** (1 / 2.2) * 255
    return np.rint(values + rng.normal(0, 0.8, (HEIGHT, WIDTH, 1))).clip(0, 255).astype(np.uint8)
