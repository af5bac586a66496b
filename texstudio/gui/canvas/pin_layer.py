"""A pin for each retouch, which selects it when it is clicked."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from texstudio.gui import theme
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.view import View
from texstudio.records.retouch import Retouch

_DIAMETER = 7
_REACH = 6


class PinLayer(Layer):
    """Each pin stands just above its retouch, so that it hides none of it."""

    def __init__(self, view: View, viewport: Viewport) -> None:
        super().__init__(view, viewport)
        self._tops: dict[Retouch, QPointF] = {}
        view.changed.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        pins, selected = self._pins(), self._view.document.selected
        colours = {
            theme.FAINT: [place for each, place in pins.items() if not each.visible],
            theme.TEXT: [place for each, place in pins.items() if each.visible],
            theme.ACCENT: [place for each, place in pins.items() if each is selected],
        }
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for colour, places in colours.items():
            rim = QColor("white") if colour == theme.ACCENT else QColor(0, 0, 0, 150)
            for ink, width in ((rim, _DIAMETER + 3), (QColor(colour), _DIAMETER)):
                painter.setPen(QPen(ink, width, c=Qt.PenCapStyle.RoundCap))
                painter.drawPoints(QPolygonF(places))

    def retouch_at(self, point: QPointF) -> Retouch | None:
        pins = reversed(self._pins().items())
        return next((each for each, at in pins if (at - point).manhattanLength() <= _REACH), None)

    def _pins(self) -> dict[Retouch, QPointF]:
        view, viewport = self._view, self._viewport
        if not (view.options.marks and view.fits_marks) or (view.result and view.result.step.base):
            return {}
        origin, scale = viewport.origin - QPointF(0, _DIAMETER), viewport.scale
        return {retouch: origin + top * scale for retouch, top in self._tops.items()}

    def _follow(self) -> None:
        known = self._tops
        self._tops = {each: known.get(each) or _top(each) for each in self._view.document.retouches}


def _top(retouch: Retouch) -> QPointF:
    """The middle pixel of the top row. The middle of the box may be far from a curved stroke."""
    change = min(retouch.changes, key=lambda each: each.box[0].start)
    row = change.box[0].start
    columns = change.columns[change.rows == row]
    return QPointF(int(columns[len(columns) // 2]) + 0.5, row)
