"""Draws random specks, hairs and scratches, and regular patterns that resemble them."""

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

_OVERSAMPLING = 2


def draw_cover(side: int, rng: np.random.Generator) -> np.ndarray:
    """Return the opacity of the dust on a square of film, from 0 to 1."""
    fine = side * _OVERSAMPLING
    canvas = Image.new("F", (fine, fine))
    scale = _OVERSAMPLING * log_uniform(rng, 0.6, 1.7)
    for _ in range(rng.integers(1, 10)):
        shape = rng.choice([_speck, _hair, _scratch], p=[0.68, 0.23, 0.09])
        shape(ImageDraw.Draw(canvas), rng.uniform(0, fine, 2), scale, rng.uniform(0.25, 1.2), rng)
    cover = np.asarray(canvas.reduce(_OVERSAMPLING)).clip(0, 1)
    if rng.random() < 0.08:
        # A scan that was scaled down or sharpened has dust with hard edges.
        return np.asarray(canvas)[::_OVERSAMPLING, ::_OVERSAMPLING].clip(0, 1)
    if rng.random() < 0.4:
        mottle = ndimage.gaussian_filter(rng.standard_normal(cover.shape), rng.uniform(1, 5))
        cover = (cover * (1 + rng.uniform(0, 0.25) * mottle / mottle.std())).clip(0, 1)
    blur = 0 if rng.random() < 0.12 else log_uniform(rng, 0.45, 1.9)
    return ndimage.gaussian_filter(cover, blur).astype(np.float32)


def draw_pattern(side: int, rng: np.random.Generator) -> np.ndarray:
    """Return the opacity of rows of like spots or bars, such as studs, windows or railings."""
    rows, columns = np.indices((side, side)) - side / 2
    turn = rng.normal(0, 0.05) if rng.random() < 0.5 else rng.uniform(0, 7)
    places = (columns + 1j * rows) * np.exp(1j * turn)
    places /= 1 + rng.normal(0, 0.001) * rows + rng.normal(0, 0.001) * columns
    pitches = np.array([log_uniform(rng, 7, 36), log_uniform(rng, 7, 70)])[:, None, None]
    phases = np.array([places.real, places.imag]) / pitches + rng.random((2, 1, 1))
    across, along = np.abs(phases % 1 - 0.5) * pitches
    width = np.maximum(rng.uniform(0.05, 0.3) * pitches[0, 0, 0], 0.7)
    length = rng.choice([width, rng.uniform(0.1, 0.4) * pitches[1, 0, 0], side])
    power = rng.choice([2, 8])
    distance = ((across / width) ** power + (along / length) ** power) ** (1 / power)
    cover = ((1 - distance) * width + 0.5).clip(0, 1) * rng.uniform(0.3, 1)
    if rng.random() < 0.4:
        cover *= np.abs(places.imag - rng.uniform(-40, 40)) < pitches[1] * rng.uniform(0.5, 2)
    return ndimage.gaussian_filter(cover, rng.uniform(0, 1.3)).astype(np.float32)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _speck(draw, centre, scale, opacity, rng) -> None:
    angle = np.linspace(0, 2 * np.pi, rng.integers(6, 24), endpoint=False)
    lobes = sum(rng.uniform(0, 0.5) / k * np.cos(k * angle + rng.uniform(0, 7)) for k in (2, 3, 5))
    radius = scale * np.clip(rng.lognormal(0.9, 0.5), 0.9, 9) * (1 + lobes)
    outline = radius * (np.cos(angle) * log_uniform(rng, 1, 2.2) + 1j * np.sin(angle))
    outline *= np.exp(1j * rng.uniform(0, 7))
    draw.polygon((centre + np.c_[outline.real, outline.imag]).ravel().tolist(), fill=opacity)


def _hair(draw, centre, scale, opacity, rng) -> None:
    length = int(log_uniform(rng, 10, 200))
    bends = ndimage.gaussian_filter1d(rng.normal(0, log_uniform(rng, 0.04, 0.4), length), 3)
    heading = rng.uniform(0, 7) + np.cumsum(bends + rng.normal(0, 0.015))
    _stroke(draw, centre, heading, scale, log_uniform(rng, 0.55, 3.5), opacity, rng)


def _scratch(draw, centre, scale, opacity, rng) -> None:
    # Most scratches run along the film.
    direction = rng.normal(0, 0.02) if rng.random() < 0.5 else rng.uniform(0, 7)
    heading = direction + np.cumsum(rng.normal(0, 0.004, rng.integers(60, 300)))
    _stroke(draw, centre, heading, scale, log_uniform(rng, 0.6, 2.2), opacity, rng)


def _stroke(draw, centre, heading, scale, radius, opacity, rng) -> None:
    path = scale * np.cumsum(np.c_[np.cos(heading), np.sin(heading)], axis=0)
    swell = ndimage.gaussian_filter1d(rng.normal(0, rng.uniform(0, 0.9), len(path)), 4)
    radii = scale * radius * np.exp(swell)
    for point, reach in zip(path - path.mean(axis=0) + centre, radii, strict=True):
        draw.ellipse([*(point - reach), *(point + reach)], fill=opacity)
