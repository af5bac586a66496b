"""The window with the real methods, on real photos."""

import shlex
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from skimage import data

import texstudio
from tests.support import MARKUP, register_example_task
from texstudio.__main__ import main
from texstudio.gui.dialogs.batch import BatchDialog
from texstudio.gui.model.tuning import offered_tasks
from texstudio.jobs.warm_up import warm_up
from texstudio.records.marks import SOURCE
from texstudio.resources import SAMPLES


@pytest.fixture
def photo():
    return data.chelsea()[40:200, 20:220]


@pytest.fixture
def painter(launch, photo):
    user = launch()
    user.open(photo, f"it's a {MARKUP}cat & more.png")
    user.studio.toolbox.set(size=18)
    user.drag((60, 50), (100, 70), (130, 60))
    user.choose(user.sidebar.methods, "gaussian")
    return user


def test_paint_watch_both_methods_stop_one_midway_and_export(painter, photo, answers, tmp_path):
    user, hole = painter, painter.marks()
    user.run()
    assert len(user.runner.frames) > 2
    assert [curve.metric for curve in user.document.shown.step.traces[0].curves()] == ["residual"]
    np.testing.assert_array_equal(user.shown, texstudio.inpaint(photo, hole, "gaussian"))
    assert user.colour_at(100, 70) == tuple(user.shown[70, 100])

    user.choose(user.sidebar.methods, "autoregressive")
    sweeps = user.sidebar.parameters.editors["sweeps"]
    user.type_in(sweeps, f"{sweeps.parameter.limits[1]:g}")
    user.click(user.sidebar.run_panel.run)
    user.wait_until(lambda: len(user.runner.frames) > 2)
    last_seen = user.shown
    user.click(user.sidebar.run_panel.stop)
    assert not user.runner.is_running
    assert not user.document.shown.finished

    answers["file_to_write"] = tmp_path / "out.png"
    user.run("Ctrl+E")
    exported = texstudio.load(tmp_path / "out.png").pixels
    np.testing.assert_array_equal(exported, last_seen)
    np.testing.assert_array_equal(exported[~hole], photo[~hole])
    assert (exported[hole] != photo[hole]).mean() > 0.5


def test_a_sample_opens_ready_to_run(launch):
    user = launch()
    user.click_card(user.window.welcome.samples, 1)
    user.settle()
    assert user.document.names == (SAMPLES[1].picture.name,)
    assert not user.document.is_modified
    user.run()
    assert user.document.shown.finished
    assert user.sidebar.findings.note.text()


@pytest.mark.parametrize("language", ["Ctrl+Shift+C", "Ctrl+Shift+P"])
def test_copied_text_reproduces_a_result_on_an_edited_picture(
    painter, language, tmp_path, monkeypatch
):
    user = painter
    user.run()
    user.press("Ctrl+Return")
    user.drag((50, 110), (80, 120))
    user.press("S")
    user.mark_box(110, 80, 190, 150)
    assert user.marks(SOURCE).any()
    user.type_in(user.sidebar.parameters.editors["border"], "5")
    user.run("R")
    user.run(language)
    text = QApplication.clipboard().text()
    monkeypatch.chdir(tmp_path)
    if language.endswith("C"):
        assert main(shlex.split(text)[1:]) == 0
    else:
        exec(text, {})
    (output,) = tmp_path.glob("*_filled.png")
    np.testing.assert_array_equal(texstudio.load(output).pixels, user.shown)


