"""Steps through and replays the timeline of the run on view."""

from PySide6.QtCore import QObject, QTimer, Signal

from texstudio.gui.model.runs.runner import Runner

_WHOLE_MILLISECONDS = 3000
_FRAME_MILLISECONDS = (20, 400)
_SLOW_MILLISECONDS = 500


def frame_milliseconds(frames: int) -> int:
    """A replay takes about three seconds, however many frames it has."""
    return min(max(_WHOLE_MILLISECONDS // frames, _FRAME_MILLISECONDS[0]), _FRAME_MILLISECONDS[1])


class Playback(QObject):
    changed = Signal()

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner)
        self._runner = runner
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self.is_slow = False

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def go_to(self, index: int) -> None:
        self._timer.stop()
        self._show(index)

    def move(self, frames: int) -> None:
        self.go_to(self._runner.position + frames)

    def play(self, playing: bool, *, slowly: bool = False) -> None:
        """A replay ends at the newest frame. Slow play goes on, for as long as the run does."""
        runner, self.is_slow = self._runner, slowly
        if playing and (runner.frames or (slowly and runner.is_running)):
            self.go_to(runner.position + 1 if self._has_more else 0)
            pace = _SLOW_MILLISECONDS if slowly else frame_milliseconds(len(runner.frames))
            self._timer.start(pace)
        else:
            self._timer.stop()
        self.changed.emit()

    @property
    def _has_more(self) -> bool:
        runner = self._runner
        return runner.position + 1 < len(runner.frames) or (self.is_slow and runner.is_running)

    def _show(self, index: int) -> None:
        """Past the newest frame of a run in progress, the next iteration is computed."""
        runner = self._runner
        if index >= len(runner.frames) and runner.is_running:
            runner.advance()
        elif runner.frames:
            runner.scrub(min(max(index, 0), len(runner.frames) - 1))

    def _tick(self) -> None:
        runner = self._runner
        if self._has_more and (runner.is_paused or not runner.is_running):
            self._show(runner.position + 1)
        else:
            self.play(False)
