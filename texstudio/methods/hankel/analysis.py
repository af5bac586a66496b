"""Reports what the method finds in a picture: its repeating tile, and its state-space model."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import fft

from texstudio.analysis.periods import find_periods, principal_plane
from texstudio.analysis.tiles import MeanTile, repeated, sharp_tile
from texstudio.methods.hankel.ranks import describe, measure_ranks, noise_bound, rank_periods
from texstudio.methods.hankel.realization import HankelRealization
from texstudio.methods.hankel.settings import HankelSettings
from texstudio.numerics.arrays import Floats
from texstudio.records.findings import Figure, Model, Texton
from texstudio.records.problems import Problem
from texstudio.records.progress import LEARNING, LiveModel, Progress, Working


def texton(problem: Problem, settings: HankelSettings) -> Iterator[Progress]:
    """Find the period of least rank on each axis, and the tile that repeats with it."""
    found = yield from _find_texton(problem, settings)
    live = LiveModel(partial(_period_figures, found), _centred(problem))
    yield Progress(fraction=1.0, finding=found, live=live)


def _centred(problem: Problem) -> Floats:
    plane = principal_plane(problem.pixels, problem.source)
    return (plane - plane[problem.source].mean()) * problem.source


def _period_figures(found: Texton, plane: Floats) -> tuple[Figure, ...]:
    """Draw the paper's figure 1: the rank on each axis, beside the autocorrelation."""
    figures = []
    for way, lines, curve, pixels in zip(
        ("down", "across"), ("rows", "columns"), found.rank_curves, (plane, plane.T), strict=True
    ):
        powers = np.square(np.abs(fft.rfft(pixels, 2 * len(pixels), axis=0))).sum(axis=1)
        lags = fft.irfft(powers)[: len(pixels)]
        dips = f"The rank of the first k {lines}. It dips at whole periods."
        peaks = "The paper's rival takes the period from the highest peak after lag 0."
        figures += [
            Figure(f"Rank {way}", dips, "curves", curve.ranks, x=curve.sizes, axis_names=("k", "")),
            Figure(
                f"Autocorrelation {way}",
                peaks,
                "curves",
                lags / (lags[0] or 1),
                axis_names=("lag", ""),
            ),
        ]
    return tuple(figures)


def _find_texton(problem: Problem, settings: HankelSettings) -> Working[Texton]:
    pixels, source = problem.pixels, problem.source
    rows, columns = yield from measure_ranks(problem, settings.noise)
    yield Progress(fraction=0.5)
    if settings.model == "rows":
        down, across = yield from rank_periods(problem, (rows, columns))
    else:
        down, across = yield from problem.learned("hankel", lambda: find_periods(pixels, source))
    if not settings.noise:
        rows, columns = rows.clearest(down), columns.clearest(across)
    lengths = down.length, across.length
    tile = (yield from MeanTile.fold(pixels, source, lengths)).whole
    if settings.model == "rows":
        first = np.s_[: len(tile), : tile.shape[1]]
        tile = np.where(source[first][..., None], pixels[first], tile)
    else:
        tile += settings.grain * ((yield from sharp_tile(pixels, source, tile, lengths)) - tile)
    yield Progress(note=describe((down, across)))
    return Texton(
        period=(round(down.length), round(across.length)),
        exact_period=(float(down.length), float(across.length)),
        repeats=(down.repeats, across.repeats),
        tile=tile,
        rank_curves=(rows.curve, columns.curve),
    )


def learn(problem: Problem, settings: HankelSettings) -> Iterator[Progress]:
    """Apply Algorithm 1 to the most rows that hold a whole number of periods."""
    found = yield from _find_texton(problem, settings)
    yield Progress(phase=LEARNING)
    pattern = repeated(found.tile, problem.source.shape, found.exact_period)
    pixels = np.where(problem.source[..., None], problem.pixels, pattern)
    period = found.exact_period[0]
    pixels = pixels[: round((len(pixels) + 0.4) // period * period)]
    rows = pixels.reshape(len(pixels), -1)
    singular = np.sort(np.linalg.norm(fft.fft(rows.astype(float), axis=0), axis=1))[::-1]
    powers = np.square(singular[::-1]) / rows.size
    bound = np.sqrt(noise_bound([powers], rows.var(), settings.noise) * rows.size)
    yield Progress()
    system = HankelRealization.fit(rows, bound)
    yield Progress()
    arrays = {
        "singular_values": singular,
        "noise_bound": np.array(bound),
        "A": system.transition.toarray(),
        "B": system.start,
        "C": system.output,
        "period": np.array(found.exact_period),
        "ranks_down": found.rank_curves[0].ranks,
        "ranks_across": found.rank_curves[1].ranks,
    }
    rebuilt = (system.states(len(rows)) @ system.output.T).reshape(pixels.shape)
    figures = (
        Figure(
            "Singular values",
            f"The Hankel matrix has {len(system.start)} singular values above the noise bound ε, "
            "which is the level line.",
            "log curves",
            np.stack([singular.clip(1e-3 * bound), np.full_like(singular, bound)]),
            ("singular values", "ε"),
        ),
        *_period_figures(found, _centred(problem)),
        Figure("Realization", "Row k is the model's output C Aᵏ B.", "picture", rebuilt),
        Figure("A", "Each 2×2 block rotates one harmonic, so Aⁿ = I.", "signed", arrays["A"]),
    )
    shown = tuple(figure for figure in figures if figure.values.size)  # A is empty at rank 0.
    yield Progress(fraction=1.0, finding=Model(arrays, shown))
