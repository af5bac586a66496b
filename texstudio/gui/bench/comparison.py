"""Which results the bench compares, and the step of each that matches the one on view."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from texstudio.gui.bench.panels import Arrangement, Panel
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.runs.playback import Playback
from texstudio.gui.model.runs.recording import Recording
from texstudio.gui.model.view import View
from texstudio.jobs.sweeps import Axis, nearest_preset, values_in_dispute
from texstudio.project.results import Result
from texstudio.records.step import Step, iteration_word
from texstudio.tasks.contract import Takes

_RECENT_RESULTS = 4
_LONGEST_NAME = 3
"""Runs that differ in more settings than this are named by their presets."""


class Section(Enum):
    """A part of the dock. Its value is the name of the command that shows it."""

    PICTURES = "side_by_side"
    PLOTS = "plots"
    MODEL = "live_model"


class Fixed(Enum):
    """The pictures that are not results."""

    MASKED = "Masked"
    ORIGINAL = "Original"


Entry = Result | Fixed


class ComparedRun(NamedTuple):
    number: int
    result: Result
    frame: Result
    """The step of its timeline that matches the one on view."""
    words: list[str]

    @property
    def is_a_step(self) -> bool:
        """Whether it is a step part-way through a run, which was made a result."""
        return count_of(self.result.step) in self.words


class Comparison(QObject):
    changed = Signal()

    def __init__(self, view: View, controller: Controller, playback: Playback) -> None:
        super().__init__(view)
        self.view, self._controller, self._playback = view, controller, playback
        self.sections: set[Section] = set()
        """The dock is open while there are any."""
        self.arrangement = Arrangement()
        self.is_enlarged = False
        self.note = ""
        self.sweep: Axis | None = None
        """The setting that the contact sheet varies when it next opens."""
        self.on_view: tuple[list[list[Panel]], str] = [], ""
        """The dock's panels, and what their runs have in common."""
        self.difference: tuple[Entry | None, Entry | None] = None, None
        """The second is taken from the first. A first of None is the result on view."""
        self._ticks: dict[Entry, bool] = {}
        view.document.opened.connect(self._reset)
        view.changed.connect(self._forget_removed)

    @property
    def entries(self) -> list[Entry]:
        return [*Fixed, *self.view.document.results]

    def toggle(self, section: Section) -> None:
        self.arrangement.reset()
        self.show(self.sections ^ {section})

    def show(self, sections: set[Section], note: str | None = None) -> None:
        self.sections, self.note = sections, self.note if note is None else note
        self.is_enlarged &= bool(sections)
        self.changed.emit()

    def enlarge(self, is_enlarged: bool) -> None:
        self.is_enlarged = is_enlarged
        self.changed.emit()

    def adopt(self, recording: Recording) -> None:
        """Show the result of a run that was made elsewhere, with its timeline."""
        self._controller.show(recording.latest)
        self.view.runner.keep_timeline(recording.frames)
        self.view.runner.changed.emit()

    def compare(self, recordings: Sequence[Recording]) -> None:
        """Adopt the results of a sweep, and show only those side by side."""
        self._ticks |= dict.fromkeys(self.view.document.results, False)
        for recording in recordings:
            self.adopt(recording)
            self._ticks[recording.latest] = True
        self.show(self.sections | {Section.PICTURES})

    def tick(self, entry: Entry, is_ticked: bool) -> None:
        self._ticks[entry] = is_ticked
        self.changed.emit()

    def subtract(self, first: Entry | None, second: Entry | None) -> None:
        self.difference = first, second
        self.show(self.sections | {Section.PICTURES})

    def is_ticked(self, entry: Entry) -> bool:
        """Until the user chooses, the result on view is compared with the last few."""
        document = self.view.document
        recent = document.results[self.view.runner.is_running - _RECENT_RESULTS :]
        if entry is Fixed.ORIGINAL:
            return self._ticks.get(entry, len(document.results) < 2)
        return self._ticks.get(entry, entry in recent or entry is document.shown)

    def runs(self) -> list[ComparedRun]:
        """The ticked results, then the run in progress."""
        runner, results = self.view.runner, self.view.document.results
        runs = [self.run_of(each) for each in results if self.is_ticked(each)]
        if runner.is_running and runner.recording:
            latest = runner.recording.latest
            frame = runner.preview if runner.frames and runner.preview else latest
            runs.append(
                ComparedRun(
                    len(results) + 1, latest, frame, describe_result(latest, is_running=True)
                )
            )
        return runs

    def run_of(self, result: Result) -> ComparedRun:
        """A step that was made a result stays as it is, so that iterations can be compared."""
        runner, frame = self.view.runner, result
        frames = runner.timeline_of(result)
        if runner.preview and frames and frames[-1] is result:
            frame = (
                runner.preview if runner.preview in frames else _like(frames, runner.preview.step)
            )
        number = self.view.document.results.index(result) + 1
        return ComparedRun(number, result, frame, describe_result(result))

    def go_to(self, result: Result, phase: str, iteration: int) -> None:
        """Show the recorded step that is nearest to an iteration of ``result``."""
        runner = self.view.runner
        if not runner.is_running and result not in runner.frames and runner.timeline_of(result):
            self._controller.show(result)
        gaps = [
            (abs(frame.step.phase_iteration - iteration), index)
            for index, frame in enumerate(runner.frames)
            if frame.step.phase == phase
        ]
        if gaps:
            self._playback.go_to(min(gaps)[1])

    def _reset(self) -> None:
        self._ticks, self.difference, self.note = {}, (None, None), ""
        self.arrangement.reset()
        self.show(self.sections if self.view.document.is_open else set())

    def _forget_removed(self) -> None:
        entries = self.entries
        self._ticks = {each: tick for each, tick in self._ticks.items() if each in entries}
        if not {*self.difference} <= {None, *entries}:
            self.difference = None, None


