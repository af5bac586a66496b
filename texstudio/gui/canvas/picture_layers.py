"""The picture, what it is compared with, and the lattice found in it."""

import numpy as np
from PySide6.QtCore import QLineF, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline, draw_surface, draw_tag
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.renderer import Renderer
from texstudio.gui.display.scenes import original_scene, scene_of
from texstudio.gui.model.view import View
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Box
from texstudio.numerics.boxes import enclosing
from texstudio.numerics.regions import shift_box
from texstudio.project.marks import mask_box
from texstudio.project.results import Result
from texstudio.project.shapes import whole_box
from texstudio.records.findings import Texton
from texstudio.records.marks import SOURCE

_GRIP = 14
_CLOSEST_LINES = 5


class Layer(QObject):
    damaged = Signal(object)
    """Carries the boxes of the picture to repaint, or None for the whole view."""

    def __init__(self, view: View, viewport: Viewport) -> None:
        super().__init__()
        self._view = view
        self._viewport = viewport

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def grips(self, point: QPointF) -> bool:
        """Whether the layer has a handle at ``point``, which a drag then moves."""
        return False

    def drag_to(self, point: QPointF) -> None:
        raise NotImplementedError


class _SurfaceLayer(Layer):
    """Keeps the surface as it was last scaled to the view, since scaling is most of a repaint."""

    def __init__(self, view: View, viewport: Viewport, worker: Worker) -> None:
        super().__init__(view, viewport)
        self.renderer = Renderer(worker, self)
        self.renderer.redrawn.connect(self._outdate)
        self.renderer.redrawn.connect(self._redrawn)
        view.document.opened.connect(self.renderer.clear)
        self._scaled, self._outdated = QImage(), QRectF()
        self._placement: object = None

    def _redrawn(self, boxes: list[Box] | None) -> None:
        self.damaged.emit(boxes)

    def _outdate(self, boxes: list[Box] | None) -> None:
        surface = self.renderer.surface
        is_aligned = surface and surface.pyramid.shape == self._viewport.shape
        if boxes is None or self._view.options.tiled or not is_aligned:
            self._placement = None
        elif boxes:
            self._outdated |= self._viewport.rect_of(enclosing(boxes)).adjusted(-3, -3, 3, 3)

    def _draw_surface(self, painter: QPainter) -> None:
        viewport, tiled, whole = self._viewport, self._view.options.tiled, QRectF(painter.window())
        if not (surface := self.renderer.surface):
            return
        if self._scaled.size() != (size := (viewport.size * viewport.ratio).toSize()):
            self._scaled, self._placement = QImage(size, QImage.Format.Format_RGB32), None
        if self._placement != (placement := (viewport.picture_rect, viewport.ratio, tiled)):
            self._placement, self._outdated = placement, whole
            self._scaled.setDevicePixelRatio(viewport.ratio)
        if not (outdated := (self._outdated & whole).toAlignedRect()).isEmpty():
            self._outdated = QRectF()
            with QPainter(self._scaled) as scaler:
                scaler.setClipRect(outdated)
                scaler.fillRect(outdated, QColor(theme.CANVAS))
                draw_surface(scaler, viewport, surface, tiled=tiled)
        painter.drawImage(0, 0, self._scaled)


class PictureLayer(_SurfaceLayer):
    def __init__(self, view: View, viewport: Viewport, worker: Worker) -> None:
        super().__init__(view, viewport, worker)
        view.watch(self._follow)

    def draw(self, painter: QPainter) -> None:
        self._draw_surface(painter)

    def _follow(self) -> None:
        if self._view.document.is_open:
            self.renderer.show(scene_of(self._view, self._view.result))

    def _redrawn(self, boxes: list[Box] | None) -> None:
        if self.renderer.surface:
            self._viewport.set_shape(self.renderer.surface.pyramid.shape)
        super()._redrawn(boxes)


