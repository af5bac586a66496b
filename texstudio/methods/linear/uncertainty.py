"""The posterior's standard deviation: exact where that is affordable, and otherwise sampled."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from texstudio.methods.linear.workspace import Workspace
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.records.model_cache import ModelCache
from texstudio.records.problems import Fill, FillProblem
from texstudio.records.progress import Progress, Working

INVERTING = "inverting the model"
SAMPLES = 100
_MOST_WORK = 6e10
"""The sum of the cubes of the bands' sizes that takes a few seconds."""
_LARGEST_BAND = 1500

Precision = Callable[[Ints, Ints], Floats]
"""Gives the block of the precision Λ between two lists of flat indices into a workspace's box."""
BandedPrecision = tuple[Precision, int, bool]
"""Λ, the largest distance in rows between pixels that it links, and whether those are columns."""
_Result = TypeVar("_Result")


def sampled_deviation(problem: FillProblem, fill: Fill) -> Iterator[Progress]:
    """Estimate the deviation from many independent fills, which share one learned model."""
    problem = replace(problem, models=problem.models or ModelCache(), seed=None)
    note = f"The hole is too large to solve exactly, so this is estimated from {SAMPLES} fills."
    yield Progress(note=note, phase="sampling", phase_total=SAMPLES)
    total, squares = np.zeros((2, problem.hole.sum(), problem.pixels.shape[2]))
    for count in range(1, SAMPLES + 1):
        for progress in fill(problem):
            if progress.pixels is not None:
                sample = progress.pixels
            yield Progress()
        total += sample
        squares += np.square(sample, dtype=float)
        variance = (squares - total**2 / count).clip(0) / max(count - 1, 1)
        pixels = np.sqrt(variance, dtype=np.float32)
        yield Progress(
            pixels, count / SAMPLES, phase="sampling", phase_iteration=count, phase_total=SAMPLES
        )


def exact_deviation(space: Workspace, precisions: Sequence[BandedPrecision]) -> Working[bool]:
    """Invert each plane's precision among the free pixels. Return False if that is too costly."""
    groups = [_bands(space.free, rows, turned=turned) for _, rows, turned in precisions]
    sizes = np.array([len(band) for bands in groups for band in bands], float)
    if sizes.max() > _LARGEST_BAND or (sizes**3).sum() > _MOST_WORK:
        return False
    variances = np.zeros((len(groups), space.free.size), np.float32)
    for channel, ((precision, *_), bands) in enumerate(zip(precisions, groups, strict=True)):
        yield Progress(fraction=channel / len(groups), phase=INVERTING)
        variances[channel, np.concatenate(bands)] = yield from marginal_variances(precision, bands)
    # The planes are independent, so their variances add up in each channel.
    mixing = space.basis.restore(np.eye(len(groups), dtype=np.float32)) - space.basis.mean
    mixed = variances[:, space.hole.ravel()].T @ mixing**2
    yield Progress(np.sqrt(mixed) * space.contrast[:, None], 1.0)
    return True


def without_pixels(work: Working[_Result]) -> Working[_Result]:
    """Do ``work``, and report only its phases."""
    while True:
        try:
            yield replace(next(work), pixels=None, fraction=0.0, metrics={})
        except StopIteration as done:
            return done.value


def _bands(free: Mask, rows: int, *, turned: bool) -> list[Ints]:
    """Split the flat indices of ``free`` into bands of ``rows`` rows, or columns if ``turned``."""
    places = np.flatnonzero(free)
    labels = np.divmod(places, free.shape[1])[turned] // rows
    order = labels.argsort(kind="stable")
    return np.split(places[order], np.flatnonzero(np.diff(labels[order])) + 1)


def marginal_variances(precision: Precision, groups: list[Ints]) -> Working[Floats]:
    """Return the diagonal of the inverse of a block-tridiagonal matrix, group after group.

    The forward pass eliminates each group in turn. The backward pass is the Rauch-Tung-Striebel
    recursion for the covariances.
    """
    eliminated = []
    explained: Floats = np.zeros(())
    for group, following in zip(groups, [*groups[1:], groups[0][:0]], strict=True):
        inverse = np.linalg.inv(precision(group, group) - explained)
        link = precision(group, following)
        gain = inverse @ link
        explained = link.T @ gain
        eliminated.append((inverse.astype(np.float32), gain.astype(np.float32)))
        yield Progress()
    variances: deque[Floats] = deque()
    covariance: Floats = np.zeros((0, 0), np.float32)
    for inverse, gain in reversed(eliminated):
        covariance = inverse + gain @ covariance @ gain.T
        variances.appendleft(covariance.diagonal().copy())
        yield Progress()
    return np.concatenate(variances)
