"""All that is decided about a hole before it is filled."""

from dataclasses import dataclass
from typing import NamedTuple

from texstudio.records.findings import Choice
from texstudio.records.geometry import Polyline


class PlannedPlane(NamedTuple):
    """The fields of a ``Plane``, as plain numbers."""

    straighten: tuple[tuple[float, ...], ...]
    corners: Polyline
    side: tuple[float, ...]


@dataclass(frozen=True)
class Plan(Choice):
    """How one group of holes is filled. Coordinates are the picture's."""

    reason: str = ""
    """A sentence for the user on what was found and chosen."""
    box: tuple[tuple[int, int], tuple[int, int]] = ((0, 0), (0, 0))
    """The start and stop of the hole's rows, and of its columns."""
    planes: tuple[PlannedPlane, ...] = ()
    contours: tuple[Polyline, ...] = ()
    """The edges to draw through a hole that is not on a plane."""

    @property
    def corners(self) -> Polyline | None:
        """The corners that put another method on the first plane, if there is one."""
        return self.planes[0].corners if self.planes else None
