"""PatchMatch's compiled loops.

A feature image is ``(height, width, 4)`` bytes, so that a row of eight pixels fills one
vector. A patch's position is its top left corner.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.runtime.compiled import kernel

BLOCK_ROWS = 4
BLOCK_COLUMNS = 8
REUSE_CELL = 4
_DEPTH = 4
_LANES = BLOCK_COLUMNS * _DEPTH
_NO_MATCH = 1e30
_MOST_MISSED = 0.35
_LARGEST_STEP = 0.2
"""A larger step is an edge that patches disagree on. Removing it would leave a halo."""


def _type_block_distance(typing: Any, pictures: Any, starts: Any, pitches: Any) -> Any:
    """The sum of ``(target - source) ** 2 * (trust & shape)`` over four rows of 32 bytes.

    Each argument is a tuple for the target, trust, source and shape. It is written in vectors
    because the compiler does not vectorise so short a loop by itself.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        byte, short, word = (ir.VectorType(ir.IntType(bits), _LANES) for bits in (8, 16, 32))
        half = ir.VectorType(ir.IntType(32), _LANES // 2)
        arrays, firsts, strides = (cgutils.unpack_tuple(builder, value) for value in values)
        data = [context.make_array(pictures.dtype)(context, builder, each).data for each in arrays]
        addresses = [builder.gep(at, [first]) for at, first in zip(data, firsts, strict=True)]

        def alternate(vector: Any, first: int) -> Any:
            return builder.shuffle_vector(vector, vector, half(list(range(first, _LANES, 2))))

        total = half(None)
        for _ in range(BLOCK_ROWS):
            target, trust, source, shape = (
                builder.load(builder.bitcast(at, byte.as_pointer()), align=1) for at in addresses
            )
            difference = builder.sub(builder.zext(target, short), builder.zext(source, short))
            weighted = builder.mul(difference, builder.zext(builder.and_(trust, shape), short))
            squares = builder.mul(builder.sext(difference, word), builder.sext(weighted, word))
            total = builder.add(total, builder.add(alternate(squares, 0), alternate(squares, 1)))
            addresses = [builder.gep(at, [by]) for at, by in zip(addresses, strides, strict=True)]
        add_up = builder.module.declare_intrinsic(
            "llvm.vector.reduce.add.v16i32", fnty=ir.FunctionType(ir.IntType(32), [half])
        )
        return builder.call(add_up, [total])

    return types.int32(pictures, starts, pitches), emit


_block_distance: Any = intrinsic(_type_block_distance)


@kernel
def search(
    target: Array,
    trust: Array,
    source: Array,
    shape: Array,
    valid: Mask,
    reuse: Floats,
    tops: Ints,
    lefts: Ints,
    active: Mask,
    matches: Ints,
    earlier: Ints,
    costs: Floats,
    origin: tuple[int, int],
    hints: Ints,
    nearness: float,
    radius: int,
    first: int,
    last: int,
    way: int,
    seed: int,
) -> None:
    """Improve the matches of grid rows ``first`` to ``last``, going ``way`` (1 or -1).

    Each patch tries its own match, its four neighbours', the ``hints``, and random ones within
    a halving ``radius``. ``tops`` and ``lefts`` have one more entry at each end. A cost rises
    with the ``reuse`` of its source, and by ``nearness`` for each pixel of distance.
    Other rows are read from ``earlier``, so that other threads can work on them meanwhile.
    """
    pictures = (target.ravel(), trust.ravel(), source.ravel(), shape.ravel())
    pitch, source_pitch = target.shape[1] * _DEPTH, source.shape[1] * _DEPTH
    shape_pitch = shape.shape[1] * _DEPTH
    pitches = (pitch, pitch, source_pitch, shape_pitch)
    rows, columns = active.shape
    state = np.uint64(seed)
    for i in range(first, last + way, way):
        for turn in range(columns):
            j = turn if way > 0 else columns - 1 - turn
            if not active[i, j]:
                continue
            top, left = tops[i + 1], lefts[j + 1]
            best, best_y, best_x = _NO_MATCH, matches[i, j, 0], matches[i, j, 1]
            reach, trial = radius, 0
            while reach or trial < 5 + len(hints):
                if trial < 5:
                    ni, nj = i + (trial == 1) - (trial == 2), j + (trial == 3) - (trial == 4)
                    # The index -1 wraps by itself, and a remainder would cost a division.
                    wrapped_i, wrapped_j = ni * (ni < rows), nj * (nj < columns)
                    if (ni - first) * (ni - last) <= 0:
                        y, x = matches[ni, wrapped_j, 0], matches[ni, wrapped_j, 1]
                    else:
                        y, x = earlier[wrapped_i, wrapped_j, 0], earlier[wrapped_i, wrapped_j, 1]
                    y, x = y + top - tops[ni + 1], x + left - lefts[nj + 1]
                elif trial < 5 + len(hints):
                    y = top + origin[0] + hints[trial - 5, 0]
                    x = left + origin[1] + hints[trial - 5, 1]
                else:
                    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                    bits = np.int64(state >> np.uint64(32))
                    y = best_y - reach + ((bits >> 16) * (2 * reach + 1) >> 16)
                    x = best_x - reach + ((bits & 0xFFFF) * (2 * reach + 1) >> 16)
                    reach >>= 1
                trial += 1
                if trial > 1 and y == best_y and x == best_x:
                    continue
                if not (0 <= y < valid.shape[0] and 0 <= x < valid.shape[1] and valid[y, x]):
                    continue
                away = np.sqrt((y - top - origin[0]) ** 2 + (x - left - origin[1]) ** 2)
                gain = reuse[y // REUSE_CELL, x // REUSE_CELL] * (1 + nearness * away)
                total = 1.0
                for row in range(0, len(shape), BLOCK_ROWS):
                    for byte in range(0, shape_pitch, _LANES):
                        at = (top + row) * pitch + left * _DEPTH + byte
                        there = (y + row) * source_pitch + x * _DEPTH + byte
                        starts = (at, at, there, row * shape_pitch + byte)
                        total += _block_distance(pictures, starts, pitches)
                    if total * gain >= best:
                        break
                if total * gain < best:
                    best, best_y, best_x = total * gain, y, x
            matches[i, j, 0], matches[i, j, 1], costs[i, j] = best_y, best_x, best


@kernel
def vote(
    source: Array,
    window: Floats,
    tops: Ints,
    lefts: Ints,
    matches: Ints,
    weights: Floats,
    totals: Floats,
    shares: Floats,
) -> None:
    """Add each match's features to ``totals``, and to ``shares`` the weight they were added at.

    ``window`` is ``(side, side * 4)``, and ``shares`` has the shape of ``totals``.
    """
    flat_source, flat_window = source.ravel(), window.ravel()
    flat_totals, flat_shares = totals.ravel(), shares.ravel()
    length = np.uint64(window.shape[1])
    for i in range(len(tops)):
        for j in range(len(lefts)):
            weight = weights[i, j]
            if weight == 0:
                continue
            y, x = matches[i, j, 0], matches[i, j, 1]
            for row in range(len(window)):
                # Unsigned, or each index is checked for being negative and nothing vectorises.
                to = np.uint64(((tops[i] + row) * totals.shape[1] + lefts[j]) * _DEPTH)
                there = np.uint64(((y + row) * source.shape[1] + x) * _DEPTH)
                along = np.uint64(row) * length
                for k in range(length):
                    share = weight * flat_window[along + k]
                    flat_totals[to + k] += share * np.float32(flat_source[there + k])
                    flat_shares[to + k] += share


@kernel
def settle(totals: Floats, shares: Floats, known: Mask, target: Array) -> None:
    """Write the mean of the votes to each pixel of ``target`` that is not ``known``."""
    for y in range(len(known)):
        for x in range(known.shape[1]):
            if shares[y, x, 0] and not known[y, x]:
                for k in range(_DEPTH):
                    target[y, x, k] = totals[y, x, k] / max(shares[y, x, 0], 1e-35) + 0.5


@kernel
def paste(
    pixels: Floats,
    window: Floats,
    tops: Ints,
    lefts: Ints,
    matches: Ints,
    weights: Floats,
    totals: Floats,
    slopes: Floats,
) -> None:
    """Add each match's pixels to ``totals``, whose two more channels sum squares and weights.

    ``slopes`` sums the differences to the pixel below, then to the right.
    """
    channels, last = pixels.shape[2], len(window) - 1
    for i in range(len(tops)):
        for j in range(len(lefts)):
            if weights[i, j] == 0:
                continue
            for row in range(len(window)):
                for column in range(len(window)):
                    if window[row, column] == 0:
                        continue
                    share = weights[i, j] * window[row, column]
                    y, x = np.uint64(matches[i, j, 0] + row), np.uint64(matches[i, j, 1] + column)
                    down, across = np.uint64(tops[i] + row), np.uint64(lefts[j] + column)
                    below, right = y + np.uint64(row < last), x + np.uint64(column < last)
                    squares = np.float32(0)
                    for k in range(channels):
                        value = pixels[y, x, k]
                        squares += value * value
                        totals[down, across, k] += share * value
                        slopes[0, down, across, k] += share * (pixels[below, x, k] - value)
                        slopes[1, down, across, k] += share * (pixels[y, right, k] - value)
                    totals[down, across, channels] += share * squares
                    totals[down, across, channels + 1] += share


@kernel
def average(sums: Floats, slopes: Floats, means: Floats, divergence: Floats) -> None:
    """Write the planes of the patches' mean and then of their variance, from what was pasted.

    ``divergence`` is that of the part of the patches' own gradients which their mean lacks.
    """
    channels = len(divergence)
    for y in range(len(sums)):
        for x in range(sums.shape[1]):
            if not sums[y, x, -1]:
                continue
            for k in range(channels + 1):
                means[k, y, x] = sums[y, x, k] / max(sums[y, x, -1], 1e-35)
            for k in range(channels):
                means[-1, y, x] -= means[k, y, x] ** 2
            for axis, (row, column) in enumerate(((y - 1, x), (y, x - 1))):
                if min(row, column) < 0 or not sums[row, column, -1]:
                    continue
                gain, size = 1 / max(sums[row, column, -1], 1e-35), _LARGEST_STEP**2
                for k in range(channels):
                    step = means[k, y, x] - means[k, row, column]
                    size += (gain * slopes[axis, row, column, k] - step) ** 2
                for k in range(channels):
                    step = means[k, y, x] - means[k, row, column]
                    lacking = gain * slopes[axis, row, column, k] - step
                    lacking *= _LARGEST_STEP / np.sqrt(size)
                    divergence[k, y, x] += lacking
                    divergence[k, row, column] -= lacking


@kernel
def place_rings(
    features: Array, source: Mask, values: Floats, rings: Array, targets: Array, bound: float
) -> tuple[Floats, Ints]:
    """For each row of complex points in ``rings``, find the best of the ``targets`` to move it to.

    The first points are compared with ``values``, and the rest need only land on the source.
    Returns each row's mean squared difference, or ``bound`` if none is lower, and its target.
    """
    height, width = source.shape
    costs, places = np.full(len(rings), bound), np.zeros(len(rings), np.int64)
    for k in range(len(rings)):
        for place in range(len(targets)):
            total, compared, missed = 0.0, 0, 0
            for i in range(rings.shape[1]):
                point = targets[place] + rings[k, i]
                y, x = int(point.real + 1.5) - 1, int(point.imag + 1.5) - 1
                if not (0 <= y < height and 0 <= x < width and source[y, x]):
                    missed += 1
                elif i < len(values):
                    compared += 1
                    for channel in range(_DEPTH):
                        total += (values[i, channel] - features[y, x, channel]) ** 2
                # The points are spread evenly, so a poor start rules a target out.
                if missed > _MOST_MISSED * i + 4 or total > costs[k] * (compared + 8):
                    break
            else:
                if compared and total < costs[k] * compared:
                    costs[k], places[k] = total / compared, place
    return costs, places
