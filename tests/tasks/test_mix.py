import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import grain, seam_ratio
from texstudio import InputError
from texstudio.cli.main import main
from texstudio.files.mixing import layout_picture, load_layout

ROWS, COLUMNS = np.indices((128, 160))
DISC = np.hypot(ROWS - 64, COLUMNS - 80) < 45


def tinted(channel, shape=(48, 48)):
    return np.uint8(grain(shape, seed=channel) // 3 + 120 * (np.arange(3) == channel))


@pytest.mark.parametrize("layout", [DISC, COLUMNS // 54, (ROWS // 32 + COLUMNS // 32) % 3])
def test_each_texture_lands_where_the_layout_says(layout):
    mixed = texstudio.mix([*map(tinted, range(3))], layout)
    assert np.mean(mixed.argmax(axis=2) == layout) >= 0.95


def test_a_border_follows_the_stones_and_not_the_layout():
    stones = np.dstack([data.gravel()[:96, :96]] * 2 + [np.zeros((96, 96), np.uint8)])
    mixed = texstudio.mix([stones, tinted(2)], COLUMNS >= 80, overlap=10)
    is_stone = mixed[..., 2] < 20
    assert np.ptp(is_stone.sum(axis=1)) >= 8
    assert mixed[:, 80:, 0][is_stone[:, 80:]].mean() > stones[..., 0].mean() + 10
    steps = np.abs(np.diff(mixed[..., 2].astype(int), axis=1)).mean(axis=0)
    assert steps[79] < 2 * steps[75:84].mean()


def test_a_mix_that_wraps_is_seamless_and_one_flat_colour_will_do():
    flat = np.full((20, 20), 0.2)
    mixed = texstudio.mix([tinted(0), flat], np.roll(DISC, (64, 80), (0, 1)), wrap=True)
    assert max(seam_ratio(mixed, 0), seam_ratio(mixed, 1)) < 1.5
    assert (mixed[0, 0] == 51).all()


def test_materials_stay_aligned_in_their_own_depths():
    def material(channel):
        return {"height": tinted(channel)[..., 0] * np.uint16(257), "colour": tinted(channel)}

    mixed = texstudio.mix([material(0), material(1)], DISC)
    assert mixed["height"].dtype == np.uint16
    assert np.abs(mixed["height"] / 257 - mixed["colour"][..., 0]).max() <= 1.5


def test_a_photo_is_rearranged_from_scribbles_and_the_rest_stays():
    photo = np.where((COLUMNS < 80)[..., None], tinted(0, DISC.shape), tinted(1, DISC.shape))
    scribbles = [(abs(COLUMNS - x) < 8) & (abs(ROWS - 64) < 50) for x in (25, 135)]
    painted = (abs(ROWS - 40) < 15) & (abs(COLUMNS - 90) < 40)
    mixed = texstudio.mix(scribbles, np.where(painted, 0, -1), image=photo)
    assert np.mean(mixed.argmax(axis=2)[painted] == 0) > 0.95
    far = ~ndimage.binary_dilation(painted, np.ones((3, 3)), iterations=10)
    assert np.array_equal(mixed[far], photo[far])


@pytest.mark.parametrize(
    ("exemplars", "layout", "message"),
    [
        ([], DISC, "list of exemplars"),
        ([DISC, ~DISC], DISC, "as image"),
        ([tinted(0)], DISC, "numbered 0 to 0"),
        ([tinted(0)], DISC / 2, "whole numbers"),
        ([tinted(0), {"colour": tinted(1)}], DISC, "same maps"),
        ([tinted(0), tinted(1, (5, 5))], DISC, "too small"),
    ],
)
def test_bad_input_is_explained(exemplars, layout, message):
    with pytest.raises(InputError, match=message):
        texstudio.mix(exemplars, layout)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_layout_survives_its_file(count, tmp_path):
    layout = COLUMNS % (count + 1) - 1
    texstudio.save(layout_picture(layout, count), tmp_path / "layout.png")
    assert np.array_equal(load_layout(tmp_path / "layout.png", count), layout)


def test_the_command_matches_an_exemplars_maps_by_role(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "rock_colour": tinted(0, DISC.shape),
        "rock_gloss": np.full(DISC.shape, 10, np.uint8),
        "moss": tinted(1),
        "moss_height": tinted(2)[..., 0],
        "moss_roughness": np.full((48, 48), 55, np.uint8),
        "layout": DISC,
    }
    for name, pixels in files.items():
        texstudio.save(pixels, f"{name}.png")
    command = "mix rock_colour.png --with rock_gloss.png --exemplar moss.png --layout layout.png"
    assert main([*command.split(), "-o", "new.png"], None) == 0
    assert texstudio.load("new_gloss.png").pixels[[0, 64], 80].tolist() == [10, 200]
