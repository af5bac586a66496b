"""Fills many specks and long thin holes in one pass, at a cost that follows their area."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Ints, Shape
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress

_MARGIN = 24
_NEAREST, _FARTHEST = 8, 128
_DRAWS = 4096
_ROUNDS = 2
_CELLS_PER_YIELD = 1000
_TRUST_IN_FILL = 0.15
_SWEEPS = 25
_GRAIN_SCREENING = 0.05
_GRAIN_GAIN = 1.06
"""Makes up for the grain that is lost where neighbouring cells are blended."""


def inpaint(problem: FillProblem) -> Iterator[Progress]:
    """Take the structure from the mean of several matches, and the grain from the best one."""
    from texstudio.methods.specks.search import CELL, MATCHES, search
    from texstudio.numerics.poisson import relax, spread, vote

    yield Progress(phase="interpolation")
    height, width = (side + 2 * _MARGIN for side in problem.hole.shape)
    canvas, hole, known, source = map(
        _padded_flat, (problem.pixels, problem.hole, problem.known, problem.source)
    )
    points, used = np.flatnonzero(hole), hole | known
    corners, voters, shares = _grid(points, (height, width), CELL)
    jumps, anchors = _jumps(width, problem.rng), _anchors(source, problem.rng)

    canvas[points] = canvas[anchors].mean(axis=0)
    spread(canvas, known, width, points)
    relax(canvas, used, width, points, np.zeros_like(canvas[points]), 0.0, _SWEEPS)
    yield Progress(canvas[points], 0.1)

    shifts = np.zeros((len(corners), MATCHES), np.int64)
    costs = np.zeros(shifts.shape, np.float32)
    trust = known.astype(np.float32)
    slopes = partial(vote, canvas, hole, known, source, width, points, voters)
    for done in range(1, _ROUNDS + 1):
        trust[points] = _TRUST_IN_FILL * done / _ROUNDS
        for cells in np.array_split(np.arange(len(corners)), 1 + len(corners) // _CELLS_PER_YIELD):
            draws = problem.rng.permutation(jumps), problem.rng.permutation(anchors)
            search(canvas, trust, hole, source, width, corners, cells, *draws, shifts, costs)
            yield Progress(phase="patch search", phase_iteration=done - 1, phase_total=_ROUNDS)
        weights = _weights(costs)
        mean = slopes(shares, shifts, weights)[points]
        relax(canvas, used, width, points, mean, 0.0, _SWEEPS)
        if done == _ROUNDS:
            # Steep weights pick the best match of the nearest cell. Screening keeps only its grain.
            steep = weights * np.float32(1e-3) ** np.arange(MATCHES, dtype=np.float32)
            best = slopes(shares**8, shifts, steep)[points]
            grain = np.zeros(canvas.shape, np.float32)
            relax(grain, used, width, points, best - mean, _GRAIN_SCREENING, _SWEEPS // 2)
            canvas[points] += _GRAIN_GAIN * grain[points]
        yield Progress(
            canvas[points],
            done / _ROUNDS,
            phase="patch search",
            phase_iteration=done,
            phase_total=_ROUNDS,
        )


def _padded_flat(values: Array) -> Array:
    padding = [(_MARGIN, _MARGIN)] * 2 + [(0, 0)] * (values.ndim - 2)
    return np.pad(values, padding).reshape(-1, *values.shape[2:])


def _grid(points: Ints, shape: Shape, cell: int) -> tuple[Ints, Ints, Floats]:
    """Return the corners of the cells that hold points, and each point's four nearest cells.

    Those are given as indices, -1 for an empty cell, with their bilinear weights.
    """
    rows, columns = np.divmod(points, shape[1])
    occupied = np.zeros((shape[0] // cell + 1, shape[1] // cell + 1), bool)
    occupied[rows // cell, columns // cell] = True
    indices = np.where(occupied, occupied.cumsum().reshape(occupied.shape) - 1, -1)
    (above, down), (before, across) = (
        np.divmod(each - cell // 2, cell) for each in (rows, columns)
    )
    down, across = (down + 0.5) / cell, (across + 0.5) / cell
    voters = [indices[above + row, before + column] for row in (0, 1) for column in (0, 1)]
    shares = [row * column for row in (1 - down, down) for column in (1 - across, across)]
    corners = np.argwhere(occupied) @ (cell * shape[1], cell)
    return corners, np.stack(voters, axis=1), np.stack(shares, axis=1, dtype=np.float32)


def _jumps(width: int, rng: np.random.Generator) -> Ints:
    """Draw random shifts, as many at each scale of distance."""
    reach = np.geomspace(_NEAREST, _FARTHEST, _DRAWS)[:, None]
    return np.rint(reach * rng.uniform(-1, 1, (_DRAWS, 2))).astype(np.int64) @ (width, 1)


def _anchors(source: Array, rng: np.random.Generator) -> Ints:
    """Draw random pixels of the source, which the user may have painted beyond any jump."""
    return rng.choice(np.flatnonzero(source), _DRAWS)


def _weights(costs: Floats) -> Floats:
    """Weigh each match by its cost beside the cell's best. A missing match weighs nothing."""
    return ((np.minimum(costs[:, :1], 1e9) + 1e-9) / (costs + 1e-9)) ** 4
