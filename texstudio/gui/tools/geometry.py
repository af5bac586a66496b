"""The tools that draw, move and delete the plane and the guides."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPolygonF

from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.numerics.arrays import Points
from texstudio.numerics.perspective.homography import check_corners
from texstudio.numerics.polylines import distances_to_segments, simplified
from texstudio.records.geometry import Geometry, Polyline, as_polyline
from texstudio.tasks.contract import Takes

_GRIP = 9
"""How near the pointer must be to take hold of a point or a line, in screen pixels."""
_HAND_TREMOR = 1.5


def _place(sample: PenSample) -> Points:
    """The pointer as (row, column), where pixel centres are whole numbers."""
    return np.array(sample.point[::-1]) - 0.5


def _rounded(points: Points) -> Polyline:
    return as_polyline(points.round(1))


class _GeometryGesture(Gesture):
    """Previews the changed geometry during the drag, and records it as one step of undo."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._view, self._label, self._erase = toolbox.view, toolbox.tool.name, erase
        self._before = toolbox.view.document.geometry
        self._start, self._grip = _place(start), _GRIP / start.scale

    def move(self, sample: PenSample) -> None:
        super().move(sample)
        self._view.set(sketch=self._edited())

    def release(self) -> None:
        self._view.set(sketch=None)
        if self._view.document.geometry is self._before:  # Else undo came during the drag.
            self._record(self._edited())

    def _record(self, geometry: Geometry) -> None:
        self._view.document.set_geometry(self._label, geometry)

    def _edited(self) -> Geometry:
        raise NotImplementedError

    @property
    def _shift(self) -> Points:
        return _place(self.samples[-1]) - self._start

    def _dragged(self, line: Polyline) -> Polyline:
        """``line`` with the point that was taken hold of moved, or else all of it."""
        points = np.array(line)
        distances = np.linalg.norm(points - self._start, axis=1)
        points[distances.argmin() if distances.min() <= self._grip else slice(None)] += self._shift
        return _rounded(points)

    def _touches(self, line: Polyline) -> bool:
        return bool(distances_to_segments(self._start, np.array(line)).min() <= self._grip)


class PlaneGesture(_GeometryGesture):
    def _edited(self) -> Geometry:
        plane = self._view.plane
        if self._erase:  # Where "auto" would propose it again, the picture is declared flat.
            removed = replace(self._before, plane=None if self._view.options.proposal else "auto")
            return removed if isinstance(plane, tuple) else self._before
        if isinstance(plane, tuple) and (self._touches((*plane, plane[0])) or self._is_in(plane)):
            return replace(self._before, plane=self._dragged(plane))
        if np.abs(self._shift).min() <= self._grip:
            return self._before
        corners = self._start + self._shift * np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
        return replace(self._before, plane=_rounded(corners))

    def _record(self, geometry: Geometry) -> None:
        if isinstance(geometry.plane, tuple):
            check_corners(np.array(geometry.plane))
        super()._record(geometry)

    def _is_in(self, corners: Polyline) -> bool:
        outline = QPolygonF([QPointF(*corner) for corner in corners])
        return outline.containsPoint(QPointF(*self._start), Qt.FillRule.OddEvenFill)


class GuideGesture(_GeometryGesture):
    def _edited(self) -> Geometry:
        guides = list(self._before.guides)
        held = next((guide for guide in reversed(guides) if self._touches(guide)), None)
        if held and self._erase:
            guides.remove(held)
        elif held:
            guides[guides.index(held)] = self._dragged(held)
        elif not self._erase:
            path = np.array([_place(sample) for sample in self.samples])
            if np.ptp(path, axis=0).max() > self._grip:
                guides.append(_rounded(simplified(path, _HAND_TREMOR / self.samples[0].scale)))
        return replace(self._before, guides=tuple(guides))


PLANE = Tool(
    "plane",
    "Plane",
    "V",
    "perspective-less",
    "Drag a box, then drag its corners onto a rectangle on the surface. Right-click removes it.",
    PlaneGesture,
    paints=0,
    applies=lambda task, _: Takes.PLANE in task.takes,
)
GUIDE = Tool(
    "guide",
    "Guide",
    "G",
    "vector-curve",
    "Trace an edge into the hole and out again. Drag a guide to move it; right-click removes it.",
    GuideGesture,
    paints=0,
    applies=lambda task, _: Takes.GUIDES in task.takes,
)
