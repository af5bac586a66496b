"""The timeline, the plot and the status follow the algorithm's own count."""

from dataclasses import replace

import numpy as np
import pytest

from texstudio.methods.registry import METHODS
from texstudio.records.progress import CONJUGATE_GRADIENTS, GIBBS, LEARNING, Progress

SWEEPS = [f"Gibbs sampling, sweep {number} of 3" for number in (1, 2, 3)]
SOLVES = [f"Conjugate gradients, iteration {number}" for number in (1, 2)]


@pytest.fixture
def computed(gate):
    """Gives the puppet two phases, with pauses between iterations. Lists the iterations done."""
    done = []

    def inpaint(problem, settings):
        yield Progress(phase=LEARNING)
        phases = (GIBBS, 3, 3, "change"), (CONJUGATE_GRADIENTS, 2, 0, "residual")
        for phase, iterations, total, metric in phases:
            for count in range(1, iterations + 1):
                yield from [Progress(), Progress()]
                done.append(count)
                level = np.full_like(problem.pixels[problem.hole], 1 - 0.5 ** len(done))
                counted = {"phase": phase, "phase_iteration": count, "phase_total": total}
                yield Progress(level, len(done) / 5, {metric: 1 / count}, **counted)
        yield Progress(fraction=1.0)

    METHODS["puppet"] = replace(METHODS["puppet"], inpaint=inpaint)
    return done


def counter(user):
    return user.bottom.timeline.counter.text()


def advance(user, key="."):
    user.press(key)
    user.wait_until(lambda: not user.runner.is_advancing)


def test_timeline_plot_and_status_agree_on_each_iteration(computed, masked):
    masked.run()
    assert masked.bottom.timeline.slider.maximum() == 4
    masked.press(",", ",", ",", ",")
    expected = [("Change", "sweep", 3)] * 3 + [("Residual", "iteration", 2)]
    for text, count, (title, unit, last) in zip(
        [*SWEEPS, SOLVES[0]], [1, 2, 3, 1], expected, strict=True
    ):
        (chart,) = masked.bottom.plot.charts()
        assert (chart.title, chart.unit, chart.marker) == (title, unit, count)
        assert chart.x.tolist() == list(range(1, last + 1))
        assert counter(masked) == text
        assert masked.window.status.message.text().startswith(text)
        masked.press(".")
    assert counter(masked) == SOLVES[1]


def test_a_phase_with_one_value_leaves_the_last_curve_on_view_and_names_it(computed, masked):
    advance(masked, "Shift+Return")
    assert not masked.bottom.plot.charts()
    for _ in range(3):
        advance(masked)
    (chart,) = masked.bottom.plot.charts()
    assert (counter(masked), chart.unit, chart.marker) == (SOLVES[0], GIBBS, None)


def test_a_run_starts_paused_and_computes_one_iteration_for_each_press(computed, masked):
    for done, text in enumerate([*SWEEPS, *SOLVES], start=1):
        advance(masked, "." if done > 1 else "Shift+Return")
        assert not masked.runner.worker.wait(20)
        assert (len(computed), counter(masked)) == (done, text)
        assert masked.colour_at(50, 40)[0] == round(255 * (1 - 0.5**done))
        assert masked.runner.is_paused
    masked.run(".")
    assert masked.document.shown.finished


def test_a_paused_run_steps_back_and_forth_without_computing_and_then_resumes(computed, masked):
    advance(masked, "Shift+Return")
    advance(masked)
    masked.press(",")
    assert counter(masked) == SWEEPS[0]
    advance(masked)
    assert (len(computed), counter(masked)) == (2, SWEEPS[1])
    masked.run("K")
    assert counter(masked) == SOLVES[1]


def test_slow_play_shows_every_iteration_of_a_run_in_progress(computed, masked, monkeypatch):
    monkeypatch.setattr("texstudio.gui.model.playback._SLOW_MILLISECONDS", 10)
    advance(masked, "Shift+Return")
    seen = [counter(masked)]
    masked.studio.view.watch(lambda: seen.append(counter(masked)))
    masked.press("Shift+K")
    masked.wait_until(lambda: not masked.studio.playback.is_playing)
    assert list(dict.fromkeys(seen)) == [*SWEEPS, *SOLVES]
    assert masked.document.shown.finished
