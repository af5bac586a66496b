"""Small stills of a scene: thumbnails, cells of a contact sheet, frames of an animation."""

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QImage

from texstudio.gui import theme
from texstudio.gui.display.surface import Scene
from texstudio.numerics.arrays import Array, Box
from texstudio.numerics.regions import box_shape
from texstudio.project.results import Result
from texstudio.records.findings import FoundMask
from texstudio.records.marks import MASK
from texstudio.tasks.contract import Gives

_CONTEXT = 1.5
_MIN_SIDE = 96
_TEXTURE_SIDE = 512


def as_image(colours: Array) -> QImage:
    colours = np.ascontiguousarray(colours)
    height, width = colours.shape
    return QImage(colours.data, width, height, QImage.Format.Format_ARGB32_Premultiplied).copy()


def focus_box(result: Result | None, scene: Scene, aspect: float) -> Box:
    """The part to judge a result by, about ``aspect`` times as wide as it is high."""
    shape = scene.base.shape[:2]
    centre, extent = np.divide(shape, 2), np.array(shape, float)
    if result and result.is_fill:
        hole = result.hole_box
        centre = np.array([(side.start + side.stop) / 2 for side in hole])
        extent = np.maximum(np.multiply(box_shape(hole), _CONTEXT), _MIN_SIDE)
    elif result and result.task and result.task.gives in (Gives.TEXTURE, Gives.MASK):
        extent = np.minimum(extent, _TEXTURE_SIDE)
    height = min(max(extent[0], extent[1] / aspect), shape[0], shape[1] / aspect)
    size = np.rint([height, height * aspect]).clip(1, shape).astype(int)
    top, left = np.rint(centre - size / 2).clip(0, shape - size).astype(int).tolist()
    return slice(top, top + int(size[0])), slice(left, left + int(size[1]))


def pixels_in(scene: Scene, down: slice, across: slice) -> Array:
    """Part of the scene's map. The slices may have a stride."""
    pixels = scene.base[down, across].copy()
    for change in scene.step.changes:
        rows, off_row = np.divmod(change.rows - down.start, down.step or 1)
        columns, off_column = np.divmod(change.columns - across.start, across.step or 1)
        taken = ((off_row | off_column) == 0) & (rows >= 0) & (columns >= 0)
        taken &= (rows < pixels.shape[0]) & (columns < pixels.shape[1])
        pixels[rows[taken], columns[taken]] = change.values[scene.map_index][taken]
    return pixels


def snapshot(scene: Scene, box: Box, longest: int) -> QImage:
    """Render a box at most ``longest`` pixels wide or high, reading only the pixels needed."""
    stride = max(max(box_shape(box)) // (2 * longest), 1)
    down, across = (slice(side.start, side.stop, stride) for side in box)
    colours = scene.transform.colours(pixels_in(scene, down, across))
    if isinstance(found := scene.step.finding, FoundMask):
        colours[found.mask[down, across]] = QColor(theme.MARK_COLOURS[MASK]).rgb()
    image = as_image(scene.segments.tint(colours, down, across) if scene.segments else colours)
    if max(colours.shape) <= longest:
        return image
    mode = Qt.AspectRatioMode.KeepAspectRatio
    return image.scaled(longest, longest, mode, Qt.TransformationMode.SmoothTransformation)


def thumbnail(result: Result | None, scene: Scene, size: QSize) -> QImage:
    box = focus_box(result, scene, size.width() / size.height())
    return snapshot(scene, box, max(size.width(), size.height()))
