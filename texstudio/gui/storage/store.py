"""Opens, saves and exports on a worker, and remembers recent files and folders."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings, Signal

from texstudio.files.formats import SUFFIXES
from texstudio.files.materials import map_outputs
from texstudio.files.project.contents import Project
from texstudio.files.project.writer import ProjectWriter
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.view import View
from texstudio.gui.storage.exporting import export
from texstudio.gui.storage.opening import Opened
from texstudio.gui.storage.run_files import write_maps, write_marks
from texstudio.gui.worker import Worker
from texstudio.jobs.job import Paths, output_pictures
from texstudio.project.parts import inputs_of_part
from texstudio.project.results import Part
from texstudio.records.findings import Dust, Labels, Texton
from texstudio.records.marks import MASK, PackedMarks, marked
from texstudio.records.recipe import Recipe

_Outcome = TypeVar("_Outcome")
_MAX_RECENT = 8


class Store(QObject):
    changed = Signal()

    def __init__(
        self, view: View, controller: Controller, notices: Notices, settings: QSettings, data: Path
    ) -> None:
        super().__init__(view)
        self._view, self._controller, self._settings = view, controller, settings
        self._document, self.notices = view.document, notices
        self.worker = Worker(self)
        self.writer = ProjectWriter()
        self.inputs_folder = data / "inputs"
        self.opened = Opened(Project((), (), PackedMarks((0, 0), {})))
        self._nothing = self.opened
        self._activities: list[str] = []

    @property
    def activity(self) -> str:
        return self._activities[0] if self._activities else ""

    @property
    def title(self) -> str:
        path, names = self.opened.project_path, self._document.names
        return path.name if path else "".join(names[:1])

    @property
    def recent(self) -> list[Path]:
        names = self._settings.value("recent")
        names = [names] if isinstance(names, str) else names  # An INI file drops a list of one.
        return [Path(str(name)) for name in names] if isinstance(names, list) else []

    @property
    def folder(self) -> Path:
        return Path(str(self._settings.value("folder", str(Path.home()))))

    def in_background(
        self, doing: str, work: Callable[[], _Outcome], then: Callable[[_Outcome], object]
    ) -> None:
        """Call ``work`` on the worker, then ``then``. The status bar shows ``doing`` meanwhile."""

        def conclude(handle: Callable[[Any], object], outcome: object) -> None:
            self._activities.remove(doing)
            handle(outcome)
            self.changed.emit()

        self._activities.append(doing)
        self.worker.call(work, partial(conclude, then), partial(conclude, self.notices.fail))
        self.changed.emit()

    def write(self, path: Path, save: Callable[[Path], object]) -> None:
        saved = f"Saved {path.name}."
        self.in_background("Saving…", partial(save, path), lambda _: self.notices.hint(saved))

    def open(self, read: Callable[[], Opened]) -> None:
        self.in_background("Opening…", read, self.take)

    def close(self) -> None:
        self.take(self._nothing)
        self.changed.emit()

    def take(self, opened: Opened) -> None:
        # Only the document keeps the project's results, so that removing one frees its memory.
        self.opened = replace(opened, project=self._nothing.project)
        self._controller.open(opened.project)
        if not opened.is_on_disk:
            self._document.set_saved_at(None)
        self.notices.report(opened.summary, opened.warnings)
        if path := opened.project_path or next((each.path for each in opened.origins), None):
            self._remember(path, as_recent=True)

    def save(self, path: Path, recipe: Recipe) -> None:
        self._controller.finish_healing()
        document = self._document
        project, position = document.project(recipe), document.history.position

        def saved(_: None) -> None:
            if document.originals is originals:
                self.opened = replace(self.opened, project_path=path)
                document.set_saved_at(position)
            self._remember(path, as_recent=True)
            self.notices.hint(f"Saved {path.name}.")

        originals = document.originals
        self.in_background("Saving…", partial(self.writer.write, project, path), saved)

    def export_name(self) -> str:
        name, result = Path(self._document.names[0]), self._view.result
        is_usable = name.suffix.lower() in SUFFIXES and not isinstance(
            self._view.finding, Labels | Dust
        )
        ending = result.task.ending if result and result.task else "edited"
        return f"{name.stem}_{ending}{name.suffix if is_usable else '.png'}"

    def export_paths(self, path: Path) -> list[Path]:
        """The path of each exported file. A material's other maps go beside ``path``."""
        if isinstance(self._view.finding, Texton | Labels | Dust):
            return [path]
        return map_outputs([Path(name) for name in self._document.names], path)

    def export(self, path: Path) -> None:
        self._controller.finish_healing()
        result, document = self._view.result, self._document
        step, pictures = document.step_of(result), document.pictures
        if isinstance(step.finding, Dust):  # The user may have edited it since.
            step = replace(step, finding=Dust(marked(document.marks, MASK)))
        textures = len(result.textures) if result else 0
        paths, position = self.export_paths(path), document.history.position
        # Without a project file, exporting the picture counts as saving, so closing will not ask.
        is_picture = not self._view.runner.preview and (not result or result.has_pixels)
        counts_as_saved = is_picture and not self.opened.project_path

        def exported(warnings: Sequence[str]) -> None:
            if counts_as_saved and document.pictures is pictures:
                document.set_saved_at(position)
            self._remember(path, as_recent=False)
            others = f" and {len(paths) - 1} more maps" if len(paths) > 1 else ""
            self.notices.report(f"Exported {path.name}{others}.", warnings)

        self.in_background(
            "Exporting…", lambda: export(output_pictures(step, pictures, textures), paths), exported
        )

    def write_run(
        self, task: str, marks: PackedMarks, part: Part | None, then: Callable[[Paths], object]
    ) -> None:
        """Put a run's inputs in files. An unedited picture's own file is reused."""
        document, origins = self._document, self.opened.origins
        pictures = document.pictures
        is_unedited = bool(origins) and pictures is document.originals and not part
        names, output = document.names, Path(self.export_name())

        def write() -> Paths:
            maps, painted = inputs_of_part(pictures, marks, part)
            paths = write_marks(task, painted, self.inputs_folder, output)
            if is_unedited and all(origin.is_unchanged for origin in origins):
                return replace(paths, maps=tuple(origin.path for origin in origins))
            return replace(paths, maps=write_maps(maps, names, self.inputs_folder))

        self.in_background("Writing the run’s inputs…", write, then)

    def _remember(self, path: Path, *, as_recent: bool) -> None:
        settings, path = self._settings, path.absolute()
        settings.setValue("folder", str(path.parent))
        if as_recent:
            recent = list(dict.fromkeys([path, *self.recent]))[:_MAX_RECENT]
            settings.setValue("recent", [str(each) for each in recent])
