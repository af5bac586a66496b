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


def test_the_published_rounds_alone_restore_a_period_longer_than_the_margin():
    image = tiling(data.gravel()[:200, :40], (430, 40))
    steps = texstudio.inpaint_steps(
        image, square(image.shape, 20, 8, 24), "hankel", preset="As published"
    )
    rounds = {step.phase_iteration: step for step in steps if step.phase == "rank minimisation"}
    assert list(rounds) == list(range(17))
    assert np.abs(rounds[16].image.astype(int) - image).max() <= 1


def test_the_published_fill_depends_on_the_whole_picture():
    image = grain((500, 32))
    other, hole = np.vstack([image[:400], image[:100]]), square(image.shape, 8, 8, 12)
    fills = [
        texstudio.inpaint(each, hole, "hankel", model="rows", grain=0) for each in (image, other)
    ]
    assert not np.array_equal(fills[0][hole], fills[1][hole])


def test_the_published_fill_takes_its_period_from_the_rank():
    """Rank minima see single courses of a running bond, where the default's finder sees two."""
    rows, columns = np.indices((200, 200))
    mortar = (rows % 16 < 3) | ((columns + rows // 16 * 20) % 40 < 2)
    wall, hole = 60 * mortar + grain((200, 200), 1)[..., 0] / 2, square((200, 200), 90, 90, 20)
    published, default = (
        list(texstudio.inpaint_steps(wall, hole, "hankel", preset=preset, rounds=1))[-1].note
        for preset in ("As published", None)
    )
    assert published.endswith(" 16 down.")
    assert default.endswith(" 32 down.")


def test_each_iteration_is_counted_in_its_phase():
    image = data.brick()[:128, :128]
    steps = texstudio.inpaint_steps(image, square(image.shape, 30, 30, 50), "hankel", rounds=3)
    statuses = list(dict.fromkeys(step.status for step in steps))
    assert statuses[:5] == [
        "finding the period",
        "rank minimisation",
        *(f"rank minimisation, iteration {done} of 3" for done in range(1, 4)),
    ]
    assert statuses[-1] == "blending"
