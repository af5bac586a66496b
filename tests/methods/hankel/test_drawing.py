import numpy as np
import pytest
from skimage import data

import texstudio
from tests.patterns import lettering, tiling
from tests.support import grain, square

TILE = data.coffee()[100:121, 300:326]
PATTERN = tiling(TILE, (140, 150))
HOLES = {
    "text": lettering(PATTERN.shape),
    "wider than a period": square(PATTERN.shape, 40, 50, 45),
    "corner": square(PATTERN.shape, 0, 0, 30),
}


@pytest.mark.parametrize("preset", [None, "As published"])
@pytest.mark.parametrize("name", HOLES)
def test_restores_an_exactly_periodic_picture_exactly(preset, name):
    damaged = np.where(HOLES[name][..., None], 255, PATTERN)
    assert np.array_equal(texstudio.inpaint(damaged, HOLES[name], "hankel", preset=preset), PATTERN)


def test_finds_the_pattern_under_noise_and_puts_the_grain_back():
    clean, hole = PATTERN / 255, HOLES["wider than a period"]
    noisy = clean + np.random.default_rng(0).normal(0, 0.05, clean.shape)
    bare, full = (
        (texstudio.inpaint(noisy, hole, "hankel", grain=amount) - clean)[hole].std()
        for amount in (0, 1)
    )
    assert bare < 0.025
    assert full == pytest.approx(0.05, rel=0.2)


@pytest.mark.parametrize("preset", [None, "As published"])
def test_synthesis_expands_the_texton(preset):
    made = texstudio.synthesize(PATTERN, (210, 260), "hankel", preset=preset)
    assert np.abs(made.astype(int) - tiling(TILE, (210, 260))).max() <= 1


def test_synthesis_fits_whole_periods_into_any_size():
    noisy = PATTERN // 2 + grain(PATTERN.shape[:2]) // 4
    made = texstudio.synthesize(noisy, (200, 250), "hankel")
    spectrum = np.abs(np.fft.fft2(made.mean(axis=2) - made.mean())) ** 2
    patterned = (PATTERN // 2).mean(axis=2).var() / noisy.mean(axis=2).var()
    assert spectrum[::10, ::10].sum() / spectrum.sum() == pytest.approx(patterned, rel=0.1)
