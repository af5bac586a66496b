"""Steps through and replays the timeline of the run on view."""

from PySide6.QtCore import QObject, QTimer, Signal

from texstudio.gui.model.runner import Runner

_WHOLE_MILLISECONDS = 3000
_FRAME_MILLISECONDS = (20, 400)


def frame_milliseconds(frames: int) -> int:
    """A replay takes about three seconds, however many frames it has."""
    return min(max(_WHOLE_MILLISECONDS // frames, _FRAME_MILLISECONDS[0]), _FRAME_MILLISECONDS[1])


class Playback(QObject):
    changed = Signal()

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner)
        self._runner = runner
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        runner.stepped.connect(self._timer.stop)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def go_to(self, index: int) -> None:
        self._timer.stop()
        if frames := self._runner.frames:
            self._runner.scrub(min(max(index, 0), len(frames) - 1))

    def move(self, frames: int) -> None:
        self.go_to(self._runner.position + frames)

    def play(self, playing: bool) -> None:
        frames = self._runner.frames
        if playing and frames:
            self.go_to((self._runner.position + 1) % len(frames))
            self._timer.start(frame_milliseconds(len(frames)))
        else:
            self._timer.stop()
        self.changed.emit()

    def _advance(self) -> None:
        runner = self._runner
        if runner.position + 1 < len(runner.frames):
            runner.scrub(runner.position + 1)
        else:
            self.play(False)
