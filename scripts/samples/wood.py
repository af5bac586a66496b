"""Oiled oak boards, with the pale ring that a hot mug left."""

import numpy as np
from numpy.random import Generator

from samples.toolkit import Rendering, X, Y, colours, mix, noise, ramp, shade, vary

_BOARD = 128


def render(rng: Generator) -> Rendering:
    board = ((Y + 50) // _BOARD).astype(int)
    down = (Y + 50) % _BOARD - _BOARD / 2

    def each(low: float, high: float) -> np.ndarray:
        return rng.uniform(low, high, board.max() + 1)[board]

    def grain(size: float, fine: float, stretch: float) -> np.ndarray:
        """Each board has its own part of the noise."""
        field = noise(rng, size, fine, stretch)
        columns = (np.arange(field.shape[1]) + 613 * board) % field.shape[1]
        return np.take_along_axis(field, columns, axis=1)

    # A board is a slice through the rings of a trunk that tapers.
    depth = each(35, 70) + X * each(0.025, 0.05) * (-1) ** board + 45 * (board % 2)
    radius = np.hypot(down + each(-45, 45) + 4 * grain(90, 50, 5), depth + 1.6 * grain(70, 20, 6))
    years = radius / each(3.4, 4.8) + 0.5 * np.sin(radius / 5.3) + 0.07 * grain(3, 1.5, 9)
    ring = ramp(years % 1, 0.25, 0.88) * ramp(years % 1, 1, 0.88)
    pores = ramp(grain(1.5, 1.3, 11) + 1.1 * ring, 1.2, 2.5)
    albedo = mix(colours("a06f45"), colours("5f3a22"), 0.66 * ring)
    streaks = 0.1 * grain(40, 2, 14) + 0.06 * grain(2, 1, 25)
    albedo = vary(albedo, streaks + each(-0.25, 0.12) - 0.5 * pores)
    albedo *= np.exp(each(-0.07, 0.07)[..., None] * np.array([0, 0.6, 1.6]))
    gap = ramp(abs(down), _BOARD / 2 - 3, _BOARD / 2 - 0.4)
    albedo = vary(albedo, -1.8 * gap**3)
    height = -2.2 * gap - 0.12 * pores - 0.08 * ring

    rim = abs(np.hypot(X - 470, Y - 318) - 96)
    wet = 5.5 + 2.2 * np.cos(np.arctan2(Y - 318, X - 470) - 0.8) + 0.8 * noise(rng, 40, 8)
    drop = np.hypot(X - 602, Y - 392) - 4
    stain = ramp(np.minimum(rim, drop) - wet, 1.5, -1.5) * (0.62 + 0.09 * noise(rng, 20, 2))
    albedo = mix(albedo, colours("f0e6d6"), stain)
    return shade(albedo, height, 1.0, 0.03), np.minimum(rim, drop) < wet.mean() + 7
