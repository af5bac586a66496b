"""Covers a pattern with pieces of the source, cut along minimum-error seams and blended."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import numpy as np
from scipy import ndimage

from texstudio.methods.hankel.log_rank import ROWS_AND_COLUMNS, LogRank
from texstudio.methods.hankel.pieces import PieceSearch
from texstudio.numerics.arrays import Box, Floats, Ints, Mask
from texstudio.numerics.colour import ColourBasis
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import bounding_box, dilate, erode, shift_box
from texstudio.records.progress import Progress

_SMALLEST_CELL = 6
_MOST_ITERATIONS = 16
_BLENDING_STEPS = 8
_QUICK_BLENDING_STEPS = 3


def cell_side(source: Mask, wanted: int) -> int | None:
    """The largest cell side up to ``wanted`` whose pieces fit in ``source``, or None."""
    while not erode(source, 3 * wanted // 4).any():
        if wanted <= _SMALLEST_CELL:
            return None
        wanted = max(2 * wanted // 3, _SMALLEST_CELL)
    return wanted


def cells(region: Mask, side: int, fewest: int = 1) -> list[Box]:
    """Cover ``region`` with tight boxes no larger than ``side``, at least ``fewest`` per axis."""
    cuts = [
        np.linspace(
            span.start, span.stop, max(-((span.start - span.stop) // side), fewest) + 1, dtype=int
        )
        for span in bounding_box(region)
    ]
    return [
        shift_box(bounding_box(part), int(top), int(left))
        for (top, bottom), (left, right) in product(*map(pairwise, cuts))
        if (part := region[top:bottom, left:right]).any()
    ]


@dataclass(frozen=True, kw_only=True)
class Quilt:
    """A picture that is covered in place, one cell at a time."""

    pixels: Floats
    """The picture so far. Outside ``settled`` it holds the pattern for pieces to follow."""
    guide_weight: float
    """The weight of a pattern pixel in a match, where a settled pixel's is 1."""
    settled: Mask
    coverable: Mask
    margin: int
    """How far a piece reaches past its cell, to be matched and joined there."""
    wraps: bool

    def lay(
        self, pieces: PieceSearch, order: Sequence[Box], show: Callable[[], Floats], start: float
    ) -> Iterator[Progress]:
        """Cover the cells, one per iteration or several if there are many.

        ``show`` gives an iteration's pixels. The reported fraction runs from ``start`` to 1.
        """
        total = min(len(order), _MOST_ITERATIONS)
        report = partial(Progress, phase="quilting", phase_total=total)
        yield report()
        for done in range(1, total + 1):
            for cell in order[(done - 1) * len(order) // total : done * len(order) // total]:
                self._cover(pieces, cell)
                yield Progress()
            yield report(show(), start + (0.99 - start) * done / total, phase_iteration=done)

    def _cover(self, pieces: PieceSearch, cell: Box) -> None:
        height, width = self.settled.shape
        rows, columns = self._span(cell[0], height), self._span(cell[1], width)
        window = np.ix_(rows % height, columns % width)
        pixels, settled = self.pixels[window], self.settled[window]
        coverable = self.coverable[window]
        inner = shift_box(cell, -rows[0], -columns[0])
        needed = np.zeros_like(settled)
        needed[inner] = coverable[inner] & ~settled[inner]

        nearness = np.add(
            dilate(needed, self.margin), dilate(needed, self.margin // 3 + 1), dtype=np.float32
        )
        weights = nearness * np.where(settled, 1, self.guide_weight)
        piece, present = pieces.best((rows[0], columns[0]), pixels, weights, needed)
        mismatch = (pixels - piece) * (settled & present)[..., None]
        taken = needed
        if (overlap := settled & coverable & present).any():
            taken = needed | (overlap & _inside_seams(np.square(mismatch).sum(axis=2), inner))
        fixed = settled & present & ~taken
        if self.wraps:
            # Without known pixels to anchor them, colour shifts would add up between pieces.
            far = ~dilate(fixed, 2 * self.margin)
            fixed, mismatch = fixed | far, mismatch * ~far[..., None]
        blended = piece + _extrapolate(mismatch, fixed, quick=self.wraps)
        self.pixels[window] = np.where((taken & present)[..., None], blended, pixels)
        self.settled[window] = settled | taken

    def _span(self, side: slice, size: int) -> Ints:
        if self.wraps:
            margin = min(self.margin, (size - side.stop + side.start) // 2)
            return np.arange(side.start - margin, side.stop + margin)
        return np.arange(max(side.start - self.margin, 0), min(side.stop + self.margin, size))


def _inside_seams(errors: Floats, cell: Box) -> Mask:
    """The pixels enclosed by the four cheapest seams through the margins round ``cell``."""
    from texstudio.methods.hankel.kernels import seam

    inside = np.ones(errors.shape, bool)
    for view, costs, side in ((inside, errors, cell[1]), (inside.T, errors.T, cell[0])):
        for way, width in ((1, side.start), (-1, costs.shape[1] - side.stop)):
            margin = view[:, ::way][:, :width]
            if width > 2:  # Two pixels are left outside, for blending to start from.
                path = 2 + seam(np.array(costs[:, ::way][:, 2:width], np.float32, order="C"))
                margin &= np.arange(width) > path[:, None]
            else:
                margin[:] = False
    return inside


def _extrapolate(mismatch: Floats, fixed: Mask, *, quick: bool) -> Floats:
    """Extrapolate ``mismatch`` from the ``fixed`` pixels by one round of rank minimisation.

    A ``quick`` round is shorter, and only for the principal colour component. That is enough for
    synthesis, where both sides of a seam were chosen to match.
    """
    if not mismatch[fixed].any():
        return np.zeros_like(mismatch)
    smooth = smooth_fill(mismatch, fixed)
    axis = ColourBasis.fit(mismatch[fixed]).axes[:, :1] if quick else None
    model = LogRank(smooth if axis is None else smooth @ axis, fixed, ROWS_AND_COLUMNS, gap=4)
    # The periodogram of a small window is noisy, so smooth it.
    powers = ndimage.gaussian_filter(model.powers, (0, 1.5, 1.5), mode=("wrap", "wrap", "mirror"))
    steps = _QUICK_BLENDING_STEPS if quick else _BLENDING_STEPS
    for _ in model.descend(1 / (powers + 0.02 * powers.mean() + 1e-12), steps):
        pass
    return model.pixels if axis is None else smooth + (model.pixels - smooth @ axis) @ axis.T
