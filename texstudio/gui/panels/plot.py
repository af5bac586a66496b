"""Small charts side by side: a run's metrics as they come, or a pattern's rank curves."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from texstudio.gui import theme
from texstudio.gui.model.results import Result
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Floats
from texstudio.records.findings import Texton

_Align = Qt.AlignmentFlag
_COLOURS = (theme.BRIGHT, theme.AMBER, "#7fd6a8")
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


def charts_of(result: Result) -> list[Chart]:
    if isinstance(texton := result.step.finding, Texton):
        titles = "Rank down", "Rank across"
        axes = zip(titles, texton.rank_curves, texton.period, texton.repeats, strict=True)
        return [
            Chart(title, curve.sizes.astype(float), curve.ranks, period if repeats else None, "px")
            for title, curve, period, repeats in axes
            if len(curve.sizes)
        ]
    charts = []
    for name, points in result.curves.items():
        if points:
            x, y = np.array([*points[: -1 : len(points) // _MAX_POINTS + 1], points[-1]]).T
            title = "σ" if name == "sigma" else name.replace("_", " ").capitalize()
            charts.append(Chart(title, x, y, result.step.iteration, "steps"))
    return charts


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
        """The most recently updated charts, as many as fit."""
        view = self._view
        if not (result := view.reported):
            return []
        if result in view.runner.frames:  # An early frame lacks metrics that began later.
            result = replace(result, curves=view.runner.frames[-1].curves)
        charts = charts_of(result)
        room = min((self.width() + _GAP) // (_MIN_WIDTH + _GAP), len(_COLOURS))
        newest = sorted(range(len(charts)), key=lambda index: -charts[index].x[-1])[:room]
        return [charts[index] for index in sorted(newest)]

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
                        painter, charts[index], rect.adjusted(9, 6, -9, -2), _COLOURS[index]
                    )
                else:
                    painter.setPen(QColor(theme.FAINT))
                    painter.drawText(rect, _Align.AlignCenter, "Nothing to plot")


def _draw_chart(painter: QPainter, chart: Chart, rect: QRectF, colour: str) -> None:
    low, high = chart.y.min(), chart.y.max()
    is_logarithmic = chart.unit == "steps" and low > 0 and high > _LOGARITHMIC_RANGE * low
    area = rect.adjusted(0, _TEXT_HEIGHT + 3, 0, -_TEXT_HEIGHT - 2)
    across = area.left() + area.width() * _spread(chart.x)
    down = area.bottom() - area.height() * _spread(np.log(chart.y) if is_logarithmic else chart.y)
    line = QPolygonF(list(map(QPointF, across.tolist(), down.tolist())))
    wash = QColor(colour)
    wash.setAlpha(28)
    painter.setBrush(wash)
    painter.drawPolygon(QPolygonF([area.bottomLeft(), *line.toList(), area.bottomRight()]))
    painter.setPen(QPen(QColor(colour), 1))
    painter.drawPolyline(line)
    if chart.marker is not None:
        index = int(np.abs(chart.x - chart.marker).argmin())
        reading = f"{chart.marker:g} px" if chart.unit == "px" else f"{chart.y[index]:.3g}"
        painter.setBrush(QColor(colour))
        painter.drawEllipse(QPointF(across[index], down[index]), 2.5, 2.5)
        painter.drawText(rect, _Align.AlignRight | _Align.AlignTop, reading)
    painter.setPen(QColor(theme.TEXT))
    title = painter.fontMetrics().elidedText(
        chart.title, Qt.TextElideMode.ElideRight, int(rect.width()) - 44
    )
    painter.drawText(rect, _Align.AlignLeft | _Align.AlignTop, title)
    painter.setPen(QColor(theme.QUIET))
    foot = rect.adjusted(0, 0, 0, -2)
    extent = f"{chart.x[-1]:g} {chart.unit}"
    scale = f"{low:.3g} to {high:.3g}{', log' if is_logarithmic else ''}"
    painter.drawText(foot, _Align.AlignRight | _Align.AlignBottom, extent)
    if painter.fontMetrics().horizontalAdvance(f"{scale}   {extent}") < rect.width():
        painter.drawText(foot, _Align.AlignLeft | _Align.AlignBottom, scale)


def _spread(values: Floats) -> Floats:
    """Scale values to the range 0 to 1. Equal values go in the middle."""
    span = np.ptp(values)
    return (values - values.min()) / span if span else np.full(len(values), 0.5)
