"""The bar of tools. Tools of a kind share a button."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from texstudio.gui import theme
from texstudio.gui.model.toolbox import Slot, Toolbox
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import action_tool_button

_ICON = QSize(22, 22)


class ToolBar(QToolBar):
    def __init__(self, toolbox: Toolbox, commands: Commands) -> None:
        super().__init__("Tools", orientation=Qt.Orientation.Vertical)
        self._toolbox, self._buttons = toolbox, {}
        for group in toolbox.groups:
            for slot in group:
                button = _SlotButton(slot, commands)
                self._buttons[button] = self.addWidget(button)
            self.addSeparator()
        for name in ("undo", "redo"):
            self.addWidget(action_tool_button(commands[name]))
        for each in map(self.widgetForAction, self.actions()):
            if isinstance(each, QToolButton):
                each.setIconSize(_ICON)
                each.setMinimumWidth(_ICON.width())  # It may be painted before it is laid out.
        toolbox.changed.connect(self._refresh)

    def _refresh(self) -> None:
        for button, place in self._buttons.items():
            place.setVisible(button.follow(self._toolbox))


class _SlotButton(QToolButton):
    """Shows the tool that was used last. The others are a right click or a long press away."""

    def __init__(self, slot: Slot, commands: Commands) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._actions = {tool: commands[tool.name] for tool in slot}
        self._tool = slot[0]
        self.setDefaultAction(self._actions[self._tool])
        if len(slot) > 1:
            self.setMenu(menu := QMenu(self))
            menu.addActions(list(self._actions.values()))
            self.setPopupMode(self.ToolButtonPopupMode.DelayedPopup)

    def follow(self, toolbox: Toolbox) -> bool:
        """Show the tool in hand if it is here. Return whether any tool here is of use."""
        usable = [
            each for each in self._actions if not each.applies or each.opens or toolbox.offers(each)
        ]
        tool = next((each for each in (toolbox.tool, self._tool, *usable) if each in usable), None)
        if tool and tool is not self._tool:
            self._tool = tool
            self.setDefaultAction(self._actions[tool])
            self.setPopupMode(self.ToolButtonPopupMode.DelayedPopup)
        return bool(usable)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.showMenu()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.menu():
            corner = QPointF(self.width() - 2, self.height() - 2)
            with QPainter(self) as painter:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.QUIET))
                painter.drawPolygon([corner, corner - QPointF(5, 0), corner - QPointF(0, 5)])
