import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtWidgets import QMenu

from tests.gui.bench.boards import (
    click,
    click_item,
    dock,
    hover,
    place_of,
    tick,
    titles,
    turn_wheel,
    views,
)
from tests.gui.user import RIGHT
from texstudio.gui.bench.examples import EXAMPLES
from texstudio.jobs.sweeps import sweep
from texstudio.project.inputs import inputs_for
from texstudio.tasks.run import run


@pytest.fixture
def twice(masked):
    """With a run of 8 sweeps to mid-grey, and then one of 4 sweeps."""
    masked.studio.tuning.set_value("steps", 8)
    masked.run()
    masked.studio.tuning.set_value("steps", 4)
    masked.run()
    return masked


def counter(user):
    return user.bottom.timeline.counter.text()


def test_the_window_starts_without_the_plotting_library():
    code = "import sys, texstudio.gui.window; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_runs_overlay_with_a_legend_and_a_click_goes_to_that_iteration(twice):
    assert dock(twice) is None
    twice.press("F2")
    (view,) = views(twice)
    assert [curve.name() for curve in view.curves] == ["steps 8", "steps 4"]
    assert view.curves[0].yData == pytest.approx(1 / np.arange(1, 9))
    hover(twice, place_of(twice, view, 2.1, -0.4))
    assert view.readout.toPlainText() == "Gibbs sampling, sweep 2\n0.5  steps 8\n0.5  steps 4"
    click(twice, place_of(twice, view, 6, np.log10(1 / 6)))
    assert counter(twice) == "Gibbs sampling, sweep 6 of 8"
    assert twice.colour_at(50, 40) == (96, 96, 96)


def test_the_scale_and_the_zoom_stay_put_from_run_to_run(twice):
    twice.press("F2")
    (view,) = views(twice)
    click_item(twice, view.scale_button)
    views(twice)
    turn_wheel(twice, place_of(twice, view, 3, 0.4))
    zoomed = view.box.viewRange()
    twice.run("R")
    views(twice)
    assert (view.is_logarithmic, view.box.viewRange()) == (False, zoomed)
    assert np.ptp(zoomed[0]) < 5
    click(twice, place_of(twice, view, 3, 0.4), RIGHT)
    views(twice)
    dock(twice).board.viewport().repaint()
    assert np.ptp(view.box.viewRange()[0]) > 7


def test_each_distant_hole_has_a_curve_of_its_own(masked):
    masked.mark_box(105, 70, 125, 90)
    masked.run()
    masked.press("F2")
    (view,) = views(masked)
    assert [(each.name(), len(each.xData)) for each in view.curves] == [
        ("hole 1", 4),
        ("hole 2", 4),
    ]
    assert [frame.step.phase_iteration for frame in masked.runner.frames] == [1, 2, 3, 4]


def test_the_dock_can_take_the_canvas_place_and_give_it_back(twice):
    before = twice.canvas.size()
    twice.press("F2", "Shift+F2")
    views(twice)
    assert (dock(twice).size(), twice.canvas.isVisible()) == (before, False)
    twice.press("F2")
    views(twice)
    assert (twice.canvas.size(), dock(twice).isVisible()) == (before, False)


def test_results_side_by_side_share_their_zoom_and_their_place_in_time(twice, picture):
    twice.press("F3", ",", ",")
    assert titles(twice) == ["Steps 8, sweep 2", "Steps 4, sweep 2"]
    first, second = views(twice)
    turn_wheel(twice, place_of(twice, first, 50, 40))
    views(twice)
    np.testing.assert_allclose(first.box.viewRange(), second.box.viewRange(), atol=0.01)
    assert np.ptp(first.box.viewRange()[1]) < 60
    middles = [view.image.image[len(view.image.image) // 2] for view in (first, second)]
    assert [row[len(row) // 2, 0] for row in middles] == [32, 64]
    error = np.sqrt(np.square(64.0 - picture[30:50, 40:60]).mean()) / 255
    assert second.detail.text.startswith(f"RMS error {error:.1%}")


def test_any_two_pictures_can_be_subtracted(twice, picture):
    twice.press("F3", ",")
    views(twice)
    tick(twice, 2)
    twice.choose(dock(twice).second, "2")
    *_, difference = views(twice)
    assert titles(twice) == ["Result 2, sweep 3", "This step − steps 8"]
    assert np.unique(difference.image.image) == pytest.approx([0, 100 * (96 - 48) / 255])
    twice.choose(dock(twice).first, "1")
    expected = 100 * (picture[30:50, 40:60].mean(axis=2) - 48) / 255
    assert views(twice)[-1].image.image[30:50, 38:58] == pytest.approx(expected, abs=1e-3)


def test_a_step_that_was_made_a_result_stays_at_its_iteration(twice):
    twice.press(",", ",", ",", "U", "F3", ".")
    assert titles(twice) == ["Steps 8, sweep 2", "Steps 4, sweep 2", "Steps 4, sweep 1"]


def test_a_result_is_labelled_with_its_preset_and_what_differs(masked):
    masked.studio.presets.apply("As published")
    masked.studio.tuning.set_value("noisy", True)
    masked.run()
    original, card = masked.bottom.strip.cards
    assert (original.title, card.title) == ("Original", "1. Puppet, As published")
    assert card.detail.startswith("noisy on · ")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.title)
def test_every_example_is_ready_to_run(example):
    contents = example.contents()
    inputs = inputs_for(contents.recipe.task, contents.pictures, contents.marks)
    assert next(run(contents.recipe, inputs)).base
    assert not example.sweep or sweep(contents.recipe, [example.sweep])


def test_kokarams_example_shows_every_metric_and_the_drawn_models(launch):
    user = launch()
    menu = next(each for each in user.window.findChildren(QMenu) if "Example" in each.title())
    next(each for each in menu.actions() if "Kokaram" in each.text()).trigger()
    user.studio.tuning.set_value("sweeps", 3)
    user.run()
    drawn = ["Drawn coefficients, Y", "Drawn σ, Y"]
    assert titles(user) == [*drawn, "Prediction error σ", "Change", "MSE from the start"]
    assert "timeline" in dock(user).note.text()
    last = views(user)[1].image.image.copy()
    user.press(",")
    assert not np.allclose(views(user)[1].image.image, last, equal_nan=True)
