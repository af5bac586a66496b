"""The network was not trained on the photo that the specks lie on."""

import numpy as np
import pytest
from scipy import ndimage
from skimage import data, draw

import texstudio
from tests.support import ROOT
from texstudio import InputError
from texstudio.__main__ import main
from texstudio.analysis.dust import network
from texstudio.analysis.dust.blobs import outline_blobs
from texstudio.numerics.regions import dilate, erode
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

CLEAN = data.retina()[300:530, 700:1001]
SHAPE = CLEAN.shape[:2]


def marked(*pixels):
    mask = np.zeros(SHAPE, bool)
    for each in pixels:
        mask[each] = True
    return mask


def under(dust, tone, photo=CLEAN):
    cover = ndimage.gaussian_filter(0.9 * dust, 0.8)[..., None]
    return np.rint(photo * (1 - cover) + tone * cover).astype(np.uint8)


SPECKS = marked(*(draw.disk((30, 30 + 60 * n), 2 + n) for n in range(5)))
HAIR = dilate(marked(draw.bezier_curve(80, 30, 160, 70, 90, 140, 1)), 1)
SCRATCH = marked(np.s_[190:192])
DUST = SPECKS | HAIR | SCRATCH
SCAN = under(DUST, 250)


def assert_marks(mask, dust):
    assert mask.dtype == bool
    assert mask[dust].mean() > 0.95
    assert mask[~dilate(dust, 5)].mean() < 0.003


@pytest.mark.parametrize("tone", [250, 5])
def test_finds_specks_hairs_and_scratches(tone):
    assert_marks(texstudio.find_dust(under(DUST, tone)), DUST)


@pytest.mark.parametrize(
    "scan",
    [
        SCAN.mean(axis=2) / 255,
        SCAN.mean(axis=2, keepdims=True).astype(np.uint8),
        SCAN * np.uint16(257),
        SCAN * np.uint16(16),
        (SCAN / 255).astype(np.float16),
        SCAN * 40.0,
        np.asfortranarray(SCAN),
        np.dstack([SCAN, np.full(SHAPE, 255, np.uint8)]),
    ],
    ids=["grey", "one channel", "16 bits", "12 bits", "half", "past white", "Fortran", "opaque"],
)
def test_finds_the_same_dust_in_every_layout(scan):
    assert_marks(texstudio.find_dust(scan), DUST)


@pytest.mark.parametrize("blur", [0, 1])
def test_spares_heavy_grain(blur):
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=SHAPE), blur)
    photo = (CLEAN + 10 * (grain / grain.std())[..., None]).clip(0, 255).astype(np.uint8)
    assert texstudio.find_dust(photo).mean() < 0.003


@pytest.mark.parametrize(
    "shape", [(1, 1), (1, 40), (33, 2, 3), (20, 20, 2), (20, 20, 4), (9, 9, 6)]
)
@pytest.mark.parametrize("level", [0.0, 0.5, 1.0])
def test_a_flat_picture_has_no_dust(shape, level):
    mask = texstudio.find_dust(np.full(shape, level))
    assert mask.shape == shape[:2]
    assert not mask.any()


def test_finds_the_blemishes_of_the_film_sample():
    film = texstudio.load(ROOT / "texstudio/resources/samples/film.jpg")
    blemishes = texstudio.load(ROOT / "texstudio/resources/samples/film_mask.png").pixels > 0
    mask = texstudio.find_dust(film)
    assert mask[erode(blemishes, 3)].mean() > 0.9
    assert mask[~dilate(blemishes, 3)].mean() < 0.001


def test_spares_a_crowd_of_like_spots():
    rows, columns = np.indices(SHAPE)
    studs = np.hypot(rows % 20 - 10, columns % 20 - 10) < 4
    assert texstudio.find_dust(under(studs, 250))[studs].mean() < 0.1


def test_more_sensitivity_only_adds_to_the_mask():
    faint = (0.85 * CLEAN + 0.15 * SCAN).astype(np.uint8)
    low, middle, high = (texstudio.find_dust(faint, sensitivity=each) for each in (0, 0.5, 1))
    assert (low <= middle).all()
    assert (middle <= high).all()
    assert low.sum() < high.sum()


