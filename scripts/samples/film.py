"""Misty hills at dawn on grainy film, with scratches, dust and a hair."""

import numpy as np
from numpy.random import Generator

from samples.toolkit import (
    HEIGHT,
    WIDTH,
    Rendering,
    X,
    Y,
    blur,
    colours,
    distance_to_stroke,
    mix,
    noise,
    ramp,
    vary,
)

# Each ridge's level, relief, height of trees, and colour, the farthest first.
_RIDGES = (
    (305, 24, 0, "c9a08c"),
    (360, 27, 1, "9c8585"),
    (425, 26, 4, "6b6c78"),
    (500, 26, 11, "414f5c"),
    (592, 22, 26, "1e2d36"),
)


def render(rng: Generator) -> Rendering:
    light = mix(colours("6f93a3"), colours("f6c795"), ramp(Y, -90, 300))
    clouds = ramp(noise(rng, 90, 5, stretch=6), 0, 2.4) * ramp(Y, 290, 120)
    light = mix(light, colours("f8d9bd"), 0.55 * clouds)
    from_sun = np.hypot(X - 650, Y - 222)
    light = mix(light, 2 * colours("fff0d2"), ramp(from_sun, 25, 21))
    for level, relief, trees, colour in _RIDGES:
        crest = level + relief * (noise(rng, 300, 130)[0] + 0.16 * noise(rng, 60, 14)[0])
        cover = blur(ramp(Y - crest + _treetops(rng, trees), -0.6, 0.6), 0.5)
        hill = vary(colours(colour), 0.05 * noise(rng, 30, 4))
        mist = ramp(Y - level + 14 * noise(rng, 90, 20, stretch=4), -25, 120)
        light = mix(light, mix(hill, 1.5 * hill + 0.16 * colours("e8d2c0"), mist), cover)
    light = light + 0.5 * np.exp(-from_sun / 70)[..., None] * colours("ffcf94")
    light = vary(light, 0.075 * noise(rng, 2.2) - 0.3 * ((X / WIDTH - 0.5) * 2) ** 2)
    light *= np.exp(0.025 * np.dstack([noise(rng, 3) for _ in range(3)]))

    scratches = distance_to_stroke(
        [(268, 0), (271, 300), (267, HEIGHT)], [(742, 40), (740, 280), (744, 560)]
    )
    hair = distance_to_stroke([(420, 96), (452, 120), (446, 158), (474, 176), (508, 160)])
    places = rng.uniform(20, (WIDTH - 20, HEIGHT - 20), (36, 2))
    dust = distance_to_stroke(*([at, at + rng.normal(0, 2.2, 2)] for at in places))
    dust = dust + 0.6 * noise(rng, 30, 3).clip(-2, 2)
    scored = ramp(scratches, 1.7, 0.3) * (0.7 + 0.12 * noise(rng, 20, 3))
    light = mix(light, colours("f4fff0"), scored)
    light = mix(
        light, colours("1a1512"), 0.92 * np.maximum(ramp(dust, 2.8, 1.2), ramp(hair, 1.4, 0.4))
    )
    return light, (np.minimum(scratches, hair) < 1.5) | (dust < 2.8)


def _treetops(rng: Generator, tallest: float) -> np.ndarray:
    """How far a line of firs rises above its ridge, in each column."""
    if not tallest:
        return np.zeros_like(X[0])
    places = rng.uniform(0, WIDTH, (int(2.6 * WIDTH / tallest), 1))
    firs = rng.uniform(0.4, 1.3, places.shape) * tallest - 3.2 * abs(X[0] - places)
    return firs.max(axis=0).clip(0) + 0.06 * tallest * noise(rng, 1.5)[0]
