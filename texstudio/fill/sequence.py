"""Fills the holes of a shot's frames along the motion, so that the fills do not flicker.

Each pixel of a hole comes from the first of these that agrees with the hole's surroundings:

1. a nearby frame that saw the place;
2. an earlier frame's fill, with fresh grain;
3. the frame itself, by a texture method. This is the fallback that Kokaram proposes.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from texstudio.analysis.motion import Flow, Frame, in_view, sample
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Mask
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import depth, dilate, grow_box

DISTANCES = (1, 2, 4, 8)
"""How many frames away, on both sides, to look for the real pixels."""
KEY_INTERVALS = (2**62, 64, 8, 1)
"""A fill is carried from the oldest key frame that fits, since each copy of a copy is softer."""
_MARGIN = 10
_TRUST = 0.7
"""Another frame is trusted where its error round the hole is under this share of the variance."""
_SLIVER = 3
_ORIGINS = "from frames that saw the place", "carried from an earlier fill", "from the frame alone"


def key_frames(index: int) -> list[int]:
    """The earlier frames whose results the shot's frame ``index`` may carry, the oldest first."""
    return sorted({(index - 1) // each * each for each in KEY_INTERVALS}) if index else []


def fill_along_motion(
    window: Mapping[int, Frame], keys: Sequence[Frame], rng: np.random.Generator
) -> tuple[Array, Mask, str]:
    """Fill what other frames can give of ``window[0]``, with a mask of the rest and a note."""
    frame = window[0]
    pixels, unfilled, seen, rest = frame.pixels.copy(), frame.hole.copy(), 0, 0
    halfway = {window[2 * k]: window[k] for k in window if k and 2 * k in window}
    flow_to = partial(_flow, frame, halfway, {})
    labels, _ = ndimage.label(frame.hole, np.ones((3, 3)))
    for number, tight in enumerate(ndimage.find_objects(labels), start=1):
        hole = labels[box := grow_box(tight, _MARGIN, labels.shape)] == number
        site = _Site(frame, box, hole, flow_to)
        for offset in sorted(window, key=abs):
            if abs(offset) in DISTANCES and site.may_be_seen_in(window[offset], abs(offset)):
                site.borrow(window[offset])
        seen += int((hole & ~site.open).sum())
        for key in keys if -1 in window and site.persists_in(window[-1]) else ():
            if site.open.any():
                site.borrow(key, is_key=True)
        rest += int(site.open.sum())
        site.close_slivers()
        if (done := hole & ~site.open).any():
            np.atleast_3d(pixels)[box][done] = site.finished(done, rng, pixels.dtype)
            unfilled[box][done] = False
    total = int(frame.hole.sum())
    counts = zip((seen, total - seen - rest, rest), _ORIGINS, strict=True)
    parts = ", ".join(f"{count / total:.0%} {origin}" for count, origin in counts if count)
    return pixels, unfilled, f"Filled {total:,} pixels: {parts}." if total else "Nothing to fill."


def _flow(
    frame: Frame, halfway: Mapping[Frame, Frame], known: dict[Frame, Flow], other: Frame
) -> Flow:
    """The flow to a far frame starts from twice the flow to the one halfway there."""
    if other not in known:
        half = _flow(frame, halfway, known, halfway[other]) if other in halfway else None
        known[other] = Flow.between(frame, other, 2 * half.shifts if half else None)
    return known[other]


class _Site:
    """One connected hole with its surroundings, while it is being filled."""

    def __init__(
        self, frame: Frame, box: Box, hole: Mask, flow_to: Callable[[Frame], Flow]
    ) -> None:
        self._holes, self._box, self._flow_to = frame.hole, box, flow_to
        self._known, self.open = ~frame.hole[box], hole.copy()
        self._values = _floats(frame.pixels[box]) * self._known[..., None]
        self._borrowed, self._lacks_grain = np.zeros((2, *hole.shape), bool)
        self._depth = depth(hole)
        self._reach = max(int(self._depth.max()), 3)
        self._contrast = self._variance(self._values, self._known)
        self._speed: Floats | float = np.inf
        self._refusals = np.zeros(hole.shape, np.uint8)
        self._grain: Floats | None = None
        self._grain_variance = 0.0

    def persists_in(self, other: Frame) -> bool:
        return bool((other.hole[self._box] & self.open).any())

    def may_be_seen_in(self, other: Frame, distance: int) -> bool:
        """Whether to try a frame. Motion that fails in near frames fails in far ones too."""
        uncovered = (self._speed * distance > self._depth) | ~other.hole[self._box]
        return bool((self.open & uncovered & (self._refusals < 2)).any())

    def borrow(self, other: Frame, *, is_key: bool = False) -> None:
        """Fill the open pixels that ``other`` shows, where it agrees with the surroundings."""
        moved, visible, real = self._view(other, is_key)
        usable, rim = visible if is_key else real, real & self._known
        if not rim.any() or not (self._grain is None or usable[self.open].any()):
            return
        # A fade scales the contrast as well as the level.
        own, theirs = (each[rim].mean(axis=1) for each in (self._values, moved))
        if (lit := theirs > 0).any():
            moved *= np.median(own[lit] / theirs[lit]).clip(0.1, 10)
        difference = self._values - moved
        error = self._variance(difference, rim)
        if self._grain is None:
            self._measure_grain(difference, rim & (error <= 2 * np.median(error[rim])))
        trusted = error <= _TRUST * self._contrast + 3 * self._grain_variance + 1e-12
        self._refusals += usable & ~trusted
        if (taken := self.open & usable & trusted).any():
            moved = _without_grain(moved, self._grain_variance) if is_key else moved
            moved += smooth_fill(self._values - moved, usable & (self._known | self._borrowed))
            self._values[taken], self._lacks_grain[taken] = moved[taken], is_key
            self._borrowed |= taken
            self.open &= ~taken

    def close_slivers(self) -> None:
        """Interpolate what is left if it only lines what was borrowed: it holds no texture."""
        if self.open.any() and dilate(self._borrowed, _SLIVER)[self.open].all():
            self._values = smooth_fill(self._values, self._known | self._borrowed)
            self._lacks_grain[self.open], self.open = True, np.zeros_like(self.open)

    def finished(self, where: Mask, rng: np.random.Generator, dtype: np.dtype[Any]) -> Array:
        """The pixels ``where``, with fresh grain if they lack it: spot noise from the rim's."""
        values, shape = self._values[where], self.open.shape
        if self._grain is not None and self._lacks_grain.any():
            white = np.fft.rfft2(rng.standard_normal(shape, np.float32))[..., None]
            grain = np.fft.irfft2(np.fft.rfft2(self._grain, axes=(0, 1)) * white, shape, (0, 1))
            values += self._lacks_grain[where, None] * grain[where]
        least, most = self._values[self._known].min(axis=0), self._values[self._known].max(axis=0)
        # Opaque alpha stays opaque, and light stays positive.
        values = np.where(least == most, least, values.clip(np.where(least < 0, -np.inf, 0)))
        if dtype.kind == "u":
            return np.rint(values).clip(0, np.iinfo(dtype).max).astype(dtype)
        return values.clip(max=np.finfo(dtype).max).astype(dtype)

    def _view(self, other: Frame, is_key: bool) -> tuple[Floats, Mask, Mask]:
        """The other frame moved onto the site, where that is in view, and where it is real."""
        places, shape = self._flow_to(other).places(self._box), self._holes.shape
        if self._grain is None:
            rows, columns = np.ogrid[self._box]
            self._speed = np.hypot(places[..., 0] - columns, places[..., 1] - rows)
        down, across = (
            slice(int(np.clip(each.min() - 2, 0, side - 1)), int(np.clip(each.max() + 4, 1, side)))
            for each, side in zip((places[..., 1], places[..., 0]), shape, strict=True)
        )
        visible, places = (
            in_view(places, shape),
            places - np.array([across.start, down.start], "f4"),
        )
        # A key frame has no hole left. Most holes stay in place, so this frame's stands in.
        hole = (self._holes if is_key else other.hole)[down, across]
        source = _floats(other.pixels[down, across])
        if not is_key and hole.any():  # Interpolation reads a little way into the hole.
            source = np.where(hole[..., None], _local_mean(source, ~hole, 2), source)
        moved = np.dstack([sample(each, places, sharp=True) for each in source.transpose(2, 0, 1)])
        return moved, visible, visible & (sample(hole.astype(np.float32), places) < 0.1)

    def _variance(self, values: Floats, known: Mask) -> Floats:
        """The variance of the known values near each pixel, at the scale of the hole."""
        residual = values - _local_mean(values, known, self._reach)
        energy = np.einsum("ijk,ijk->ij", residual, residual)[..., None] / values.shape[2]
        # Each side of a hole is judged by the nearest part of its rim, and the middle by all.
        far = _local_mean(energy, known, 2 * self._reach + _MARGIN)
        return _local_mean(energy, known, self._reach, far)[..., 0]

    def _measure_grain(self, difference: Floats, calm: Mask) -> None:
        """Where the motion fits best, two frames differ only by the grain of both."""
        residual = difference - _local_mean(difference, calm, 4)
        self._grain = residual * calm[..., None] / np.float32(np.sqrt(2 * calm.sum()))
        self._grain_variance = float(np.square(self._grain).sum() / residual.shape[2])


def _without_grain(values: Floats, variance: float) -> Floats:
    """Wiener's filter: shrink the finest detail by the share of it that is grain."""
    detail = values - _blur(values, 1)
    energy = _blur(np.square(detail).mean(axis=2, keepdims=True), 2)
    return values - detail * (variance / np.maximum(energy, variance + 1e-20))


def _local_mean(values: Floats, known: Mask, reach: int, default: Floats | float = 0.0) -> Floats:
    """The mean of the known values within ``reach``, which tends to ``default`` where none is."""
    weight = known[..., None].astype(np.float32)
    return (_blur(values * weight, reach) + 1e-4 * default) / (_blur(weight, reach) + 1e-4)


def _blur(values: Floats, reach: int) -> Floats:
    return cv2.blur(values, (2 * reach + 1,) * 2).reshape(values.shape)


def _floats(pixels: Array) -> Floats:
    return np.nan_to_num(np.atleast_3d(pixels).astype(np.float32), False, 0, 0, 0)
