"""The options of the tool in hand, and those of the view."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QToolButton, QWidget

from texstudio.files.materials import map_roles
from texstudio.gui import theme
from texstudio.gui.model.inputs import target_name
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.toolbox import BRUSH_SIZES, Toolbox, ToolOptions
from texstudio.gui.model.view import EXPOSURES
from texstudio.gui.tools.move import MOVE, follow_options
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import (
    Chooser,
    action_link,
    action_tool_button,
    check_box,
    tool_button,
)
from texstudio.gui.widgets.editors import NumberEditor, option
from texstudio.gui.widgets.layout import Panel, panel, row
from texstudio.records.marks import AVOID, SCRIBBLES

_NUMBERS = {
    "size": option(ToolOptions.size, "Size", "Brush diameter, in pixels.", BRUSH_SIZES, log=True),
    "hardness": option(100, "Hardness", "Below 100, the brush fades towards its edge.", (0, 100)),
    "tolerance": option(
        ToolOptions.tolerance, "Tolerance", "Allowed colour difference, in percent.", (0, 100)
    ),
    "scale": option(100, "Scale", "The moved object’s size, in percent.", (10, 400), log=True),
}
_SWITCHES = {"contiguous": "Contiguous", "flip": "Flip", "box": "Box"}
_EXPOSURE = option(
    0.0, "Exposure", "Exposure in stops. It changes only the view, not the picture.", EXPOSURES
)


def map_titles(names: Sequence[str]) -> dict[str, str]:
    roles = enumerate(map_roles(names))
    return {str(i): role.capitalize() if role else Path(names[i]).stem for i, role in roles}


def _toggle(name: str, text: str) -> QToolButton:
    widget = tool_button(name, role="segment")
    widget.setText(text)
    widget.setCheckable(True)
    widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    widget.setIconSize(QSize(12, 12))
    return widget


class OptionsBar(Panel):
    def __init__(self, toolbox: Toolbox, notices: Notices, commands: Commands) -> None:
        super().__init__("options")
        self.setFixedHeight(42)
        self._toolbox, view = toolbox, toolbox.view
        self.targets = {bit: self._target_button(bit) for bit in theme.MARK_COLOURS}
        self.modes = {subtract: self._mode_button(subtract) for subtract in (False, True)}
        self.numbers = {name: NumberEditor(each, in_line=True) for name, each in _NUMBERS.items()}
        for name, editor in self.numbers.items():
            editor.edited.connect(partial(self._set, name))
        self.exposure = NumberEditor(_EXPOSURE, in_line=True)
        self.exposure.edited.connect(lambda stops: view.set(exposure=round(stops, 1)))
        for editor in (*self.numbers.values(), self.exposure):
            editor.refused.connect(notices.fail)
        self.switches = {name: check_box(title) for name, title in _SWITCHES.items()}
        for name, box in self.switches.items():
            box.toggled.connect(partial(self._set, name))
        self._controls: dict[str, QWidget] = {
            "subtract": panel(row(*self.modes.values(), spacing=2)),
            **self.numbers,
            **self.switches,
        }
        # Each of these shows only while what it would clear is steering the runs.
        self.in_force = {
            name: action_link(commands[name]) for name in ("clear_source", "stop_copying")
        }
        self.maps = Chooser("Map")
        self.maps.setFixedWidth(124)
        self.maps.activated.connect(lambda index: view.set(map_index=index))
        views = [
            action_tool_button(commands[name]) for name in ("lit", "marks", "compare", "tiled")
        ]
        commands["lit"].enabledChanged.connect(views[0].setVisible)
        self.setLayout(
            row(
                row(*self.targets.values(), spacing=2),
                *(*self._controls.values(), *self.in_force.values(), None),
                *(self.exposure, self.maps, row(*views, spacing=2)),
                spacing=14,
                margins=(10, 0, 10, 1),
            )
        )
        self.setMinimumWidth(320)
        toolbox.changed.connect(self._refresh)

    def _set(self, name: str, value: object) -> None:
        if getattr(self._toolbox.options, name) != value:
            self._toolbox.set(**{name: value})
            if name in MOVE.options:
                follow_options(self._toolbox)

    def _target_button(self, bit: int) -> QToolButton:
        name = target_name(bit)
        widget = _toggle(f"Paint: {name}", name.split()[-1] if bit in SCRIBBLES else name)
        widget.setIcon(theme.icon("circle", theme.MARK_COLOURS[bit]))
        widget.clicked.connect(lambda: self._toolbox.set_target(bit))
        return widget

    def _mode_button(self, subtract: bool) -> QToolButton:
        name = "Subtract" if subtract else "Add"
        widget = _toggle(name, name)
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        widget.clicked.connect(lambda: self._toolbox.set(subtract=subtract))
        return widget

    def _refresh(self) -> None:
        toolbox = self._toolbox
        options, viewing, document = toolbox.options, toolbox.view.options, toolbox.view.document
        for bit, widget in self.targets.items():
            widget.setVisible(
                bool(toolbox.tool.paints)
                and bit in toolbox.targets
                and toolbox.tool.targets != (bit,)
                and (bit != AVOID or bit == toolbox.target or document.has(AVOID))
            )
            widget.setChecked(bit == toolbox.target and toolbox.has_tool)
        for name, control in self._controls.items():
            control.setVisible(toolbox.has_tool and name in toolbox.tool.options)
        for subtract, widget in self.modes.items():
            widget.setChecked(subtract == options.subtract)
        for name, editor in self.numbers.items():
            editor.show_value(getattr(options, name))
        for name, box in self.switches.items():
            box.setChecked(getattr(options, name))
        is_float = document.is_open and document.maps[viewing.map_index].dtype.kind == "f"
        self.exposure.setVisible(is_float or viewing.exposure != 0)
        self.exposure.show_value(viewing.exposure)
        self.maps.setVisible(len(toolbox.view.names) > 1)
        titles = map_titles(toolbox.view.names)
        self.maps.offer(titles, str(toolbox.view.shown_map))
