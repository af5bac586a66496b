import numpy as np
from scipy import stats

from tests.support import grain
from texstudio.numerics.colour import ColourBasis, match_histogram, some_colours


def test_the_basis_decorrelates_and_restores():
    colours = grain((40, 40), 4).reshape(-1, 4) / 255
    basis = ColourBasis.fit(colours)
    components = basis.decorrelate(colours)
    assert np.allclose(np.cov(components.T, bias=True), np.diag(basis.spread**2))
    assert np.allclose(basis.restore(components), colours)


def test_matching_gives_the_targets_distribution():
    rng = np.random.default_rng(0)
    matched = match_histogram(rng.normal(size=(100, 100, 1)), rng.exponential(size=(9000, 1)))
    assert stats.kstest(matched.ravel(), "expon").statistic < 0.02


def test_sampling_does_not_alias_with_stripes():
    stripes = (np.indices((400, 400))[1] % 8 == 0)[..., None]
    assert abs(some_colours(stripes, np.ones((400, 400), bool)).mean() - 1 / 8) < 0.01
