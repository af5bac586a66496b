"""The colours, icons and style sheet."""

from functools import cache
from pathlib import Path
from string import Template

import qtawesome
from PySide6.QtGui import QBrush, QColor, QIcon, QImage, QPainter, QPalette
from PySide6.QtWidgets import QApplication

from texstudio.records.marks import AVOID, MASK, SCRIBBLES, SOURCE

CANVAS = "#141518"
PANEL = "#1f2125"
FIELD = "#2b2e34"
HOVER = "#363a42"
LINE = "#0e0f11"
EDGE = "#3d414a"
TEXT = "#e3e5e8"
QUIET = "#9ba1ab"
FAINT = "#5d626c"
ACCENT = "#2b72dd"
BRIGHT = "#6cb0ff"
AMBER = "#f0b452"
RED = "#ff6b6b"

MARK_COLOURS = {MASK: "#ff2ec4", SOURCE: "#14d8ff", AVOID: "#ff8a1e"} | dict(
    zip(SCRIBBLES, ("#3d7bff", "#ffc531", "#ff5340", "#3ddc68", "#a56bff", "#f2f2f2"), strict=True)
)
_SQUARE = 8
_FOLDER = Path(__file__).parent / "style"


def icon(name: str, colour: str = TEXT) -> QIcon:
    """One of the Material Design Icons."""
    return qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=FAINT)


@cache
def checkerboard() -> QBrush:
    image = QImage(2 * _SQUARE, 2 * _SQUARE, QImage.Format.Format_RGB32)
    image.fill(QColor("#6a6d73"))
    with QPainter(image) as painter:
        for corner in (0, _SQUARE):
            painter.fillRect(corner, corner, _SQUARE, _SQUARE, QColor("#8b8e94"))
    return QBrush(image)


def apply(app: QApplication) -> None:
    app.setStyle("Fusion")
    app.setPalette(_palette())
    font = app.font()
    font.setPixelSize(13)
    app.setFont(font)
    colours = {name: value for name, value in globals().items() if name.isupper()}
    sheet = Template((_FOLDER / "dark.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(sheet.substitute(colours, FOLDER=_FOLDER.as_posix()))


def _palette() -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(FIELD), QColor(PANEL))
    for colour, roles in {
        TEXT: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        CANVAS: (role.Base,),
        FIELD: (role.AlternateBase, role.ToolTipBase),
        ACCENT: (role.Highlight, role.Accent),
        BRIGHT: (role.Link,),
        QUIET: (role.PlaceholderText,),
        "#ffffff": (role.HighlightedText,),
    }.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(FAINT))
    return palette
