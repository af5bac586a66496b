"""Frame times and stalls of the window on a 24-megapixel photo.

    python -m benchmarks.window [FOLDER]

The photo is the folder's first picture, or a sample, repeated to 6000×4000. With no display, set
QT_QPA_PLATFORM=offscreen. A frame is one pointer event and the painting that it causes.
Rows marked CPU leave out the time that other programs take.
"""

import argparse
import gc
import math
import resource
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
from texstudio.files.project.contents import Contents
from texstudio.gui.app import create_app
from texstudio.gui.tools.heal import HEAL
from texstudio.gui.window import MainWindow
from texstudio.project import shapes
from texstudio.records.marks import MASK, PackedMarks
from texstudio.resources import SAMPLES

LARGE, SMALL = (4000, 6000), (512, 512)
FRAMES = 150
REST_MILLISECONDS = 300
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
        self.studio.controller.open(Contents(("photo.png",), (picture,), PackedMarks.of(marks)))
        self.settle()

    def settle(self) -> None:
        self.studio.runner.worker.finish()
        self.studio.healer.worker.finish()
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

    def longest_stall(self, action: Callable[[], object]) -> tuple[float, float]:
        """The longest gap between ticks of a 2 ms timer, by the clock and in the UI's CPU time."""
        ticks = []

        def tick() -> None:
            ticks.append((time.perf_counter(), time.thread_time()))

        timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(tick)
        timer.start()
        tick()
        action()
        self.settle()
        tick()
        self.rest()
        return tuple(np.diff(ticks, axis=0).max(axis=0))

    def rest(self) -> None:
        """Let the window go on for as long as a hand takes to reach the next spot."""
        loop = QEventLoop()
        QTimer.singleShot(REST_MILLISECONDS, loop.quit)
        loop.exec()

    def dab(self, x: int, y: int) -> tuple[float, float]:
        """From the pen lifting until the healed spot is painted, by the clock and in CPU time."""
        place = self.canvas.viewport.to_widget(QPointF(x, y))
        press, lift = (
            QMouseEvent(kind, place, place, Button.LeftButton, Button.LeftButton, NO_KEYS)
            for kind in (Type.MouseButtonPress, Type.MouseButtonRelease)
        )
        QApplication.sendEvent(self.canvas, press)
        QApplication.processEvents()
        before = self.canvas.picture.renderer.surface.scene.base
        start = time.perf_counter(), time.process_time()
        QApplication.sendEvent(self.canvas, lift)
        self.settle()
        self.canvas.repaint()
        assert self.canvas.picture.renderer.surface.scene.base is not before
        return time.perf_counter() - start[0], time.process_time() - start[1]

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


def report_both(name: str, pairs: list[tuple[float, float]]) -> None:
    clock, cpu = zip(*pairs, strict=True)
    report(name, clock)
    report("    CPU", cpu)


def measure_frames(bench: Bench, _repeats: int) -> None:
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
        fills, keeps = [], []
        for _ in range(repeats):
            fills.append(bench.longest_stall(bench.studio.controller.run))
            keeps.append(bench.longest_stall(bench.studio.controller.keep))
            bench.studio.controller.undo()
            bench.settle()
        report_both(f"Longest stall filling {name}", fills)
        report_both(f"Longest stall keeping {name}", keeps)


def measure_healing(bench: Bench, repeats: int) -> None:
    bench.open(LARGE)
    bench.studio.toolbox.choose(HEAL)
    bench.studio.toolbox.set(size=40)
    bench.dab(100, 100)
    waits, stalls, copies = [], [], []
    for x, y in np.random.default_rng(0).integers(200, 3800, (5 * repeats, 2)).tolist():
        stalls.append(bench.longest_stall(lambda x=x, y=y: waits.append(bench.dab(x, y))))
        start = time.perf_counter(), time.thread_time()
        bench.studio.document.maps[0].copy()
        copies.append((time.perf_counter() - start[0], time.thread_time() - start[1]))
    report_both("Pen lift to a healed 40-pixel spot on screen", waits)
    report_both("Longest stall healing it", stalls)
    report_both("For scale: one copy of the photo", copies)


def measure_retouches(bench: Bench, repeats: int) -> None:
    """300 retouches: heals of 40 pixels, and every thirtieth a fill of 400."""
    bench.open(LARGE)
    studio, document = bench.studio, bench.studio.document
    places = np.random.default_rng(0).integers(0, (3500, 5500), (300, 2)).tolist()
    for number, (top, left) in enumerate(places):
        side = 40 if number % 30 else 400
        healer = studio.controller.begin_healing("Heal")
        healer.paint([shapes.rectangle((left, top), (left + side, top + side), LARGE)])
        healer.end()
    bench.settle()
    assert len(document.retouches) == len(places)
    edits = {"Hide": studio.retouch_edits.toggle, "Delete": studio.retouch_edits.delete}
    for name, edit in edits.items():
        waits = []
        for retouch in document.retouches[: 150 * repeats : 15]:
            document.select(retouch)
            bench.settle()
            start = time.perf_counter(), time.process_time()
            edit()
            bench.settle()
            bench.canvas.repaint()
            waits.append((time.perf_counter() - start[0], time.process_time() - start[1]))
            studio.controller.undo()
        report_both(f"{name} one of 300 retouches, on screen", waits)
    print(
        f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB on Linux"
    )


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


MEASURES = {
    "frames": measure_frames,
    "answers": measure_answers,
    "stalls": measure_stalls,
    "healing": measure_healing,
    "retouches": measure_retouches,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=MEASURES)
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
        for name in arguments.only or MEASURES:
            window.studio.tuning.set_method(window.studio.tuning.task.method().name)
            MEASURES[name](bench, arguments.repeats)
        window.store.close()
        window.close()


if __name__ == "__main__":
    main()
