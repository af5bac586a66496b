"""Draws a chart or a pane with pyqtgraph."""
# mypy: allow-subclassing-any

import html
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import QGraphicsPathItem, QSizePolicy

from texstudio.gui import theme
from texstudio.gui.bench.panels import LINE_COLOURS, Arrangement, Chart, Line, Pane, Panel, Scale
from texstudio.gui.display.heat import HEAT_COLOURS, draw_scale
from texstudio.gui.widgets.basic import tooltip
from texstudio.numerics.arrays import Box

_Align, _Pen = Qt.AlignmentFlag, Qt.PenStyle
_DASHES = (_Pen.SolidLine, _Pen.DashLine, _Pen.DotLine, _Pen.DashDotLine)
_SCALES = {
    "heat": HEAT_COLOURS,
    "signed": ("#2166ac", "#92c5de", "#f2f2f2", "#f4a582", "#b2182b"),
    "grey": ("#000000", "#ffffff"),
}
_MOST_NUMBERED_CELLS = 50
_TICK_PIXELS = 28
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LINKED = "linked panes"


class Look(NamedTuple):
    background: str
    text: str
    quiet: str
    lines: tuple[str, ...]
    font_pixels: int
    line_width: float
    has_buttons: bool

    @property
    def font(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.font_pixels)
        return font


SCREEN = Look(theme.CANVAS, theme.TEXT, theme.QUIET, LINE_COLOURS, 11, 1.5, True)
PAPER = Look(
    "#ffffff",
    "#000000",
    "#444444",
    ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7a52c7", "#000000"),
    14,
    3,
    False,
)


class Text(pg.GraphicsWidget):
    """One line of plain text. It is elided, where pyqtgraph's label would widen the layout."""

    def __init__(self, look: Look, colour: str, on_click: Callable[[], object] | None = None):
        super().__init__()
        self.text, self._font, self._colour, self._on_click = "", look.font, colour, on_click
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(look.font_pixels + 8)
        if on_click:
            self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_text(self, text: str) -> None:
        self.text = text
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setFont(self._font)
        painter.setPen(QColor(self._colour))
        room = self.rect()
        text = painter.fontMetrics().elidedText(
            self.text, Qt.TextElideMode.ElideRight, int(room.width())
        )
        painter.drawText(room, _Align.AlignCenter, text)

    def mouseClickEvent(self, event: Any) -> None:
        if self._on_click:
            event.accept()
            self._on_click()


class Footer(Text):
    """A pane's scale of colours, or else a line of text."""

    colours: Scale | None = None

    def paint(self, painter: QPainter, *_: object) -> None:
        super().paint(painter)
        if self.colours:
            name, low, high, ticks = self.colours
            inset = max((self.rect().width() - 18 * self._font.pixelSize()) / 2, 4)
            numbers = ticks or [f"{each:.3g}" for each in (low, (low + high) / 2, high)]
            draw_scale(painter, self.rect().adjusted(inset, 4, -inset, 0), _SCALES[name], numbers)


class ValueAxis(pg.AxisItem):
    """On a logarithmic scale of several decades, marks whole powers of ten, all written alike."""

    def logTickValues(self, low: float, high: float, size: float, ticks: Any) -> Any:
        if high - low < 2:
            return super().logTickValues(low, high, size, ticks)
        stride = math.ceil((high - low) * _TICK_PIXELS / max(size, 1))
        return [
            (stride, list(range(math.ceil(low / stride) * stride, math.floor(high) + 1, stride)))
        ]

    def logTickStrings(self, values: list[float], scale: float, spacing: float | None) -> list[str]:
        if np.ptp(self.range) < 2:
            return [f"{10.0**each:.2g}" for each in values]
        return ["10" + f"{each:.0f}".translate(_SUPERSCRIPTS) for each in values]


