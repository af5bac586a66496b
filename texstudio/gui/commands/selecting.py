"""Connects the tools that select objects to the selection network."""

from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from texstudio.gui.dialogs import network
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.tools.objects import SelectGesture
from texstudio.gui.widgets.actions import Command, Handlers, toggle


def selection_commands(toolbox: Toolbox, settings: QSettings, parent: QWidget) -> Handlers:
    selecting = toolbox.controller.selecting
    selecting.find_weights = partial(network.find_weights, settings, selecting.downloader, parent)

    def prepare() -> None:
        if issubclass(toolbox.tool.gesture, SelectGesture):
            toolbox.changed.disconnect(prepare)
            selecting.prepare(network.stored_weights(settings))

    toolbox.changed.connect(prepare)
    offer = partial(network.offer_network, settings, selecting.downloader, parent)
    return {"network": Command(offer, needs_picture=False), "box": toggle(toolbox, "box")}
