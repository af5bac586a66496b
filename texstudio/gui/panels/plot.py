"""Small charts side by side: a run's metrics as they come, or a pattern's rank curves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from texstudio.gui import theme
from texstudio.gui.display.charts import LINE_COLOURS, Axes
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Floats
from texstudio.project.results import Curves, Result
from texstudio.records.findings import Texton
from texstudio.records.step import iteration_word

_Align = Qt.AlignmentFlag
_MAX_CHARTS = 3
_MIN_WIDTH = 130
_MAX_POINTS = 400
_LOGARITHMIC_RANGE = 30
_TEXT_HEIGHT = 17
_GAP = 8


@dataclass(frozen=True)
class Chart:
    title: str
    x: Floats
    y: Floats
    marker: float | None
    """The place along ``x`` to point out."""
    unit: str
    """What ``x`` counts. A curve of another phase than the one on view has that phase's name."""
    is_metric: bool = True
    """Whether ``x`` counts iterations. If not, it is a size, and the marker's size is shown."""


def charts_of(result: Result) -> list[Chart]:
    if isinstance(texton := result.step.finding, Texton):
        titles = "Rank down", "Rank across"
        axes = zip(titles, texton.rank_curves, texton.period, texton.repeats, strict=True)
        return [
            Chart(title, curve.sizes * 1.0, curve.ranks, period if repeats else None, "px", False)
            for title, curve, period, repeats in axes
            if len(curve.sizes)
        ]
    return list(_metric_charts(result))


def _metric_charts(result: Result) -> Iterator[Chart]:
    """The metrics of the step's phase, or else of the last phase before it that has a curve."""
    step = result.step
    drawable = [each for each in result.curves if _has_a_curve(each)]
    if not drawable:
        return
    curves = next((each for each in drawable[::-1] if each.start <= step.iteration), drawable[0])
    marker = step.phase_iteration if step.phase == curves.phase else None
    for name, values in curves.metrics.copy().items():  # Copied, as the worker adds to them.
        if len(points := list(values.copy().items())) > 1:
            marked = [(marker, values[marker])] if marker in values else []
            thinned = points[:: len(points) // _MAX_POINTS + 1]
            x, y = np.array(sorted({*thinned, *marked, points[-1]})).T
            title = name.replace("_", " ").capitalize()
            if name == "sigma":  # A task that has this option reports it in the option's units.
                is_option = result.task and hasattr(result.task.options, name)
                title = "Noise σ, in levels" if is_option else "σ"
            unit = iteration_word(curves.phase) if marked else curves.phase
            yield Chart(title, x, y, marker if marked else None, unit)


def _has_a_curve(curves: Curves) -> bool:
    return any(len(values) > 1 for values in curves.metrics.copy().values())


class Plot(QWidget):
    def __init__(self, view: View) -> None:
        super().__init__()
        self._view = view
        self.setAccessibleName("Convergence plot")
        self.setMinimumWidth(2 * _MIN_WIDTH + _GAP)
        font = self.font()
        font.setPixelSize(11)
        self.setFont(font)
        view.watch(self.update)

    def charts(self) -> list[Chart]:
        """As many charts as fit."""
        room = min((self.width() + _GAP) // (_MIN_WIDTH + _GAP), _MAX_CHARTS)
        return charts_of(result)[:room] if (result := self._view.reported) else []

    def paintEvent(self, event: QPaintEvent) -> None:
        charts = self.charts()
        width = (self.width() + _GAP) / max(len(charts), 1) - _GAP
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index in range(max(len(charts), 1)):
                rect = QRectF(index * (width + _GAP), 0, width, self.height())
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.CANVAS))
                painter.drawRoundedRect(rect, 6, 6)
                if charts:
                    _draw_chart(
                        painter, charts[index], rect.adjusted(9, 6, -9, -2), LINE_COLOURS[index]
                    )
                else:
                    painter.setPen(QColor(theme.FAINT))
                    painter.drawText(rect, _Align.AlignCenter, "Nothing to plot")


def _draw_chart(painter: QPainter, chart: Chart, rect: QRectF, colour: str) -> None:
    low, high = chart.y.min(), chart.y.max()
    is_logarithmic = chart.is_metric and low > 0 and high > _LOGARITHMIC_RANGE * low
    area = rect.adjusted(0, _TEXT_HEIGHT + 3, 0, -_TEXT_HEIGHT - 2)
    line = Axes(area, chart.x, chart.y, is_logarithmic).line(chart.y)
    wash = QColor(colour)
    wash.setAlpha(28)
    painter.setBrush(wash)
    painter.drawPolygon(QPolygonF([area.bottomLeft(), *line.toList(), area.bottomRight()]))
    painter.setPen(QPen(QColor(colour), 1))
    painter.drawPolyline(line)
    if chart.marker is not None:
        index = int(np.abs(chart.x - chart.marker).argmin())
        reading = f"{chart.y[index]:.3g}" if chart.is_metric else f"{chart.marker:g} px"
        painter.setBrush(QColor(colour))
        painter.drawEllipse(line.at(index), 2.5, 2.5)
        painter.drawText(rect, _Align.AlignRight | _Align.AlignTop, reading)
    painter.setPen(QColor(theme.TEXT))
    title = painter.fontMetrics().elidedText(
        chart.title, Qt.TextElideMode.ElideRight, int(rect.width()) - 44
    )
    painter.drawText(rect, _Align.AlignLeft | _Align.AlignTop, title)
    painter.setPen(QColor(theme.QUIET))
    foot = rect.adjusted(0, 0, 0, -2)
    extent = f"{chart.x[-1]:g} {chart.unit}"
    if chart.is_metric:
        extent = chart.unit if chart.marker is None else f"{chart.unit} {chart.marker:g}"
        extent = painter.fontMetrics().elidedText(
            extent, Qt.TextElideMode.ElideRight, int(rect.width())
        )
    scale = f"{low:.3g} to {high:.3g}{', log' if is_logarithmic else ''}"
    painter.drawText(foot, _Align.AlignRight | _Align.AlignBottom, extent)
    if high > low and painter.fontMetrics().horizontalAdvance(f"{scale}   {extent}") < rect.width():
        painter.drawText(foot, _Align.AlignLeft | _Align.AlignBottom, scale)
