"""Frame times and stalls of the window on a 24-megapixel photo.

    python -m benchmarks.window [FOLDER]

The photo is the folder's first picture, or a sample, repeated to 6000×4000. With no display, set
QT_QPA_PLATFORM=offscreen. A frame is one pointer event and the painting that it causes.
"""

import argparse
import gc
import math
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, QSettings, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from texstudio import Picture, load
from texstudio.files.formats import SUFFIXES
from texstudio.files.project import Project
from texstudio.files.project_marks import MASK, PackedMarks
from texstudio.gui.app import create_app
from texstudio.gui.window import MainWindow
from texstudio.resources import SAMPLES

LARGE, SMALL = (4000, 6000), (512, 512)
FRAMES = 150
Type, Button = QEvent.Type, Qt.MouseButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


class Bench:
    def __init__(self, window: MainWindow, texture: np.ndarray) -> None:
        self.window, self.studio, self.canvas = window, window.studio, window.canvas
        self.texture = texture

    def open(self, shape: tuple[int, int], holes: Iterable[tuple[int, int, int]] = ()) -> None:
        """``holes`` are squares: top, left and side."""
        rows, columns = (
            np.arange(side) % own for side, own in zip(shape, self.texture.shape, strict=False)
        )
        marks = np.zeros(shape, np.uint8)
        for top, left, side in holes:
            marks[top : top + side, left : left + side] = MASK
        picture = Picture(self.texture[rows][:, columns])
        self.studio.controller.open(Project(("photo.png",), (picture,), PackedMarks.of(marks)))
        self.settle()

    def settle(self) -> None:
        self.studio.runner.worker.finish()
        self.window.drawing_worker.finish()
        QApplication.processEvents()

    def frames(self, events: Iterable[QEvent]) -> list[float]:
        """In the UI thread's own CPU time, which other programs do not inflate."""
        times = []
        for event in events:
            start = time.thread_time()
            QApplication.sendEvent(self.canvas, event)
            QApplication.processEvents()
            times.append(time.thread_time() - start)
        return times

    def drag(self, button: Button, reach: float) -> Iterable[QEvent]:
        centre = self.canvas.viewport.centre
        kinds = [Type.MouseButtonPress, *[Type.MouseMove] * FRAMES, Type.MouseButtonRelease]
        for frame, kind in enumerate(kinds):
            place = centre + QPointF(1.5 * math.sin(frame / 11), math.sin(frame / 7)) * reach
            changed = Button.NoButton if kind == Type.MouseMove else button
            yield QMouseEvent(kind, place, place, changed, button, NO_KEYS)

    def wheel(self) -> Iterable[QEvent]:
        place = self.canvas.viewport.centre
        for frame in range(FRAMES):
            turn = QPoint(0, -120 if frame // 25 % 2 else 120)
            yield QWheelEvent(
                place,
                place,
                QPoint(),
                turn,
                Button.NoButton,
                NO_KEYS,
                Qt.ScrollPhase.NoScrollPhase,
                False,
            )

    def longest_stall(self, action: Callable[[], object]) -> float:
        """The longest gap, by the clock, between ticks of a 2 ms timer until all is drawn."""
        ticks = [time.perf_counter()]
        timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start()
        action()
        self.settle()
        return float(np.diff([*ticks, time.perf_counter()]).max())

    def first_frame(self) -> float:
        """From Run until the first iteration has been painted."""
        self.studio.controller.show(None)
        self.settle()
        loop, renderer = QEventLoop(), self.canvas.picture.renderer
        renderer.redrawn.connect(loop.quit)
        start = time.perf_counter()
        self.studio.controller.run_with_new_seed()
        loop.exec()
        self.canvas.repaint()
        seconds = time.perf_counter() - start
        renderer.redrawn.disconnect(loop.quit)
        return seconds

    def stop(self) -> float:
        start = time.perf_counter()
        self.studio.runner.stop()
        self.window.repaint()
        return time.perf_counter() - start


def report(name: str, seconds: list[float]) -> None:
    median, slow, worst = 1000 * np.percentile(seconds, [50, 95, 100])
    print(f"{name:44}{median:8.1f}{slow:8.1f}{worst:8.1f}")


def measure_frames(bench: Bench) -> None:
    bench.open(LARGE)
    for view, set_view in (("fitted", bench.canvas.fit), ("100%", lambda: bench.canvas.zoom_to(1))):
        set_view()
        report(f"Brush, {view}", bench.frames(bench.drag(Button.LeftButton, 300)))
        report(f"Pan, {view}", bench.frames(bench.drag(Button.MiddleButton, 100)))
    bench.canvas.fit()
    report("Zoom", bench.frames(bench.wheel()))


def measure_stalls(bench: Bench, repeats: int) -> None:
    specks = np.random.default_rng(0).integers(0, (3990, 5990), (500, 2)).tolist()
    for name, holes in {
        "a 600-pixel hole": [(1700, 2700, 600)],
        "500 specks": [(top, left, 8) for top, left in specks],
    }.items():
        bench.open(LARGE, holes)
        report(
            f"Longest stall filling {name}",
            [bench.longest_stall(bench.studio.controller.run) for _ in range(repeats)],
        )
    report("Stall keeping that fill", [bench.longest_stall(bench.studio.controller.keep)])


def measure_answers(bench: Bench, repeats: int) -> None:
    bench.open(SMALL, [(210, 210, 90)])
    all_stops: list[float] = []
    for method in bench.studio.tuning.task.methods:
        bench.studio.tuning.set_method(method)
        bench.studio.controller.run()
        bench.settle()
        firsts, stops = zip(
            *((bench.first_frame(), bench.stop()) for _ in range(repeats)), strict=True
        )
        report(f"First frame at 512×512, {method}", firsts)
        all_stops += stops
    report("Stop", all_stops)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.iterdir()) if arguments.folder else [SAMPLES[1].picture]
    texture = load(next(path for path in paths if path.suffix.lower() in SUFFIXES)).pixels
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        window = MainWindow(
            QSettings(f"{scratch}/settings.ini", QSettings.Format.IniFormat), Path(scratch)
        )
        window.resize(1920, 1080)
        window.show()
        gc.freeze()
        bench = Bench(window, texture)
        print(f"{'Milliseconds':44}{'median':>8}{'95%':>8}{'worst':>8}")
        measure_frames(bench)
        measure_answers(bench, arguments.repeats)
        window.studio.tuning.set_method(window.studio.tuning.task.method().name)
        measure_stalls(bench, arguments.repeats)
        window.store.close()
        window.close()


if __name__ == "__main__":
    main()
