"""Measures and refines the tilt of a plane by how well it repeats round a hole.

A tilt ``t`` straightens a point ``p``, taken from the hole's centre, to ``p / (1 + t @ p)``.
"""

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Mask, Points
from texstudio.numerics.perspective.homography import affine, project
from texstudio.numerics.perspective.warping import Resampler
from texstudio.numerics.pyramids import box_sum
from texstudio.numerics.regions import bounding_box, dilate, half_plane, some_points
from texstudio.numerics.shifts import best_shifts

_FARTHEST = 0.3
"""Points of a lower weight are too near the horizon to compare."""
_RING_WIDTH = 12
_RING_POINTS = 1000
_LIGHT_WINDOW = (25, 25)
_SHIFTS = 6
_ITERATIONS = 6
_OVERSHOOT = 1.5
"""Noisy gradients make Gauss–Newton steps too short, so each is lengthened."""
_OUTLIER = 0.5
"""The squared difference, in units of local contrast, at which a point counts half."""
_REACH = 1.6
"""How far from the ring to look for its repeats, in radii of the hole."""
_COVER = 0.3
_UNMATCHED = 0.1
"""The weight of a point that a shift takes off the picture. It costs 1, about as chance does."""
_COUNTED = 3
"""A tilt's cost is the mean mismatch under this many of its best shifts."""


def straightening(tilt: Floats, centre: Points) -> Floats:
    return np.array([[1, 0, 0], [0, 1, 0], [*tilt, 1]]) @ affine(shift=-centre)


class Ring:
    """The known pixels round a hole, in a grey picture with its light and contrast levelled."""

    def __init__(
        self, image: Floats, known: Mask, hole: Mask, centre: Points, radius: float
    ) -> None:
        self._known, self._hole, self._centre, self._radius = known, hole, centre, radius
        ring, present = dilate(hole, _RING_WIDTH) & known, known.astype(np.float32)
        share = cv2.blur(present, _LIGHT_WINDOW).clip(1e-3)

        def local_mean(values: Floats) -> Floats:
            return cv2.blur(values * present, _LIGHT_WINDOW) / share

        smooth = box_sum(image * present, 1) + 4 * image * present
        detail = smooth / (box_sum(present, 1) + 4 * present).clip(1) - local_mean(image)
        variance = local_mean(detail**2).clip(0)
        detail /= np.sqrt(variance + variance[ring].mean() / 2 + 1e-9)
        detail /= detail[ring].std() + 1e-9
        self._detail, self._image = detail, np.where(known, detail, np.nan)
        points = some_points(ring, _RING_POINTS)
        self._points, self._values = points - centre, detail[*points.T]

    def fit(self, tilt: Floats) -> tuple[Floats, float]:
        """Refine a tilt together with its best shifts, and return it with its cost.

        A tilt of zero stays zero, to give the cost of taking the picture for flat.
        """
        from texstudio.numerics.perspective.kernels import mismatches

        near = 1 + self._points @ tilt > _FARTHEST
        points, values = self._points[near], self._values[near]
        if near.mean() < 0.5 or not len(shifts := self._best_shifts(tilt, points)):
            return tilt, np.inf
        stiffness = self._radius**4 if tilt.any() else 1e30
        for _ in range(_ITERATIONS):
            samples = mismatches(self._image, self._centre, points, values, tilt, shifts)
            step = _gauss_newton_step(samples[..., :-1], stiffness)
            shifts, tilt = shifts + step[:-2].reshape(-1, 2), tilt + step[-2:]
        samples = mismatches(self._image, self._centre, points, values, tilt, shifts)
        losses, landed = np.log1p(samples[..., 0] ** 2 / _OUTLIER), samples[..., -1]
        unmatched = _UNMATCHED * (len(near) - landed.sum(axis=1))
        costs = (losses.sum(axis=1) + unmatched) / (landed.sum(axis=1) + unmatched)
        return tilt, np.sort(costs)[:_COUNTED].mean()

    def _best_shifts(self, tilt: Floats, points: Points) -> Points:
        matrix, reach = straightening(tilt, self._centre), _REACH * self._radius
        ring = project(matrix, points + self._centre)
        low, high = ring.min(axis=0) - reach, ring.max(axis=0) + reach
        near = half_plane(matrix[2] - (0, 0, _FARTHEST), self._hole.shape)
        ranks = (self._hole + np.uint8(2) * self._known) * near
        back = np.linalg.inv(matrix) @ affine(shift=low)
        bands = Resampler(self._detail[..., None], ranks).bands(back, (high - low).astype(int))
        values, ranks = map(np.concatenate, zip(*bands, strict=True))
        box = bounding_box(ranks > 0)
        known, hole = ranks[box] == 2, ranks[box] == 1
        features, count = values[box] + 128, _SHIFTS + 1  # The best is the shift of zero.
        offsets = best_shifts(
            features, known, known, hole, width=_RING_WIDTH, cover=_COVER, count=count
        ).offsets
        return offsets[np.abs(offsets).max(axis=1) > 2][:_SHIFTS].astype(float)


def _gauss_newton_step(samples: Floats, stiffness: float) -> Floats:
    """Return the change of each shift, and then of the tilt, under Cauchy weights."""
    trust = 1 / (1 + samples[..., :1] ** 2 / _OUTLIER)
    products = (samples[..., 1:] * trust).transpose(0, 2, 1) @ samples
    size = 2 * len(samples) + 2
    # The normal equations, with their right-hand side in the first column.
    system = np.eye(size, size + 1, 1)
    system[[-2, -1], [-2, -1]] = stiffness
    for number, block in enumerate(products):
        unknowns = np.array([2 * number, 2 * number + 1, size - 2, size - 1])
        system[np.ix_(unknowns, np.append(0, unknowns + 1))] += block
    return -_OVERSHOOT * np.linalg.solve(system[:, 1:], system[:, 0])
