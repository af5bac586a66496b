"""Beach pebbles, among which someone has dropped a bottle cap."""

import numpy as np
from numpy.random import Generator

from samples.toolkit import (
    HEIGHT,
    OVERSAMPLING,
    SHAPE,
    WIDTH,
    Rendering,
    X,
    Y,
    colours,
    mix,
    noise,
    ramp,
    shade,
    vary,
)

_STONES = colours(
    *("8d9094", "6f757d", "a9a59c", "c9c2b4", "565b63", "b39b7e"),
    *("9c8570", "ddd7cb", "7c8587", "a67c62", "979a9b", "bdb19c"),
)
# Each layer's number of tries, mean radius, and height above the sand.
_LAYERS = ((9000, 8, 0), (5000, 14, 5), (2600, 17, 11))


def render(rng: Generator) -> Rendering:
    height = 0.3 * noise(rng, 3)
    albedo = np.broadcast_to(colours("5d554a"), (*SHAPE, 3)).copy()
    mottling, speckles, veins = noise(rng, 25, 2), noise(rng, 1.8), noise(rng, 60, 14)
    for tries, mean_radius, floor in _LAYERS:
        taken = np.zeros(SHAPE, bool)
        for radius in np.sort(mean_radius * rng.lognormal(-0.1, 0.27, tries))[::-1]:
            x, y = rng.uniform(-10, (WIDTH + 10, HEIGHT + 10))
            box = tuple(
                slice(*(max(0, int((at + side * radius) * OVERSAMPLING)) for side in (-1.7, 1.7)))
                for at in (y, x)
            )
            dome = _dome(rng, X[box] - x, Y[box] - y, radius)
            if not dome.any() or taken[box][dome > 0].mean() > 0.06:
                continue
            taken[box] |= dome > 0
            tilt = rng.normal(0, 0.12, 2)
            top = floor + 0.55 * radius * dome + tilt[0] * (X[box] - x) + tilt[1] * (Y[box] - y)
            shown = (dome > 0) & (top > height[box])
            stops = 0.1 * mottling[box] + rng.choice([0.04, 0.08, 0.22]) * speckles[box]
            stone = vary(rng.choice(_STONES), stops + rng.normal(0, 0.12))
            vein = ramp(abs(veins[box] - rng.normal(0, 3)), 0.13, 0.02)
            albedo[box][shown] = mix(stone, colours("e2ddd2"), 0.4 * vein)[shown]
            height[box][shown] = top[shown]
    albedo = vary(albedo, -0.9 * ramp(height, 15, 0))
    height += 0.14 * mottling + 0.025 * speckles

    radius, angle = np.hypot(X - 500, Y - 310), np.arctan2(Y - 310, X - 500)
    crimp = np.cos(21 * angle) * ramp(radius, 33, 41)
    cap = ramp(radius - 1.8 * crimp, 42.5, 41.5)
    crown = 33 - 9 * ramp(radius, 31, 44) + 1.5 * crimp - (radius / 24) ** 2
    tenth = np.pi / 5
    star = ramp(radius * np.cos(tenth + abs((angle + 0.3) % (2 * tenth) - tenth)), 6.4, 5.6)
    ring = ramp(abs(radius - 25), 1.8, 1)
    enamel = mix(colours("d4232a"), colours("f3ead6"), np.maximum(star, ring))
    height = np.where(cap > 0.5, crown, height)
    light = shade(mix(albedo, enamel, cap), height, 1.15, 0.05 + 0.4 * cap)
    return light, (radius < 47) | (np.hypot(X - 508, Y - 321) < 49)


def _dome(rng: Generator, across: np.ndarray, down: np.ndarray, radius: float) -> np.ndarray:
    """From 0 at a worn, oval outline to 1 in its middle."""
    place = (across + 1j * down) * np.exp(1j * rng.uniform(0, np.pi)) / radius
    oval = rng.uniform(1.02, 1.32)
    place = place.real / oval + 1j * place.imag * oval
    lobes = sum(
        size * np.cos(count * np.angle(place) + rng.uniform(0, 2 * np.pi))
        for count, size in ((3, 0.055), (4, 0.025), (5, 0.012))
    )
    reach = abs(place) * (1 + lobes * abs(place).clip(0, 1))
    return np.sqrt((1 - reach**2.4).clip(0))
