"""A list of thumbnails with two-line captions, for the results and the contact sheet."""

from dataclasses import dataclass

from PySide6.QtCore import QRect, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from texstudio.gui import theme
from texstudio.gui.widgets.basic import ModelIndex, tooltip

_State = QStyle.StateFlag
_CHOOSING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
PADDING = 5
CAPTION_HEIGHT = 34


@dataclass
class Card:
    title: str
    detail: str = ""
    image: QImage | None = None
    outline: str = ""
    """The colour of its outline, if it is highlighted."""
    tip: str = ""
    """Extra lines for its tooltip."""


class CardList(QListWidget):
    chosen = Signal(int)
    """Carries the index of the card chosen by a click, Enter or Space."""

    def __init__(self, name: str, picture_size: QSize, caption_width: int = 0) -> None:
        """Captions go under the pictures, or beside them if they are given a width."""
        super().__init__()
        self.cards: list[Card] = []
        self.picture_size, self.caption_width = picture_size, caption_width
        self.setAccessibleName(name)
        self.setItemDelegate(_CardDelegate(self))
        self.setFlow(self.Flow.LeftToRight)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMouseTracking(True)

    def show_cards(self, cards: list[Card]) -> None:
        """Show ``cards``, reusing items so that the list keeps its scroll position."""
        self.cards = cards
        while self.count() > len(cards):
            self.takeItem(self.count() - 1)
        while self.count() < len(cards):
            self.addItem(QListWidgetItem())
        for index, card in enumerate(cards):
            lines = filter(None, (card.title, card.detail, card.tip))
            self.item(index).setText(card.title)
            self.item(index).setToolTip(tooltip("\n".join(lines)))
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        index = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and index.isValid():
            self.chosen.emit(index.row())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _CHOOSING_KEYS and self.currentRow() >= 0:
            self.chosen.emit(self.currentRow())
        else:
            super().keyPressEvent(event)


class _CardDelegate(QStyledItemDelegate):
    def __init__(self, cards: CardList) -> None:
        super().__init__(cards)
        self._list = cards

    def sizeHint(self, option: QStyleOptionViewItem, index: ModelIndex) -> QSize:
        width = self._list.caption_width
        caption = QSize(width, 0 if width else CAPTION_HEIGHT)
        return self._list.picture_size + caption + QSize(2 * PADDING, 2 * PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: ModelIndex) -> None:
        card = self._list.cards[index.row()]
        frame = QRect(option.rect.topLeft(), self._list.picture_size).translated(PADDING, PADDING)
        painter.save()
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        _draw_picture(painter, card.image, QRectF(frame))
        is_pointed_at = option.state & (_State.State_MouseOver | _State.State_HasFocus)
        if outline := card.outline or (theme.QUIET if is_pointed_at else ""):
            painter.setPen(QPen(QColor(outline), 2))
            painter.drawRoundedRect(QRectF(frame).adjusted(-2, -2, 2, 2), 6, 6)
        line = QRect(frame.left(), frame.bottom() + 7, frame.width(), 15)
        if width := self._list.caption_width:
            line = QRect(frame.right() + 9, frame.center().y() - 14, width - 8, 15)
        _draw_caption(painter, card, line)
        painter.restore()


def _draw_picture(painter: QPainter, image: QImage | None, frame: QRectF) -> None:
    rounded = QPainterPath()
    rounded.addRoundedRect(frame, 4, 4)
    painter.fillPath(rounded, QColor(theme.CANVAS))
    if image:
        size = QSizeF(image.size()).scaled(
            frame.size(), Qt.AspectRatioMode.KeepAspectRatioByExpanding
        )
        place = QRectF(frame.topLeft(), size)
        place.moveCenter(frame.center())
        painter.save()
        painter.setClipPath(rounded, Qt.ClipOperation.IntersectClip)
        painter.fillRect(frame.adjusted(1, 1, -1, -1), theme.checkerboard())
        painter.drawImage(place, image)
        painter.restore()


def _draw_caption(painter: QPainter, card: Card, line: QRect) -> None:
    font = painter.font()
    font.setPixelSize(11)
    painter.setFont(font)
    metrics, elide = painter.fontMetrics(), Qt.TextElideMode.ElideRight
    painter.setPen(QColor(theme.TEXT))
    painter.drawText(line, 0, metrics.elidedText(card.title, elide, line.width()))
    painter.setPen(QColor(theme.QUIET))
    painter.drawText(
        line.translated(0, 15), 0, metrics.elidedText(card.detail, elide, line.width())
    )
