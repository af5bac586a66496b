from itertools import islice

import numpy as np

from texstudio.numerics.conjugate_gradients import conjugate_gradients

ROOT = np.random.default_rng(0).normal(size=(12, 12))
MATRIX, TARGET = ROOT @ ROOT.T + 5 * np.eye(12), ROOT[0]


def test_reaches_the_dense_solution_in_as_many_iterations_as_unknowns():
    *_, last = islice(conjugate_gradients(MATRIX.dot, TARGET), 12)
    assert np.allclose(last.solution, np.linalg.solve(MATRIX, TARGET), atol=1e-7)


def test_a_perfect_preconditioner_needs_one_iteration():
    first = next(conjugate_gradients(MATRIX.dot, TARGET, np.linalg.inv(MATRIX).dot))
    assert np.allclose(first.residual, 0)


def test_a_zero_target_needs_none():
    assert not list(conjugate_gradients(MATRIX.dot, np.zeros(12)))
