"""The list of methods, each with what it is good for."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from texstudio.gui import theme
from texstudio.gui.widgets.basic import Chooser, ModelIndex
from texstudio.tasks.contract import Task

_GOOD_FOR = Qt.ItemDataRole.AccessibleDescriptionRole
_WRAP = Qt.TextFlag.TextWordWrap
_TITLE_HEIGHT = 18
_PADDING = QSize(8, 5)
_POPUP_FRAME = 10


class MethodChooser(Chooser):
    def __init__(self) -> None:
        super().__init__("Method")
        self.setItemDelegate(_TwoLines(self))

    def offer_methods(self, task: Task, current: str) -> None:
        self.offer({name: method.label for name, method in task.methods.items()}, current)
        for index, method in enumerate(task.methods.values()):
            self.setItemData(index, task.describe(method), _GOOD_FOR)

    def showPopup(self) -> None:
        self.view().doItemsLayout()  # The lines wrap to the sidebar's present width.
        super().showPopup()


class _TwoLines(QStyledItemDelegate):
    def __init__(self, chooser: MethodChooser) -> None:
        super().__init__(chooser)
        self._chooser = chooser
        self._small = QFont(chooser.font())
        self._small.setPixelSize(11)

    def sizeHint(self, option: QStyleOptionViewItem, index: ModelIndex) -> QSize:
        room = QRect(0, 0, self._chooser.width() - _POPUP_FRAME - 2 * _PADDING.width(), 0)
        text = QFontMetrics(self._small).boundingRect(room, _WRAP, index.data(_GOOD_FOR) or "")
        return QSize(room.width(), _TITLE_HEIGHT + text.height()) + _PADDING * 2

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: ModelIndex) -> None:
        across, down = _PADDING.width(), _PADDING.height()
        rect = option.rect.adjusted(across, down, -across, 0)
        is_selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        if is_selected:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.ACCENT))
            painter.drawRoundedRect(option.rect, 4, 4)
        painter.setPen(QColor("white" if is_selected else theme.TEXT))
        painter.drawText(rect, 0, index.data())
        painter.setFont(self._small)
        painter.setPen(QColor("white" if is_selected else theme.QUIET))
        painter.drawText(rect.adjusted(0, _TITLE_HEIGHT, 0, 0), _WRAP, index.data(_GOOD_FOR))
        painter.restore()
