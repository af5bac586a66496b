"""Opens, saves and exports on a worker, and remembers where."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from texstudio.files import Picture
from texstudio.files.formats import SUFFIXES
from texstudio.files.materials import map_outputs
from texstudio.files.project import Project
from texstudio.files.project_marks import PackedMarks
from texstudio.files.project_writer import ProjectWriter
from texstudio.gui.model.studio import Studio
from texstudio.gui.model.task_words import TASK_WORDS
from texstudio.gui.storage.exporting import export
from texstudio.gui.storage.opening import Opened
from texstudio.gui.storage.run_files import write_maps, write_marks
from texstudio.gui.worker import Worker
from texstudio.jobs.job import Paths, output_pictures
from texstudio.records.findings import Labels, Texton

_Outcome = TypeVar("_Outcome")
_MOST_RECENT = 8


class Store(QObject):
    changed = Signal()

    def __init__(self, studio: Studio, data_folder: Path, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.writer = ProjectWriter()
        self.inputs_folder = data_folder / "inputs"
        self.opened = Opened(Project((), (), PackedMarks((0, 0), {})))
        self._nothing = self.opened
        self._studio = studio
        self._chores: list[str] = []

    @property
    def activity(self) -> str:
        return self._chores[0] if self._chores else ""

    @property
    def title(self) -> str:
        path, names = self.opened.project_path, self._studio.document.names
        return path.name if path else "".join(names[:1])

    @property
    def recent(self) -> list[Path]:
        names = self._studio.settings.value("recent")
        names = [names] if isinstance(names, str) else names  # An INI file drops a list of one.
        return [Path(str(name)) for name in names] if isinstance(names, list) else []

    @property
    def folder(self) -> Path:
        return Path(str(self._studio.settings.value("folder", str(Path.home()))))

    def do(
        self, doing: str, work: Callable[[], _Outcome], then: Callable[[_Outcome], object]
    ) -> None:
        """Do ``work`` off the UI thread, saying so. A fault becomes a notice."""

        def conclude(handle: Callable[[Any], object], outcome: object) -> None:
            self._chores.remove(doing)
            handle(outcome)
            self.changed.emit()

        self._chores.append(doing)
        self.worker.call(
            work, partial(conclude, then), partial(conclude, self._studio.notices.fail)
        )
        self.changed.emit()

    def open(self, read: Callable[[], Opened]) -> None:
        self.do("Opening…", read, self.take)

    def close(self) -> None:
        self.take(self._nothing)
        self.changed.emit()

    def take(self, opened: Opened) -> None:
        # The document holds the results now, and may let them go.
        self.opened = replace(opened, project=self._nothing.project)
        self._studio.open(opened.project)
        if not opened.is_on_disk:
            self._studio.document.set_saved_at(None)
        self._studio.notices.report(opened.summary, opened.warnings)
        if path := opened.project_path or next((each.path for each in opened.origins), None):
            self._remember(path, as_recent=True)

    def save(self, path: Path) -> None:
        document = self._studio.document
        project, position = document.project(self._studio.tuning.recipe), document.history.position

        def saved(_: None) -> None:
            if document.originals is originals:
                self.opened = replace(self.opened, project_path=path)
                document.set_saved_at(position)
            self._remember(path, as_recent=True)
            self._studio.notices.hint(f"Saved {path.name}.")

        originals = document.originals
        self.do("Saving…", partial(self.writer.write, project, path), saved)

    def export_name(self) -> str:
        studio = self._studio
        name = Path(studio.document.names[0])
        result = studio.on_view
        words = TASK_WORDS.get(result.recipe.task) if result else None
        is_usable = name.suffix.lower() in SUFFIXES and not isinstance(studio.finding, Labels)
        ending = words.ending if words else "edited"
        return f"{name.stem}_{ending}{name.suffix if is_usable else '.png'}"

    def export_paths(self, path: Path) -> list[Path]:
        """A material's other maps go beside ``path``."""
        if isinstance(self._studio.finding, Texton | Labels):
            return [path]
        return map_outputs([Path(name) for name in self._studio.document.names], path)

    def export(self, path: Path) -> None:
        studio, document = self._studio, self._studio.document
        step, pictures = document.step_of(studio.on_view), document.pictures
        textures = len(studio.on_view.scribbles) if studio.on_view else 0
        paths, position = self.export_paths(path), document.history.position
        # Whoever has no project has come for the picture, and need not be asked again on closing.
        is_the_work = not self.opened.project_path and not studio.runner.preview

        def exported(warnings: Sequence[str]) -> None:
            if is_the_work and document.pictures is pictures:
                document.set_saved_at(position)
            self._remember(path, as_recent=False)
            others = f" and {len(paths) - 1} more maps" if len(paths) > 1 else ""
            studio.notices.report(f"Exported {path.name}{others}.", warnings)

        self.do(
            "Exporting…", lambda: export(output_pictures(step, pictures, textures), paths), exported
        )

    def write_run(self, task: str, marks: PackedMarks, then: Callable[[Paths], object]) -> None:
        """Files that hold a run's inputs exactly: the picture's own, where it is unedited."""
        document, origins = self._studio.document, self.opened.origins
        pictures: Sequence[Picture] = document.pictures
        is_unedited = bool(origins) and pictures is document.originals
        names, output = document.names, Path(self.export_name())

        def write() -> Paths:
            paths = write_marks(task, marks, self.inputs_folder, output)
            if is_unedited and all(origin.is_unchanged for origin in origins):
                return replace(paths, maps=tuple(origin.path for origin in origins))
            return replace(paths, maps=write_maps(pictures, names, self.inputs_folder))

        self.do("Writing the run’s inputs…", write, then)

    def _remember(self, path: Path, *, as_recent: bool) -> None:
        settings, path = self._studio.settings, path.absolute()
        settings.setValue("folder", str(path.parent))
        if as_recent:
            recent = list(dict.fromkeys([path, *self.recent]))[:_MOST_RECENT]
            settings.setValue("recent", [str(each) for each in recent])
