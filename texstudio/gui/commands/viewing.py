"""The View and Help menus."""

from functools import partial

from PySide6.QtWidgets import QMainWindow

from texstudio.files.materials import map_roles
from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.shortcuts import ShortcutSheet
from texstudio.gui.model.view import EXPOSURES, View
from texstudio.gui.widgets.actions import Command, Handlers, toggle

_EXPOSURE_STEP = 0.5


def view_commands(view: View, canvas: Canvas, window: QMainWindow) -> Handlers:
    def expose(by: float) -> None:
        exposure = round(view.options.exposure + by, 1)
        view.set(exposure=min(max(exposure, EXPOSURES[0]), EXPOSURES[1]))

    def next_map() -> None:
        view.set(map_index=(view.shown_map + 1) % len(view.names))

    return {
        "zoom_in": Command(partial(canvas.step_zoom, 1), repeats=True),
        "zoom_out": Command(partial(canvas.step_zoom, -1), repeats=True),
        "fit": Command(canvas.fit),
        "actual_size": Command(partial(canvas.zoom_to, 1.0)),
        **{name: toggle(view, name) for name in ("original", "marks", "spots", "tiled", "results")},
        "lit": toggle(view, "lit")._replace(enabled=lambda: "normal" in map_roles(view.names)),
        "next_map": Command(next_map, lambda: len(view.names) > 1),
        "brighter": Command(partial(expose, _EXPOSURE_STEP), repeats=True),
        "darker": Command(partial(expose, -_EXPOSURE_STEP), repeats=True),
        "shortcuts": Command(lambda: ShortcutSheet(window).open(), needs_picture=False),
        "about": Command(partial(prompts.about, window), needs_picture=False),
    }
