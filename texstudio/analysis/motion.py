"""Motion between the frames of a sequence, and the cuts that divide it into shots.

Flow is OpenCV's implementation of Kroeger, Timofte, Dai and Van Gool, "Fast Optical Flow using
Dense Inverse Search".
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby, islice
from typing import Self, TypeVar

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Mask, Shape
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import bounding_box, box_shape, dilate, grow_box

_Item = TypeVar("_Item")
_PROXY_AREA, _THUMBNAIL_AREA = 200_000, 8_000
_SMALLEST_PROXY = 32
_FLOW_MARGIN = 3
"""Flow is biased within this many pixels of a hole in the proxy, which is about half a patch."""
_CUT_MISMATCH = 0.42
"""Within a shot, the share of detail that differs was at most 0.3. Across cuts it is near 0.6."""


@dataclass(frozen=True, eq=False)
class Frame:
    """One picture of a sequence. The values in its hole are never used."""

    pixels: Array
    hole: Mask

    @classmethod
    def whole(cls, pixels: Array) -> Self:
        return cls(pixels, np.broadcast_to(False, pixels.shape[:2]))

    @cached_property
    def grey(self) -> Floats:
        return _grey(self.pixels)

    @cached_property
    def brightest(self) -> float:
        """The grey of the brightest tones, which is the unit of contrast in any file's range."""
        return max(float(np.percentile(self.grey[::6, ::6], 99)), 1e-9)

    @cached_property
    def proxy(self) -> tuple[Array, Mask]:
        """A small copy to find motion in, and its hole."""
        grey = _grey(self.pixels)  # Not the cached one, which a long window has no room for.
        area = min(grey.size / 4, _PROXY_AREA)
        small = _shrunk(grey, area)
        if not self.hole.any():
            return _standardised(small), np.zeros(small.shape, bool)
        hole = _shrunk(self.hole.astype(np.float32), area) > 0
        return _standardised(smooth_fill(small[..., None], ~hole)[..., 0]), hole


