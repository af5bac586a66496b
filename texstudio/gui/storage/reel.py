"""The open sequence. The document holds one frame, and this holds the others' retouches."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from texstudio.errors import InputError
from texstudio.files import Picture, load
from texstudio.files.atomic import prepare_folder
from texstudio.files.formats import SUFFIXES
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.view import View
from texstudio.gui.storage.opening import Opened, open_files
from texstudio.gui.storage.store import Store
from texstudio.gui.worker import Request, Worker
from texstudio.jobs.paths import identity
from texstudio.project.exporting import export_stack
from texstudio.project.sequence import DIRT, Made, clean_frames, retouch_frames
from texstudio.project.shapes import whole_box
from texstudio.project.stack import Stack
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Retouch
from texstudio.tasks.api.sequences import DIRT_REACH

_FRAME_MILLISECONDS = 1000 // 24
_Retouches = tuple[Retouch, ...]


class Reel(QObject):
    changed = Signal()

    def __init__(self, view: View, controller: Controller, store: Store) -> None:
        super().__init__(view)
        self._document, self._controller, self._store = view.document, controller, store
        self.worker = Worker(self)
        self._request: Request | None = None
        self._player = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._player.timeout.connect(self._play_on)
        view.document.opened.connect(self._reset)
        self._reset()

    def _reset(self) -> None:
        self.stop()
        self.frames, names = self._store.opened.frames, self._document.names
        self.index = self.wanted = (
            [each.name for each in self.frames].index(names[0]) if self.frames else 0
        )
        """The frame in the document, and the one that is being read if that is another."""
        self.range = range(len(self.frames))
        self.notes: dict[int, str] = {}
        self._base, self._is_reading = self._document.stack.base, False
        self._retouches: dict[int, _Retouches] = {}
        self._exported: dict[int, _Retouches] = {}
        self._swaps: list[tuple[int, _Retouches, _Retouches]] = []
        """What the last work on a range took from each frame, and what it added."""
        self.changed.emit()

    @property
    def is_playing(self) -> bool:
        return self._player.isActive()

    @property
    def is_busy(self) -> bool:
        return self._request is not None

    @property
    def can_undo(self) -> bool:
        return bool(self._swaps) and not self.is_busy

    @property
    def is_modified(self) -> bool:
        return bool(self.frames) and self._all_retouches() != self._exported

    def go_to(self, index: int) -> None:
        """Read a frame and show it. While one is being read, only the latest wish is kept."""
        self.wanted = min(max(index, 0), len(self.frames) - 1)
        if self.wanted != self.index and not self._is_reading:
            self._is_reading = True
            read = partial(open_files, [self.frames[self.wanted]], with_other_maps=False)
            show = partial(self._show, self.frames, self.wanted)
            self._store.worker.call(read, show, show)
        self.changed.emit()

    def play(self) -> None:
        """Start or stop looping over the range, as fast as frames are read, up to 24 a second."""
        self._player.stop() if self.is_playing else self._player.start()
        self.changed.emit()

    def stop(self) -> None:
        self._player.stop()
        if self._request:
            self._request.cancel()
        self._request, self.progress = None, ""
        self.changed.emit()

    def set_range(self, first: int, last: int) -> None:
        self.range = range(first, last + 1)
        self.changed.emit()

    def clean(self, recipe: Recipe) -> None:
        """Find and fill the dirt in the range, in place of any that was found there before."""
        start, count = max(self.range.start - DIRT_REACH, 0), len(self.range)
        context, skip = range(start, self.range.stop + DIRT_REACH), self.range.start - start

        def make(frames: Iterable[Picture]) -> Iterator[Made]:
            return islice(clean_frames(frames, recipe), skip, skip + count)

        self._retouch("Cleaning", make, context, lambda each: each.name == DIRT)

    def apply(self, retouch: Retouch) -> None:
        make = partial(retouch_frames, retouch=retouch)
        self._retouch("Retouching", make, self.range, lambda each: each.key is retouch.key)

    def undo(self) -> None:
        for index, removed, added in self._swaps:
            self._swap(index, added, removed)
        self._swaps, self.notes = [], {}
        self.changed.emit()

    def export(self, folder: Path) -> None:
        """Write every frame, with its retouches, under its own name."""
        if identity(folder) == identity(self.frames[0].parent):
            raise InputError("The results would replace the frames. Choose another folder.")
        self._settle()
        frames, retouches, warnings = self.frames, self._all_retouches(), list[str]()

        def write() -> Generator[int, None, None]:
            prepare_folder(folder)
            for index, path in enumerate(frames):
                stack = Stack((load(path),), retouches.get(index, ()))
                warnings.extend(export_stack(stack, [exported_path(path, folder)]))
                yield index + 1

        def done() -> None:
            self._exported = retouches
            summary = f"Exported {len(frames)} frames to {folder.name}."
            self._store.notices.report(summary, list(dict.fromkeys(warnings)))

        self._start(write, lambda count: f"Exporting: {count} of {len(frames)}", done)

    def _retouch(
        self,
        doing: str,
        make: Callable[[Iterable[Picture]], Iterator[Made]],
        context: range,
        replaces: Callable[[Retouch], bool],
    ) -> None:
        self._settle()
        paths, indices, retouches = self.frames, self.range, self._all_retouches()
        made: deque[tuple[int, Made]] = deque()  # The worker delivers only its newest item.
        self._swaps = []

        def frames() -> Iterator[Picture]:
            for index in context[: len(paths) - context.start]:
                kept = [each for each in retouches.get(index, ()) if not replaces(each)]
                yield Stack((self._same_layout(load(paths[index]), index),), kept).pictures[0]

        def work() -> Generator[int, None, None]:
            for count, pair in enumerate(zip(indices, make(frames()), strict=True), start=1):
                made.append(pair)
                yield count

        def take(count: int) -> str:
            while made:
                index, (added, self.notes[index]) = made.popleft()
                removed = tuple(filter(replaces, self._all_retouches().get(index, ())))
                self._swap(index, removed, added)
                self._swaps.append((index, removed, added))
            return f"{doing}: {count} of {len(indices)}"

        self._start(work, take, lambda: None)

    def _start(
        self,
        work: Callable[[], Generator[int, None, None]],
        take: Callable[[int], str],
        done: Callable[[], object],
    ) -> None:
        def advance(count: int) -> None:
            self.progress = take(count)
            self.changed.emit()

        def end(error: Exception | None = None) -> None:
            self._request, self.progress = None, ""
            self._store.notices.fail(error) if error else done()
            self.changed.emit()

        self._request, self.progress = self.worker.stream(work, advance, end, end), "Starting…"
        self.changed.emit()

    def _all_retouches(self) -> dict[int, _Retouches]:
        everything = self._retouches | {self.index: self._document.retouches}
        return {index: each for index, each in everything.items() if each}

    def _swap(self, index: int, removed: Sequence[Retouch], added: Sequence[Retouch]) -> None:
        keys = {each.key for each in removed}
        kept = [each for each in self._all_retouches().get(index, ()) if each.key not in keys]
        self._retouches[index] = (*kept, *(each for each in added if each.changes))
        if index == self.index:
            with self._controller.editing_retouches(), self._document.editing("the range"):
                boxes = [whole_box(self._document.shape)]
                self._document.paint_retouches(self._retouches[index], boxes)

    def _settle(self) -> None:
        """Keep what is on trial. Only retouches can be kept, since frames are read afresh."""
        self._controller.finish_healing()
        self._controller.use_step()
        shown = self._document.shown
        if self._document.stack.base is not self._base or (shown and shown.step.base):
            raise InputError("A sequence keeps only retouches. Undo the change to the whole frame.")
        if shown and shown.has_pixels:
            self._controller.keep()

    def _same_layout(self, picture: Picture, index: int) -> Picture:
        first, pixels = self._base[0].pixels, picture.pixels
        if (pixels.shape, pixels.dtype) != (first.shape, first.dtype):
            raise InputError(f"{self.frames[index].name} differs in size or depth from the rest.")
        return picture

    def _show(self, frames: tuple[Path, ...], index: int, opened: Opened | Exception) -> None:
        if frames is not self.frames:  # Something else has been opened since.
            return
        document, self._is_reading = self._document, False
        try:
            if isinstance(opened, Exception):
                raise opened
            self._same_layout(opened.project.pictures[0], index)
            self._settle()
        except Exception as error:
            self._player.stop()
            self._store.notices.fail(error)
            self.wanted = self.index
        else:
            self._retouches[self.index], self.index = document.retouches, index
            # A painted mask goes along, but one that was found belongs to its frame.
            marks = opened.project.marks if document.detection else document.packed_marks
            project = replace(opened.project, marks=marks, retouches=self._retouches.get(index, ()))
            self._store.turn_to(replace(opened, project=project, frames=frames))
            self._base = document.stack.base
        self.go_to(self.wanted)

    def _play_on(self) -> None:
        if not self._is_reading:
            self.go_to(self.index + 1 if self.index + 1 in self.range else self.range.start)


def exported_path(frame: Path, folder: Path) -> Path:
    return folder / (frame.name if frame.suffix.lower() in SUFFIXES else f"{frame.stem}.png")
