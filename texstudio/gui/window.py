"""The main window. It builds the parts, connects them, and shuts them down."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from texstudio.gui.bench.commands import bench_commands, examples_menu
from texstudio.gui.bench.comparison import Comparison
from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.commands.editing import edit_commands, retouch_commands
from texstudio.gui.commands.files import FileCommands, dropped_paths
from texstudio.gui.commands.geometry import geometry_commands
from texstudio.gui.commands.linking import link_commands
from texstudio.gui.commands.materials import engine_menu
from texstudio.gui.commands.menus import SEQUENCE_MENU, menus
from texstudio.gui.commands.painting import MaskCommands, tool_commands
from texstudio.gui.commands.running import result_commands, run_commands, task_commands
from texstudio.gui.commands.selecting import selection_commands
from texstudio.gui.commands.sequence import SequenceCommands
from texstudio.gui.commands.viewing import view_commands
from texstudio.gui.dialogs import prompts
from texstudio.gui.panels.banner import Banner
from texstudio.gui.panels.status import StatusBar
from texstudio.gui.panels.welcome import Welcome
from texstudio.gui.storage.autosave import Autosave
from texstudio.gui.storage.reel import Reel
from texstudio.gui.storage.store import Store
from texstudio.gui.studio import Studio
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.workbench import Workbench
from texstudio.gui.worker import Worker

TITLE = "Texture Studio"


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, data_folder: Path) -> None:
        super().__init__()
        self.studio = studio = Studio(settings, self)
        view, controller, notices = studio.view, studio.controller, studio.notices
        self._settings = settings
        self.store = Store(view, controller, notices, settings, data_folder)
        self.autosave = Autosave(view.document, studio.tuning, self.store, data_folder / "recovery")
        self.drawing_worker = Worker(self)
        self.canvas = Canvas(studio.toolbox, notices, self.drawing_worker)
        self.files = FileCommands(view, studio.tuning, controller, self.store, self)
        self.reel = Reel(view, controller, self.store)
        self._sequence = SequenceCommands(
            self.reel, view, studio.tuning, controller, self.store, self
        )
        self.files.may_discard_sequence = self._sequence.may_discard
        self.commands = Commands(studio.document, notices, self)
        self.comparison = Comparison(view, controller, studio.playback)
        self.comparison.changed.connect(self.commands.refresh)
        self._build_menus()
        for signal in (studio.toolbox.changed, studio.playback.changed, controller.live_changed):
            signal.connect(self.commands.refresh)
        self.reel.changed.connect(self._follow_reel)
        self._follow_reel()
        self.welcome = Welcome(self.store, self.commands)
        self.welcome.sample_chosen.connect(self.files.open_sample)
        self.welcome.file_chosen.connect(lambda path: self.files.open_paths([path]))
        self.workbench = Workbench(
            studio, self.reel, self.commands, self.comparison, self.canvas, self.drawing_worker
        )
        self.banner = Banner(studio.notices)
        self._pages = QStackedWidget()
        self.setCentralWidget(
            self._pages
        )  # First, since Qt styles a page anew for each new parent.
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workbench)
        self.status = StatusBar(studio.toolbox, studio.warm_up, self.store, self.canvas)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        studio.document.opened.connect(self._switch_page)
        studio.document.changed.connect(self._retitle)
        self.store.changed.connect(self._retitle)
        self._restore_layout()
        self.store.close()

    def offer_recovery(self) -> bool:
        """Offer any work that a crash left behind, and return whether the user took it."""
        while copy := self.autosave.newest_crash_copy():
            answer = prompts.ask_to_recover(self, copy.time)
            if answer is prompts.Answer.YES:
                self.autosave.recover(copy)
            if answer is not prompts.Answer.NO:
                return answer is prompts.Answer.YES
            copy.discard()
        return False

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self._save_layout()
        self.hide()  # A kernel that is being compiled cannot be stopped, only waited for.
        self.studio.controller.shut_down()
        self.studio.warm_up.worker.shut_down()
        self.reel.stop()
        self.store.worker.shut_down()
        self.autosave.shut_down()
        for worker in self.findChildren(Worker):
            worker.shut_down()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_paths(event.mimeData()) or event.mimeData().hasImage():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_data(event.mimeData())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._hold(event, held=True)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._hold(event, held=False)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and not self.isActiveWindow():
            # The keys will be released in another window.
            self.canvas.hold_hand(False)
            self.studio.view.set(original=False)

    def _hold(self, event: QKeyEvent, *, held: bool) -> None:
        if event.isAutoRepeat():
            return
        if event.key() == Qt.Key.Key_Space:
            self.canvas.hold_hand(held)
        elif event.key() == Qt.Key.Key_Backslash:
            self.studio.view.set(original=held)

    def _build_menus(self) -> None:
        studio, store = self.studio, self.store
        view, tuning, controller = studio.view, studio.tuning, studio.controller
        handlers = {
            **self.files.handlers(),
            **self._sequence.handlers(self.files),
            **edit_commands(view, tuning, controller, store),
            **retouch_commands(view, tuning, controller, studio.retouch_edits),
            **tool_commands(studio.toolbox),
            **selection_commands(studio.toolbox, self._settings, self),
            **MaskCommands(studio.toolbox, store, self).handlers(),
            **task_commands(view, tuning, studio.presets, controller, self),
            **run_commands(view, tuning, controller, studio.notices),
            **result_commands(view, studio.playback, controller),
            **geometry_commands(view),
            "examples": examples_menu(self.comparison, store, self.files.may_discard, self),
            "export_engine": engine_menu(view, store, self),
            **link_commands(view, tuning, store, self),
            **bench_commands(studio, self.comparison, lambda: self.workbench.heat, store, self),
            **view_commands(view, self.canvas, self),
        }
        for title, items in menus(studio.toolbox.tools).items():
            self.commands.fill(menu := self.menuBar().addMenu(title), items, handlers)
            if title == SEQUENCE_MENU:
                self._sequence_menu = menu.menuAction()

    def _follow_reel(self) -> None:
        self._sequence_menu.setVisible(bool(self.reel.frames))
        self.commands.refresh()

    def _switch_page(self) -> None:
        is_open = self.studio.document.is_open
        page = self.workbench if is_open else self.welcome
        self._pages.setCurrentWidget(page)
        self.banner.move_to((self.workbench.sidebar if is_open else self.welcome).messages)
        self.setFocusProxy(page)
        page.setFocus()

    def _retitle(self) -> None:
        name = self.store.title.replace("[*]", "[*][*]")  # Qt puts its unsaved mark at each [*].
        self.setWindowTitle(f"{name}[*] – {TITLE}" if name else f"{TITLE}[*]")
        self.setWindowModified(self.studio.document.is_modified)

    def _restore_layout(self) -> None:
        settings = self._settings
        geometry, panes = settings.value("layout/window"), settings.value("layout/panes")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() * 0.94))
        if isinstance(panes, QByteArray):
            self.workbench.restoreState(panes)
        self.workbench.sidebar.parameters.fold.setChecked(
            bool(settings.value("layout/advanced", False, bool))
        )
        self.studio.view.set(results=bool(settings.value("layout/results", True, bool)))

    def _save_layout(self) -> None:
        settings = self._settings
        settings.setValue("layout/window", self.saveGeometry())
        settings.setValue("layout/panes", self.workbench.saveState())
        settings.setValue("layout/advanced", self.workbench.sidebar.parameters.fold.isChecked())
        settings.setValue("layout/results", self.studio.view.options.results)
