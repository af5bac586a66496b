"""Operations down each column of an array that has gaps."""

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.pixelwise import squared_norms

_AVERAGED_SHARE = 0.5
_PERIOD_SHARE = 0.7


def smooth_down(values: Floats, known: Mask, reach: int) -> Floats:
    sums = _with_weights(values, known)
    for _ in range(2):
        sums = ndimage.uniform_filter1d(sums, 2 * reach + 1, axis=0, mode="constant")
    return sums[..., :-1] / np.maximum(sums[..., -1:], 1e-4)


def bridge(values: Floats, known: Mask) -> tuple[Floats, Floats]:
    """Interpolate linearly over each gap. Also return how far its ends differ: NaN if it has one.

    The deeper a point lies in a gap, the more of each end is averaged, so noise leaves no streaks.
    """
    length = len(known)
    index = np.arange(length)[:, None]
    rows, columns = np.nonzero(~known)
    before = np.maximum.accumulate(np.where(known, index, -9 * length))[~known]
    after = np.minimum.accumulate(np.where(known, index, 9 * length)[::-1])[::-1][~known]
    sums = np.pad(_with_weights(values, known).cumsum(axis=0), ((1, 0), (0, 0), (0, 0)))
    ends, shares = [], []
    for end in (before, after):
        depth = np.abs(end - rows)
        reach = (_AVERAGED_SHARE * depth).astype(int)
        start, stop = np.clip([end - reach, end + reach + 1], 0, length)
        total = sums[stop, columns] - sums[start, columns]
        ends.append(total[:, :-1] / np.maximum(total[:, -1:], 1))
        shares.append((total[:, -1:] > 0) / depth[:, None])
    bridged, steps = values.copy(), np.zeros(known.shape, np.float32)
    bridged[~known] = (shares[0] * ends[0] + shares[1] * ends[1]) / (sum(shares) + 1e-12)
    steps[~known] = np.where((before >= 0) & (after < length), size(ends[0] - ends[1]), np.nan)
    return bridged, steps


def shifts_to(usable: Mask, known: Mask) -> Ints:
    """Return the rows from each place to a usable one, or 0 if there is none.

    Shifts are whole multiples of one period where they can be, so that pieces are copied whole.
    """
    runs = np.diff(np.flatnonzero(np.diff(np.r_[False, known.mean(axis=1) > 0.7, False])))[::2]
    period = max(int(_PERIOD_SHARE * runs.max(initial=0)), 4)
    shifts = np.zeros(usable.shape, int)
    for first in (period, period // 2, period // 4):
        for shift in range(first, len(usable), period):
            shifts[shift:][usable[:-shift] & (shifts[shift:] == 0)] = -shift
            shifts[:-shift][usable[shift:] & (shifts[:-shift] == 0)] = shift
    return shifts


def size(colours: Floats) -> Floats:
    return np.sqrt(squared_norms(colours) / colours.shape[-1])


def _with_weights(values: Floats, known: Mask) -> Floats:
    weight = known[..., None].astype(np.float32)
    return np.dstack([values * weight, weight])
