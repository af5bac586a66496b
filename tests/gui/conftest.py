import threading
from collections import defaultdict

import pytest
from PySide6.QtCore import QEvent, QSettings, QThread
from PySide6.QtWidgets import QApplication

from tests.gui.puppets import Gate, puppets
from tests.gui.user import User
from tests.support import grain
from texstudio.gui import theme
from texstudio.gui.dialogs import prompts
from texstudio.gui.window import MainWindow
from texstudio.methods.registry import METHODS


@pytest.fixture(scope="session")
def themed(qapp):
    theme.apply(qapp)


@pytest.fixture
def gate():
    """Puts the puppets in place of the real methods."""
    gate, real = Gate(), dict(METHODS)
    METHODS.clear()
    METHODS.update(puppets(gate))
    yield gate
    gate.open()
    METHODS.clear()
    METHODS.update(real)


class Answers(dict):
    """What the user will say to each prompt, by its name. ``asked`` has the arguments of each."""

    def __init__(self):
        super().__init__(ask_to_save=prompts.Answer.NO, ask_quality=0)
        self.asked = defaultdict(list)

    def prompt(self, name):
        def answer(_parent, *arguments, **_):
            self.asked[name].append(arguments)
            return self.get(name)

        return answer


@pytest.fixture
def answers(monkeypatch):
    answers = Answers()
    names = "files_to_open file_to_write ask_to_save ask_to_recover may_replace ask_pixels ask_name"
    for name in [*names.split(), "about", "ask_quality", "ask_about_conflict", "may_lose"]:
        monkeypatch.setattr(prompts, name, answers.prompt(name))
    return answers


@pytest.fixture
def launch(themed, qtbot, tmp_path, answers):
    """Opens windows that share their settings, and fails the test if one leaves a thread."""
    windows, threads = [], set(threading.enumerate())

    def launch():
        settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
        window = MainWindow(settings, tmp_path / "data")
        windows.append(window)
        window.resize(1280, 720)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return User(window, qtbot, tmp_path)

    yield launch
    answers["ask_to_save"] = prompts.Answer.NO
    for window in windows:
        assert window.close()
        assert not any(thread.isRunning() for thread in window.findChildren(QThread))
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # Python lists a QThread that has asked for its name as a dummy, for ever.
    assert not [each for each in set(threading.enumerate()) - threads if not each.daemon]


@pytest.fixture
def picture():
    return grain((96, 128))


@pytest.fixture
def user(gate, launch, picture):
    """At a window with the puppets for methods, and a small picture open."""
    user = launch()
    user.open(picture)
    yield user
    gate.open()


@pytest.fixture
def masked(user):
    """With a square hole from (40, 30) to (60, 50)."""
    user.mark_box(40, 30, 60, 50)
    return user