def test_a_folder_gets_the_mask_and_settings_and_a_bad_file_is_reported(painter, photo, tmp_path):
    user, frames = painter, tmp_path / "frames"
    frames.mkdir()
    texstudio.save(photo[::-1], frames / "one.png")
    (frames / f"{MARKUP}two.png").write_text("not a picture")
    user.press("Ctrl+Shift+F")
    dialog = user.window.findChild(BatchDialog)
    dialog.pictures.setText(str(frames))
    dialog.results.setText(str(frames))
    user.click(dialog.start)
    user.settle()
    assert "would replace the pictures" in dialog.log.toPlainText()

    dialog.results.setText(str(tmp_path / "done"))
    user.click(dialog.start)
    user.settle()
    assert dialog.summary.text() == "1 of 2 written, 1 failed."
    assert f"{MARKUP}two.png" in dialog.log.toPlainText()
    np.testing.assert_array_equal(
        texstudio.load(tmp_path / "done" / "one.png").pixels,
        texstudio.inpaint(photo[::-1], user.marks(), "gaussian"),
    )


def test_a_folder_gets_the_retouches_and_the_fill_on_trial(painter, photo, tmp_path):
    user, expected = painter, texstudio.Project(photo[::-1])
    (tmp_path / "frames").mkdir()
    texstudio.save(photo[::-1], tmp_path / "frames" / "one.png")
    expected.retouch(user.marks(), "gaussian")
    user.run()
    user.press("Ctrl+Return")
    user.drag((20, 20), (30, 25))
    expected.retouch(user.marks(), "gaussian")
    user.run()
    user.press("Ctrl+Shift+F")
    dialog = user.window.findChild(BatchDialog)
    assert dialog.what.currentText().startswith("The 2 retouches")
    dialog.pictures.setText(str(tmp_path / "frames"))
    dialog.results.setText(str(tmp_path / "done"))
    user.click(dialog.start)
    user.settle()
    done = texstudio.load(tmp_path / "done" / "one.png")
    np.testing.assert_array_equal(done.pixels, expected.render())


def test_every_method_of_every_task_gets_an_editor_for_each_parameter(painter):
    user = painter
    for task in offered_tasks():
        user.choose(user.sidebar.tasks, task.name)
        assert user.sidebar.methods.count() == len(task.methods)
        for name, method in task.methods.items():
            user.choose(user.sidebar.methods, name)
            assert user.sidebar.parameters.editors.keys() == task.parameters(method).keys()
            for preset in method.presets:
                user.studio.presets.apply(preset)
                assert all(
                    user.studio.tuning.value(key) == value
                    for key, value in task.preset(method, preset).items()
                )
            user.press("Ctrl+Shift+R")
            assert not user.studio.tuning.recipe.parameters
    assert user.window.minimumSizeHint().width() <= 1280
    assert user.window.minimumSizeHint().height() <= 680


def test_the_window_is_built_without_numba():
    code = "import sys, texstudio.gui.app; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_warm_up_runs_every_method(gate):
    ran = {(recipe.task, recipe.method) for recipe in warm_up()}
    assert {("inpaint", "chooser"), ("synthesize", "puppet"), ("segment", "puppet")} <= ran


def test_a_new_task_gets_its_panel_its_run_and_its_copied_command(
    launch, photo, monkeypatch, tmp_path
):
    task = register_example_task(monkeypatch)
    user = launch()
    user.open(photo)
    user.choose(user.sidebar.tasks, task.name)
    assert user.window.commands[f"task_{task.name}"].isChecked()
    assert not user.window.commands["eraser"].isEnabled()
    user.type_in(user.sidebar.parameters.editors["levels"], "2")
    user.run()
    np.testing.assert_array_equal(user.shown, np.where(photo > 127, 255, 0))
    user.run("Ctrl+Shift+C")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(QApplication.clipboard().text())[1:]) == 0
    np.testing.assert_array_equal(texstudio.load("picture_posterized.png").pixels, user.shown)


def test_tuning_by_hand_keeps_the_plane_that_was_found(launch):
    wall = data.brick()[:320, :320]
    user = launch()
    user.open(wall)
    user.mark_box(110, 120, 200, 210)
    user.run()
    found = user.runner.result.step.finding
    user.press("Ctrl+U")
    assert found.corners
    assert (user.document.geometry.plane, user.studio.tuning.method.name) == (
        found.corners,
        found.method,
    )
