"""Small widgets in the window's one style. Text is always plain: it may come from a file."""

import html
from typing import TypeVar

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QSlider,
    QStyledItemDelegate,
    QToolButton,
    QWidget,
)

from texstudio.gui import theme

_Widget = TypeVar("_Widget", bound=QWidget)
ModelIndex = QModelIndex | QPersistentModelIndex


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    return widget


def tooltip(text: str) -> str:
    """Escape ``text`` as rich text, since Qt wraps only rich tooltips."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def literal(text: str) -> str:
    """Escape ``text`` for a button or a menu, where a lone ampersand marks a key."""
    return text.replace("&", "&&")


def sentence_case(text: str) -> str:
    """Capitalize the first letter, and leave names such as Gibbs as they are."""
    return text[:1].upper() + text[1:]


def _control(widget: _Widget, role: str = "") -> _Widget:
    """Let Tab reach the widget, while a click leaves the focus on the canvas."""
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.setProperty("role", role)
    return widget


def button(text: str, role: str = "") -> QPushButton:
    return _control(QPushButton(text, autoDefault=False), role)


def check_box(text: str) -> QCheckBox:
    return _control(QCheckBox(literal(text)))


def action_button(action: QAction, text: str = "", role: str = "") -> QPushButton:
    widget = button(text, role)
    if not action.icon().isNull():
        widget.setIcon(action.icon())
        widget.setIconSize(QSize(18, 18))
        widget.setText(text and f" {text}")  # A style sheet cannot space an icon from its text.
    widget.setAccessibleName(action.iconText())
    widget.setToolTip(action.toolTip())
    widget.setEnabled(action.isEnabled())
    action.enabledChanged.connect(widget.setEnabled)
    widget.clicked.connect(action.trigger)
    return widget


def action_link(action: QAction) -> QPushButton:
    """A link in the action's own words, which shows only while the action is enabled."""
    widget = action_button(action, action.iconText().capitalize(), "link")
    action.enabledChanged.connect(widget.setVisible)
    return widget


def tool_button(name: str, icon: str = "", role: str = "") -> QToolButton:
    widget = _control(QToolButton(), role)
    widget.setIconSize(QSize(18, 18))
    widget.setAccessibleName(name)
    widget.setToolTip(tooltip(name))
    if icon:
        widget.setIcon(theme.icon(icon, theme.QUIET))
    return widget


def action_tool_button(action: QAction) -> QToolButton:
    widget = tool_button(action.iconText())
    widget.setDefaultAction(action)
    return widget


def progress_bar() -> QProgressBar:
    bar = QProgressBar(maximum=1000, textVisible=False)
    bar.setAccessibleName("Progress")
    return bar


class Chooser(QComboBox):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        _control(self)
        self.setItemDelegate(QStyledItemDelegate(self))  # The default one ignores the style sheet.
        self.setMaxVisibleItems(20)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)

    def offer(self, items: dict[str, str], current: str | None) -> bool:
        """Show the values of ``items``, with their keys as data. Return whether they changed."""
        offered = {self.itemData(index): self.itemText(index) for index in range(self.count())}
        if is_new := list(offered.items()) != list(items.items()):
            self.clear()
            for key, title in items.items():
                self.addItem(title, key)
        self.setCurrentIndex(self.findData(current))
        return is_new

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the panel, and must not change what passes under it.


class Slider(QSlider):
    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ElidedLabel(QLabel):
    """A one-line label that is elided, where a plain label would widen the window."""

    def __init__(self, role: str) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        rect = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, rect.width())
        with QPainter(self) as painter:
            painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)
