"""Finds, for each cell of a grid over the holes, the shifts that best match its surroundings.

Pixels are addressed by flat index, so a shift is one number. The picture has a margin that is
neither hole nor source, so no window leaves the array. Indices in inner loops are unsigned: they
then need no check for a negative value. The compiler unrolls the loops over a window's rows, and
vectorises the loops round them.
"""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.runtime.compiled import kernel

CELL = 8
MATCHES = 4
_WINDOW = 24
"""The side of the square that is compared, centred on the cell."""
_FALLOFF = 72.0
_FORGIVEN_BRIGHTNESS = 0.8
"""The share of a difference in mean that is ignored, because the Poisson solve removes it."""
_GRAIN_COST = 10.0
_DISTANCE_COST = 0.002
_MOST_MISSING = 0.4
"""Among dense holes, a match may lie partly outside the source, as a last resort."""
_BORROWED, _RANDOM, _REFINED = 24, 90, 27


@kernel
def search(
    canvas: Floats,
    trust: Floats,
    hole: Mask,
    source: Mask,
    width: int,
    corners: Ints,
    cells: Ints,
    jumps: Ints,
    anchors: Ints,
    shifts: Ints,
    costs: Floats,
) -> None:
    """Improve the ``shifts`` and ``costs`` of some ``cells`` in place, keeping the best first.

    As in PatchMatch, a cell tries other cells' shifts, random ``jumps``, shifts onto the source
    pixels in ``anchors``, and then small changes.
    """
    channels, values = canvas.shape[1], canvas.ravel()
    stride = width * channels
    for cell in cells:
        start = corners[cell] - (_WINDOW - CELL) // 2 * (width + 1)
        best, lowest, previous = shifts[cell], costs[cell], shifts[cell].copy()
        copied = _pixels_to_copy(hole, width, corners[cell])
        target, weights, grain_weights = _window(canvas, trust, width, start, copied)
        grain = _grain(values, start * channels, stride, channels, grain_weights)
        lowest[:] = np.inf
        for attempt in range(MATCHES + _BORROWED + _RANDOM + _REFINED):
            draw = (cell * _RANDOM + attempt) % len(jumps)
            if attempt < MATCHES:
                shift = previous[attempt]
            elif attempt < MATCHES + _BORROWED:
                other = cell + attempt // 4 - 4 if attempt % 2 else anchors[draw]
                shift = shifts[other % len(shifts), attempt % 4 // 3]
            elif attempt < MATCHES + _BORROWED + _RANDOM:
                shift = jumps[draw] if attempt % 16 else anchors[draw] - copied[len(copied) // 2]
            else:
                shift = best[attempt // 9 % 2] + (attempt % 3 - 1) * width + attempt // 3 % 3 - 1
            if not 0 <= start + shift < len(hole) - _WINDOW * (width + 1):
                continue
            first, down = (start + shift) * channels, round(shift / width)
            penalty = 1 + _DISTANCE_COST * np.sqrt(down**2 + (shift - down * width) ** 2)
            # Half of the rows are enough to reject most shifts.
            cost = penalty * _mismatch(values, first, stride, target, weights, 0)
            if cost > 1.05 * lowest[-1] or _is_listed(shift, best, lowest):
                continue
            missing = _share_outside(source, copied, shift)
            if missing <= _MOST_MISSING:
                cost = (cost + penalty * _mismatch(values, first, stride, target, weights, 1)) / 2
                # Squared differences alone favour places that are smoother than the target.
                other_grain = _grain(values, first, stride, channels, grain_weights)
                _insert(
                    shift, cost + missing + _GRAIN_COST * (other_grain - grain) ** 2, best, lowest
                )


@kernel
def _pixels_to_copy(hole: Mask, width: int, corner: int) -> Ints:
    """List the pixels in and round the cell that are in the hole or beside it."""
    pixels, count = np.empty((CELL + 2) ** 2, np.int64), 0
    for row in range(-1, CELL + 1):
        for at in range(corner + row * width - 1, corner + row * width + CELL + 1):
            if hole[at] or hole[at - 1] or hole[at + 1] or hole[at - width] or hole[at + width]:
                pixels[count] = at
                count += 1
    return pixels[:count]


@kernel
def _window(
    canvas: Floats, trust: Floats, width: int, start: int, copied: Ints
) -> tuple[Floats, Floats, Floats]:
    """Return the window's rows, their weights, and the weights for measuring their grain.

    Weights fall away from the copied pixels. Grain is measured between known pixels only.
    """
    channels, middle_row, middle_column = canvas.shape[1], 0.0, 0.0
    for at in copied:
        middle_row += (at - start) // width / len(copied)
        middle_column += (at - start) % width / len(copied)
    rows = np.empty((3, _WINDOW, _WINDOW * channels), np.float32)
    total = grain_total = 1e-9
    for row in range(_WINDOW):
        for column in range(_WINDOW):
            at = start + row * width + column
            distance = (row - middle_row) ** 2 + (column - middle_column) ** 2
            weight = trust[at] / (1 + distance / _FALLOFF) ** 2
            are_known = min(trust[at], trust[at + 1], trust[at + width]) == 1
            grain_weight = weight if are_known and row % 2 == 0 else 0.0
            total, grain_total = total + weight, grain_total + grain_weight
            for channel in range(channels):
                rows[0, row, column * channels + channel] = canvas[at, channel]
                rows[1, row, column * channels + channel] = weight
                rows[2, row, column * channels + channel] = grain_weight
    scale, grain_scale = np.float32(2 / total / channels), np.float32(0.5 / grain_total / channels)
    return rows[0], scale * rows[1], grain_scale * rows[2]


@kernel
def _mismatch(
    values: Floats, start: int, stride: int, target: Floats, weights: Floats, parity: int
) -> float:
    """Return the weighted mean squared difference over the even or the odd rows."""
    squares = mean = total = np.float32(0)
    for column in range(target.shape[1]):
        for pair in range(_WINDOW // 2):
            row = np.uint64(2 * pair + parity)
            at = np.uint64(start) + row * np.uint64(stride) + np.uint64(column)
            difference = values[at] - target[row, column]
            squares += weights[row, column] * difference * difference
            mean += weights[row, column] * difference
            total += weights[row, column]
    return float(squares - _FORGIVEN_BRIGHTNESS * mean * mean / (total + 1e-9))


@kernel
def _grain(values: Floats, start: int, stride: int, channels: int, weights: Floats) -> float:
    """Return the weighted mean difference between neighbouring pixels."""
    total = np.float32(0)
    for column in range(weights.shape[1]):
        for pair in range(_WINDOW // 2):
            at = np.uint64(start + 2 * pair * stride) + np.uint64(column)
            across, down = values[at + np.uint64(channels)], values[at + np.uint64(stride)]
            total += weights[2 * pair, column] * (abs(values[at] - across) + abs(values[at] - down))
    return float(total)


@kernel
def _share_outside(source: Mask, pixels: Ints, shift: int) -> float:
    inside = 0
    for index in range(len(pixels)):
        inside += source[np.uint64(pixels[index] + shift)]
    return 1 - inside / len(pixels)


@kernel
def _is_listed(shift: int, best: Ints, lowest: Floats) -> bool:
    listed = False
    for rank in range(MATCHES):
        listed |= best[rank] == shift and lowest[rank] < np.inf
    return listed


@kernel
def _insert(shift: int, cost: float, best: Ints, lowest: Floats) -> None:
    for rank in range(MATCHES):
        if cost < lowest[rank]:
            shift, best[rank] = best[rank], shift
            cost, lowest[rank] = lowest[rank], cost
