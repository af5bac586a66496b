"""Finds, for each cell of a grid over the holes, the shifts that best match its surroundings.

Pixels are addressed by flat index, so a shift is one number. The picture has a margin that is
neither hole nor source, so no window leaves the array.
"""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.compiled import kernel

CELL = 8
WINDOW = 24
"""The side of the square that is compared, centred on the cell."""
MATCHES = 4
_FALLOFF = 72.0
_FORGIVEN_BRIGHTNESS = np.float32(0.7)
"""The share of a difference in mean that is ignored, because the Poisson solve removes it."""
_GRAIN_COST = 10.0
_DISTANCE_COST = 0.002
_MOST_MISSING = 0.4
"""Among dense holes, a match may lie partly outside the source, as a last resort."""
_BORROWED, _RANDOM, _REFINED = 24, 80, 32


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
    inset = (WINDOW - CELL) // 2 * (width + 1)
    for cell in cells:
        start, best, lowest = corners[cell] - inset, shifts[cell], costs[cell]
        copied = _pixels_to_copy(hole, width, corners[cell])
        places, focus = _window(start, width, copied)
        target, weights = _weighted_rows(canvas, trust, places, focus)
        grain = _grain(canvas, source, width, places, focus, 0)
        previous = best.copy()
        lowest[:] = np.inf
        for attempt in range(MATCHES + _BORROWED + _RANDOM + _REFINED):
            draw = (cell * 131 + attempt) % len(jumps)
            if attempt < MATCHES:
                shift = previous[attempt]
            elif attempt < MATCHES + _BORROWED:
                other = cell + attempt // 4 - 4 if attempt % 2 else jumps[draw] * 31 + cell
                shift = shifts[other % len(shifts), attempt % 4 // 3]
            elif attempt < MATCHES + _BORROWED + _RANDOM:
                shift = jumps[draw] if attempt % 8 else anchors[draw] - copied[len(copied) // 2]
            else:
                shift = best[attempt // 9 % 2] + (attempt % 3 - 1) * width + attempt // 3 % 3 - 1
            if not 0 <= start + shift < len(hole) - WINDOW * (width + 1):
                continue
            if _is_listed(shift, best, lowest):
                continue
            missing = _share_outside(source, copied, shift)
            if missing > min(_MOST_MISSING, lowest[-1]):
                continue
            cost = _mismatch(
                values, (start + shift) * channels, 2 * width * channels, target, weights
            )
            down = round(shift / width)
            cost *= 1 + _DISTANCE_COST * np.sqrt(down**2 + (shift - down * width) ** 2)
            cost += missing
            if cost < lowest[-1]:
                # Squared differences alone favour places that are smoother than the target.
                cost += (
                    _GRAIN_COST * (_grain(canvas, source, width, places, focus, shift) - grain) ** 2
                )
                _insert(shift, cost, best, lowest)


@kernel
def _pixels_to_copy(hole: Mask, width: int, corner: int) -> Ints:
    """List the cell's pixels that are in the hole or beside it."""
    pixels, count = np.empty((CELL + 2) ** 2, np.int64), 0
    for row in range(-1, CELL + 1):
        for at in range(corner + row * width - 1, corner + row * width + CELL + 1):
            if hole[at] or hole[at - 1] or hole[at + 1] or hole[at - width] or hole[at + width]:
                pixels[count] = at
                count += 1
    return pixels[:count]


@kernel
def _window(start: int, width: int, copied: Ints) -> tuple[Ints, Floats]:
    """Return every other row of the window, and weights that fall away from the copied pixels."""
    middle_row, middle_column = (
        np.mean((copied - start) // width),
        np.mean((copied - start) % width),
    )
    places = np.empty((WINDOW // 2, WINDOW), np.int64)
    focus = np.empty(places.shape, np.float32)
    for row in range(WINDOW // 2):
        for column in range(WINDOW):
            places[row, column] = start + 2 * row * width + column
            distance = (2 * row - middle_row) ** 2 + (column - middle_column) ** 2
            focus[row, column] = 1 / (1 + distance / _FALLOFF) ** 2
    return places, focus


@kernel
def _weighted_rows(
    canvas: Floats, trust: Floats, places: Ints, focus: Floats
) -> tuple[Floats, Floats]:
    channels = canvas.shape[1]
    target = np.empty((len(places), WINDOW * channels), np.float32)
    weights = np.empty_like(target)
    for row in range(len(places)):
        for column in range(WINDOW):
            at = places[row, column]
            for channel in range(channels):
                target[row, column * channels + channel] = canvas[at, channel]
                weights[row, column * channels + channel] = trust[at] * focus[row, column]
    weights /= weights.sum() + np.float32(1e-9)
    return target, weights


@kernel
def _mismatch(values: Floats, start: int, stride: int, target: Floats, weights: Floats) -> float:
    squares = mean = np.float32(0)
    for row in range(len(target)):
        # An unsigned index needs no check for a negative value, so the loop vectorises.
        first = np.uint64(start + row * stride)
        for column in range(target.shape[1]):
            difference = values[first + np.uint64(column)] - target[row, column]
            squares += weights[row, column] * difference * difference
            mean += weights[row, column] * difference
    return float(squares - _FORGIVEN_BRIGHTNESS * mean * mean)


@kernel
def _grain(
    canvas: Floats, source: Mask, width: int, places: Ints, focus: Floats, shift: int
) -> float:
    """Measure the mean difference between neighbouring source pixels in the shifted window."""
    total, weight = 0.0, 1e-9
    for row in range(len(places)):
        for column in range(row % 2, WINDOW, 2):
            at = places[row, column] + shift
            if source[at] and source[at + 1] and source[at + width]:
                slopes = np.float32(0)
                for channel in range(canvas.shape[1]):
                    slopes += abs(canvas[at, channel] - canvas[at + 1, channel])
                    slopes += abs(canvas[at, channel] - canvas[at + width, channel])
                total += focus[row, column] * slopes
                weight += focus[row, column]
    return total / (2 * weight * canvas.shape[1])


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
