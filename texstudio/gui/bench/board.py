"""A grid of charts and panes. Importing this loads pyqtgraph, which takes a moment."""
# mypy: allow-subclassing-any

from collections.abc import Hashable, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication

from texstudio.gui.bench.panels import Arrangement, Pane, Panel, in_rows
from texstudio.gui.bench.views import SCREEN, ChartView, Look, PanelView, PaneView, Text

_BEST_ASPECT = 1.1
_GAP = 6


class Board(pg.GraphicsView):
    """A double click enlarges a panel or shrinks it again. A right click resets the zoom."""

    pointed_at = Signal(str)
    """Carries the caption of the panel under the pointer."""

    def __init__(self, arrangement: Arrangement, look: Look = SCREEN, across: int = 0) -> None:
        """With ``across`` at 0, rows have as many panels as suits the board's shape."""
        self.views: dict[Hashable, PanelView] = {}
        self._sections: Sequence[Sequence[Panel]] = ()
        super().__init__()
        self._arrangement, self._look, self._across = arrangement, look, across
        self._made: dict[Hashable, PanelView] = {}
        self.heading = Text(look, look.quiet)
        self.scene().addItem(self.heading)
        self.setAccessibleName("Plots")
        self.setBackground(look.background)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._draw)
        self.scene().sigMouseMoved.connect(self._point_at)
        self.scene().sigMouseClicked.connect(self._click)

    def show_panels(self, sections: Sequence[Sequence[Panel]], heading: str = "") -> None:
        self._sections = sections
        self.heading.show_text(heading)
        self._draw()

    def settle(self) -> None:
        """Finish the layout now, for a board that is about to be saved."""
        self.scene().prepareForPaint()
        self._draw()
        self.scene().prepareForPaint()

    def close(self) -> None:
        self._timer.stop()
        self._sections = ()
        super().close()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._sections:
            self._timer.start()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._point_at(None)

    def _draw(self) -> None:
        sections = self._arrangement.shown(self._sections)
        rows = in_rows(sections, self._across or self._best_across(sections)) if sections else []
        self._lay_out(rows)
        for panels in sections:
            for panel in panels:
                self.views[panel.key].show_panel(panel)

    def _best_across(self, sections: Sequence[Sequence[Panel]]) -> int:
        def side(across: int) -> float:
            rows = in_rows(sections, across)
            return min(self.width() / max(map(len, rows)) / _BEST_ASPECT, self.height() / len(rows))

        return max(range(1, sum(map(len, sections)) + 1), key=side)

    def _lay_out(self, rows: Sequence[Sequence[Panel | None]]) -> None:
        """Views are hidden and kept, since collecting one as garbage can crash Qt."""
        self.views = {}
        room = QRectF(self.rect()).adjusted(_GAP, _GAP, -_GAP, -_GAP)
        self.heading.setGeometry(room)
        room.setTop(room.top() + self.heading.size().height() * bool(self.heading.text))
        for down, panels in enumerate(rows):
            size = QSizeF(room.width() / len(panels), room.height() / len(rows))
            for across, panel in enumerate(panels):
                if panel:
                    view = self.views[panel.key] = self._view_for(panel)
                    corner = QPointF(across * size.width(), down * size.height())
                    view.setGeometry(QRectF(room.topLeft() + corner, size))
        for view in self._made.values():
            view.setVisible(view in self.views.values())
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _view_for(self, panel: Panel) -> PanelView:
        """Axes and a colour bar are made once, so a pane that gains either needs a new view."""
        key = panel.key, isinstance(panel, Pane) and (panel.scale and panel.scale.colours)
        if key not in self._made:
            kind = PaneView if isinstance(panel, Pane) else ChartView
            self._made[key] = kind(self._look, self._arrangement, self._timer.start)
            self.scene().addItem(self._made[key])
        return self._made[key]

    def _point_at(self, place: QPointF | None) -> None:
        for view in self.views.values():
            view.point_at(place)
            if place and view.sceneBoundingRect().contains(place):
                self.pointed_at.emit(view.caption)

    def _click(self, event: Any) -> None:
        place, arrangement = event.scenePos(), self._arrangement
        under = (e for e in self.views.values() if e.sceneBoundingRect().contains(place))
        if event.isAccepted() or (view := next(under, None)) is None:
            return
        if event.button() == Qt.MouseButton.RightButton:
            arrangement.zooms.clear()
        elif event.double():
            arrangement.enlarged = None if arrangement.enlarged else view.key
        elif view.box.sceneBoundingRect().contains(place):
            view.click(place)
        self._timer.start()
