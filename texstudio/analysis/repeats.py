"""Finds the periods of a picture that repeats exactly round a hole, so the context can hold them.

The search sees a window of bounded size, and rejects an ordinary photo after a few of its lines.
"""

import numpy as np

from texstudio.numerics.arrays import Array, Box, Mask, Shape

_LONGEST_PERIOD = 512
_LEAST_EVIDENCE = 0.2
"""The share of the window's edges that must be seen to recur. Blank areas match at any lag."""


def exact_periods(picture: Array, mask: Mask, source: Mask | None, hole: Box) -> Shape:
    """The periods down and across that the window holds twice, with 0 where there is none."""
    reach = _LONGEST_PERIOD
    window = tuple(
        slice(max(min(side.start - reach, size - 2 * reach), 0), max(side.stop + reach, 2 * reach))
        for side, size in zip(hole, mask.shape, strict=True)
    )
    known = ~mask[window] if source is None else source[window] & ~mask[window]
    return tiling_periods(picture[window], known, np.minimum(reach, np.array(known.shape) // 2))


def tiling_periods(picture: Array, known: Mask, longest: Array) -> Shape:
    """The least lags down and across, up to ``longest``, at which no known pixel differs."""
    planes = np.moveaxis(np.atleast_3d(picture), 2, 0)
    down = _period_down(planes, known, longest[0])
    return down, _period_down(planes.swapaxes(1, 2), known.T, longest[1])


def _period_down(planes: Array, known: Mask, longest: float) -> int:
    """Try the least lag that is left. Two pixels that refute it refute most of the others too."""
    possible = np.arange(len(known) + 1) <= longest
    possible[0] = False
    while lag := int(possible.argmax()):
        for stride in (128, 16, 1):
            if (differ := _differ(planes[..., ::stride], known[:, ::stride], lag)).any():
                break
        else:
            return lag if _edges_recur(planes, known, lag) else 0
        row, column = np.unravel_index(differ.argmax(), differ.shape)
        line, valid = planes[..., column * stride], known[:, column * stride]
        for anchor in (row, row + lag):
            unlike = valid & (line != line[:, anchor, None]).any(axis=0)
            possible[np.abs(np.flatnonzero(unlike) - anchor)] = False
    return 0


def _differ(planes: Array, known: Mask, lag: int) -> Mask:
    """The known pixels that differ from a known pixel ``lag`` rows below."""
    differ = np.zeros_like(known[lag:])
    for plane in planes:
        differ |= plane[:-lag] != plane[lag:]
    return differ & known[:-lag] & known[lag:]


def _edges_recur(planes: Array, known: Mask, lag: int) -> bool:
    edges = np.zeros_like(known)
    edges[:-1] = _differ(planes, known, 1)
    edges[:, :-1] |= _differ(planes.swapaxes(1, 2), known.T, 1).T
    recurring = np.count_nonzero(edges[:-lag] & edges[lag:])
    return bool(recurring > _LEAST_EVIDENCE * np.count_nonzero(edges))
