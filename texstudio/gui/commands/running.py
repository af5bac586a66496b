"""The Task, Run and Results menus."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from texstudio.gui.dialogs import prompts
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.presets import Presets
from texstudio.gui.model.runs.playback import Playback
from texstudio.gui.model.tuning import Tuning, offered_tasks
from texstudio.gui.model.view import View
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.project.parts import part_to_fill
from texstudio.project.results import Result
from texstudio.records.findings import Choice
from texstudio.records.marks import MASK
from texstudio.records.plan import Plan
from texstudio.tasks.contract import Gives, Takes, Task


def task_commands(
    view: View, tuning: Tuning, presets: Presets, controller: Controller, window: QWidget
) -> Handlers:
    def choose(task: Task) -> Command:
        return Command(partial(controller.set_task, task.name), checked=lambda: tuning.task is task)

    def next_method() -> None:
        names = list(tuning.task.methods)
        tuning.set_method(names[(names.index(tuning.method.name) + 1) % len(names)])

    def choice() -> Choice | None:
        finding = view.reported.step.finding if view.reported else None
        return finding if isinstance(finding, Choice) else None

    def take_over() -> None:
        if chosen := choice():
            if isinstance(chosen, Plan) and chosen.corners:
                geometry = replace(view.document.geometry, plane=chosen.corners)
                view.document.set_geometry("plane", geometry)
            tuning.set_method(chosen.method, chosen.parameters)

    def save_preset() -> None:
        if name := prompts.ask_name(window, "Save Preset"):
            presets.save(name)

    return {
        **{f"task_{task.name}": choose(task) for task in offered_tasks()},
        "next_method": Command(next_method, lambda: len(tuning.task.methods) > 1),
        "take_over": Command(take_over, choice),
        "save_preset": Command(save_preset),
        "delete_preset": Command(presets.delete, lambda: presets.current() in presets.saved()),
        "reset": Command(tuning.reset),
    }


def run_commands(view: View, tuning: Tuning, controller: Controller, notices: Notices) -> Handlers:
    runner = view.runner

    def stop() -> None:
        controller.stop()
        if view.document.being_edited and not view.healer.is_busy:
            controller.edit_mask(None)
        controller.cancel_healing()
        notices.cleared.emit()

    def is_always_live() -> bool:
        return tuning.task.gives is Gives.MASK or tuning.task.is_live

    def live() -> None:
        controller.set_live(not controller.is_live)

    def has_part() -> bool:
        return (
            part_to_fill(tuning.task, view.document.shown, view.document.packed_marks) is not None
        )

    def has_found_mask() -> bool:
        document = view.document
        return is_always_live() and bool(document.detection) and document.has(MASK)

    def go_on() -> None:
        """Once a mask has been found, the main button fills it, and so does its key."""
        (controller.fill_mask if has_found_mask() else controller.run)()

    def pause() -> None:
        runner.set_paused(not runner.is_paused)

    return {
        "run": Command(go_on),
        "run_paused": Command(partial(controller.run, paused=True)),
        "run_whole": Command(partial(controller.run, whole=True), has_part),
        "fill_mask": Command(controller.fill_mask, has_found_mask),
        "new_seed": Command(controller.run_with_new_seed, lambda: Takes.SEED in tuning.task.takes),
        "pause": Command(pause, lambda: runner.is_running, lambda: runner.is_paused),
        "stop": Command(stop, needs_picture=False),
        "live": Command(
            live, lambda: not is_always_live(), lambda: controller.is_live or is_always_live()
        ),
        "keep": Command(controller.keep, lambda: view.result and view.result.has_pixels),
    }


def result_commands(view: View, playback: Playback, controller: Controller) -> Handlers:
    document, runner = view.document, view.runner

    def turn(by: int) -> None:
        entries = [None, *document.results]
        controller.show(entries[(entries.index(document.shown) + by) % len(entries)])

    def remove() -> None:
        if document.shown:
            document.remove(document.shown)

    def has_timeline() -> bool:
        return len(runner.frames) > 1 or runner.is_running

    def play(*, slowly: bool) -> Command:
        def is_on() -> bool:
            return playback.is_playing and playback.is_slow == slowly

        return Command(lambda: playback.play(not is_on(), slowly=slowly), has_timeline, is_on)

    def is_on_a_step() -> bool:
        return runner.preview is not None and (runner.is_paused or not runner.is_running)

    def compare(reference: Result | None) -> None:
        view.set(comparing=bool(reference) or not view.options.comparing, reference=reference)

    return {
        "previous_result": Command(partial(turn, -1), lambda: document.results),
        "next_result": Command(partial(turn, 1), lambda: document.results),
        "remove_result": Command(remove, lambda: document.shown),
        "compare": Command(partial(compare, None), checked=lambda: view.options.comparing),
        "set_reference": Command(lambda: compare(document.shown), lambda: document.shown),
        "replay": play(slowly=False),
        "play_slowly": play(slowly=True),
        "previous_step": Command(partial(playback.move, -1), has_timeline, repeats=True),
        "next_step": Command(partial(playback.move, 1), has_timeline, repeats=True),
        "use_step": Command(controller.use_step, is_on_a_step),
    }
