"""Shows the latest notice beside the picture, without taking the keyboard."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QBoxLayout

from texstudio.gui import theme
from texstudio.gui.model.notices import Level, Notices
from texstudio.gui.widgets.basic import label, tool_button
from texstudio.gui.widgets.layout import Panel, row

_ICONS = {
    Level.HINT: ("information-outline", theme.BRIGHT),
    Level.WARNING: ("alert-outline", theme.AMBER),
    Level.ERROR: ("alert-circle-outline", theme.RED),
}
_MAX_LINES = 8
_LONGEST_LINE = 600


class Banner(Panel):
    def __init__(self, notices: Notices) -> None:
        super().__init__("banner")
        self._icon = label()
        self._icon.setFixedSize(20, 20)
        self.text = label(wrap=True)
        # A long file name must not widen the sidebar, which would move the picture.
        self.text.setMinimumWidth(1)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.level = Level.HINT
        dismiss = tool_button("Dismiss", "close")
        dismiss.clicked.connect(self.hide)
        self.setLayout(row(self._icon, self.text, dismiss, margins=(8, 6, 2, 6)))
        self._fade = QTimer(self, singleShot=True)
        self._fade.timeout.connect(self.hide)
        notices.posted.connect(self._post)
        notices.cleared.connect(self.hide)
        self.hide()

    def move_to(self, layout: QBoxLayout) -> None:
        is_up = not self.isHidden()
        layout.addWidget(self)
        self.setVisible(is_up)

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
        self.show()
        self._fade.stop()
        if level is Level.HINT:
            self._fade.start(2500 + 45 * len(text))
