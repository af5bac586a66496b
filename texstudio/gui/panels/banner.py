"""Shows the latest notice over the top of the canvas, without taking the keyboard."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtWidgets import QWidget

from texstudio.gui import theme
from texstudio.gui.model.notices import Level, Notices
from texstudio.gui.widgets.basic import label, tool_button
from texstudio.gui.widgets.layout import Panel, row

_ICONS = {
    Level.HINT: ("information-outline", theme.BRIGHT),
    Level.WARNING: ("alert-outline", theme.AMBER),
    Level.ERROR: ("alert-circle-outline", theme.RED),
}
_WIDEST = 640
_MARGIN = 14
_ICONS_WIDTH = 92
_MAX_LINES = 8
_LONGEST_LINE = 600


class Banner(Panel):
    def __init__(self, notices: Notices, over: QWidget) -> None:
        super().__init__("banner")
        self.setParent(over)
        self._over = over
        self._icon = label()
        self._icon.setFixedSize(20, 20)
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.level = Level.HINT
        dismiss = tool_button("Dismiss", "close")
        dismiss.clicked.connect(self.hide)
        self.setLayout(row(self._icon, self.text, dismiss, spacing=10, margins=(12, 6, 6, 6)))
        self._fade = QTimer(self, singleShot=True)
        self._fade.timeout.connect(self.hide)
        notices.posted.connect(self._post)
        notices.cleared.connect(self.hide)
        over.installEventFilter(self)
        self.hide()

    def move_over(self, widget: QWidget) -> None:
        is_up = not self.isHidden()
        self._over.removeEventFilter(self)
        self._over = widget
        self.setParent(widget)
        widget.installEventFilter(self)
        self._place()
        self.setVisible(is_up)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _post(self, text: str, level: Level) -> None:
        lines = [line[:_LONGEST_LINE] for line in text.splitlines()]
        if len(lines) > _MAX_LINES:
            lines[_MAX_LINES - 1 :] = [f"…and {len(lines) - _MAX_LINES + 1} more."]
        self.level = level
        self.text.setText("\n".join(lines))
        self.setAccessibleName(text)
        self._icon.setPixmap(
            theme.icon(*_ICONS[level]).pixmap(QSize(20, 20), self.devicePixelRatioF())
        )
        self._place()
        self.show()
        self.raise_()
        self._fade.stop()
        if level is Level.HINT:
            self._fade.start(2500 + 45 * len(text))

    def _place(self) -> None:
        wanted = self.text.fontMetrics().size(0, self.text.text()).width() + _ICONS_WIDTH
        width = min(wanted, _WIDEST, self._over.width() - 2 * _MARGIN)
        self.setGeometry(
            (self._over.width() - width) // 2, _MARGIN, width, self.heightForWidth(width)
        )
