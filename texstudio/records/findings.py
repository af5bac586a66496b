"""What a run can report beside pixels. Each kind says how it is exported and described."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Ints, Mask, Points, Shape
from texstudio.records.picture import Picture
from texstudio.records.recipe import Value


class Finding:
    """The base of every finding. Subclasses are frozen dataclasses."""

    noun: ClassVar[str] = ""
    """What is exported in place of the picture, such as "mask". Empty if nothing is."""

    def as_pictures(self, maps: Sequence[Picture]) -> list[Picture]:
        """Return the pictures to export for a finding with a noun that was made from ``maps``."""
        raise NotImplementedError

    def describe(self, exemplars: Sequence[str]) -> list[str]:
        """Return the lines that a command prints, given the names of the run's exemplars."""
        return []


@dataclass(frozen=True)
class RankCurve:
    """The rank of the Hankel matrix against the size of the sub-image, along one axis."""

    sizes: Ints
    ranks: Floats


@dataclass(frozen=True)
class Texton(Finding):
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

    noun = "tile"

    def as_pictures(self, maps: Sequence[Picture]) -> list[Picture]:
        return [maps[0].with_pixels(self.tile)]


@dataclass(frozen=True)
class Atoms(Finding):
    """A dictionary being learned: ``(count, side, side, channels)``, each from 0 to 1."""

    pictures: Floats


@dataclass(frozen=True)
class Labels(Finding):
    """The index of the exemplar that each pixel looks most like."""

    indices: Ints
    errors: Floats | None = None
    """How badly each exemplar's model fits each pixel: ``(exemplars, height, width)``."""

    noun = "labels"

    @property
    def greys(self) -> Array:
        """The grey of each label: even steps from black to white."""
        count = max(int(self.indices.max()) + 1, 2) if self.errors is None else len(self.errors)
        return (np.arange(count) * 255 // (count - 1)).astype(np.uint8)

    def as_pictures(self, maps: Sequence[Picture]) -> list[Picture]:
        return [Picture(self.greys[self.indices])]

    def describe(self, exemplars: Sequence[str]) -> list[str]:
        shares = np.bincount(self.indices.ravel(), minlength=len(exemplars)) / self.indices.size
        return [
            f"Grey {grey} is {name}: {share:.1%} of the picture."
            for grey, name, share in zip(self.greys, exemplars, shares, strict=False)
        ]


@dataclass(frozen=True)
class FoundMask(Finding):
    """A mask that a task has found, such as of dust. The window makes it the mask to fill."""

    mask: Mask

    noun = "mask"

    def as_pictures(self, maps: Sequence[Picture]) -> list[Picture]:
        return [Picture(self.mask * np.uint8(255))]


@dataclass(frozen=True)
class Choice(Finding):
    """The method and parameters that ``auto`` chose."""

    method: str
    parameters: Mapping[str, Value]


@dataclass(frozen=True)
class Figure:
    """One view of a model, which the window can draw without knowing the method."""

    title: str
    caption: str
    kind: Literal["picture", "colours", "signed", "curves", "log curves", "atoms"]
    values: Array
    """A picture to stretch, colours where white is 1, a plane whose zero is neutral, one curve a
    row, or a stack of small pictures. NaN is left blank."""
    names: tuple[str, ...] = ()
    """The name of each curve, if there are several."""
    x: Array | None = None
    """Where the curves' values lie along the axis, if not at 0, 1, 2 and so on."""
    y: Array | None = None
    """With ``x``, the places of a plane's rows and columns, if it is a function of two numbers."""
    axis_names: tuple[str, str] = ("", "")
    """What ``x`` and ``y`` measure."""


@dataclass(frozen=True)
class Model(Finding):
    """What a method learned from a picture: its arrays by name, and figures that show them."""

    arrays: Mapping[str, Array]
    figures: tuple[Figure, ...] = ()

    def describe(self, exemplars: Sequence[str]) -> list[str]:
        return [f"{name}: {np.shape(each)}" for name, each in self.arrays.items()]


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
