import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.user import as_rgb
from tests.support import grain, square
from texstudio import load
from texstudio.gui.panels.status import FIRST_RUN
from texstudio.numerics.runtime.compiled import compilation_watchers
from texstudio.records.marks import SCRIBBLES, SOURCE

HOLE = square((96, 128), 30, 40, 20)


def grey(level):
    return (level,) * 3


def step_to(user, gate, iteration):
    gate.let_through()
    user.wait_until(lambda: user.runner.preview and user.runner.preview.step.iteration == iteration)


def test_iterations_stream_into_the_hole_with_progress(masked, gate):
    gate.shut()
    masked.press("Return")
    for iteration, level in [(1, 32), (2, 64)]:
        step_to(masked, gate, iteration)
        assert masked.colour_at(50, 40) == grey(level)
        assert masked.window.status.progress.value() == 250 * iteration
        assert as_rgb(masked.sidebar.findings.figure.image)[0, 0, 0] == 64 * iteration


def test_stop_keeps_the_last_step_without_waiting_for_the_next(masked, gate):
    gate.shut()
    masked.press("Return")
    step_to(masked, gate, 1)
    masked.press("Esc")
    assert masked.runner.worker.isRunning()
    assert masked.sidebar.run_panel.run.isVisible()
    gate.open()
    masked.settle()
    assert masked.colour_at(50, 40) == grey(32)
    assert "Stopped" in masked.bottom.strip.cards[1].detail


def test_pause_holds_the_view_and_resume_finishes(masked, gate):
    gate.shut()
    masked.press("Return")
    step_to(masked, gate, 1)
    masked.click(masked.sidebar.run_panel.pause)
    request = masked.runner._request
    gate.open()
    assert masked.runner.is_paused
    assert masked.colour_at(50, 40) == grey(32)
    assert not request.ended
    masked.run("K")
    assert masked.colour_at(50, 40) == grey(128)


@pytest.mark.parametrize("keys", [[], ["K"]])
def test_closing_during_a_run_is_clean(masked, keys):
    masked.studio.tuning.set_value("steps", 1000)
    masked.press("Return", *keys)
    assert masked.window.close()
    assert not masked.runner.worker.isRunning()


def test_a_run_that_waits_for_the_compiler_says_so(masked, gate):
    gate.shut()
    masked.press("Return")
    for watcher in compilation_watchers:
        watcher(True)
    masked.wait_until(lambda: masked.window.status.message.text() == FIRST_RUN)
    for watcher in compilation_watchers:
        watcher(False)
    gate.open()
    masked.settle()
    assert masked.window.status.message.text() != FIRST_RUN


@pytest.mark.parametrize(
    ("keys", "words"),
    [(["Ctrl+D"], "mask is empty"), (["Ctrl+D", "Ctrl+Shift+I"], "covers the whole picture")],
)
def test_a_mask_of_nothing_or_everything_gets_a_message(masked, keys, words):
    masked.press(*keys)
    masked.run()
    assert words in masked.notice()
    assert not masked.document.results


def test_a_method_that_fails_is_reported_and_the_mask_survives(masked, picture):
    masked.studio.tuning.set_value("ending", "badly")
    masked.run()
    assert "the puppet fell" in masked.error
    np.testing.assert_array_equal(masked.marks(), HOLE)
    np.testing.assert_array_equal(masked.shown, picture)
    assert masked.sidebar.run_panel.run.isVisible()


def test_holding_backslash_shows_the_original_even_after_keeping(masked, picture):
    masked.run()
    for keys in ([], ["Ctrl+Return"]):
        masked.press(*keys)
        QTest.keyPress(masked.canvas, Qt.Key.Key_Backslash)
        assert masked.colour_at(50, 40) == tuple(picture[40, 50])
        QTest.keyRelease(masked.canvas, Qt.Key.Key_Backslash)
        assert masked.colour_at(50, 40) == grey(128)


def test_keep_takes_only_the_filled_hole_out_of_the_mask(masked, picture):
    masked.run()
    masked.mark_box(80, 60, 90, 70)
    assert masked.colour_at(50, 40) == grey(128)
    masked.click(masked.sidebar.run_panel.keep)
    np.testing.assert_array_equal(masked.marks(), square((96, 128), 60, 80, 10))
    assert (masked.document.maps[0][HOLE] == 128).all()
    masked.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    np.testing.assert_array_equal(masked.shown, picture)
    np.testing.assert_array_equal(masked.marks(), HOLE)
    assert masked.colour_at(50, 40)[0] > masked.colour_at(50, 40)[1] + 60


