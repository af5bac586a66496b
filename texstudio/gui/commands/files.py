"""The File menu. It prompts the user, then hands the work to the store."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QMenu, QWidget

from texstudio.errors import InputError
from texstudio.files.formats import SUFFIXES
from texstudio.files.project.contents import SUFFIX
from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.batch import BatchDialog
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.storage.opening import (
    Opened,
    neighbour,
    open_files,
    open_image,
    open_png,
    open_sample,
)
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.gui.widgets.basic import literal
from texstudio.resources import SAMPLES, Sample


def dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class FileCommands:
    def __init__(
        self, view: View, tuning: Tuning, controller: Controller, store: Store, window: QWidget
    ) -> None:
        self._view, self._tuning, self._controller = view, tuning, controller
        self._document, self._store, self._window = view.document, store, window
        self.may_discard_sequence: Callable[[], bool] = lambda: True

    def handlers(self) -> Handlers:
        recent, samples = QMenu(self._window), QMenu(self._window)
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        for sample in SAMPLES:
            samples.addAction(literal(sample.title), partial(self.open_sample, sample))
        return {
            "open": Command(partial(self._choose_files, True), needs_picture=False),
            "open_alone": Command(partial(self._choose_files, False), needs_picture=False),
            "recent": recent,
            "samples": samples,
            "paste": Command(self._paste, needs_picture=False),
            "save": Command(self._save),
            "save_as": Command(self._save_as),
            "overwrite": Command(self._save_back, lambda: self._store.opened.origins),
            "export": Command(self._export),
            "export_retouches": Command(partial(self._export, True), self._has_retouches),
            "batch": Command(self._apply_to_folder),
            "close": Command(self._close),
            "quit": Command(self._window.close, needs_picture=False),
        }

    def open_paths(self, paths: Sequence[Path], *, with_other_maps: bool = True) -> None:
        self._open(partial(open_files, paths, with_other_maps=with_other_maps))

    def open_sample(self, sample: Sample) -> None:
        self._open(partial(open_sample, sample))

    def open_data(self, data: QMimeData | None) -> None:
        """Open what was dropped or pasted."""
        if data and (paths := dropped_paths(data)):
            self.open_paths(paths)
        elif data and data.hasFormat("image/png"):
            self._open(partial(open_png, bytes(data.data("image/png").data())))
        elif data and isinstance(image := data.imageData(), QImage) and not image.isNull():
            self._open(partial(open_image, image))
        else:
            self._store.notices.hint("There is no picture to paste. Copy one, or its file, first.")

    def may_discard(self) -> bool:
        """Offer to save any changes, and return whether the document may be closed."""
        self._controller.finish_healing()
        self._store.worker.finish()
        if self._store.opened.frames:
            return self.may_discard_sequence()
        if not self._document.is_modified:
            return True
        answer = prompts.ask_to_save(self._window, self._store.title)
        if answer is prompts.Answer.YES:
            self._controller.stop()
            self._save()
            self._store.worker.finish()
            return not self._document.is_modified
        return answer is prompts.Answer.NO

    def _open(self, read: Callable[[], Opened]) -> None:
        if self.may_discard():
            self._store.open(read, self.may_discard)

    def paths(self) -> list[Path]:
        """The files that the document was opened from, or else the project that it is saved as."""
        opened = self._store.opened
        return [each.path for each in opened.origins or [opened.project_file] if each]

    def open_neighbour(self, step: int) -> None:
        self._store.worker.finish()
        self.open_paths([neighbour(self.paths(), step)])

    def _paste(self) -> None:
        self.open_data(QGuiApplication.clipboard().mimeData())

    def _choose_files(self, with_other_maps: bool) -> None:
        if paths := prompts.files_to_open(self._window, "Open", self._store.folder, projects=True):
            self.open_paths(paths, with_other_maps=with_other_maps)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._store.recent:
            menu.addAction(literal(path.name), partial(self.open_paths, [path]))
        if menu.isEmpty():
            menu.addAction("Nothing Yet").setEnabled(False)

    def _close(self) -> None:
        if self.may_discard():
            self._store.close()

    def _save(self) -> None:
        path, answer = self._store.opened.project_path, prompts.Answer.YES
        if path and self._store.changed_elsewhere([path]):
            answer = prompts.ask_about_conflict(self._window, path.name)
        if answer is prompts.Answer.NO or not path:
            self._save_as()
        elif answer is prompts.Answer.YES:
            self._store.save(path, self._tuning.recipe)

    def _save_back(self) -> None:
        """Write over the opened file, as a photo library's "Edit in" expects."""
        store, paths, finding = self._store, self.paths(), self._view.finding
        if paths[0].suffix.lower() not in SUFFIXES or len(paths) != len(self._document.names):
            raise InputError(f"{paths[0].name} cannot be written back. Use Export instead.")
        if finding and finding.noun:
            raise InputError(f"The {finding.noun} on view is not the picture. Use Export instead.")
        losses = store.opened.warnings
        if losses and not prompts.may_lose(self._window, paths[0].name, losses):
            return
        answer = prompts.Answer.YES
        if changed := store.changed_elsewhere(paths):
            answer = prompts.ask_about_conflict(self._window, changed[0].name)
        if answer is prompts.Answer.YES:
            store.export(paths)
        elif answer is prompts.Answer.NO:
            self._export()

    def _save_as(self) -> None:
        suggestion = self._store.folder / (Path(self._store.title).stem + SUFFIX)
        if path := prompts.file_to_write(
            self._window, "Save Project", suggestion, prompts.PROJECTS
        ):
            self._store.save(path, self._tuning.recipe)

    def _has_retouches(self) -> bool:
        result = self._view.result
        return result.is_fill if result else bool(self._document.retouches)

    def _export(self, only_retouches: bool = False) -> None:
        store, window, name = self._store, self._window, self._store.export_name()
        if only_retouches:
            name = f"{Path(self._document.names[0]).stem}_retouches.png"
        kinds = prompts.TRANSPARENT if only_retouches else {**prompts.PICTURES, **prompts.LAYERED}
        if not (path := prompts.file_to_write(window, "Export", store.folder / name, kinds)):
            return
        paths, quality = store.export_paths(path), 0
        # The file dialog has already asked about replacing the first.
        taken = [each for each in paths[1:] if each.exists()]
        if taken and not prompts.may_replace(window, taken):
            return
        if (kind := SUFFIXES.get(path.suffix.lower())) and "lossy" in kind.holds:
            if (chosen := prompts.ask_quality(window, kind.name)) is None:
                return
            quality = chosen
        store.export(paths, only_retouches=only_retouches, quality=quality or None)

    def _apply_to_folder(self) -> None:
        self._controller.finish_healing()
        if any(each.visible for each in self._document.retouches) or self._controller.check_ready():
            self._controller.stop()
            worker = self._view.runner.worker
            BatchDialog(self._tuning, self._document, self._store, worker, self._window).open()
