"""Builds the window's state. Only the window and its workbench see all of it."""

from PySide6.QtCore import QObject, QSettings

from texstudio.gui.model.controller import Controller
from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.presets import Presets
from texstudio.gui.model.retouch_edits import RetouchEdits
from texstudio.gui.model.runs.playback import Playback
from texstudio.gui.model.runs.runner import Runner
from texstudio.gui.model.runs.warm_up import WarmUp
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.tools.registry import TOOLS


class Studio(QObject):
    """Each part knows only those made before it, and its signals go only to those made after."""

    def __init__(self, settings: QSettings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.notices = Notices(self)
        self.document = Document(self)
        self.tuning = Tuning(self)
        self.presets = Presets(self.tuning, settings)
        self.runner = Runner(self.document, self.notices)
        self.playback = Playback(self.runner)
        self.warm_up = WarmUp(self.runner)
        self.healer = Healer(self.document, self.notices)
        self.view = View(self.document, self.runner, self.healer)
        self.controller = Controller(
            self.document, self.tuning, self.runner, self.healer, self.notices
        )
        self.retouch_edits = RetouchEdits(self.document, self.healer, self.controller)
        self.toolbox = Toolbox(TOOLS, self.tuning, self.view, self.controller)
