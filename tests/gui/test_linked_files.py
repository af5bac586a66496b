"""Frames and exemplars that come from files."""

import shlex
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QToolButton

import texstudio
from tests.support import grain
from texstudio.__main__ import main
from texstudio.methods.registry import METHODS
from texstudio.records.marks import SCRIBBLES
from texstudio.records.progress import Progress


def link(user, answers, pictures):
    answers["files_to_open"] = paths = [user.folder / f"{n}.png" for n in range(len(pictures))]
    for pixels, path in zip(pictures, paths, strict=True):
        texstudio.save(pixels, path)
    user.click(user.sidebar.linked.add)
    user.settle()
    return paths


def test_frames_are_listed_removed_saved_and_copied_into_the_command(user, answers, tmp_path):
    def synthesize(problem, settings):
        yield Progress(np.mean([problem.pixels, *problem.frames], axis=0), 1.0)

    assert not user.sidebar.linked.isVisible()
    METHODS["puppet"] = replace(METHODS["puppet"], synthesize=synthesize)
    user.choose(user.sidebar.tasks, "synthesize")
    for side, size in (("width", 128), ("height", 96)):
        user.studio.tuning.set_value(side, size)
    link(user, answers, [grain((20, 20))])
    assert "0.png" in user.error
    paths = link(user, answers, [grain((96, 128)) // divisor for divisor in (2, 3, 4)])
    user.click(user.sidebar.linked.rows[1].findChild(QToolButton))
    assert len(user.sidebar.linked.rows) == 2
    user.run()
    assert user.shown.mean() == pytest.approx(grain((96, 128)).mean() * 1.75 / 3, abs=1)
    answers["file_to_write"] = tmp_path / "frames.texstudio"
    user.run("Ctrl+S")
    user.open_paths(tmp_path / "frames.texstudio")
    assert user.document.linked.frames == (paths[0], paths[2])
    user.run("Ctrl+Shift+C")
    words = shlex.split(QApplication.clipboard().text())
    assert main([*words[1:-1], str(tmp_path / "again.png")]) == 0
    np.testing.assert_array_equal(texstudio.load(tmp_path / "again.png").pixels, user.shown)
    paths[0].unlink()
    user.run()
    assert "0.png" in user.error


def test_an_exemplar_file_takes_a_colour_that_no_scribble_has(user, answers):
    user.choose(user.sidebar.tasks, "segment")
    user.mark_box(5, 5, 25, 25)
    (path,) = link(user, answers, [grain((30, 40))])
    user.run()
    assert user.document.shown.textures == (SCRIBBLES[1], SCRIBBLES[0])
    user.run("Ctrl+Shift+C")
    words = shlex.split(QApplication.clipboard().text())
    assert words[words.index("--exemplar") + 1 :][:2] == [str(path), "--scribble"]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert not user.sidebar.linked.rows
    link(user, answers, [grain((30, 40))] * 6)
    user.run()
    assert "six textures" in user.notice()
