"""Old bricks in a running bond, with a scrawl of spray paint."""

import numpy as np
from numpy.random import Generator

from samples.toolkit import (
    Rendering,
    X,
    Y,
    colours,
    distance_to_stroke,
    mix,
    noise,
    ramp,
    shade,
    vary,
)

_LENGTH, _COURSE, _JOINT = 120, 40, 3.0
_CLAYS = colours("a9563a", "b5623f", "9c4c36", "b9704a", "a35a42", "8e4835", "ae5b3b", "7f4a3d")


def render(rng: Generator) -> Rendering:
    course = ((Y + 14) // _COURSE).astype(int)
    along = X + 25 + course % 2 * _LENGTH / 2
    brick = course * 16 + (along // _LENGTH).astype(int)

    def each(spread: float) -> np.ndarray:
        return rng.normal(0, spread, brick.max() + 1)[brick]

    across = along % _LENGTH - _LENGTH / 2 + each(0.6)
    down = (Y + 14) % _COURSE - _COURSE / 2 + each(0.4) + across * each(0.006)
    ends, sides = _LENGTH / 2 - abs(across), _COURSE / 2 - abs(down)
    inset = 7 - np.hypot((7 - ends).clip(0), (7 - sides).clip(0)) - _JOINT
    inset += 0.45 * noise(rng, 25, 3) - 1.6 * ramp(noise(rng, 22, 6), 1.1, 2.6)
    face = ramp(inset, -0.5, 0.6)

    pits = ramp(noise(rng, 5, 2.5, stretch=1.6), 1.7, 2.8)
    grit = noise(rng, 2)
    height = ramp(inset, -1, 2.6) * (3.6 + each(0.45) + across * each(0.006))
    height += face * (0.42 * noise(rng, 40, 3, stretch=1.8) - 0.8 * pits) + 0.09 * grit
    height += (1 - face) * 0.25 * noise(rng, 12, 2)

    clay = _CLAYS[rng.integers(len(_CLAYS), size=brick.max() + 1)][brick]
    scorch = ramp(noise(rng, 70, 4, stretch=1.5) + each(0.7), 0.4, 2.8)
    clay = mix(clay, colours("55403c"), 0.6 * scorch)
    bloom = ramp(noise(rng, 50, 1.5) + each(0.6) - 0.12 * inset, 0.4, 3)
    clay = mix(clay, colours("d8c3ac"), 0.3 * bloom + 0.5 * ramp(noise(rng, 2.5), 2.5, 3.2))
    clay = vary(clay, 0.12 * noise(rng, 30, 1.5) + each(0.08) - 0.4 * pits)
    mortar = vary(colours("c9bda9"), 0.13 * grit + 0.1 * noise(rng, 60, 4))

    scrawl = [(345, 372), (392, 250), (418, 352), (470, 262), (498, 362), (560, 268), (612, 300)]
    distance = distance_to_stroke(scrawl)
    drip = distance_to_stroke([(492, 362), (493, 424)], [(421, 352), (421, 392)])
    paint = np.maximum(ramp(distance + 1.3 * grit, 10.5, 4), ramp(drip, 2.2, 1.2))
    albedo = mix(mix(mortar, clay, face), colours("3fc6dc"), 0.94 * paint)
    return shade(albedo, height, 0.8), (distance < 13) | (drip < 4)