def _like(frames: Sequence[Result], step: Step) -> Result:
    """The frame at the same count of the same phase, or else at the same share of the run."""
    same = [each for each in frames if each.step.phase == step.phase]
    reached = [each for each in same if each.step.phase_iteration <= step.phase_iteration]
    return (reached or [frames[0], *(e for e in frames if e.step.fraction <= step.fraction)])[-1]


def describe_result(result: Result, *, is_running: bool = False) -> list[str]:
    """List a result's method and its nearest preset, then all that differs from that preset."""
    recipe, step = result.recipe, result.step
    preset, differences = nearest_preset(recipe)
    if recipe.seed and (not result.task or Takes.SEED in result.task.takes):
        differences.append(f"seed {recipe.seed}")
    if step.phase_iteration and not (result.finished or is_running):
        differences.insert(0, count_of(step))
    return [result.title, preset, *differences]


def apart(runs: Sequence[ComparedRun]) -> tuple[str, list[str]]:
    """Return what all the runs have in common, and a name for each from what sets it apart."""
    shared = [word for run in runs[:1] for word in run.words if all(word in e.words for e in runs)]
    recipes = [run.result.recipe for run in runs]
    names = [values_in_dispute(recipe, recipes) for recipe in recipes]
    if len({run.words[0] for run in runs}) > 1 or any(len(each) > _LONGEST_NAME for each in names):
        names = [[word for word in run.words if word not in shared] for run in runs]
    elif any(run.is_a_step for run in runs):
        names = [
            [*words, count_of(run.result.step)] for run, words in zip(runs, names, strict=True)
        ]
    pairs = zip(runs, names, strict=True)
    return ", ".join(shared), [", ".join(words) or f"result {run.number}" for run, words in pairs]


def count_of(step: Step) -> str:
    return f"{iteration_word(step.phase)} {step.phase_iteration}"
