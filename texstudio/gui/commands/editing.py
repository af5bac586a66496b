"""The Edit menu: undo, and the clipboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication, QImage

from texstudio.gui.commands.files import FileCommands
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import as_image
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Entry
from texstudio.jobs.job import Paths
from texstudio.jobs.reproduce import as_command, as_python
from texstudio.records.recipe import Recipe


def edit_entries(
    view: View, tuning: Tuning, controller: Controller, store: Store, files: FileCommands
) -> list[Entry]:
    document, runner = view.document, view.runner

    def copy_as(to_text: Callable[[Recipe, Paths], str]) -> None:
        """Copy the run of the result on view, or else the run that Run would start now."""
        if view.result or controller.check_ready():
            _copy_run(view, tuning, store, to_text)

    return [
        Command(
            "undo",
            "&Undo",
            "Ctrl+Z",
            controller.undo,
            lambda: document.history.undo_label or runner.is_running,
            icon="undo",
            repeats=True,
        ),
        Command(
            "redo",
            "&Redo",
            "Ctrl+Shift+Z Ctrl+Y",
            controller.redo,
            lambda: document.history.redo_label,
            icon="redo",
            repeats=True,
        ),
        None,
        Command("copy", "&Copy Picture", "Ctrl+C", partial(_copy, view, store)),
        Command(
            "paste",
            "&Paste as New Picture",
            "Ctrl+V",
            lambda: files.open_data(QGuiApplication.clipboard().mimeData()),
            needs_picture=False,
        ),
        None,
        Command("copy_command", "Copy as Co&mmand", "Ctrl+Shift+C", partial(copy_as, as_command)),
        Command("copy_python", "Copy as P&ython", "Ctrl+Shift+P", partial(copy_as, as_python)),
    ]


def _copy(view: View, store: Store) -> None:
    scene = scene_of(view, view.result)

    def offer(image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        store.notices.hint("Copied the picture as it is shown.")

    store.in_background(
        "Copying…",
        lambda: as_image(scene.transform.colours(scene.step.map(scene.map_index))),
        offer,
    )


def _copy_run(
    view: View, tuning: Tuning, store: Store, to_text: Callable[[Recipe, Paths], str]
) -> None:
    result = view.result
    recipe = result.recipe if result else tuning.recipe
    warnings = ["The copy runs to the end, so it will not match this unfinished result."]

    def offer(paths: Paths) -> None:
        QGuiApplication.clipboard().setText(to_text(recipe, paths))
        is_written = any(store.inputs_folder in path.parents for path in paths.inputs)
        where = f" What you painted or kept is in {store.inputs_folder}." if is_written else ""
        store.notices.report(f"Copied.{where}", warnings if result and not result.finished else [])

    store.write_run(recipe.task, result.marks if result else view.document.packed_marks, offer)
