"""The crop tool."""

import numpy as np
from PySide6.QtGui import QPainterPath

from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.gui.tools.selections import dragged_rectangle
from texstudio.numerics.arrays import Ints

_SMALLEST_SIDE = 2


class CropGesture(Gesture):
    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._controller, self._view = toolbox.controller, toolbox.view

    def outline(self) -> QPainterPath:
        return dragged_rectangle(self.samples)

    def release(self) -> None:
        rect = self.outline().boundingRect().toRect()
        height, width = self._view.document.shape
        rows = self._lines(rect.top(), rect.height(), height)
        columns = self._lines(rect.left(), rect.width(), width)
        # A result of another size may have come on view during the drag.
        if self._view.fits_marks and min(len(rows), len(columns)) >= _SMALLEST_SIDE:
            self._controller.reframe("crop", rows, columns)

    def _lines(self, first: int, count: int, size: int) -> Ints:
        """In the tiled view, a crop may cross the seam."""
        if self._view.document.wraps:
            return np.arange(first, first + min(count, size)) % size
        return np.arange(max(first, 0), min(first + count, size))


_HINT = "Drag out the part to keep. Every map of a material is cropped."
CROP = Tool("crop", "Crop", "Shift+M", "crop", _HINT, CropGesture, paints=0)
