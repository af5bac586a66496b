"""The Task, Run and Results menus."""

from functools import partial

from PySide6.QtWidgets import QWidget

from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.contact_sheet import ContactSheet
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.playback import Playback
from texstudio.gui.model.presets import Presets
from texstudio.gui.model.tuning import Tuning, offered_tasks
from texstudio.gui.model.view import View
from texstudio.gui.widgets.actions import Command, Entry
from texstudio.records.findings import Choice
from texstudio.tasks.contract import Task


def task_entries(
    view: View, tuning: Tuning, presets: Presets, controller: Controller, window: QWidget
) -> list[Entry]:
    def choose(number: int, task: Task) -> Command:
        take = partial(controller.set_task, task.name)
        return Command(
            f"task_{task.name}",
            task.label.title(),
            f"Alt+{number}",
            take,
            checked=lambda: tuning.task is task,
        )

    def next_method() -> None:
        names = list(tuning.task.methods)
        tuning.set_method(names[(names.index(tuning.method.name) + 1) % len(names)])

    def choice() -> Choice | None:
        finding = view.reported.step.finding if view.reported else None
        return finding if isinstance(finding, Choice) else None

    def take_over() -> None:
        if chosen := choice():
            tuning.set_method(chosen.method, chosen.parameters)

    def save_preset() -> None:
        if name := prompts.ask_name(window, "Save Preset"):
            presets.save(name)

    return [
        *(choose(number, task) for number, task in enumerate(offered_tasks(), start=1)),
        None,
        Command(
            "next_method",
            "Next Method",
            "Ctrl+Right",
            next_method,
            lambda: len(tuning.task.methods) > 1,
        ),
        Command(
            "take_over",
            "Tune Chosen Method by Hand",
            "Ctrl+U",
            take_over,
            choice,
            tip="Switches to the method and settings that were chosen for you.",
        ),
        None,
        Command("save_preset", "Save Preset…", "Ctrl+P", save_preset),
        Command(
            "delete_preset",
            "Delete Preset",
            "Ctrl+Shift+Del",
            lambda: presets.delete(presets.current() or ""),
            lambda: presets.current() in presets.saved(),
        ),
        Command("reset", "Reset Settings", "Ctrl+Shift+R", tuning.reset),
    ]


def run_entries(
    view: View, tuning: Tuning, controller: Controller, notices: Notices, window: QWidget
) -> list[Entry]:
    runner = view.runner

    def open_sheet() -> None:
        if controller.check_ready():
            controller.stop()
            sheet = ContactSheet(tuning, view, window)
            sheet.chosen.connect(controller.show)
            sheet.open()

    def stop() -> None:
        controller.stop()
        notices.cleared.emit()

    return [
        Command("run", "&Run", "Return Enter", controller.run, icon="play"),
        Command(
            "new_seed",
            "Run with a &New Seed",
            "R",
            controller.run_with_new_seed,
            icon="dice-5-outline",
        ),
        Command(
            "pause",
            "&Pause",
            "K",
            lambda: runner.set_paused(not runner.is_paused),
            lambda: runner.is_running,
            lambda: runner.is_paused,
            "pause",
        ),
        Command(
            "stop",
            "&Stop",
            "Esc",
            stop,
            icon="stop",
            tip="Stops the run and keeps its last step.",
            needs_picture=False,
        ),
        None,
        Command(
            "live",
            "&Live",
            "Ctrl+R",
            lambda: controller.set_live(not controller.is_live),
            checked=lambda: controller.is_live,
            tip="Runs again after every stroke and every change of a setting.",
        ),
        Command(
            "contact_sheet",
            "&Contact Sheet…",
            "Ctrl+K",
            open_sheet,
            tip="Compares several seeds, every method, or the range of one setting.",
        ),
        None,
        Command(
            "keep",
            "&Keep Result",
            "Ctrl+Return Ctrl+Enter",
            controller.keep,
            lambda: view.result and view.result.has_pixels,
            icon="check",
            tip="Applies the result to the picture, so that you can go on to the next hole.",
        ),
    ]


def result_entries(view: View, playback: Playback, controller: Controller) -> list[Entry]:
    document, runner = view.document, view.runner

    def turn(by: int) -> None:
        entries = [None, *document.results]
        controller.show(entries[(entries.index(document.shown) + by) % len(entries)])

    def remove() -> None:
        if document.shown:
            document.remove(document.shown)

    def has_timeline() -> bool:
        return len(runner.frames) > 1

    def is_on_a_step() -> bool:
        return runner.preview is not None and (runner.is_paused or not runner.is_running)

    return [
        Command(
            "previous_result",
            "Previous Result",
            "PgUp",
            partial(turn, -1),
            lambda: document.results,
        ),
        Command("next_result", "Next Result", "PgDown", partial(turn, 1), lambda: document.results),
        Command("remove_result", "Remove Result", "Del", remove, lambda: document.shown),
        None,
        Command(
            "compare",
            "Compare with Original",
            "C",
            lambda: view.set(comparing=not view.options.comparing, reference=None),
            checked=lambda: view.options.comparing,
            icon="compare",
            tip="Drag the wipe. Right-click a result to compare with that.",
        ),
        Command(
            "set_reference",
            "Compare Others with This",
            "Shift+C",
            lambda: view.set(comparing=True, reference=document.shown),
            lambda: document.shown,
        ),
        None,
        Command(
            "replay",
            "Replay the Run",
            "/",
            lambda: playback.play(not playback.is_playing),
            has_timeline,
            lambda: playback.is_playing,
            "play-outline",
        ),
        Command(
            "previous_step",
            "Previous Step",
            ",",
            lambda: playback.go_to(runner.position - 1),
            has_timeline,
            repeats=True,
        ),
        Command(
            "next_step",
            "Next Step",
            ".",
            lambda: playback.go_to(runner.position + 1),
            has_timeline,
            repeats=True,
        ),
        Command(
            "use_step",
            "Use This Step",
            "U",
            controller.use_step,
            is_on_a_step,
            tip="Makes the step on view a result.",
        ),
    ]
