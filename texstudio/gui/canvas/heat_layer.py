"""Shows the change since the last step, or the fill's uncertainty, with a legend."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_pyramid
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.heat import (
    HEAT,
    HEAT_COLOURS,
    HeatMap,
    change_map,
    deviation_map,
    draw_scale,
)
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.model.notices import explain
from texstudio.gui.model.runs.inspection import Inspection
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import Measure, View
from texstudio.gui.worker import Worker
from texstudio.tasks.contract import Gives

_COLOUR_TABLE = [0, *HEAT.tolist()]
_LEGEND_WIDTH, _SCALE_HEIGHT, _PADDING = 270, 32, 12


class HeatLayer(Layer):
    def __init__(self, view: View, tuning: Tuning, viewport: Viewport, worker: Worker) -> None:
        super().__init__(view, viewport)
        self._uncertainty, self._worker = Inspection(Gives.MAP, view, tuning), worker
        self.heat: HeatMap | None = None
        self.title = ""
        self._subject: object = None
        self._is_busy = False
        view.watch(self._follow)
        tuning.changed.connect(self._follow)
        self._uncertainty.changed.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        viewport, heat = self._viewport, self.heat
        if heat and heat.levels.shape == viewport.shape:
            for rect in viewport.copies(viewport.picture_rect, tiled=self._view.options.tiled):
                kind = QImage.Format.Format_Indexed8
                draw_pyramid(painter, viewport, heat.levels, rect, kind, _COLOUR_TABLE)
        if self.title:
            self._draw_legend(painter)

    def _follow(self) -> None:
        measure = self._view.options.measure
        if measure is not Measure.UNCERTAINTY:
            self._uncertainty.cancel()
        if measure is Measure.CHANGE:
            self._follow_change()
        elif measure is None:
            self._show("")
        elif not self._view.document.is_painting:
            self._follow_uncertainty()

    def _follow_change(self) -> None:
        view, result, position = self._view, self._view.result, self._view.runner.position
        if not (result and result.has_pixels):
            self._show("The change from step to step shows here after a run.")
            return
        last = view.runner.frames[position - 1] if position > 0 else None
        since = "from the picture"
        if last:
            since = (
                f"since {'' if last.step.phase_iteration else 'the start of '}{last.step.status}"
            )
        make = partial(change_map, scene_of(view, last), scene_of(view, result))
        self._show(f"Change {since}, in percent of white", make, (last, result, view.options))

    def _follow_uncertainty(self) -> None:
        inspection, method = self._uncertainty, self._uncertainty.in_use.method
        if method not in inspection.task.methods:
            inspection.cancel()
            labels = ", ".join(each.label for each in inspection.task.methods.values())
            self._show(f"Choose a method that knows its uncertainty: {labels}.")
            return
        inspection.inspect(method)
        if step := inspection.step:
            work = "" if inspection.is_done else f" ({step.status}…)"
            title = f"Standard deviation of the fill, in percent of white{work}"
            self._show(title, partial(deviation_map, step), (step.base[0].shape, step.changes))
        else:
            self._show(inspection.error or "Computing the uncertainty…")

    def _show(
        self, title: str, make: Callable[[], HeatMap | None] | None = None, subject: object = None
    ) -> None:
        """Have the worker ``make`` the map if ``subject`` is new. It skips all but the newest."""
        if make and subject != self._subject:
            if not self._is_busy:
                self._is_busy, self._subject = True, subject
                self._worker.call(make, self._take, self._fail)
        elif title != self.title or (self.heat and not make):
            self.title, self._subject, self.heat = title, subject, self.heat if make else None
            self.damaged.emit(None)

    def _take(self, heat: HeatMap | None) -> None:
        self.heat, self._is_busy = heat, False
        self._follow()
        self.damaged.emit(None)

    def _fail(self, error: Exception) -> None:
        self.heat, self.title, self._is_busy = None, explain(error), False
        self.damaged.emit(None)

    def _draw_legend(self, painter: QPainter) -> None:
        size, wrap = self._viewport.size, Qt.TextFlag.TextWordWrap
        height = painter.boundingRect(QRectF(0, 0, _LEGEND_WIDTH, 0), wrap, self.title).height()
        inside = QRectF(0, 0, _LEGEND_WIDTH, height + (_SCALE_HEIGHT if self.heat else 0))
        inside.moveRight(size.width() - 2 * _PADDING)
        inside.moveTop(2 * _PADDING)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.PANEL))
        painter.drawRoundedRect(inside.adjusted(-_PADDING, -8, _PADDING, 8), 6, 6)
        painter.setPen(QColor(theme.TEXT))
        painter.drawText(inside, wrap, self.title)
        if self.heat:
            painter.setPen(QColor(theme.QUIET))
            draw_scale(painter, inside.adjusted(0, height + 6, 0, 0), HEAT_COLOURS, self.heat.ticks)
