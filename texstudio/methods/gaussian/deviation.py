"""The deviation of the Gaussian field in a hole, given its values on the border."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import ndimage

from texstudio.methods.gaussian.fill import HoleField
from texstudio.methods.gaussian.kriging import Kriging, Stopping
from texstudio.methods.gaussian.settings import GaussianSettings
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.uncertainty import INVERTING
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.spectra import restore, transform
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress

_MOST_DENSE_WORK = {"preconditioned": 5e9, "normal": 5e11}
"""The number of multiplications that takes about as long as ten fills by each solver."""
_MOST_DENSE_UNKNOWNS = 4500
_SAMPLES = 12
_GRADE = 0.25
_POOLING = 3.0
"""The radius in pixels over which the samples' squares are averaged."""


def uncertainty(problem: FillProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Solve for the deviation if the hole is small. Otherwise estimate it, and refine that."""
    border = HoleField.border_of(problem, settings)
    unknowns, wanted = (
        problem.pixels.shape[2] * int(each.sum()) for each in (border, problem.hole)
    )
    work = unknowns**2 * (wanted + unknowns / 3)
    settings = replace(settings, histogram=False)
    if unknowns > _MOST_DENSE_UNKNOWNS or work > _MOST_DENSE_WORK[settings.solver]:
        yield from _estimate(problem, replace(settings, solver="preconditioned"))
        return
    field = yield from HoleField.learn(problem, settings)
    yield Progress(phase=INVERTING)
    kriging = Kriging(field.model, field.hole, field.border, settings.delta)
    variances = yield from kriging.variances(field.texture.axes)
    yield Progress(np.sqrt(variances, dtype=np.float32), 1.0)


def _estimate(problem: FillProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Estimate the share of the field's known variance that the border leaves unexplained.

    A sample is its kriging estimate plus an independent innovation. The ratio of their powers
    settles after far fewer samples than the innovation's power alone.
    """
    field = yield from HoleField.learn(problem, settings)
    hole, axes, noise = field.hole, field.texture.axes, Noise.of(problem)
    kriging = Kriging(field.model, hole, field.border, settings.delta)
    stopping = Stopping(settings.tolerance, settings.iterations)
    spot = np.tensordot(axes, field.texture.spot(soft_edges=settings.soft_edges), 1)
    variances = np.square(spot).sum(axis=(1, 2))[:, None] + settings.delta**2
    depths = _depths(field)
    note = f"The hole is too large to solve exactly, so this is estimated from {_SAMPLES} samples."
    yield Progress(note=note, phase="sampling", phase_total=_SAMPLES)
    explained, innovation = np.zeros((2, len(axes), hole.sum()))
    for count in range(1, _SAMPLES + 1):
        sample = yield from field.sample(noise.stream("sample", count), settings.delta)
        kriged = np.zeros_like(explained)
        corrections = yield from kriging.preconditioned(sample[:, field.border])
        for progress in stopping.stream(corrections, np.asarray):
            kriged = kriged if progress.pixels is None else progress.pixels
            yield Progress()
        explained += np.square(axes @ kriged)
        innovation += np.square(axes @ (sample[:, hole] - kriged))
        kept, lost = (_pooled(each, hole, depths) for each in (innovation, explained))
        # Near the border the innovation is faint, and its own power is the better estimate.
        correction = (count * variances / (kept + lost)) ** (kept / (kept + lost))
        deviations = np.sqrt(kept / count * correction, dtype=np.float32).T
        yield Progress(
            deviations,
            count / _SAMPLES,
            phase="sampling",
            phase_iteration=count,
            phase_total=_SAMPLES,
        )


def _depths(field: HoleField) -> Ints:
    """Grade the hole's pixels by how little of the border is strongly correlated with them."""
    lags, grid = field.model.autocovariances[0].astype(float), field.model.grid
    shared = np.square(lags / (lags[0, 0] + 1e-30))
    odds = shared / (1 - shared + 1e-3)
    odds[0, 0] = 0
    spectrum = transform(field.border.astype(float), grid) * transform(odds**2, grid)
    nearness = restore(spectrum, grid, field.hole.shape)[field.hole].clip(1e-12)
    return (np.log(nearness.max() / nearness) / _GRADE).astype(int)


def _pooled(squares: Floats, hole: Mask, depths: Ints) -> Floats:
    """Average ``(channels, n)`` squares with their neighbours, but keep their trend with depth."""
    counts = np.bincount(depths)[depths]
    trend = np.stack([np.bincount(depths, each)[depths] for each in squares]) / counts + 1e-30
    ratios = np.zeros((len(squares) + 1, *hole.shape), np.float32)
    ratios[:-1, hole], ratios[-1] = squares / trend, hole
    blurred = ndimage.gaussian_filter(ratios, _POOLING, axes=(1, 2), truncate=2)[:, hole]
    return trend * blurred[:-1] / blurred[-1] + 1e-30