def test_sure_finds_make_faint_dust_of_their_shade_likelier():
    odds = np.full((300, 300, 2), -9.0)
    odds[20:24, 20:24, 0] = odds[20:24, 60:64, 1] = 0.5
    clean = outline_blobs(odds, np.ones((300, 300), bool))
    odds[200:204, 10::20, 0] = 5
    bright, dark, *_ = outline_blobs(odds, np.ones((300, 300), bool))
    assert bright.odds > 1 > clean[0].odds
    assert dark.odds == clean[1].odds


def test_size_limits_the_width_and_not_the_length():
    flake = marked(draw.disk((100, 220), 28))
    scan = under(flake | SPECKS | SCRATCH, 250)
    assert texstudio.find_dust(scan, size=128)[flake].mean() > 0.95
    narrow = texstudio.find_dust(scan, size=8)
    assert narrow[SCRATCH].all()
    assert narrow[30, 30]
    assert not narrow[30, 270]


def test_shade_chooses_between_bright_and_dark_dust():
    scan = under(HAIR, 5, under(SPECKS, 250))
    assert_marks(texstudio.find_dust(scan, shade="bright"), SPECKS)
    assert_marks(texstudio.find_dust(scan, shade="dark"), HAIR)


def test_transparent_pixels_are_never_dust():
    alpha = np.where(dilate(HAIR, 6), 0, 255).astype(np.uint8)
    assert_marks(texstudio.find_dust(np.dstack([SCAN, alpha])), SPECKS | SCRATCH)


def infrared_of(dust, photo):
    """Uneven light, a ghost of the red channel, and noise."""
    light = np.linspace(180, 220, SHAPE[1]) * (photo[..., 0] / 255) ** 0.15
    light += np.random.default_rng(0).normal(0, 2, SHAPE)
    return under(dust, 60, light[..., None])


def test_infrared_tells_dust_from_details_that_look_just_like_it():
    photo = under(HAIR, 5)
    scan = np.dstack([under(SPECKS | SCRATCH, 5, photo), infrared_of(SPECKS | SCRATCH, photo)])
    assert_marks(texstudio.find_dust(scan), SPECKS | SCRATCH)
    assert_marks(texstudio.find_dust(scan, infrared=False), DUST)


def test_a_saved_selection_is_not_taken_for_infrared():
    selection = np.where(np.indices(SHAPE)[1] < 100, 0, 255).astype(np.uint8)
    scan = texstudio.Picture(np.dstack([SCAN, selection]), channel_names=("R", "G", "B", "IR"))
    assert_marks(texstudio.find_dust(scan), DUST)


@pytest.mark.parametrize("gamma", [None, 1.0])
def test_finds_dust_on_a_linear_scan_of_a_dense_negative(gamma):
    light = (under(DUST, 5) / 255) ** 2.2 * [0.08, 0.1, 0.1]
    light[:6, :6] = 0.6
    assert_marks(
        texstudio.find_dust(texstudio.Picture(np.uint16(65535 * light), gamma=gamma)), DUST
    )


@pytest.mark.parametrize(("top", "blur"), [(12, 0), (8, 3), (0, 1)])
def test_the_film_holder_neither_hides_the_infrared_nor_is_marked(top, blur):
    holder = marked(np.s_[:top], np.s_[130:], np.s_[:, :10])
    light = 1 - 0.99 * ndimage.gaussian_filter(1.0 * holder, blur)[..., None]
    # The photo does not show this dust, so only the infrared can.
    scan = np.dstack([CLEAN, infrared_of(SPECKS, CLEAN)]) * light
    assert_marks(texstudio.find_dust(scan.astype(np.uint8)), SPECKS)


def test_finds_dust_that_passes_most_of_the_infrared():
    passed = 1 - 0.08 * ndimage.gaussian_filter(1.0 * SPECKS, 0.8)
    channel = 52_000 * passed + np.random.default_rng(0).normal(0, 250, SHAPE)
    scan = np.dstack([CLEAN * np.uint16(257), channel.astype(np.uint16)])
    assert_marks(texstudio.find_dust(scan), SPECKS)


