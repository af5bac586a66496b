"""Shows where the hole, or the next stroke of the Heal brush, is copied from."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPainterPath

from texstudio.gui import theme
from texstudio.gui.canvas.drawing import add_crosshair, draw_outline
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.toolbox import Toolbox
from texstudio.numerics.regions import shift_box
from texstudio.project.parts import hole_to_fill
from texstudio.records.marks import SOURCE


class CopyLayer(Layer):
    def __init__(self, toolbox: Toolbox, viewport: Viewport) -> None:
        super().__init__(toolbox.view, viewport)
        self._toolbox = toolbox

    def draw(self, painter: QPainter) -> None:
        toolbox, view, viewport = self._toolbox, self._view, self._viewport
        if not (view.options.marks and view.fits_marks):
            return
        path = QPainterPath()
        if offset := toolbox.task.taken_from(view.options.sketch or view.document.geometry).offset:
            hole = hole_to_fill(toolbox.task, view.document.shown, view.document.packed_marks)
            origin = viewport.rect_of(shift_box(hole, *offset))
            path.addRoundedRect(origin, 4, 4)
            add_crosshair(path, origin.center())
        is_aligned = toolbox.options.alignment and "alignment" in toolbox.tool.options
        if (
            (anchor := toolbox.options.anchor)
            and "anchor" in toolbox.tool.options
            and not is_aligned
        ):
            add_crosshair(path, viewport.to_widget(QPointF(*anchor)))
        draw_outline(painter, path, theme.MARK_COLOURS[SOURCE])
