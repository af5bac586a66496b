"""The Edit menu: undo, and the clipboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication, QImage

from texstudio.gui.commands.files import FileCommands
from texstudio.gui.commands.registry import Command, Entry
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import as_image
from texstudio.gui.model.studio import Studio
from texstudio.gui.storage.store import Store
from texstudio.jobs.job import Paths
from texstudio.jobs.reproduce import as_command, as_python
from texstudio.records.recipe import Recipe


def edit_entries(studio: Studio, store: Store, files: FileCommands) -> list[Entry]:
    document, runner = studio.document, studio.runner
    copy_as = partial(_copy_as, studio, store)
    return [
        Command(
            "undo",
            "&Undo",
            "Ctrl+Z",
            studio.undo,
            lambda: document.history.undo_label or runner.is_running,
            icon="undo",
            repeats=True,
        ),
        Command(
            "redo",
            "&Redo",
            "Ctrl+Shift+Z Ctrl+Y",
            studio.redo,
            lambda: document.history.redo_label,
            icon="redo",
            repeats=True,
        ),
        None,
        Command("copy", "&Copy Picture", "Ctrl+C", partial(_copy, studio, store)),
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


def _copy(studio: Studio, store: Store) -> None:
    scene = scene_of(studio, studio.on_view)

    def offer(image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        studio.notices.hint("Copied the picture as it is shown.")

    store.do(
        "Copying…", lambda: as_image(scene.look.colours(scene.step.map(scene.map_index))), offer
    )


def _copy_as(studio: Studio, store: Store, spell: Callable[[Recipe, Paths], str]) -> None:
    """Of the result on view, or else of what Run would do now."""
    result = studio.on_view
    if not result and (obstacle := studio.obstacle()):
        studio.notices.hint(obstacle)
        return
    recipe = result.recipe if result else studio.tuning.recipe
    warnings = ["It runs to the end, so its result will differ from this unfinished one."]

    def offer(paths: Paths) -> None:
        QGuiApplication.clipboard().setText(spell(recipe, paths))
        is_written = any(store.inputs_folder in path.parents for path in paths.inputs)
        where = f" What you painted or kept is in {store.inputs_folder}." if is_written else ""
        studio.notices.report(f"Copied.{where}", warnings if result and not result.finished else [])

    store.write_run(recipe.task, result.marks if result else studio.document.packed_marks, offer)
