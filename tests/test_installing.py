"""What an install promises: its platforms, its licences, and how macOS starts it."""

import runpy
import sys

from PySide6.QtCore import QObject
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from tests.support import ROOT, text_of
from texstudio.gui.app import FinderOpener
from texstudio.resources.licences import describe_licences, libraries


def test_the_platforms_that_the_docs_claim_are_those_that_are_resolved():
    platforms = runpy.run_path(str(ROOT / "scripts/check_wheels.py"))["PLATFORMS"]
    claimed = [line for line in text_of("docs/install.md").splitlines() if " to 3." in line]
    assert claimed == [
        f"| {name} | 3.{first} to 3.{last} |" for name, (_, first, last) in platforms.items()
    ]


def test_the_build_has_a_licence_text_for_every_library(tmp_path):
    runpy.run_path(str(ROOT / "packaging/licence_texts.py"))["gather_licences"](tmp_path, [])
    assert (tmp_path / "texture-studio.txt").read_text() == text_of("LICENSE")
    assert "Combined Work" in (tmp_path / "LGPL-3.0.txt").read_text("utf-8")
    assert {"numpy", "llvmlite", "shiboken6"} <= libraries().keys()
    for name in libraries():
        files = [path for path in (tmp_path / name).rglob("*") if path.is_file()]
        assert len(files) > 1 or "LGPL-3.0" in files[0].read_text("utf-8"), name
    assert "shiboken6: LGPL-3.0" in describe_licences()


def test_the_arguments_that_macos_sends_again_as_events_are_not_opened(
    qtbot, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    application, opened = QObject(), []
    application.installEventFilter(FinderOpener(application, opened.append, [sys.argv[0], "a.png"]))
    for path in (sys.argv[0], tmp_path / "a.png", tmp_path / "dropped.png"):
        QApplication.sendEvent(application, QFileOpenEvent(str(path)))
    qtbot.waitUntil(lambda: bool(opened))
    assert opened == [[tmp_path / "dropped.png"]]
