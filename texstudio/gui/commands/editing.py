"""The Edit menu: undo, and the clipboard."""

import io
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtGui import QColorSpace, QGuiApplication, QImage

from texstudio.files.fitting import fit
from texstudio.files.formats import SUFFIXES, png
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import as_image
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.retouch_edits import RetouchEdits
from texstudio.gui.model.tuning import Tuning, task_taking
from texstudio.gui.model.view import View
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.jobs.paths import Paths
from texstudio.jobs.reproduce import as_command, as_python
from texstudio.project.detection import has_hand_edits
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Retouch
from texstudio.tasks.contract import Takes


def edit_commands(view: View, tuning: Tuning, controller: Controller, store: Store) -> Handlers:
    def can_undo() -> bool:
        is_busy = view.runner.is_running or view.healer.is_busy or controller.selecting.outlines
        return bool(is_busy or view.document.history.undo_label)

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


def retouch_commands(
    view: View, tuning: Tuning, controller: Controller, edits: RetouchEdits
) -> Handlers:
    document = view.document

    def selected() -> Retouch | None:
        return document.selected

    def can_run_again() -> bool:
        retouch = document.selected
        return bool(retouch and retouch.recipe and retouch.recipe.task == tuning.task.name)

    def edit_mask() -> None:
        controller.edit_mask(None if document.being_edited else document.selected)

    return {
        "older_retouch": Command(partial(edits.step, -1), lambda: document.retouches, repeats=True),
        "newer_retouch": Command(partial(edits.step, 1), lambda: document.retouches, repeats=True),
        "hide_retouch": Command(edits.toggle, selected),
        "edit_mask": Command(edit_mask, selected, lambda: document.being_edited),
        "redo_retouch": Command(lambda: edits.run_with(tuning.recipe), can_run_again),
        "delete_retouch": Command(edits.delete, selected),
    }


def _copy(view: View, controller: Controller, store: Store) -> None:
    controller.finish_healing()
    scene = scene_of(view, view.result)

    def offer(rendered: tuple[QImage, bytes]) -> None:
        # A QMimeData made in Python would crash the exit if the clipboard still held it.
        QGuiApplication.clipboard().setImage(rendered[0])
        if data := QGuiApplication.clipboard().mimeData():
            data.setData("image/png", rendered[1])
        store.notices.hint("Copied the picture, with its depth and colour profile.")

    def render() -> tuple[QImage, bytes]:
        """A PNG with the picture's own values, and sRGB for programs that take no PNG."""
        pixels, stream = scene.step.map(scene.map_index), io.BytesIO()
        image = as_image(scene.transform.colours(pixels))
        image.setColorSpace(QColorSpace(QColorSpace.NamedColorSpace.SRgb))
        picture = scene.transform.picture.with_pixels(pixels)
        png.write(fit(picture, SUFFIXES[".png"], None), stream)
        return image, stream.getvalue()

    store.in_background("Copying…", render, offer)


def _copy_run(
    view: View, tuning: Tuning, store: Store, to_text: Callable[[Recipe, Paths], str]
) -> None:
    result = view.result
    recipe = result.recipe if result else tuning.recipe
    marks, warnings = result.marks if result else view.document.packed_marks, []
    if (
        result
        and result.detection
        and has_hand_edits(result.detection.state, view.document.packed_marks)
    ):
        recipe, marks = task_taking(Takes.HOLE).recipe(), view.document.packed_marks
        warnings = ["You edited the mask, so the copy fills that mask instead of finding it again."]
    elif result and not result.finished:
        warnings = ["The copy runs to the end, so it will not match this unfinished result."]
    elif result and result.retouched:
        warnings = ["This result was retouched by hand, so the copy will not match it."]

    def offer(paths: Paths) -> None:
        QGuiApplication.clipboard().setText(to_text(recipe, paths))
        is_written = any(store.inputs_folder in path.parents for path in paths.inputs)
        where = f" What you painted or kept is in {store.inputs_folder}." if is_written else ""
        store.notices.report(f"Copied.{where}", warnings)

    store.write_run(recipe.task, marks, result.part if result else None, offer)
