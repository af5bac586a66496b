"""A herringbone tweed, with a wine stain."""

import numpy as np
from numpy.random import Generator

from samples.toolkit import Rendering, X, Y, blur, colours, mix, noise, ramp, shade, vary

_THREAD, _STRIPE = 6, 8


def render(rng: Generator) -> Rendering:
    across = (X + 0.45 * noise(rng, 50, 14) + 24) / _THREAD
    down = (Y + 0.45 * noise(rng, 50, 14) + 24) / _THREAD
    warp, weft = across.astype(int), down.astype(int)
    # A twill of two over and two under, which turns back at each stripe.
    lag = np.where(warp // _STRIPE % 2, 1 - warp, warp)
    phase = (down + lag) % 4
    on_top = blur(phase < 2, 1.5)
    fibres, slubs = noise(rng, 1.5, stretch=3), noise(rng, 7, stretch=6)
    twist = np.sin(2.4 * (X + 0.7 * Y) + 2 * noise(rng, 5))

    def yarn(place: np.ndarray) -> np.ndarray:
        return np.sqrt((1 - (2.08 * (place % 1 - 0.5)) ** 2).clip(0))

    warp_height = 1.7 * yarn(across) + 3.2 * on_top
    weft_height = (1.7 + 0.2 * slubs) * yarn(down) + 3.2 * (1 - on_top)
    is_warp = blur(warp_height + 0.25 * fibres > weft_height, 0.35)
    height = 0.7 * np.maximum(warp_height, weft_height) + 0.1 * fibres + 0.07 * twist

    dark = mix(colours("2f5a68"), colours("4f8088"), ramp(noise(rng, 6), -0.5, 2.5))
    pale = mix(colours("ddd2b8"), colours("c58a3c"), 0.85 * ramp(slubs, 1.5, 2.4))
    dark = vary(dark, rng.normal(0, 0.1, warp.max() + 1)[warp])
    pale = vary(pale, rng.normal(0, 0.06, weft.max() + 1)[weft])
    albedo = vary(mix(pale, dark, is_warp), 0.14 * fibres + 0.08 * twist)
    fuzz = ramp(abs(noise(rng, 16, 9)), 0.05, 0) * ramp(noise(rng, 14), 0.5, 1.5)
    albedo = mix(albedo, colours("d9d5c6"), 0.4 * fuzz)

    spills = ((470, 310, 56), (520, 345, 36), (596, 384, 13), (388, 250, 9), (566, 268, 7))
    outside = np.minimum.reduce([np.hypot(X - x, Y - y) - size for x, y, size in spills])
    outside = blur(outside, 3) + 2.2 * noise(rng, 50, 16)
    soaked = ramp(outside + 0.8 * fibres, 3, -3) * (0.8 + 0.2 * ramp(outside, -14, -2))
    albedo = mix(albedo, albedo * colours("b8284e") + colours("38040f"), soaked**0.5)
    return shade(albedo, height, 1.4) * 1.15, outside < 6
