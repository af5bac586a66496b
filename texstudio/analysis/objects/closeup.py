"""The part of a picture that selection looks at, scaled so that any photo costs the same."""

import math
from functools import cached_property
from itertools import compress

import numpy as np

from texstudio.analysis.objects.sam import SIDE, Embedding, Sam
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Mask, Shape
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    box_within,
    dilate,
    grow_box,
    shift_box,
)
from texstudio.numerics.stamps import Stamp
from texstudio.records.picture import Picture, channel_count, has_transparency, missing, white

_LONGEST_SIDE = 576


class Closeup:
    """A crop as 8-bit RGB, with its embedding. Its masks have the shape of its ``pixels``."""

    def __init__(self, picture: Picture, box: Box, network: Sam | None) -> None:
        self.box, self.network = box, network
        scale = min(_LONGEST_SIDE / max(box_shape(box)), 1)
        height, width = (max(round(side * scale), 1) for side in box_shape(box))
        self.shape = height, width
        self.pixels = _as_rgb(picture, box, self.shape)
        (down, across), (rows, columns) = box, picture.pixels.shape[:2]
        self._goes_on = down.start > 0, down.stop < rows, across.start > 0, across.stop < columns

    @cached_property
    def lab(self) -> Floats:
        return cv2.cvtColor(self.pixels / np.float32(255), cv2.COLOR_RGB2Lab)

    @cached_property
    def embedding(self) -> Embedding:
        assert self.network
        return self.network.encode(resized(self.pixels, (SIDE, SIDE)))

    def cuts(self, mask: Mask) -> bool:
        """Return whether ``mask`` reaches an edge beyond which the picture goes on."""
        edges = mask[0], mask[-1], mask[:, 0], mask[:, -1]
        return any(edge.any() for edge in compress(edges, self._goes_on))

    def from_picture(self, stamp: Stamp) -> Mask:
        """Return every pixel that ``stamp`` touches, so that a click or a thin line survives."""
        part = grow_box(box_within(stamp.box, self.box), 0, box_shape(self.box))
        mask = np.zeros(self.shape, bool)
        if min(box_shape(part)) > 0:
            covered = stamp.within(shift_box(part, self.box[0].start, self.box[1].start))
            scaled = _scaled_box(part, box_shape(self.box), self.shape)
            mask[scaled] = resized(covered, box_shape(scaled)) > 0
        return mask

    def to_picture(self, mask: Mask) -> Stamp:
        part = grow_box(bounding_box(mask), 1, mask.shape)
        box = _scaled_box(part, self.shape, box_shape(self.box))
        covered = resized(mask[part], box_shape(box)) > 127
        return Stamp(shift_box(box, self.box[0].start, self.box[1].start), covered)

    def likeness_to_rim(self, mask: Mask) -> Floats:
        """Return how much each pixel is like those just outside ``mask``, from -1 to 1."""
        touched = resized(mask, self.embedding.coarse.shape[:2]) > 40
        rim = dilate(touched, 2) & ~touched
        return self.likeness(rim if rim.any() else np.ones_like(rim))

    def likeness(self, cells: Mask) -> Floats:
        """Compare each place with the fifth of ``cells`` that is most like it."""
        features = self.embedding.coarse - self.embedding.coarse.mean(axis=(0, 1))
        features /= np.linalg.norm(features, axis=2, keepdims=True)
        closest = np.sort(features @ features[cells].T)[..., -max(cells.sum() // 5, 1) :]
        return resized(closest.mean(axis=-1), self.shape)


def resized(values: Array, shape: Shape) -> Array:
    """Resample. A mask becomes how much of each pixel it covers, from 0 to 255."""
    values = values * np.uint8(255) if values.dtype == bool else values
    is_smaller = shape[0] * shape[1] < values.shape[0] * values.shape[1]
    interpolation = cv2.INTER_AREA if is_smaller else cv2.INTER_LINEAR
    return cv2.resize(values, shape[::-1], interpolation=interpolation)


def _scaled_box(box: Box, old: tuple[int, ...], new: Shape) -> Box:
    down, across = (
        slice(side.start * after // before, math.ceil(side.stop * after / before))
        for side, before, after in zip(box, old, new, strict=True)
    )
    return down, across


def _as_rgb(picture: Picture, box: Box, shape: Shape) -> Array:
    """Deep pictures are stretched to their own range, since they may be dark, HDR or heights."""
    step = max(box_shape(box)[0] // shape[0] // 2, 1)  # Four samples a pixel are enough.
    crop = picture.with_pixels(np.atleast_3d(picture.pixels[box][::step, ::step]))
    colours = crop.pixels[..., :3] if channel_count(crop.pixels) >= 3 else crop.pixels[..., [0] * 3]
    if colours.dtype != np.uint8:
        is_real = np.isfinite(colours).all(axis=2) & ~missing(crop)
        low, high = np.percentile(colours[is_real], (0.1, 99.9)) if is_real.any() else (0, 1)
        levels = (np.where(is_real[..., None], colours, low) - low) / (high - low or 1)
        exponent = 1 / 2.2 if picture.gamma == 1 else 1
        colours = (255 * levels.clip(0, 1) ** exponent).round().astype(np.uint8)
    if has_transparency(picture):
        opacity = np.nan_to_num(crop.pixels[..., -1:] / np.float32(white(crop.pixels))).clip(0, 1)
        colours = (colours * opacity + 128 * (1 - opacity)).astype(np.uint8)
    return resized(np.ascontiguousarray(colours), shape)
