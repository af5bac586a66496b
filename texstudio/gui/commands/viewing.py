"""The View and Help menus."""

from functools import partial

from PySide6.QtWidgets import QMainWindow

from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.shortcuts import ShortcutSheet
from texstudio.gui.model.view import EXPOSURES, View
from texstudio.gui.widgets.actions import Command, Entry

_EXPOSURE_STEP = 0.5


def view_entries(view: View, canvas: Canvas) -> list[Entry]:
    document = view.document

    def switch(name: str, text: str, keys: str, icon: str = "") -> Command:
        def is_on() -> bool:
            return getattr(view.options, name)

        return Command(
            name, text, keys, lambda: view.set(**{name: not is_on()}), checked=is_on, icon=icon
        )

    def expose(by: float) -> None:
        view.set(
            exposure=min(max(round(view.options.exposure + by, 1), EXPOSURES[0]), EXPOSURES[1])
        )

    def next_map() -> None:
        view.set(map_index=(view.options.map_index + 1) % len(document.pictures))

    return [
        Command("zoom_in", "Zoom In", "Ctrl++ Ctrl+=", partial(canvas.step_zoom, 1), repeats=True),
        Command("zoom_out", "Zoom Out", "Ctrl+-", partial(canvas.step_zoom, -1), repeats=True),
        Command("fit", "Fit", "Ctrl+0", canvas.fit),
        Command("actual_size", "100%", "Ctrl+1", partial(canvas.zoom_to, 1.0)),
        None,
        # A shortcut cannot tell when its key is released, so the window watches this one.
        switch("original", "Show Original\tHold \\", ""),
        switch("marks", "Show Mask and Overlays", "H", "eye-outline"),
        switch("tiled", "Tiled View", "T", "view-grid-outline"),
        switch("results", "Show Results and Timeline", "Ctrl+J"),
        None,
        Command("next_map", "Next Map", "Ctrl+M", next_map, lambda: len(document.pictures) > 1),
        Command(
            "brighter", "Raise Exposure", "Alt+Up", partial(expose, _EXPOSURE_STEP), repeats=True
        ),
        Command(
            "darker", "Lower Exposure", "Alt+Down", partial(expose, -_EXPOSURE_STEP), repeats=True
        ),
    ]


def help_entries(window: QMainWindow) -> list[Entry]:
    return [
        Command(
            "shortcuts",
            "&Keyboard Shortcuts",
            "F1",
            lambda: ShortcutSheet(window).open(),
            needs_picture=False,
        ),
        Command(
            "about",
            "&About Texture Studio",
            "Ctrl+F1",
            partial(prompts.about, window),
            needs_picture=False,
        ),
    ]