SPOTS = [(50, 50, 6), (60, 200, 18), (160, 110, 11)]
SKY = np.linspace(150, 210, SHAPE[0])[:, None, None] * np.ones((*SHAPE, 3))


def through_dusty_sensor(photo, spots=SPOTS, seed=0):
    rows, columns = np.indices(SHAPE)
    for row, column, radius in spots:
        shadow = ndimage.gaussian_filter(1.0 * (np.hypot(rows - row, columns - column) < radius), 3)
        photo = photo * (1 - 0.05 * shadow[..., None])
    return np.rint(photo + np.random.default_rng(seed).normal(0, 2, photo.shape)).astype(np.uint8)


def test_finds_and_removes_soft_spots_of_sensor_dust():
    photo = through_dusty_sensor(SKY)
    mask = texstudio.find_dust(photo)
    assert ndimage.label(mask)[1] == len(SPOTS)
    left = ndimage.gaussian_filter((texstudio.inpaint(photo, mask) - SKY).mean(axis=2), 4)
    assert np.abs(left).max() < 1.5
    assert not texstudio.find_dust(photo, sensor=False)[60, 200]
    assert not texstudio.find_dust(through_dusty_sensor(SKY, [])).any()


def test_several_photos_reveal_hidden_spots_and_clear_a_lookalike():
    first = SKY.copy()
    first[110:] = 60 + data.grass()[:120, : SHAPE[1], None] / 2
    first = through_dusty_sensor(first, [*SPOTS, (50, 120, 8)])
    others = [through_dusty_sensor(SKY[::-1], seed=1), np.rot90(through_dusty_sensor(SKY, seed=2))]
    alone = texstudio.find_dust(first)
    together = finish(run(TASKS["dust"].recipe(), Inputs((first,), frames=others))).finding.mask
    assert (alone[160, 110], alone[50, 120]) == (False, True)
    assert (together[160, 110], together[50, 120]) == (True, False)
    with pytest.raises(InputError, match="Photo 2 is 20×20"):
        run(TASKS["dust"].recipe(), Inputs((first,), frames=[first[:20, :20]]))


def test_tiles_leave_no_seam(monkeypatch):
    whole = texstudio.find_dust(SCAN)
    monkeypatch.setattr(network, "_TILE", 64)
    assert (texstudio.find_dust(SCAN) != whole).sum() < 0.01 * whole.sum()


def test_moving_a_slider_reuses_the_networks_work(monkeypatch):
    models, strict = ModelCache(), {"sensitivity": 0.2, "size": 10}
    expected = texstudio.find_dust(SCAN, **strict)
    finish(run(TASKS["dust"].recipe(), Inputs((SCAN,)), models=models))
    monkeypatch.delattr(network, "log_odds")
    step = finish(run(TASKS["dust"].recipe(None, strict), Inputs((SCAN,)), models=models))
    assert np.array_equal(step.finding.mask, expected)


def test_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="NaN"):
        texstudio.find_dust(np.full((20, 20), np.nan))
    with pytest.raises(InputError, match="pass that mask to inpaint"):
        texstudio.find_dust(SCAN, clean=True)


def test_the_command_writes_the_mask_or_the_cleaned_scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flat = np.full((20, 20), 99, np.uint8)
    texstudio.save(SCAN, "scan.png")
    texstudio.save(flat, "flat.png")
    mask = texstudio.find_dust(SCAN)
    assert main(["dust", "scan.png", "-o", "mask.png"]) == 0
    assert np.array_equal(texstudio.load("mask.png").pixels, 255 * mask)
    assert main(["dust", "scan.png", "flat.png", "--clean", "-o", "cleaned"]) == 0
    cleaned = texstudio.load("cleaned/scan.png").pixels
    assert np.array_equal(cleaned, texstudio.inpaint(SCAN, mask))
    assert np.abs(cleaned[DUST] - CLEAN[DUST].astype(int)).mean() < 5
    assert np.array_equal(texstudio.load("cleaned/flat.png").pixels, flat)