class PanelView(pg.GraphicsLayout):
    """A title above a plot, which shows the values under the pointer."""

    def __init__(self, look: Look, arrangement: Arrangement, redraw: Callable[[], None]) -> None:
        super().__init__()
        self._look, self._arrangement, self._redraw = look, arrangement, redraw
        self.key: object = None
        self.caption = ""
        self._zoom_key: object = None
        self.setContentsMargins(2, 0, 2, 0)
        self.setSpacing(0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.title = Text(look, look.text)
        self.addItem(self.title, 0, 0)
        self.plot = self.addPlot(
            1, 0, 1, 3, enableMenu=False, axisItems={"left": ValueAxis("left")}
        )
        self.plot.hideButtons()
        self.box = self.plot.getViewBox()
        self.box.sigRangeChangedManually.connect(self._zoomed)
        self.close_button = self._button(2, "×", 16, "Hide", self._hide)
        self.readout = pg.TextItem(color=look.text, fill=pg.mkBrush(theme.PANEL))
        self.readout.setFont(look.font)
        self.readout.setParentItem(self.box)
        self.readout.setZValue(1e9)
        self.readout.hide()
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.setPen(look.quiet)
            axis.setTextPen(look.quiet)
            axis.setTickFont(look.font)
            axis.label.setFont(look.font)
            axis.enableAutoSIPrefix(False)

    def show_panel(self, panel: Panel) -> None:
        self.key = panel.key
        self.title.show_text(panel.title)
        self.caption = f"{panel.title}. {panel.caption}" if panel.caption else panel.title
        self.title.setToolTip(tooltip(self.caption))

    def point_at(self, place: QPointF | None) -> None:
        """Show the values at a place in the scene, or with None hide them."""
        is_inside = place is not None and self.box.sceneBoundingRect().contains(place)
        text = self._values_at(self.box.mapSceneToView(place)) if is_inside else ""
        self.readout.setVisible(bool(text))
        if text:
            local = self.box.mapFromScene(place)
            is_right, is_low = 2 * local.x() > self.box.width(), 2 * local.y() > self.box.height()
            self.readout.setText(text)
            self.readout.setAnchor((is_right, is_low))
            self.readout.setPos(local + QPointF(-8 if is_right else 14, 0))

    def flatten(self) -> None:
        """Prepare to be saved as SVG."""

    def click(self, place: QPointF) -> None:
        """Act on a click at a place in the scene."""

    def _values_at(self, point: QPointF) -> str:
        raise NotImplementedError

    def _button(
        self, column: int, text: str, width: int, tip: str, act: Callable[[], None]
    ) -> Text:
        button = Text(self._look, self._look.quiet, act)
        button.show_text(text)
        button.setToolTip(tip)
        button.setFixedWidth(width * self._look.has_buttons)
        button.setVisible(self._look.has_buttons)
        self.addItem(button, 0, column)
        return button

    def _hide(self) -> None:
        self._arrangement.hidden.add(self.key)
        self._arrangement.enlarged = None
        self._redraw()

    def _zoomed(self) -> None:
        self._arrangement.zooms[self._zoom_key] = self.box.viewRange()
        self._redraw()


class ChartView(PanelView):
    def __init__(self, look: Look, arrangement: Arrangement, redraw: Callable[[], None]) -> None:
        super().__init__(look, arrangement, redraw)
        self.chart = Chart(None, "", ())
        self.is_logarithmic = False
        self.curves: list[pg.PlotDataItem] = []
        self.scale_button = self._button(1, "", 40, "Switch the scale", self._switch_scale)
        self._legend = self.plot.addLegend(
            offset=None, labelTextColor=look.text, brush=pg.mkBrush(look.background + "b0")
        )
        self._legend.setLabelTextSize(f"{look.font_pixels}px")
        self._markers = pg.ScatterPlotItem(pen=look.text, size=8)
        self.box.addItem(self._markers, ignoreBounds=True)
        self._markers.setZValue(1)
        self.plot.showGrid(x=True, y=True, alpha=0.15)
        self.plot.getAxis("left").setWidth(4.6 * look.font_pixels)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setStyle(maxTickLevel=1, maxTextLevel=1)

    def show_panel(self, panel: Panel) -> None:
        assert isinstance(panel, Chart)
        super().show_panel(panel)
        before, self.chart, self._zoom_key = self.chart, panel, panel.key
        is_logarithmic = self._arrangement.logarithmic.get(panel.title, panel.is_logarithmic)
        if is_logarithmic != self.is_logarithmic:
            self.is_logarithmic = is_logarithmic
            self.plot.setLogMode(y=is_logarithmic)
        self.scale_button.show_text("log" if is_logarithmic else "linear")
        if list(map(_style, panel.lines)) != list(map(_style, before.lines)):
            self._add_curves()
        marked = []
        for curve, line in zip(self.curves, panel.lines, strict=True):
            if not np.array_equal(curve.yData, line.y):
                curve.setData(line.x, line.y)
            marked += [(line, y) for y in self._heights(line)[line.x == line.marker]]
        self._markers.setData(
            [{"pos": (e.marker, y), "brush": self._colour(e)} for e, y in marked if np.isfinite(y)]
        )
        self._place_legend()
        if zoom := self._arrangement.zooms.get(panel.key):
            self.box.setRange(xRange=zoom[0], yRange=zoom[1], padding=0)
        elif not all(self.box.autoRangeEnabled()):
            self.box.enableAutoRange()

    def click(self, place: QPointF) -> None:
        point = self.box.mapSceneToView(place)
        width, height = self.box.viewPixelSize()
        choices = []
        for line in self.chart.lines:
            index = np.abs(line.x - point.x()).argmin()
            gap = (
                (line.x[index] - point.x()) / width,
                (self._heights(line)[index] - point.y()) / height,
            )
            choices.append((np.nan_to_num(np.hypot(*gap), nan=np.inf), line.go_to, line.x[index]))
        _, go_to, x = min(choices, key=lambda each: each[0])
        if go_to:
            go_to(int(x))

    def flatten(self) -> None:
        """Redraw the curves in pixels. Many SVG viewers would scale their pens with the data."""
        for curve, line in zip(self.curves, self.chart.lines, strict=True):
            points = np.array([line.x, self._heights(line)], float)
            low, high = np.array(self.box.viewRange()).T[..., None]
            points[:, ((points < low) | (points > high)).any(axis=0)] = np.nan
            path = self.box.childTransform().map(pg.arrayToQPath(*points, connect="finite"))
            QGraphicsPathItem(path, self.box).setPen(pg.mkPen(curve.opts["pen"]))
            curve.setOpacity(0)

    def _place_legend(self) -> None:
        """Put the legend in the corner where it covers the fewest points."""
        points = np.hstack([[line.x, -self._heights(line)] for line in self.chart.lines])
        points = points[:, np.isfinite(points).all(axis=0)]
        if points.size:
            counts = np.histogram2d(points[0], points[1], bins=(2, 3))[0]
            x, y = min([(1, 0), (0, 1), (1, 1), (0, 0)], key=lambda at: counts[at[0], 2 * at[1]])
            self._legend.anchor((x, y), (x, y))

    def _add_curves(self) -> None:
        self.plot.clear()
        self.plot.setLabel("bottom", html.escape(self.chart.x_name), color=self._look.quiet)
        self.curves = []
        for line in self.chart.lines:
            style = _DASHES[line.dashes % len(_DASHES)]
            pen = pg.mkPen(self._colour(line), width=self._look.line_width, style=style)
            name = html.escape(line.name) or None
            curve = self.plot.plot(name=name, pen=pen, antialias=True, connect="finite")
            # Qt strokes a long, wide path slowly, and separate segments quickly but undashed.
            curve.curve.setSegmentedLineMode("off" if line.dashes else "on")
            self.curves.append(curve)
        self.plot.setDownsampling(auto=self._look.has_buttons, mode="peak")

    def _values_at(self, point: QPointF) -> str:
        every = np.concatenate([line.x for line in self.chart.lines])
        x = every[np.abs(every - point.x()).argmin()]
        values = (f"{y:.4g}  {e.name}" for e in self.chart.lines for y in e.y[e.x == x])
        return "\n".join([f"{self.chart.x_name} {x:.4g}".strip(), *map(str.strip, values)])

    def _heights(self, line: Line) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.log10(line.y) if self.is_logarithmic else line.y

    def _colour(self, line: Line) -> str:
        return self._look.lines[line.colour % len(self._look.lines)]

    def _switch_scale(self) -> None:
        self._arrangement.logarithmic[self.chart.title] = not self.is_logarithmic
        self._arrangement.zooms.pop(self.key, None)
        self._redraw()


def _style(line: Line) -> tuple[str, int, int]:
    return line.name, line.colour, line.dashes


class PaneView(PanelView):
    """Samples only the part on view, at the screen's resolution, so a large photo costs no more."""

    def __init__(self, look: Look, arrangement: Arrangement, redraw: Callable[[], None]) -> None:
        super().__init__(look, arrangement, redraw)
        self.image = pg.ImageItem(axisOrder="row-major")
        self.box.addItem(self.image)
        self._sampled: object = None
        self._numbers: list[pg.TextItem] = []
        self.detail = Footer(look, look.quiet)
        # Panes with and without a scale have the same size, so that their zooms agree.
        self.detail.setFixedHeight(look.font_pixels + 22)
        self.addItem(self.detail, 2, 0, 1, 3)

    def show_panel(self, panel: Panel) -> None:
        assert isinstance(panel, Pane)
        super().show_panel(panel)
        figure, (height, width) = panel.figure, panel.shape
        self._zoom_key = _LINKED if panel.focus else panel.key
        self.detail.show_text(panel.detail)
        self.detail.colours = panel.scale
        if panel.scale and self.image.lut is None:
            self.image.setColorMap(pg.ColorMap(None, _SCALES[panel.scale.colours]))
        if figure and figure.x is not None and figure.y is not None:
            for side, name in zip(("bottom", "left"), figure.axis_names, strict=True):
                self.plot.setLabel(side, name, color=self._look.quiet)
            self._show(panel, (slice(0, height), slice(0, width)))
            self.image.setRect(figure.x[0], figure.y[0], np.ptp(figure.x), np.ptp(figure.y))
            return
        self.plot.showAxes(False)
        self.box.invertY()
        self.box.setAspectLocked()
        down, across = panel.focus or (slice(0, height), slice(0, width))
        whole = [[across.start, across.stop], [down.start, down.stop]]
        zoom = self._arrangement.zooms.get(self._zoom_key, whole)
        self.box.setRange(xRange=zoom[0], yRange=zoom[1], padding=0)
        # Until the user zooms, only the focus is drawn, so that all pictures are cropped alike.
        seen = whole if zoom is whole else self.box.viewRange()
        (left, right), (top, bottom) = (
            np.clip([np.floor(low), np.ceil(high)], 0, size).astype(int).tolist()
            for (low, high), size in zip(seen, (width, height), strict=True)
        )
        self.image.setVisible(left < right and top < bottom)
        if self.image.isVisible():
            self._show(panel, (slice(top, bottom), slice(left, right)))
            self.image.setRect(QRectF(left, top, right - left, bottom - top))

    def _show(self, pane: Pane, box: Box) -> None:
        side = max(int(max(self.box.width(), self.box.height())), 256)
        side *= 1 if self._look.has_buttons else 2
        if self._sampled == (pane.content, box, side):
            return
        self._sampled = pane.content, box, side
        values = pane.sample(box, side)
        self.image.setImage(values, levels=pane.scale[1:3] if pane.scale else (0, 255))
        for number in self._numbers:
            number.hide()
        if pane.scale and not pane.focus and np.prod(pane.shape) <= _MOST_NUMBERED_CELLS:
            self._number_cells(pane, box)

    def _number_cells(self, pane: Pane, box: Box) -> None:
        if self.box.width() < np.ptp(self.box.viewRange()[0]) * 4.5 * self._look.font_pixels:
            return
        cells = np.argwhere(np.isfinite(values := self.image.image))
        while len(self._numbers) < len(cells):
            self._numbers.append(pg.TextItem(color="black", anchor=(0.5, 0.5), fill="#ffffff90"))
            self._numbers[-1].setFont(self._look.font)
            self.box.addItem(self._numbers[-1])
        for number, (row, column) in zip(self._numbers, cells, strict=False):
            number.setText(f"{values[row, column]:.2g}")
            number.setPos(box[1].start + column + 0.5, box[0].start + row + 0.5)
            number.show()

    def _values_at(self, point: QPointF) -> str:
        values, cell = self.image.image, self.image.mapFromView(point)
        if values is None or not self.image.boundingRect().contains(cell):
            return ""
        value = values[min(int(cell.y()), len(values) - 1), min(int(cell.x()), values.shape[1] - 1)]
        return "" if np.ndim(value) or np.isnan(value) else f"{value:.3g}"
