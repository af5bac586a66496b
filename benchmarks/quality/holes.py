"""Holes like those that people paint. Each depends only on its kind, size and picture's name."""

import zlib
from functools import partial

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from texstudio.numerics.arrays import Floats, Mask, Shape

Pen, Random = ImageDraw.ImageDraw, np.random.Generator


def cut_hole(kind: str, shape: Shape, name: str) -> Mask:
    page = Image.new("L", shape[::-1])
    rng = np.random.default_rng(zlib.crc32(f"{name}/{kind}".encode()))
    KINDS[kind](ImageDraw.Draw(page), np.array(page.size), rng)
    return np.array(page, bool)


def _blob(pen: Pen, size: Floats, rng: Random, *, radius: float, inset: float) -> None:
    centre = size * (rng.uniform(inset, 1 - inset, 2) if inset < 0.5 else 0.5)
    angles, outline = np.linspace(0, 2 * np.pi, 90), np.ones(90)
    for lobes in (2, 3, 5):
        outline += rng.uniform(0, 0.15) * np.cos(lobes * angles + rng.uniform(0, 7))
    corners = complex(*centre) + radius * size.min() * outline * np.exp(1j * angles)
    pen.polygon([(corner.real, corner.imag) for corner in corners], 255)


def _strokes(pen: Pen, size: Floats, rng: Random, *, radii: tuple[float, float]) -> None:
    for _ in range(3):
        start = complex(*size * rng.uniform(0.2, 0.8, 2))
        radius = size.min() * rng.uniform(*radii)
        headings = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.12, size.min() // 5).cumsum()
        for dab in start + np.r_[0, 2 * np.exp(1j * headings[:-1]).cumsum()]:
            pen.circle((dab.real, dab.imag), radius, 255)


def _text(pen: Pen, size: Floats, rng: Random) -> None:
    font = ImageFont.load_default(size.min() // 11)
    for top, words in ((0.25, "Sample 0123"), (0.42, "do not copy"), (0.59, "PROOF 2048")):
        pen.text(tuple(size * (rng.uniform(0.1, 0.3), top)), words, 255, font, stroke_width=1)


def _dust(pen: Pen, size: Floats, rng: Random) -> None:
    for _ in range(40):
        pen.circle(tuple(size * rng.uniform(0.1, 0.9, 2)), rng.uniform(1.5, 6), 255)


KINDS = {
    "blob": partial(_blob, radius=0.09, inset=0.3),
    "strokes": partial(_strokes, radii=(0.012, 0.022)),
    "text": _text,
    "large": partial(_blob, radius=0.18, inset=0.35),
    "middle": partial(_blob, radius=0.16, inset=0.5),
    "scratches": partial(_strokes, radii=(0.003, 0.005)),
    "dust": _dust,
}
