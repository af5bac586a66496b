"""The Edit menu: undo, and the clipboard."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtGui import QGuiApplication, QImage

from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import as_image
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.jobs.job import Paths
from texstudio.jobs.reproduce import as_command, as_python
from texstudio.records.recipe import Recipe


def edit_commands(view: View, tuning: Tuning, controller: Controller, store: Store) -> Handlers:
    def can_undo() -> bool:
        is_busy = view.runner.is_running or view.healer.is_busy
        return is_busy or bool(view.document.history.undo_label)

    def copy_as(to_text: Callable[[Recipe, Paths], str]) -> None:
        """Copy the run of the result on view, or else the run that Run would start now."""
        if view.result or controller.check_ready():
            _copy_run(view, tuning, store, to_text)

    def offset_by_half() -> None:
        shape = view.document.step_of(view.result).base[0].shape[:2]
        controller.reframe("offset", *(np.roll(np.arange(size), size // 2) for size in shape))

    return {
        "offset": Command(offset_by_half),
        "undo": Command(controller.undo, can_undo, repeats=True),
        "redo": Command(controller.redo, lambda: view.document.history.redo_label, repeats=True),
        "copy": Command(partial(_copy, view, controller, store)),
        "copy_command": Command(partial(copy_as, as_command)),
        "copy_python": Command(partial(copy_as, as_python)),
    }


def _copy(view: View, controller: Controller, store: Store) -> None:
    controller.finish_healing()
    scene = scene_of(view, view.result)

    def offer(image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        store.notices.hint("Copied the picture as it is shown.")

    def render() -> QImage:
        return as_image(scene.transform.colours(scene.step.map(scene.map_index)))

    store.in_background("Copying…", render, offer)


def _copy_run(
    view: View, tuning: Tuning, store: Store, to_text: Callable[[Recipe, Paths], str]
) -> None:
    result = view.result
    recipe = result.recipe if result else tuning.recipe
    warnings = []
    if result and not result.finished:
        warnings = ["The copy runs to the end, so it will not match this unfinished result."]
    elif result and result.retouched:
        warnings = ["This result was retouched by hand, so the copy will not match it."]

    def offer(paths: Paths) -> None:
        QGuiApplication.clipboard().setText(to_text(recipe, paths))
        is_written = any(store.inputs_folder in path.parents for path in paths.inputs)
        where = f" What you painted or kept is in {store.inputs_folder}." if is_written else ""
        store.notices.report(f"Copied.{where}", warnings)

    marks = result.marks if result else view.document.packed_marks
    store.write_run(recipe.task, marks, result.part if result else None, offer)
