"""The Task, Run and Results menus."""

from functools import partial

from PySide6.QtWidgets import QWidget

from texstudio.gui.commands.registry import Command, Entry
from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.contact_sheet import ContactSheet
from texstudio.gui.model.studio import Studio
from texstudio.gui.model.tuning import offered_tasks
from texstudio.records.findings import Choice
from texstudio.tasks.contract import Task


def task_entries(studio: Studio, window: QWidget) -> list[Entry]:
    tuning, presets = studio.tuning, studio.presets

    def choose(number: int, task: Task) -> Command:
        take = partial(studio.set_task, task.name)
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

    def has_choice() -> bool:
        return studio.in_focus is not None and isinstance(studio.in_focus.step.finding, Choice)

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
            studio.take_over_choice,
            has_choice,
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


def run_entries(studio: Studio, window: QWidget) -> list[Entry]:
    runner = studio.runner

    def open_sheet() -> None:
        if obstacle := studio.obstacle():
            studio.notices.hint(obstacle)
        else:
            runner.stop()
            ContactSheet(studio, window).open()

    def stop() -> None:
        runner.stop()
        studio.notices.cleared.emit()

    return [
        Command("run", "&Run", "Return Enter", studio.run, icon="play"),
        Command(
            "new_seed", "Run with a &New Seed", "R", studio.run_with_new_seed, icon="dice-5-outline"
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
            tip="Keeps the last step.",
            needs_picture=False,
        ),
        None,
        Command(
            "live",
            "&Live",
            "Ctrl+R",
            lambda: studio.set_live(not studio.is_live),
            checked=lambda: studio.is_live,
            tip="Runs again after every stroke and every change of a setting.",
        ),
        Command(
            "contact_sheet",
            "&Contact Sheet…",
            "Ctrl+K",
            open_sheet,
            tip="Several seeds, every method or one setting’s range, side by side.",
        ),
        None,
        Command(
            "keep",
            "&Keep Result",
            "Ctrl+Return Ctrl+Enter",
            studio.keep,
            lambda: studio.on_view and studio.on_view.has_pixels,
            icon="check",
            tip="Makes it the picture, so that you can go on to the next hole.",
        ),
    ]


def result_entries(studio: Studio) -> list[Entry]:
    document, runner, playback, viewing = (
        studio.document,
        studio.runner,
        studio.playback,
        studio.viewing,
    )

    def turn(by: int) -> None:
        entries = [None, *document.results]
        studio.show(entries[(entries.index(document.shown) + by) % len(entries)])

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
            lambda: viewing.set(comparing=not viewing.now.comparing, rival=None),
            checked=lambda: viewing.now.comparing,
            icon="compare",
            tip="Drag the wipe. Right-click a result to compare with that.",
        ),
        Command(
            "set_rival",
            "Compare Others with This",
            "Shift+C",
            lambda: viewing.set(comparing=True, rival=document.shown),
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
            runner.use_preview,
            is_on_a_step,
            tip="Makes the step on view a result.",
        ),
    ]
