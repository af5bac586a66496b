"""The picture, what it is compared with, and the lattice found in it."""

import numpy as np
from PySide6.QtCore import QLineF, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline, draw_surface, draw_tag
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.rendition import Rendition
from texstudio.gui.display.scenes import original_scene, scene_of
from texstudio.gui.model.results import Result
from texstudio.gui.model.studio import Studio
from texstudio.gui.model.tuning import method_label
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Box
from texstudio.records.findings import Texton

_GRIP = 14
_CLOSEST_LINES = 5


class Layer(QObject):
    damaged = Signal(object)
    """With the boxes of the picture to draw again, or None for the whole view."""

    def __init__(self, studio: Studio, viewport: Viewport, parent: QObject) -> None:
        super().__init__(parent)
        self._studio = studio
        self._viewport = viewport

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError


class _RenditionLayer(Layer):
    def __init__(self, studio: Studio, viewport: Viewport, worker: Worker, parent: QObject) -> None:
        super().__init__(studio, viewport, parent)
        self.rendition = Rendition(worker, self)
        self.rendition.redrawn.connect(self._redrawn)
        self.rendition.failed.connect(studio.notices.fail)
        studio.document.opened.connect(self.rendition.clear)

    def _redrawn(self, boxes: list[Box] | None) -> None:
        self.damaged.emit(None if self._studio.viewing.now.tiled else boxes)

    def _draw_surface(self, painter: QPainter) -> None:
        if surface := self.rendition.surface:
            draw_surface(painter, self._viewport, surface, tiled=self._studio.viewing.now.tiled)


class PictureLayer(_RenditionLayer):
    def __init__(self, studio: Studio, viewport: Viewport, worker: Worker, parent: QObject) -> None:
        super().__init__(studio, viewport, worker, parent)
        studio.changed.connect(self._follow)
        studio.runner.stepped.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        self._draw_surface(painter)

    def _follow(self) -> None:
        if self._studio.document.is_open:
            self.rendition.show(scene_of(self._studio, self._studio.on_view))

    def _redrawn(self, boxes: list[Box] | None) -> None:
        if self.rendition.surface:
            self._viewport.set_shape(self.rendition.surface.pyramid.shape)
        super()._redrawn(boxes)


class CompareLayer(_RenditionLayer):
    """The original over the whole view while its key is held, or a rival left of the wipe."""

    def __init__(self, studio: Studio, viewport: Viewport, worker: Worker, parent: QObject) -> None:
        super().__init__(studio, viewport, worker, parent)
        self._wipe = 0.5
        studio.changed.connect(self._follow)

    def grips(self, point: QPointF) -> bool:
        return self._studio.viewing.now.comparing and abs(point.x() - self._divide) <= _GRIP

    def drag_to(self, point: QPointF) -> None:
        self._wipe = min(max(point.x() / self._viewport.size.width(), 0.01), 0.99)
        self.damaged.emit(None)

    def draw(self, painter: QPainter) -> None:
        viewing, size = self._studio.viewing.now, self._viewport.size
        if not (viewing.original or viewing.comparing) or not self.rendition.surface:
            return
        covered = QRectF(0, 0, size.width() if viewing.original else self._divide, size.height())
        painter.save()
        painter.setClipRect(covered, Qt.ClipOperation.IntersectClip)
        painter.fillRect(covered, QColor(theme.CANVAS))
        self._draw_surface(painter)
        painter.restore()
        if viewing.original:
            draw_tag(painter, "Original", QPointF(12, size.height() - 36), 1)
        else:
            self._draw_wipe(painter)

    @property
    def _divide(self) -> int:
        return round(self._wipe * self._viewport.size.width())

    def _draw_wipe(self, painter: QPainter) -> None:
        x, height = self._divide, self._viewport.size.height()
        line = QPainterPath(QPointF(x, 0))
        line.lineTo(x, height)
        draw_outline(painter, line)
        draw_tag(painter, "◂ ▸", QPointF(x, height / 2 - 12), 0)
        left = self._title(self._studio.viewing.now.rival, "Original")
        draw_tag(painter, left, QPointF(x - 10, height - 36), -1)
        draw_tag(
            painter, self._title(self._studio.on_view, "Picture"), QPointF(x + 10, height - 36), 1
        )

    def _title(self, result: Result | None, otherwise: str) -> str:
        if result is None:
            return otherwise
        results = self._studio.document.results
        number = f"{results.index(result) + 1}. " if result in results else ""
        return number + method_label(result.recipe.method)

    def _follow(self) -> None:
        """Drawn as soon as there is something to compare, so that the key answers at once."""
        studio, viewing = self._studio, self._studio.viewing.now
        if not studio.document.is_open:
            return
        if viewing.comparing and viewing.rival and not viewing.original:
            self.rendition.show(scene_of(studio, viewing.rival))
        elif viewing.original or viewing.comparing or studio.document.results:
            self.rendition.show(original_scene(studio))

    def _redrawn(self, boxes: list[Box] | None) -> None:
        if self._studio.viewing.now.original or self._studio.viewing.now.comparing:
            super()._redrawn(boxes)


class LatticeLayer(Layer):
    def draw(self, painter: QPainter) -> None:
        texton, viewport = self._studio.finding, self._viewport
        if not isinstance(texton, Texton) or not self._studio.viewing.now.marks:
            return
        rect = viewport.picture_rect.intersected(QRectF(QPointF(), viewport.size))
        rows, columns = (self._places(texton, axis) for axis in (0, 1))
        lines = [QLineF(rect.left(), y, rect.right(), y) for y in rows]
        lines += [QLineF(x, rect.top(), x, rect.bottom()) for x in columns]
        for pen in (QPen(QColor(0, 0, 0, 90), 3), QPen(QColor(theme.BRIGHT), 1)):
            painter.setPen(pen)
            painter.drawLines(lines)
        if any(texton.repeats):
            painter.setPen(QPen(QColor(theme.AMBER), 2))
            painter.drawRect(
                viewport.rect_of((slice(0, texton.period[0]), slice(0, texton.period[1])))
            )

    def _places(self, texton: Texton, axis: int) -> list[float]:
        viewport = self._viewport
        spacing = texton.exact_period[axis] * viewport.scale
        if not texton.repeats[axis] or spacing < _CLOSEST_LINES:
            return []
        start = viewport.origin.x() if axis else viewport.origin.y()
        room = viewport.size.width() if axis else viewport.size.height()
        places = start + np.arange(spacing, viewport.shape[axis] * viewport.scale, spacing)
        return places[(places >= 0) & (places <= room)].tolist()
