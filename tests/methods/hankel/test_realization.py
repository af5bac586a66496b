import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import texstudio
from tests.methods.hankel.explicit import hankel_matrix
from tests.patterns import tiling
from tests.support import grain, result_of
from texstudio.methods.hankel.log_rank import ROWS, ROWS_AND_COLUMNS, LogRank
from texstudio.methods.hankel.ranks import Ranks
from texstudio.methods.hankel.realization import HankelRealization, SubImages
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run


def singular_values(rows):
    return np.linalg.svd(hankel_matrix(rows), compute_uv=False)


@given(st.integers(1, 12), st.integers(1, 5), st.floats(0, 1.1), st.integers(0, 99))
def test_theorem_1_holds_against_the_explicit_matrix(count, width, share, seed):
    rows = np.random.default_rng(seed).normal(size=(count, width))
    singular = singular_values(rows)
    bound = share * singular[0] * (1 + 1e-9) + 1e-9
    model = HankelRealization.fit(rows, bound)
    order = np.count_nonzero(singular > bound)
    assert model.transition.shape == (order, order)
    power = np.linalg.matrix_power(model.transition.toarray(), count)
    assert np.allclose(power, np.eye(order))
    assert singular_values(rows - model.states(count) @ model.output.T)[0] <= bound + 1e-9


def test_the_model_is_the_papers_equation_11_in_another_basis():
    rows = np.random.default_rng(0).normal(size=(9, 4))
    u, singular, vt = np.linalg.svd(hankel_matrix(rows), full_matrices=False)
    bound = np.sort(singular[np.diff(singular, prepend=np.inf) < -1e-9])[2] * 1.001
    order = np.count_nonzero(singular > bound)
    u, root = u[:, :order], np.sqrt(singular[:order])
    a = (u.T @ np.roll(u, -4, axis=0)) * root / root[:, None]
    b, c = root * vt[:order, 0], u[:4] * root
    theirs = [c @ np.linalg.matrix_power(a, step) @ b for step in range(20)]
    model = HankelRealization.fit(rows, bound)
    assert 0 < order < 9
    assert np.allclose(model.states(20) @ model.output.T, theirs)


@pytest.mark.parametrize("size", [1, 2, 7, 10, 11])
def test_each_sub_image_has_the_explicit_singular_values(size):
    rows = np.random.default_rng(0).normal(size=(11, 3))
    powers = np.sort(SubImages(rows @ rows.T / rows.shape[1]).powers(size))[::-1]
    assert powers * rows[:size].size == pytest.approx(singular_values(rows[:size]) ** 2)


def test_the_objective_has_the_explicit_singular_values():
    rows = np.random.default_rng(0).normal(size=(9, 4))
    rows -= rows.mean()
    powers = LogRank(rows[..., None], np.ones(rows.shape, bool), ROWS, gap=0).powers.ravel()
    both_halves = np.sort(np.concatenate([powers, powers[1:]]))[::-1]
    assert both_halves * rows.size == pytest.approx(singular_values(rows) ** 2)


@pytest.mark.parametrize("axes", [ROWS, ROWS_AND_COLUMNS])
def test_each_round_lowers_the_log_rank_and_leaves_known_pixels(axes):
    rng = np.random.default_rng(0)
    start, fixed = rng.normal(size=(15, 15, 1)), rng.random((15, 15)) < 0.7
    model, objectives = LogRank(start, fixed, axes, gap=0), []
    for _ in range(5):
        spectrum = np.fft.fftn(model.pixels[None, ..., 0] - start.mean(), axes=axes, norm="ortho")
        powers = (np.abs(spectrum) ** 2).mean(axis=2 if axes == ROWS else 0)
        objectives.append(np.log(powers + 0.1).sum())
        list(model.descend(1 / (model.powers + 0.1), 5))
    assert (np.diff(objectives) < 0).all()
    assert np.allclose(model.pixels[fixed], start[fixed])


@pytest.mark.parametrize("count", [8, 9])
def test_the_log_rank_is_the_sum_of_equation_22(count):
    rows = np.random.default_rng(0).normal(size=(count, 4))
    rows -= rows.mean()
    model = LogRank(rows[..., None], np.ones(rows.shape, bool), ROWS, gap=0)
    expected = np.log(singular_values(rows) ** 2 + 3).sum()
    assert model.objective(3 / rows.size) == pytest.approx(expected)


def test_the_rank_is_that_of_every_column():
    rows = np.random.default_rng(0).normal(size=(12, 700))
    rows -= rows.mean()
    ranks = result_of(Ranks.measure(rows, np.ones(rows.shape, bool), noise=1.0))
    assert ranks.spectra[-1][::-1] * rows.size == pytest.approx(singular_values(rows) ** 2)


def test_a_random_input_gives_a_new_texture_with_the_same_singular_values():
    picture = tiling(0.4 + grain((9, 10), 1)[..., 0] / 1000, (45, 40))
    plain, driven = (
        texstudio.synthesize(picture, (45, 40), "hankel", preset="As published", random_input=share)
        for share in (0, 1)
    )
    assert singular_values(driven) == pytest.approx(singular_values(plain), abs=1e-4)
    assert np.corrcoef(plain.ravel(), driven.ravel())[0, 1] < 0.9
    np.testing.assert_allclose(driven[9:], driven[:-9], atol=1e-5)


def test_find_repeat_draws_the_autocorrelation_beside_the_rank():
    picture = tiling(grain((9, 10), 1)[..., 0], (45, 40))
    step = finish(run(TASKS["texton"].recipe(), Inputs((picture,))))
    figures = {figure.title: figure for figure in step.live.figures()}
    centred = picture - picture.mean()
    expected = [np.vdot(centred[lag:], centred[: 45 - lag]) for lag in range(45)]
    assert figures["Autocorrelation down"].values == pytest.approx(expected / expected[0], abs=1e-4)
    assert figures["Rank across"].values is step.finding.rank_curves[1].ranks
