"""The sheet of shortcuts, read from the menus so that it cannot go stale."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu, QScrollArea

from texstudio.gui.widgets.actions import keys_of
from texstudio.gui.widgets.basic import label
from texstudio.gui.widgets.layout import column, panel, row

_COLUMNS = 4
_POINTER = [
    ("Zoom at the pointer", "Wheel"),
    ("Pan", "Space+drag"),
    ("Erase or subtract", "Right button"),
    ("Straight stroke", "Shift+click"),
    ("Set where to copy from", "Alt+click"),
]


class ShortcutSheet(QDialog):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self.setWindowTitle("Keyboard Shortcuts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menus = (action.menu() for action in window.menuBar().actions())
        groups = {menu.title(): _lines(menu) for menu in menus if isinstance(menu, QMenu)}
        groups["Pointer"] = _POINTER
        columns = [column(spacing=3) for _ in range(_COLUMNS)]
        for title, lines in groups.items():
            shortest = min(columns, key=lambda each: each.count())
            shortest.addWidget(label(title.replace("&", "").upper(), "heading"))
            for name, keys in lines:
                shortest.addLayout(row(label(name), 8, None, label(keys, "key")))
            shortest.addSpacing(14)
        for each in columns:
            each.addStretch(1)
        sheet = panel(row(*columns, spacing=26, margins=(22, 20, 22, 6)))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName("Shortcuts")
        scroll.setWidget(sheet)
        self.setLayout(column(scroll))
        self.resize((sheet.sizeHint() * 1.02).boundedTo(self.screen().availableSize() * 0.96))


def _lines(menu: QMenu) -> list[tuple[str, str]]:
    actions = (action for action in menu.actions() if keys_of(action))
    return [
        (action.iconText().partition("\t")[0].removesuffix("…"), keys_of(action))
        for action in actions
    ]
