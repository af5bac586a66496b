"""The Sequence menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from texstudio.errors import InputError
from texstudio.files.sequences import numbered_like
from texstudio.gui.commands.files import FileCommands
from texstudio.gui.dialogs import prompts
from texstudio.gui.model import mask_edits
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.storage.reel import Reel, exported_path
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.project.inputs import find_task
from texstudio.records.marks import MASK
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Retouch


class SequenceCommands:
    def __init__(
        self,
        reel: Reel,
        view: View,
        tuning: Tuning,
        controller: Controller,
        store: Store,
        window: QWidget,
    ) -> None:
        self._reel, self._view, self._tuning = reel, view, tuning
        self._controller, self._store, self._window = controller, store, window

    def handlers(self, files: FileCommands) -> Handlers:
        reel, origins = self._reel, lambda: self._store.opened.origins

        def is_idle() -> bool:
            return bool(reel.frames) and not reel.is_busy

        def step(by: int) -> None:
            reel.go_to(reel.wanted + by) if reel.frames else files.open_neighbour(by)

        def open_sequence() -> None:
            if len(frames := numbered_like(here := origins()[0].path)) < 2:
                raise InputError("No file beside this one differs only in its number.")
            files.open_paths(sorted(frames, key=lambda each: each != here))

        return {
            "previous_picture": Command(partial(step, -1), files.paths, repeats=True),
            "next_picture": Command(partial(step, 1), files.paths, repeats=True),
            "open_sequence": Command(open_sequence, lambda: origins() and not reel.frames),
            "play_sequence": Command(reel.play, lambda: reel.frames, lambda: reel.is_playing),
            "clean_range": Command(self._clean, is_idle),
            "retouch_range": Command(self._retouch, is_idle),
            "stop_range": Command(reel.stop, lambda: reel.is_busy),
            "undo_range": Command(reel.undo, lambda: reel.can_undo),
            "export_sequence": Command(self._export, is_idle),
        }

    def may_discard(self) -> bool:
        """Offer to export the frames, since a project holds only one of them."""
        reel = self._reel
        if not (reel.is_modified or self._view.document.results):
            return True
        answer = prompts.ask_to_export_sequence(self._window)
        if answer is prompts.Answer.YES:
            reel.stop()
            with self._store.notices.catching():
                self._export()
            reel.worker.finish()
            return not (reel.is_modified or self._view.document.results)
        return answer is prompts.Answer.NO

    def _clean(self) -> None:
        self._reel.clean(self._recipe_for("dust"))

    def _recipe_for(self, name: str) -> Recipe:
        """The present settings if they are that task's, or else its defaults."""
        task = find_task(name)
        return self._tuning.recipe if self._tuning.task is task else task.recipe()

    def _retouch(self) -> None:
        """Apply the fill on trial, or else the painted mask, or else the selected retouch."""
        document = self._view.document
        self._controller.finish_healing()
        if self._view.result and self._view.result.is_fill:
            self._controller.keep()
        if document.has(MASK):
            self._reel.apply(Retouch("Fill", document.packed_marks, self._recipe_for("inpaint")))
            mask_edits.clear(document, MASK)
        elif document.selected:
            self._reel.apply(document.selected)
        else:
            raise InputError("Paint what should go, or select a retouch, to apply to the range.")

    def _export(self) -> None:
        frames, window = self._reel.frames, self._window
        if not (chosen := prompts.choose_folder(window, "Export Sequence", str(frames[0].parent))):
            return
        taken = sum(exported_path(each, Path(chosen)).exists() for each in frames)
        is_own = Path(chosen).resolve() == frames[0].parent.resolve()  # The reel refuses this.
        if is_own or not taken or prompts.may_replace_frames(window, taken):
            self._reel.export(Path(chosen))
