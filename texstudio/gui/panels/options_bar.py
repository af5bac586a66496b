"""The options of the tool in hand, and those of the view."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QToolButton

from texstudio.files.materials import map_role
from texstudio.files.project_marks import SCRIBBLES
from texstudio.gui import theme
from texstudio.gui.commands.registry import Commands
from texstudio.gui.model.options import (
    BRUSH_SIZES,
    BRUSHES,
    EXPOSURES,
    Painting,
    Tool,
    target_name,
)
from texstudio.gui.model.studio import Studio
from texstudio.gui.panels.editors import NumberEditor, option
from texstudio.gui.panels.widgets import (
    Chooser,
    Panel,
    action_tool_button,
    check_box,
    holder,
    row,
    tool_button,
)

_SIZE = option(
    Painting.size,
    "Size",
    "The brush’s width, in the picture’s pixels.",
    BRUSH_SIZES,
    logarithmic=True,
)
_TOLERANCE = option(
    Painting.tolerance, "Tolerance", "How far a colour may differ, in percent of white.", (0, 100)
)
_EXPOSURE = option(0.0, "Exposure", "In stops. It changes the view, never the picture.", EXPOSURES)


def map_title(name: str) -> str:
    role = map_role(Path(name))
    return role.capitalize() if role else Path(name).stem


def _segment(name: str, text: str) -> QToolButton:
    widget = tool_button(name, role="segment")
    widget.setText(text)
    widget.setCheckable(True)
    widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    widget.setIconSize(QSize(12, 12))
    return widget


class OptionsBar(Panel):
    def __init__(self, studio: Studio, commands: Commands) -> None:
        super().__init__("options")
        self.setFixedHeight(42)
        self._studio = studio
        self.targets = {bit: self._target_button(bit) for bit in theme.MARK_COLOURS}
        self.modes = {subtract: self._mode_button(subtract) for subtract in (False, True)}
        self._modes = holder(row(*self.modes.values(), spacing=2))
        self.size_editor, self.tolerance, self.exposure = (
            NumberEditor(each, in_line=True) for each in (_SIZE, _TOLERANCE, _EXPOSURE)
        )
        self.size_editor.edited.connect(lambda size: studio.painting.set(size=size))
        self.tolerance.edited.connect(lambda percent: studio.painting.set(tolerance=percent))
        self.exposure.edited.connect(lambda stops: studio.viewing.set(exposure=round(stops, 1)))
        for editor in (self.size_editor, self.tolerance, self.exposure):
            editor.refused.connect(studio.notices.fail)
        self.joined = check_box("Contiguous")
        self.joined.clicked.connect(commands["joined"].trigger)
        self.maps = Chooser("Map")
        self.maps.setFixedWidth(124)
        self.maps.activated.connect(lambda index: studio.viewing.set(map_index=index))
        views = (action_tool_button(commands[name]) for name in ("marks", "compare", "tiled"))
        self.setLayout(
            row(
                row(*self.targets.values(), spacing=2),
                *(self._modes, self.size_editor, self.tolerance, self.joined, None),
                *(self.exposure, self.maps, row(*views, spacing=2)),
                spacing=14,
                margins=(10, 0, 10, 1),
            )
        )
        self.setMinimumWidth(320)
        studio.changed.connect(self._refresh)

    def _target_button(self, bit: int) -> QToolButton:
        name = target_name(bit)
        widget = _segment(f"Paint: {name}", name.split()[-1] if bit in SCRIBBLES else name)
        widget.setIcon(theme.icon("circle", theme.MARK_COLOURS[bit]))
        widget.clicked.connect(partial(self._choose, "target", bit))
        return widget

    def _mode_button(self, subtract: bool) -> QToolButton:
        name = "Subtract" if subtract else "Add"
        widget = _segment(name, name)
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        widget.clicked.connect(partial(self._choose, "subtract", subtract))
        return widget

    def _choose(self, name: str, value: object, *_: object) -> None:
        self._studio.painting.set(**{name: value})
        self._refresh()  # A click on the one already chosen has unchecked it.

    def _refresh(self) -> None:
        studio = self._studio
        painting, viewing, document = studio.painting.now, studio.viewing.now, studio.document
        tool = painting.tool if studio.targets else None
        for bit, widget in self.targets.items():
            widget.setVisible(bit in studio.targets)
            widget.setChecked(bit == painting.target)
        for subtract, widget in self.modes.items():
            widget.setChecked(subtract == painting.subtract)
        self._modes.setVisible(tool not in (None, *BRUSHES))
        self.size_editor.setVisible(tool in BRUSHES)
        self.size_editor.show_value(painting.size)
        self.tolerance.setVisible(tool is Tool.WAND)
        self.tolerance.show_value(painting.tolerance)
        self.joined.setVisible(tool in (Tool.WAND, Tool.SEGMENT))
        self.joined.setChecked(painting.joined)
        is_float = document.is_open and np.issubdtype(
            document.maps[viewing.map_index].dtype, np.floating
        )
        self.exposure.setVisible(is_float or viewing.exposure != 0)
        self.exposure.show_value(viewing.exposure)
        self.maps.setVisible(len(document.names) > 1)
        titles = {str(index): map_title(name) for index, name in enumerate(document.names)}
        self.maps.offer(titles, str(viewing.map_index))
