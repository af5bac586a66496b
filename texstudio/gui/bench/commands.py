"""The commands that look into a method: the dock, sweeps, the model, exports and the examples."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from texstudio.gui.bench.animation import AnimationDialog
from texstudio.gui.bench.comparison import Comparison, Section
from texstudio.gui.bench.contact_sheet import ContactSheet, sweepable
from texstudio.gui.bench.contents import map_pane
from texstudio.gui.bench.examples import EXAMPLES, Example
from texstudio.gui.bench.exporting import ask_for_path, export_figure
from texstudio.gui.bench.model_view import ModelView
from texstudio.gui.bench.panels import Arrangement
from texstudio.gui.canvas.heat_layer import HeatLayer
from texstudio.gui.model.runs.inspection import Inspection
from texstudio.gui.model.view import Measure
from texstudio.gui.storage.opening import Opened
from texstudio.gui.storage.store import Store
from texstudio.gui.studio import Studio
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.jobs.metrics import save_metrics
from texstudio.tasks.contract import Gives


def bench_commands(
    studio: Studio,
    comparison: Comparison,
    heat_layer: Callable[[], HeatLayer],
    store: Store,
    window: QWidget,
) -> Handlers:
    view, tuning, controller = studio.view, studio.tuning, studio.controller
    learning = Inspection(Gives.MODEL, view, tuning)

    def overlay(measure: Measure) -> Command:
        def is_on() -> bool:
            return view.options.measure is measure

        return Command(lambda: view.set(measure=None if is_on() else measure), checked=is_on)

    def section(each: Section) -> Command:
        return Command(
            partial(comparison.toggle, each), checked=lambda: each in comparison.sections
        )

    def open_sheet() -> None:
        if controller.check_ready():
            controller.stop()
            ContactSheet(tuning, comparison, store, window).open()

    def animate() -> None:
        controller.stop()
        AnimationDialog(comparison, store, window).open()

    def export_dock() -> None:
        panels, heading = comparison.on_view
        arrangement = comparison.arrangement
        export_figure(window, store, "figure", arrangement.shown(panels), heading, arrangement)

    def export_map() -> None:
        if (heat := heat_layer()).heat:
            export_figure(
                window, store, "map", [[map_pane(heat.title, heat.heat)]], "", Arrangement()
            )

    def export_metrics() -> None:
        runs = {
            f"{run.number}. {', '.join(run.words)}": run.result.step for run in comparison.runs()
        }
        if path := ask_for_path(window, store, "Export Metrics", "metrics", {"CSV": (".csv",)}):
            store.write(path, partial(save_metrics, runs))

    def has_metrics() -> bool:
        return any(comparison.is_ticked(each) for each in view.document.results if each.step.traces)

    def can_animate() -> bool:
        return len(view.runner.frames) > 1 and view.runner.frames[-1].has_pixels

    return {
        **{each.value: section(each) for each in Section},
        "enlarge_dock": Command(
            lambda: comparison.enlarge(not comparison.is_enlarged),
            lambda: comparison.sections,
            lambda: comparison.is_enlarged,
        ),
        "contact_sheet": Command(open_sheet, lambda: sweepable(tuning)),
        "model": Command(lambda: ModelView(learning, view.result, store, window).open()),
        "change": overlay(Measure.CHANGE),
        "uncertainty": overlay(Measure.UNCERTAINTY),
        "animation": Command(animate, can_animate),
        "export_figure": Command(export_dock, lambda: comparison.sections),
        "export_map": Command(export_map, lambda: view.options.measure),
        "export_metrics": Command(export_metrics, has_metrics),
    }


def examples_menu(
    comparison: Comparison, store: Store, may_discard: Callable[[], bool], window: QWidget
) -> QMenu:
    def open_example(example: Example) -> None:
        if may_discard():
            store.take(Opened(example.contents()))
            comparison.sweep = example.sweep
            comparison.show(set(example.sections), example.note)

    menu = QMenu(window)
    for example in EXAMPLES:
        menu.addAction(example.title, partial(open_example, example))
    return menu
