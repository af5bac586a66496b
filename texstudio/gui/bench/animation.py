"""Exports the run on view as an animation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from texstudio.files.atomic import atomic_write
from texstudio.gui.bench import contents
from texstudio.gui.bench.comparison import ComparedRun, Comparison, describe_result
from texstudio.gui.bench.exporting import ask_for_path, photograph, unseen_board
from texstudio.gui.bench.panels import Arrangement, Panel
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import focus_box
from texstudio.gui.model.runs.playback import frame_milliseconds
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import button, check_box, progress_bar, sentence_case
from texstudio.gui.widgets.layout import column, row
from texstudio.jobs.sheets import outlined
from texstudio.numerics.arrays import Array, Box
from texstudio.project.results import Result
from texstudio.project.shapes import whole_box

ANIMATIONS = {"GIF": (".gif",), "WebP": (".webp",), "PNG": (".png", ".apng")}
_MOST_FRAMES = 50
_LAST_FRAME_MILLISECONDS = 1500
_SIDE = 400


class AnimationDialog(QDialog):
    def __init__(self, comparison: Comparison, store: Store, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Animation")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._comparison, self._store = comparison, store
        self._frames = comparison.view.runner.frames
        last = self._frames[-1]
        self.crop, self.outline = check_box("Crop to the hole"), check_box("Outline the hole")
        self.counter, self.curve = check_box("Count the iterations"), check_box("Draw the curve")
        boxes = self.crop, self.outline, self.counter, self.curve
        applies = last.is_fill, last.is_fill, True, bool(self._charts(last))
        for box, is_possible in zip(boxes, applies, strict=True):
            box.setEnabled(is_possible)
            box.setChecked(is_possible)
        self.export, cancel, self._bar = (
            button("Export…", "primary"),
            button("Cancel"),
            progress_bar(),
        )
        self.export.setDefault(True)
        self.export.clicked.connect(self._export)
        cancel.clicked.connect(self.reject)
        buttons = row(None, cancel, self.export)
        self.setLayout(column(*boxes, self._bar, buttons, spacing=10, margins=(18,) * 4))

    def _export(self) -> None:
        with self._store.notices.catching():
            if path := ask_for_path(self, self._store, "Export Animation", "run", ANIMATIONS):
                self._store.write(path, partial(_save, self._draw()))
        self.accept()

    def _draw(self) -> list[Image.Image]:
        """Of a long run, take the early frames more closely, since most happens there."""
        frames, images = self._frames, []
        if len(frames) > _MOST_FRAMES + 2:
            spread = np.linspace(0, 1, _MOST_FRAMES) ** 2 * (len(frames) - _MOST_FRAMES)
            frames = tuple(frames[index + round(skip)] for index, skip in enumerate(spread))
        scales = Arrangement(self._comparison.arrangement.logarithmic)
        with unseen_board([self._panels(frames[-1])], scales) as board:
            board.resize((1 + self.curve.isChecked()) * (_SIDE + 12), _SIDE + 100)
            for done, frame in enumerate(frames):
                board.show_panels([self._panels(frame)], ", ".join(describe_result(frames[-1])))
                board.settle()
                images.append(photograph(board))
                self._bar.setValue(self._bar.maximum() * done // len(frames))
                QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        return images

    def _panels(self, frame: Result) -> list[Panel]:
        scene = scene_of(self._comparison.view, frame)
        box = (
            focus_box(frame, scene, 1) if self.crop.isChecked() else whole_box(scene.base.shape[:2])
        )
        title = sentence_case(frame.step.status) * self.counter.isChecked()
        pane = contents.pane_of("frame", title, scene, box)

        def with_outline(box: Box, _: int) -> Array:
            image = Image.fromarray(contents.colours_in(scene, box, _SIDE // 2))
            return np.array(outlined(image, contents.hole_of(frame.marks)[box]))

        if self.outline.isChecked():
            pane = replace(pane, sample=with_outline)
        return [pane, *self._charts(frame)[: self.curve.isChecked()]]

    def _charts(self, frame: Result) -> list[Panel]:
        """The charts that are on view in the dock come first."""
        run = ComparedRun(1, self._frames[-1], frame, describe_result(self._frames[-1]))
        charts = contents.charts(self._comparison, [run], marks=True)
        return [
            *(e for panels in self._comparison.arrangement.shown([charts]) for e in panels),
            *charts,
        ]


def _save(images: Sequence[Image.Image], path: Path) -> None:
    kind = next(name for name, suffixes in ANIMATIONS.items() if path.suffix.lower() in suffixes)
    if kind == "GIF":  # With one palette and no dither, only what moves is stored, or flickers.
        ends = np.vstack([np.array(images[index]) for index in (0, len(images) // 2, -1)])
        palette = Image.fromarray(ends).quantize(255, Image.Quantize.FASTOCTREE, kmeans=1)
        images = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in images]
    durations = [frame_milliseconds(len(images))] * (len(images) - 1) + [_LAST_FRAME_MILLISECONDS]
    with atomic_write(path) as stream:
        options = {"append_images": images[1:], "duration": durations, "loop": 0, "quality": 90}
        images[0].save(stream, kind, save_all=True, **options)
