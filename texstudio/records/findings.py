"""What a method can report beside pixels."""

from collections.abc import Mapping
from dataclasses import dataclass

from texstudio.numerics.arrays import Array, Floats, Ints, Shape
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


@dataclass(frozen=True)
class Choice:
    """The method and parameters that ``auto`` settled on."""

    method: str
    parameters: Mapping[str, Value]


Finding = Texton | Atoms | Labels | Choice
