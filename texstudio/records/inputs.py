"""The arrays that a user gives to a task."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from texstudio.numerics.arrays import Array, Ints, Mask, Points, Shape
from texstudio.records.picture import Picture

KEEP = -1
"""In a layout, a pixel that stays as it is."""


@dataclass(frozen=True)
class Inputs:
    """The arrays of a run. A task ignores those that it has no use for."""

    maps: tuple[Array, ...]
    """The picture, then the other maps of its material."""
    mask: Mask | None = None
    source: Mask | None = None
    exemplars: tuple[Array, ...] = ()
    """For segmentation: a picture of each texture, or a boolean scribble on this picture."""
    frames: tuple[Array, ...] = ()
    """More pictures of the same texture, for a method that learns from frames."""
    plane: Points | Literal["auto"] | None = "auto"
    """This and the fields below are those of :class:`Geometry`, with arrays for points."""
    guides: tuple[Points, ...] = ()
    offset: Shape | None = None
    wrap: bool = False
    metadata: tuple[Picture, ...] = ()
    """The file of each map, which says if it has transparency or no-data. Its pixels are unused."""
    layout: Ints | None = None
    """For mixing: the index of each pixel's exemplar, or ``KEEP``."""
    exemplar_maps: tuple[tuple[Array, ...], ...] = ()
    """The other maps of each exemplar that is a material, in the order of ``maps``."""

    def pictures(self, maps: Sequence[Array] = ()) -> list[Picture]:
        """Return the maps, or ``maps`` that were made from them, with their metadata."""
        if not self.metadata:
            return list(map(Picture, maps or self.maps))
        return list(map(Picture.with_pixels, self.metadata, maps or self.maps))
