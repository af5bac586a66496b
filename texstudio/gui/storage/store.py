"""Opens, saves and exports on a worker, and remembers recent files and folders."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings, QTimer, Signal

from texstudio.files.formats import SUFFIXES
from texstudio.files.materials import map_outputs, split_variations
from texstudio.files.project.writer import ProjectWriter
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.state import NOTHING
from texstudio.gui.model.view import View
from texstudio.gui.storage.opening import Opened, Origin
from texstudio.gui.storage.run_files import write_maps, write_marks
from texstudio.gui.worker import Worker
from texstudio.jobs.job import output_pictures
from texstudio.jobs.paths import Paths, fixed_suffix, output_paths, variation_count
from texstudio.project.exporting import export_pictures, export_stack
from texstudio.project.parts import inputs_of_part
from texstudio.project.reframing import with_result
from texstudio.project.results import Part, attached
from texstudio.project.stack import Stack
from texstudio.records.findings import FoundMask
from texstudio.records.marks import MASK, PackedMarks, marked
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step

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
        self.opened = Opened(NOTHING)
        self._seen: dict[Path, Origin] = {}
        """The document's files, as they were when this window last read or wrote them."""
        self._base_as_opened = NOTHING.pictures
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

    def open(self, read: Callable[[], Opened], may_discard: Callable[[], bool]) -> None:
        """The window stays in use while the file is read, so work done meanwhile is asked about."""
        document, healer = self._document, self._view.healer
        position = document.history.position

        def take(opened: Opened) -> None:
            if document.history.position is position and not (
                document.is_painting or healer.is_busy
            ):
                self.take(opened)
            else:  # The question waits for this worker, so it cannot be asked from its callback.
                QTimer.singleShot(0, self, lambda: self.take(opened) if may_discard() else None)

        self.in_background("Opening…", read, take)

    def changed_elsewhere(self, paths: Iterable[Path]) -> list[Path]:
        """Those of the document's files that another window or program has written since."""
        self.worker.finish()
        seen = (self._seen[path] for path in paths if path in self._seen and path.exists())
        return [each.path for each in seen if not each.is_unchanged]

    def close(self) -> None:
        self.take(Opened(NOTHING))
        self.changed.emit()

    def turn_to(self, frame: Opened) -> None:
        self._note_files(frame)
        self._controller.turn_to(frame.project)
        self.changed.emit()

    def _note_files(self, opened: Opened) -> None:
        # Only the document keeps the project's results, so that removing one frees its memory.
        self.opened = replace(opened, project=NOTHING)
        self._seen = {each.path: each for each in (*opened.origins, opened.project_file) if each}
        self._base_as_opened = opened.project.pictures

    def take(self, opened: Opened) -> None:
        self._note_files(opened)
        self._controller.open(opened.project)
        if not opened.is_on_disk:
            self._document.set_saved_at(None)
        self.notices.report(opened.summary, opened.warnings)
        if path := opened.project_path or next((each.path for each in opened.origins), None):
            self._remember(path, as_recent=True)

    def save(self, path: Path, recipe: Recipe) -> None:
        self._controller.finish_healing()
        document = self._document
        project, history = document.project(recipe), document.history
        position = history.position

        def write() -> Origin:
            self.writer.write(project, path)
            return Origin.of(path)

        def saved(file: Origin) -> None:
            if document.history is history:
                self.opened, self._seen[file.path] = replace(self.opened, project_file=file), file
                document.set_saved_at(position)
            self._remember(path, as_recent=True)
            self.notices.hint(f"Saved {path.name}.")

        self.in_background("Saving…", write, saved)

    def export_name(self) -> str:
        name, result = Path(self._document.names[0]), self._view.result
        task = result.task if result else None
        suffix = name.suffix if name.suffix.lower() in SUFFIXES else ".png"
        if result and task:
            return f"{name.stem}_{task.ending}{fixed_suffix(result.recipe) or suffix}"
        return f"{name.stem}_edited{suffix}"

    def export_paths(self, path: Path) -> list[Path]:
        """The path of each exported file. A material's other maps go beside ``path``."""
        names, result = [Path(name) for name in self._document.names], self._view.result
        if result and result.task:
            return output_paths(result.recipe, names, path)
        return map_outputs(names, path)

    def export(
        self, paths: Sequence[Path], *, only_retouches: bool = False, quality: int | None = None
    ) -> None:
        """Export what is on view. A result on trial is treated as if it were kept."""
        self._controller.finish_healing()
        result, document = self._view.result, self._document
        base, retouches, history = document.stack.base, document.retouches, document.history
        position, step = history.position, result.step if result else Step(())
        if isinstance(step.finding, FoundMask):  # The user may have edited it since.
            step = replace(step, finding=FoundMask(marked(document.marks, MASK)))
        is_finding = bool(step.finding and step.finding.noun)
        # Without a project file, exporting the picture counts as saving, so closing will not ask.
        counts_as_saved = not (
            is_finding or only_retouches or self._view.runner.preview or self.opened.project_path
        )

        def write() -> tuple[list[str], list[Origin]]:
            if is_finding:
                stack = Stack(base, retouches)
                found = output_pictures(attached(step, stack.maps), stack.pictures)
                warnings = export_pictures(found, paths, quality)
            elif result and (count := variation_count(result.recipe)) > 1:
                tiles = split_variations(with_result(base, retouches, result)[0], count)
                warnings = export_pictures([*chain(*tiles)], paths, quality)
            else:
                stack = Stack(*with_result(base, retouches, result))
                warnings = export_stack(
                    stack, paths, only_retouches=only_retouches, quality=quality
                )
            return warnings, list(map(Origin.of, paths))

        def exported(outcome: tuple[list[str], list[Origin]]) -> None:
            warnings, written = outcome
            if document.history is history:
                self._seen |= {each.path: each for each in written}
                if counts_as_saved:
                    document.set_saved_at(position)
            self._remember(paths[0], as_recent=False)
            others = f" and {len(paths) - 1} more maps" if len(paths) > 1 else ""
            self.notices.report(f"Exported {paths[0].name}{others}.", warnings)

        self.in_background("Exporting…", write, exported)

    def write_run(
        self, task: str, marks: PackedMarks, part: Part | None, then: Callable[[Paths], object]
    ) -> None:
        """Put a run's inputs in files. An unedited picture's own file is reused."""
        document, origins = self._document, self.opened.origins
        base, retouches = document.stack.base, document.retouches
        is_edited = part or retouches or base is not self._base_as_opened
        names, output = document.names, Path(self.export_name())

        def write() -> Paths:
            maps, painted = inputs_of_part(Stack(base, retouches).pictures, marks, part)
            paths = write_marks(task, painted, self.inputs_folder, output)
            if origins and not is_edited and all(origin.is_unchanged for origin in origins):
                return replace(paths, maps=tuple(origin.path for origin in origins))
            return replace(paths, maps=write_maps(maps, names, self.inputs_folder))

        self.in_background("Writing the run’s inputs…", write, then)

    def _remember(self, path: Path, *, as_recent: bool) -> None:
        settings, path = self._settings, path.absolute()
        settings.setValue("folder", str(path.parent))
        if as_recent:
            recent = list(dict.fromkeys([path, *self.recent]))[:_MAX_RECENT]
            settings.setValue("recent", [str(each) for each in recent])
