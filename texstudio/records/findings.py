"""What a method can report beside pixels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Ints, Mask, Points, Shape
from texstudio.records.recipe import Value


@dataclass(frozen=True)
class RankCurve:
    """The rank of the Hankel matrix against the size of the sub-image, along one axis."""

    sizes: Ints
    ranks: Floats


@dataclass(frozen=True)
class Texton:
    """The tile that a picture repeats.

    Along an axis that does not repeat, the period is the picture's size.
    """

    period: Shape
    """Rows and columns, to the nearest pixel."""
    exact_period: tuple[float, float]
    repeats: tuple[bool, bool]
    """Whether the picture repeats down its height, and across its width."""
    tile: Array
    """One period, in step with the picture's top left corner."""
    rank_curves: tuple[RankCurve, RankCurve]


@dataclass(frozen=True)
class Atoms:
    """A dictionary being learned: ``(count, side, side, channels)``, each from 0 to 1."""

    pictures: Floats


@dataclass(frozen=True)
class Labels:
    """The index of the exemplar that each pixel looks most like."""

    indices: Ints
    errors: Floats | None = None
    """How badly each exemplar's model fits each pixel: ``(exemplars, height, width)``."""


@dataclass(frozen=True)
class Dust:
    """The specks, hairs and scratches on a scan."""

    mask: Mask


@dataclass(frozen=True)
class Choice:
    """The method and parameters that ``auto`` chose."""

    method: str
    parameters: Mapping[str, Value]


@dataclass(frozen=True)
class Figure:
    """One view of a model, which the window can draw without knowing the method."""

    title: str
    caption: str
    kind: Literal["picture", "signed", "curves", "log curves", "atoms"]
    values: Array
    """A picture, a plane whose zero is neutral, one curve a row, or a stack of small pictures."""
    names: tuple[str, ...] = ()
    """The name of each curve, if there are several."""
    x: Array | None = None
    """Where the curves' values lie along the axis, if not at 0, 1, 2 and so on."""


@dataclass(frozen=True)
class Model:
    """What a method learned from a picture: its arrays by name, and figures that show them."""

    arrays: Mapping[str, Array]
    figures: tuple[Figure, ...] = ()


Finding = Texton | Atoms | Labels | Dust | Choice | Model


@dataclass(frozen=True, eq=False)
class Layout:
    """What a fill found round its hole, to draw over the picture."""

    planes: tuple[Points, ...] = ()
    """The four corners of a rectangle on each plane."""
    contours: tuple[Points, ...] = ()
    copies: Points | None = None
    """Some pixels of the hole, each with the pixel that it was copied from: ``(n, 2, 2)``."""

    def joined(self, other: "Layout") -> "Layout":
        copies = [each.copies for each in (self, other) if each.copies is not None]
        both = np.concatenate(copies) if copies else None
        return Layout(self.planes + other.planes, self.contours + other.contours, both)

    def moved(self, move: Callable[[Points], Points]) -> "Layout":
        """This layout with ``move`` applied to each ``(n, 2)`` array of its points."""
        copies = None if self.copies is None else move(self.copies.reshape(-1, 2)).reshape(-1, 2, 2)
        return Layout(tuple(map(move, self.planes)), tuple(map(move, self.contours)), copies)