@pytest.mark.parametrize("shape", [(20, 30), (40, 600), (700, 700)])
def test_another_picture_opens_cleanly_over_a_wide_fill(user, shape):
    user.open(grain((40, 600)))
    user.mark_box(100, 10, 550, 30)
    user.run()
    user.open(np.full(shape, 90, np.uint8), "other.png")
    assert not user.error
    assert user.colour_at(shape[1] // 2, 15) == (90, 90, 90)


def test_the_mask_makes_way_for_a_fill_that_spans_many_tiles(user):
    user.open(np.full((1100, 1300), 90, np.uint8))
    user.mark_box(20, 20, 1280, 1080)
    user.run()
    user.wait_until(lambda: len(set(user.colour_at(1200, 1050))) == 1)
    user.press("PgUp")
    user.wait_until(lambda: len(set(user.colour_at(1200, 1050))) > 1)


def test_live_mode_reruns_with_the_seed_and_model_and_leaves_one_result(masked, gate):
    masked.studio.tuning.set_seed(7)
    masked.click(masked.sidebar.run_panel.live)
    slider = masked.sidebar.parameters.editors["level"].slider
    for key in (Qt.Key.Key_PageUp, Qt.Key.Key_Home, Qt.Key.Key_End):
        QTest.keyClick(slider, key)
        masked.settle()
    assert masked.colour_at(50, 40) == grey(255)
    assert gate.lessons == 1
    masked.mark_box(80, 60, 90, 70)
    masked.settle()
    assert masked.colour_at(85, 65) == grey(255)
    assert [result.recipe.seed for result in masked.document.results] == [7]


def test_a_new_run_cancels_the_stale_one(masked, gate):
    gate.shut()
    masked.press("Return")
    step_to(masked, gate, 1)
    masked.studio.tuning.set_value("level", 1.0)
    masked.press("Return")
    gate.open()
    masked.settle()
    assert [result.recipe.parameters for result in masked.document.results] == [{"level": 1.0}]


def test_the_timeline_scrubs_replays_and_gives_any_step_as_the_result(masked):
    masked.run()
    QTest.keyClick(masked.bottom.timeline.slider, Qt.Key.Key_Home)
    masked.press(".")
    assert masked.colour_at(50, 40) == grey(64)
    assert masked.bottom.timeline.counter.text() == "Gibbs sampling, sweep 2 of 4"
    masked.click(masked.bottom.timeline.use)
    assert [result.finished for result in masked.document.results] == [True, False]
    masked.press("/")
    assert masked.colour_at(50, 40) == grey(96)
    masked.wait_until(lambda: not masked.studio.playback.is_playing)
    assert masked.colour_at(50, 40) == grey(128)


def test_a_click_brings_back_a_result_with_its_settings_and_mask(masked):
    masked.type_in(masked.sidebar.parameters.editors["level"], "1")
    masked.run()
    masked.press("Ctrl+D", "Ctrl+Shift+R")
    masked.mark_box(80, 60, 90, 70)
    masked.run("R")
    strip = masked.bottom.strip
    assert strip.cards[1].title == "1. Puppet"
    assert "level 1" in strip.cards[1].detail
    assert (as_rgb(strip.cards[1].image) == 255).all(axis=2).any()
    masked.click_card(strip, 1)
    assert masked.sidebar.parameters.editors["level"].field.value() == 1
    assert masked.studio.tuning.seed == 0
    np.testing.assert_array_equal(masked.marks(), HOLE)
    assert masked.colour_at(50, 40) == grey(255)


def test_the_wipe_compares_with_the_original_or_another_result(masked, picture):
    masked.run()
    masked.press("C")
    middle = QPointF(masked.canvas.width() / 2, 200)
    masked.mouse(QEvent.Type.MouseButtonPress, middle)
    for kind in (QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease):
        masked.mouse(kind, masked.place(50, 40))
    assert masked.colour_at(44, 33) == tuple(picture[33, 44])
    assert masked.colour_at(56, 33) == grey(128)
    masked.press("Shift+C")
    masked.studio.tuning.set_value("level", 1.0)
    masked.run()
    assert (masked.colour_at(44, 33), masked.colour_at(56, 33)) == (grey(128), grey(255))


def test_a_click_takes_over_the_method_that_was_chosen(masked):
    masked.choose(masked.sidebar.methods, "chooser")
    masked.run()
    findings = masked.sidebar.findings
    assert findings.note.text() == "Puppet: <b>it suits</b>."
    assert findings.note.textFormat() == Qt.TextFormat.PlainText
    masked.click(findings.take_over)
    assert masked.sidebar.methods.currentData() == "puppet"
    assert masked.sidebar.parameters.editors["level"].field.value() == 0.25


def test_a_value_out_of_range_is_explained_and_one_being_typed_counts(masked):
    editor = masked.sidebar.parameters.editors["level"]
    masked.type_in(editor, "7")
    assert "from 0 to 1" in masked.error
    assert editor.field.value() == masked.studio.tuning.value("level") == 0.5
    editor.field.setFocus()
    editor.field.selectAll()
    QTest.keyClicks(editor.field, "1e-5")
    masked.click(masked.sidebar.run_panel.run)
    masked.settle()
    assert masked.document.shown.recipe.parameters == {"level": 1e-5}
    assert masked.canvas.hasFocus()


def test_presets_are_saved_for_the_next_window(user, launch, answers, picture):
    panel = user.sidebar.parameters
    user.choose(panel.presets, "As published")
    user.type_in(panel.editors["steps"], "9")
    assert panel.presets.currentIndex() == -1
    answers["ask_name"] = "Mine / <best>"
    user.press("Ctrl+P")
    user.window.close()
    later = launch()
    later.open(picture)
    later.choose(later.sidebar.parameters.presets, "Mine / <best>")
    assert later.studio.tuning.recipe.parameters == {"level": 1.0, "steps": 9}
    later.press("Ctrl+Shift+Del")
    assert later.sidebar.parameters.presets.findData("Mine / <best>") == -1


def test_synthesis_learns_from_the_painted_part_and_is_kept_at_its_new_size(masked, picture):
    user = masked
    user.choose(user.sidebar.tasks, "synthesize")
    assert user.sidebar.methods.count() == 1
    user.mark_box(0, 0, 5, 5)
    user.run()
    assert "exemplar is too small" in user.error
    user.mark_box(0, 0, 40, 40)
    for side, size in (("width", "70"), ("height", "50")):
        user.type_in(user.sidebar.parameters.editors[side], size)
    user.run()
    assert user.canvas.viewport.shape == (50, 70)
    user.drag((10, 10), (20, 20))
    assert "keep it first" in user.notice()
    user.run("Ctrl+Return")
    assert user.document.shape == (50, 70)
    assert not user.document.marks.any()
    user.run("Ctrl+Z")
    np.testing.assert_array_equal(user.document.maps[0], picture)
    assert user.marks(SOURCE).sum() == 1600


@pytest.mark.parametrize(("task", "shape"), [("tile", (96, 128)), ("extend", (224, 256))])
def test_tile_and_extend_redraw_the_edge_and_keep_the_middle(user, picture, task, shape):
    user.choose(user.sidebar.tasks, task)
    user.run()
    assert user.canvas.viewport.shape == shape
    assert user.colour_at(1, 1) == grey(128)
    assert tuple(user.shown[shape[0] // 2, shape[1] // 2]) == tuple(picture[48, 64])


def test_find_repeat_draws_the_lattice_and_exports_the_tile(user, picture, answers, tmp_path):
    user.choose(user.sidebar.tasks, "texton")
    user.run()
    lattice = user.screen()
    user.press("H")
    on_a_line = (lattice != user.screen()).any(axis=2)[int(user.place(0, 44).y())]
    crossings = np.flatnonzero(np.diff(on_a_line.astype(int)) == 1)
    assert np.diff(crossings) == pytest.approx([16 * user.canvas.viewport.scale] * 6, abs=1.5)
    np.testing.assert_array_equal(as_rgb(user.sidebar.findings.figure.image), picture[:8, :16])
    answers["file_to_write"] = tmp_path / "tile.png"
    user.run("Ctrl+E")
    np.testing.assert_array_equal(load(tmp_path / "tile.png").pixels, picture[:8, :16])


def test_scribbles_make_segments_and_a_click_turns_one_into_mask_or_source(user, picture):
    user.choose(user.sidebar.tasks, "segment")
    user.mark_box(5, 5, 25, 25)
    user.run()
    assert "at least two textures" in user.notice()
    user.click(user.options.targets[SCRIBBLES[2]])
    user.mark_box(90, 5, 110, 25)
    user.run()
    left, right = (np.subtract(user.colour_at(x, 70), picture[70, x]) for x in (30, 100))
    assert (left.argmax(), right.argmax()) == (2, 0)
    user.press("P")
    user.drag((30, 70))
    user.press("N")
    user.drag((100, 70))
    assert user.marks()[:, :64].all()
    np.testing.assert_array_equal(user.marks(SOURCE), ~user.marks())
    user.press("Alt+1")
    user.run()
    assert user.colour_at(30, 70) == grey(128)