@dataclass(frozen=True)
class Flow:
    """How far each pixel of one frame has moved in another, on the grid of their proxies."""

    shifts: Floats
    """Across and down, in OpenCV's order, in the proxy's pixels."""
    shape: Shape

    @classmethod
    def between(cls, frame: Frame, other: Frame, guess: Floats | None = None) -> Self:
        """Estimate the flow, and interpolate it where either frame has a hole."""
        (first, hole), (second, other_hole) = frame.proxy, other.proxy
        shifts = _dense_flow(first, second, guess)
        if other_hole.any():
            moved = cls(shifts, hole.shape).places()
            hole = hole | (sample(other_hole.astype(np.float32), moved) > 0.5)
        return cls(shifts, frame.pixels.shape[:2]).across(hole)

    def across(self, hole: Mask) -> Self:
        """This flow, interpolated across a hole that is given on any grid."""
        size = self.shifts.shape[1::-1]
        small = cv2.resize(hole * np.uint8(255), size, interpolation=cv2.INTER_AREA) > 0
        known = ~dilate(small, _FLOW_MARGIN)
        if known.all() or not known.any():
            return self
        shifts, box = self.shifts.copy(), grow_box(bounding_box(~known), 2, known.shape)
        shifts[box] = smooth_fill(shifts[box], known[box])
        return replace(self, shifts=shifts)

    def places(self, box: Box | None = None) -> Floats:
        """The (x, y) in the other frame of each pixel of ``box``, or of the whole frame."""
        down, across = box = box or (slice(0, self.shape[0]), slice(0, self.shape[1]))
        scale = np.divide(self.shape, self.shifts.shape[:2])[::-1]
        corner = (np.array([across.start, down.start]) + 0.5) / scale - 0.5
        places = cv2.warpAffine(
            self.shifts,
            np.c_[np.diag(1 / scale), corner],
            box_shape(box)[::-1],
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
        places[..., 0] = places[..., 0] * np.float32(scale[0]) + np.r_[across].astype("f4")
        places[..., 1] = places[..., 1] * np.float32(scale[1]) + np.r_[down].astype("f4")[:, None]
        return places


def sample(channel: Floats, places: Floats, *, sharp: bool = False) -> Floats:
    """Interpolate one channel at (x, y) ``places``: linearly, or by cubics if ``sharp``."""
    kind = cv2.INTER_CUBIC if sharp else cv2.INTER_LINEAR
    return cv2.remap(channel, places, None, kind, borderMode=cv2.BORDER_REPLICATE)


def in_view(places: Floats, shape: tuple[int, ...]) -> Mask:
    across, down = places[..., 0], places[..., 1]
    return (across > -0.5) & (across < shape[1] - 0.5) & (down > -0.5) & (down < shape[0] - 0.5)


def thumbnail(pixels: Array) -> Array:
    """All that :func:`is_cut` needs of a frame."""
    step = max(1, int((pixels.shape[0] * pixels.shape[1] / _THUMBNAIL_AREA) ** 0.5 / 4))
    return _standardised(_shrunk(_grey(pixels[::step, ::step]), _THUMBNAIL_AREA))


def is_cut(before: Array, after: Array) -> bool:
    """Whether motion fails to explain the change between two thumbnails. A fade is no cut."""
    places = Flow(_dense_flow(after, before), after.shape).places()
    seen = in_view(places, before.shape)
    if seen.mean() < 0.3:
        return True
    # Flow can bend any picture into the rough shapes of another, but not into its detail.
    first, second = (
        (each - cv2.GaussianBlur(each, (0, 0), 3))[seen]
        for each in (sample(before.astype(np.float32), places), after.astype(np.float32))
    )
    detail = abs(first).mean() + abs(second).mean() + 2
    return bool(abs(first - second).mean() > _CUT_MISMATCH * detail)


def shots(items: Iterable[_Item], pixels: Callable[[_Item], Array]) -> Iterator[Iterator[_Item]]:
    """Split a stream at its cuts. Each shot must be used up before the next is asked for."""
    previous, count = None, 0

    def shot_number(item: _Item) -> int:
        nonlocal previous, count
        before, previous = previous, thumbnail(pixels(item))
        count += before is not None and is_cut(before, previous)
        return count

    return (shot for _, shot in groupby(items, shot_number))


def windows(items: Iterable[_Item], reach: int) -> Iterator[dict[int, _Item]]:
    """Yield each item with those within ``reach`` of it, by their offsets. It is at 0."""
    padded = chain([None] * reach, items, [None] * reach)
    window = deque(islice(padded, 2 * reach), 2 * reach + 1)
    for item in padded:
        window.append(item)
        yield {place - reach: each for place, each in enumerate(window) if each is not None}


def _dense_flow(first: Array, second: Array, guess: Floats | None = None) -> Floats:
    search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_FAST)
    search.setFinestScale(0)
    # These take under half the time, and align the test clips as well.
    search.setGradientDescentIterations(8)
    search.setVariationalRefinementIterations(0)
    return search.calc(first, second, guess)


def _grey(pixels: Array) -> Floats:
    colours = np.atleast_3d(pixels)
    grey = colours[..., 0].astype(np.float32)
    for channel in (1, 2) if colours.shape[2] >= 3 else ():
        grey += colours[..., channel]
    return np.nan_to_num(grey, False, 0, 0, 0) if pixels.dtype.kind == "f" else grey


def _shrunk(channel: Floats, area: float) -> Floats:
    factor = max(1, round((channel.size / area) ** 0.5))
    size = [max(side // factor, _SMALLEST_PROXY) for side in channel.shape[::-1]]
    return cv2.resize(channel, size, interpolation=cv2.INTER_AREA)


def _standardised(channel: Floats) -> Array:
    """Bytes of one mean and contrast, so that fades and flicker do not disturb the flow."""
    channel = np.minimum(channel, np.percentile(channel[::2, ::2], 99.5))
    gain = 45 / max(float(channel.std()), 1e-12)
    return ((channel - channel.mean()) * gain + 110).clip(0, 255).astype(np.uint8)
