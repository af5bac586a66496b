"""The timeline, the plot and the status follow the algorithm's own count."""

from dataclasses import replace

import numpy as np
import pytest

from tests.gui.bench.boards import views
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
    masked.press("F2", ",", ",", ",", ",")
    for text, markers in zip(
        [*SWEEPS, SOLVES[0]], [(1, None), (2, None), (3, None), (None, 1)], strict=True
    ):
        (change,), (residual,) = (view.chart.lines for view in views(masked))
        assert (change.marker, residual.marker) == markers
        assert (change.x.tolist(), residual.x.tolist()) == ([1, 2, 3], [1, 2])
        assert counter(masked) == text
        assert masked.window.status.message.text().startswith(text)
        masked.press(".")
    assert counter(masked) == SOLVES[1]


def test_the_longest_count_fits_beside_the_timeline(computed, masked):
    masked.window.resize(1000, 600)
    masked.run()
    label = masked.bottom.timeline.counter
    for text in ("Conjugate gradients, iteration 10000", "Gibbs sampling, sweep 2000 of 2000"):
        assert label.fontMetrics().horizontalAdvance(text) <= label.contentsRect().width()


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
    monkeypatch.setattr("texstudio.gui.model.runs.playback._SLOW_MILLISECONDS", 10)
    advance(masked, "Shift+Return")
    seen = [counter(masked)]
    masked.studio.view.watch(lambda: seen.append(counter(masked)))
    masked.press("Shift+K")
    masked.wait_until(lambda: not masked.studio.playback.is_playing)
    assert list(dict.fromkeys(seen)) == [*SWEEPS, *SOLVES]
    assert masked.document.shown.finished
