"""All that the window shows, and the rules that tie its parts together."""

from PySide6.QtCore import QObject, QSettings, QTimer, Signal

from texstudio.files.project import Project
from texstudio.files.project_marks import MASK, SCRIBBLES
from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.options import BRUSH_SIZES, Observed, Painting, Tool, Viewing, tool_targets
from texstudio.gui.model.playback import Playback
from texstudio.gui.model.presets import Presets
from texstudio.gui.model.results import Result
from texstudio.gui.model.runner import Runner
from texstudio.gui.model.tuning import Tuning, offered_tasks
from texstudio.gui.model.warm_up import warm_up
from texstudio.gui.worker import Errand, Worker
from texstudio.records.findings import Choice, Finding, Labels
from texstudio.tasks.registry import TASKS

_BRUSHES_ACROSS = 24


class Studio(QObject):
    changed = Signal()
    """Anything but a dab of paint or an iteration."""

    def __init__(self, settings: QSettings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings = settings
        self.notices = Notices(self)
        self.document = Document(self)
        self.tuning = Tuning(self)
        self.presets = Presets(self.tuning, settings)
        self.runner = Runner(self.document, self)
        self.playback = Playback(self.runner)
        self.painting = Observed(Painting(), self)
        self.viewing = Observed(Viewing(), self)
        self.is_live = False
        self._warmer = Worker(self)
        self._warming: Errand | None = None
        self._warm: set[tuple[str, str]] = set()
        self._task = self.tuning.task
        # Edits that come together, as a preset's do, start one run.
        self._rerun = QTimer(self, singleShot=True, interval=0)
        self._rerun.timeout.connect(self._run_live)
        self.tuning.edited.connect(self._rerun.start)
        self.document.painted.connect(self._rerun.start)
        self.runner.finished.connect(self._note_warm)
        self.runner.failed.connect(self.notices.fail)
        for part in (
            self.document,
            self.tuning,
            self.runner,
            self.playback,
            self.painting,
            self.viewing,
        ):
            part.changed.connect(self._settle)

    @property
    def on_view(self) -> Result | None:
        return self.runner.preview or self.document.shown

    @property
    def in_focus(self) -> Result | None:
        """What the panels report on: a run tells of itself before it has anything to show."""
        runner = self.runner
        if runner.is_running and not (runner.is_paused and runner.frames):
            return runner.recording.latest if runner.recording else None
        return self.on_view

    @property
    def finding(self) -> Finding | None:
        return self.on_view.step.finding if self.on_view else None

    @property
    def targets(self) -> tuple[int, ...]:
        return tool_targets(self.tuning.task.name, self.painting.now.tool)

    @property
    def shows_own_canvas(self) -> bool:
        """False while a result of another size is on view, which the marks do not lie on."""
        maps = self.document.step_of(self.on_view).base
        return bool(maps) and maps[0].shape[:2] == self.document.shape

    @property
    def may_be_compiling(self) -> bool:
        """Whether the chosen method has yet to run to its end, in the warm-up or for the user."""
        return (self.tuning.task.needs, self.tuning.method.name) not in self._warm

    def open(self, project: Project) -> None:
        self._rerun.stop()
        self.notices.cleared.emit()
        self.viewing.now = Viewing(results=self.viewing.now.results)
        self.document.open(project)
        self.tuning.set_task(offered_tasks()[0].name)
        if project.recipe:
            with self.notices.catching():
                self.tuning.adopt(project.recipe)
        size = max(min(self.document.shape) // _BRUSHES_ACROSS, BRUSH_SIZES[0])
        self.painting.set(tool=Tool.BRUSH, target=(*self.targets, MASK)[0], size=size)

    def obstacle(self) -> str:
        """What the user must do before the task can run."""
        task = self.tuning.task.name
        if not self.document.is_open:
            return "Open a picture first."
        if task == "inpaint" and not self.document.has(MASK):
            return "The mask is empty, so there is nothing to fill. Paint over what should go."
        if task == "segment" and sum(map(self.document.has, SCRIBBLES)) < 2:
            return "Scribble on at least two textures, each in a colour of its own."
        return ""

    def run(self) -> None:
        self._rerun.stop()
        if obstacle := self.obstacle():
            self.notices.hint(obstacle)
        else:
            self.notices.cleared.emit()
            self.runner.start(self.tuning.recipe)

    def run_with_new_seed(self) -> None:
        self.tuning.draw_seed()
        self.run()

    def set_live(self, live: bool) -> None:
        self.is_live = live
        self.changed.emit()
        if not self.on_view:
            self._rerun.start()

    def set_task(self, name: str) -> None:
        if name != self.tuning.task.name:
            self.show(None)
            self.tuning.set_task(name)

    def show(self, result: Result | None) -> None:
        """Bring back a result with its marks and settings, or show the picture alone."""
        self.runner.cancel()
        self.document.show(result)
        self._rerun.stop()
        if result:
            with self.notices.catching():
                self.tuning.adopt(result.recipe)

    def adopt(self, result: Result) -> None:
        """Take in a result that was made aside."""
        self.document.add(result)
        self.show(result)

    def take_over_choice(self) -> None:
        """Go on by hand from the method and parameters that ``auto`` chose."""
        if self.in_focus and isinstance(choice := self.in_focus.step.finding, Choice):
            with self.notices.catching():
                self.tuning.set_method(choice.method, choice.parameters)

    def keep(self) -> None:
        self.runner.use_preview()
        self.document.keep()
        self._rerun.stop()

    def undo(self) -> None:
        """A run that is going on is the last thing done, so it is the first undone."""
        if self.runner.is_running or self.runner.preview:
            self.runner.cancel()
        else:
            self.document.undo()
        self._rerun.stop()

    def redo(self) -> None:
        self.runner.cancel()
        self.document.redo()
        self._rerun.stop()

    def warm_up(self) -> None:
        # A method that fails here will say so when the user runs it.
        self._warming = self._warmer.stream(warm_up, self._warm.update, lambda _: None)

    def shut_down(self) -> None:
        self._rerun.stop()
        self.runner.cancel()
        self._warmer.shut_down()
        self.runner.worker.shut_down()

    def _note_warm(self, result: Result) -> None:
        self._warm.add((TASKS[result.recipe.task].needs, result.recipe.method))

    def _run_live(self) -> None:
        if not self.is_live:
            return
        if self.obstacle():
            self.runner.cancel()
        else:
            self.notices.cleared.emit()
            self.runner.start(self.tuning.recipe, draft=True)

    def _settle(self) -> None:
        """Bring the options in line with what has changed, then tell the widgets."""
        if self._warming:
            self._warming.set_paused(self.runner.is_running)
        if self.painting.now.tool is Tool.SEGMENT and not isinstance(self.finding, Labels):
            self.painting.set(tool=Tool.BRUSH)
        task_is_new, self._task = self.tuning.task is not self._task, self.tuning.task
        if self.targets and (task_is_new or self.painting.now.target not in self.targets):
            self.painting.set(target=self.targets[0])
        rival = self.viewing.now.rival
        if (rival and rival not in self.document.results) or not self.document.is_open:
            self.viewing.set(comparing=False, rival=None)
        self.changed.emit()
