"""Identifies each colour plane of a picture and its frames, and reports the models as arrays."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.sparse.linalg import svds

from texstudio.methods.linear.workspace import component_names
from texstudio.methods.reciprocal import waves
from texstudio.methods.reciprocal.scalar import scalar_figures
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.methods.reciprocal.subspace import RowModel
from texstudio.numerics.arrays import Array, Box, Floats, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.regions import depth
from texstudio.records.findings import Figure, Model
from texstudio.records.problems import LearnProblem
from texstudio.records.progress import LEARNING, Progress, Working

_FREQUENCIES = np.linspace(-np.pi, np.pi, 129)
_TINY = 1e-9


def learn(problem: LearnProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Report M, F, Q and B for each plane, with C or the frequencies that stand for it."""
    yield Progress(phase=LEARNING)
    basis = ColourBasis.fit(some_colours(problem.pixels, problem.source))
    describe = _by_subspace if settings.basis == "svd" else _by_waves
    model = yield from describe(problem, settings, basis)
    arrays = {**model.arrays, "mean": basis.mean, "colour_axes": basis.axes}
    rows = _centred_rows(problem, settings, basis.axes[:, 0])
    yield Progress()
    strongest = svds(rows.reshape(-1, rows.shape[2]) + _TINY, 1, rng=0)[2][0]
    figures = model.figures + scalar_figures(rows @ strongest)
    yield Progress(fraction=1.0, finding=Model(arrays, figures))


def row_models(
    problem: LearnProblem, settings: ReciprocalSettings, basis: ColourBasis
) -> Working[list[RowModel]]:
    models = []
    for axis in basis.axes.T:
        rows = _centred_rows(problem, settings, axis)
        models.append((yield from RowModel.fit(rows, settings.states, settings.estimator)))
    return models


def _centred_rows(problem: LearnProblem, settings: ReciprocalSettings, axis: Floats) -> Floats:
    """Return one colour component of every frame, as ``(frames, rows, m)``."""
    box = _solid_box(problem.source)
    frames = np.stack([each[box] @ axis for each in (problem.pixels, *problem.frames)])
    frames = frames.swapaxes(1, 2) if settings.direction == "columns" else frames
    return frames - frames.mean()


def _by_subspace(
    problem: LearnProblem, settings: ReciprocalSettings, basis: ColourBasis
) -> Working[Model]:
    models = yield from row_models(problem, settings, basis)
    arrays = _matrices(models) | {
        "C": np.stack([each.output for each in models]),
        "singular_values": np.stack([each.singular_values for each in models]),
        "turned": np.full(len(models), settings.direction == "columns"),
    }
    names, kept = component_names(len(models)), len(models[0].form.q)
    figures = (
        Figure(
            "Singular values",
            f"They are those of [R(0) R(1) ...]. C keeps the first {kept}.",
            "log curves",
            arrays["singular_values"].clip(_TINY),
            names,
        ),
        Figure(f"C, {names[0]}", "Each column is one state's row.", "signed", arrays["C"][0]),
        Figure(f"M, {names[0]}", "The precision among a row's states.", "signed", arrays["M"][0]),
        Figure(f"F, {names[0]}", "The link to the next row's states.", "signed", arrays["F"][0]),
    )
    return Model(arrays, figures)


def _by_waves(
    problem: LearnProblem, settings: ReciprocalSettings, basis: ColourBasis
) -> Working[Model]:
    models = []
    for axis in basis.axes.T:
        frames = [(each - basis.mean) @ axis for each in (problem.pixels, *problem.frames)]
        models.append((yield from waves.fit(frames, problem.source, settings)))
    arrays = {name: values[..., 0, 0] for name, values in _matrices(models).items()}
    arrays |= {
        "M": arrays["M"].real,
        "Q": arrays["Q"].real,
        "frequencies": np.linspace(0, np.pi, arrays["M"].shape[1]),
        "spectrum": np.stack([abs(each(_FREQUENCIES, _FREQUENCIES)) ** 2 for each in models]),
        "turned": np.array([each.turned for each in models]),
    }
    power = "The model's log power, with zero frequency at the centre."
    along = "at each frequency along a row from 0 to π."
    curves = partial(
        Figure,
        names=component_names(len(models)),
        x=arrays["frequencies"],
        axis_names=("frequency", ""),
    )
    figures = (
        Figure("Spectrum", power, "picture", np.log(arrays["spectrum"].sum(axis=0))),
        curves("M", f"The precision of a state, {along}", "log curves", arrays["M"]),
        curves("|F|", f"The link to the next row, {along}", "log curves", abs(arrays["F"]) + _TINY),
        curves("|B|", f"The correlation of adjacent rows, {along}", "curves", abs(arrays["B"])),
    )
    return Model(arrays, figures)


def _matrices(models: Sequence[RowModel | waves.WaveModel]) -> dict[str, Array]:
    rows = [(each.process.m, each.process.f, each.form.q, each.form.b) for each in models]
    return dict(zip("MFQB", np.stack(rows, axis=1), strict=True))


def _solid_box(source: Mask) -> Box:
    """Choose a box to learn from: the whole picture, or the largest square of source."""
    if source.all():
        return slice(None), slice(None)
    inside = depth(np.pad(source, 1))[1:-1, 1:-1]
    row, column = np.unravel_index(inside.argmax(), inside.shape)
    reach = int(inside.max()) - 1
    return slice(row - reach, row + reach + 1), slice(column - reach, column + reach + 1)