class CompareLayer(_SurfaceLayer):
    """Shows the original while its key is held, or the reference on the left of the wipe."""

    def __init__(self, view: View, viewport: Viewport, worker: Worker) -> None:
        super().__init__(view, viewport, worker)
        self._wipe = 0.5
        view.changed.connect(self._follow)

    def grips(self, point: QPointF) -> bool:
        return self._view.options.comparing and abs(point.x() - self._divide) <= _GRIP

    def drag_to(self, point: QPointF) -> None:
        self._wipe = min(max(point.x() / self._viewport.size.width(), 0.01), 0.99)
        self.damaged.emit(None)

    def draw(self, painter: QPainter) -> None:
        options, size = self._view.options, self._viewport.size
        if not (options.original or options.comparing) or not self.renderer.surface:
            return
        covered = QRectF(0, 0, size.width() if options.original else self._divide, size.height())
        painter.save()
        painter.setClipRect(covered, Qt.ClipOperation.IntersectClip)
        self._draw_surface(painter)
        painter.restore()
        if options.original:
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
        left = self._title(self._view.options.reference, "Original")
        draw_tag(painter, left, QPointF(x - 10, height - 36), -1)
        draw_tag(
            painter, self._title(self._view.result, "No result"), QPointF(x + 10, height - 36), 1
        )

    def _title(self, result: Result | None, otherwise: str) -> str:
        if result is None:
            return otherwise
        results = self._view.document.results
        number = f"{results.index(result) + 1}. " if result in results else ""
        return number + result.title

    def _follow(self) -> None:
        """Render the original as soon as there is a result, so that its key responds at once."""
        view, options = self._view, self._view.options
        if not view.document.is_open:
            return
        if options.comparing and options.reference and not options.original:
            self.renderer.show(scene_of(view, options.reference))
        elif options.original or options.comparing or view.document.results:
            self.renderer.show(original_scene(view))

    def _redrawn(self, boxes: list[Box] | None) -> None:
        if self._view.options.original or self._view.options.comparing:
            super()._redrawn(boxes)


class TileBorder(Layer):
    def draw(self, painter: QPainter) -> None:
        if self._view.options.tiled and self._view.options.marks:
            border, room = QPainterPath(), QRectF(painter.window()).adjusted(-4, -4, 4, 4)
            border.addRect(self._viewport.picture_rect.intersected(room))
            draw_outline(painter, border)


class LatticeLayer(Layer):
    def draw(self, painter: QPainter) -> None:
        result, texton, viewport = self._view.result, self._view.finding, self._viewport
        if not (result and isinstance(texton, Texton) and self._view.options.marks):
            return
        if isinstance(result.marks.geometry.plane, tuple):
            return  # The period is that of the straightened plane, not of the picture.
        corner = [side.start for side in mask_box(result.marks, SOURCE)]
        rect = viewport.picture_rect.intersected(QRectF(QPointF(), viewport.size))
        rows, columns = (self._places(texton, axis, corner[axis]) for axis in (0, 1))
        lines = [QLineF(rect.left(), y, rect.right(), y) for y in rows]
        lines += [QLineF(x, rect.top(), x, rect.bottom()) for x in columns]
        for pen in (QPen(QColor(0, 0, 0, 90), 3), QPen(QColor(theme.BRIGHT), 1)):
            painter.setPen(pen)
            painter.drawLines(lines)
        if any(texton.repeats):
            painter.setPen(QPen(QColor(theme.AMBER), 2))
            painter.drawRect(viewport.rect_of(shift_box(whole_box(texton.period), *corner)))

    def _places(self, texton: Texton, axis: int, corner: int) -> list[float]:
        viewport = self._viewport
        spacing = texton.exact_period[axis] * viewport.scale
        if not texton.repeats[axis] or spacing < _CLOSEST_LINES:
            return []
        start = viewport.origin.x() if axis else viewport.origin.y()
        room = viewport.size.width() if axis else viewport.size.height()
        first = corner * viewport.scale % spacing or spacing
        places = start + np.arange(first, viewport.shape[axis] * viewport.scale, spacing)
        return places[(places >= 0) & (places <= room)].tolist()
