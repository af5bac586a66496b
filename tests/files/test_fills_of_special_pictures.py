"""Fills of files whose kind limits the result: HDR, panoramas, palettes, bitmaps and labels."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage import data

import texstudio
from tests.files.builders import packet
from tests.support import square
from texstudio import Picture, load, save
from texstudio.analysis.panoramas import is_panorama
from texstudio.records.picture import Storage

PHOTO = data.coffee()[100:292:2, 200:456:2]
ROWS, COLUMNS = np.indices((96, 128))
HOLE = square((96, 128), 36, 40, 24)


@pytest.mark.parametrize(("method", "dtype"), [("auto", "f2"), ("gaussian", "f4")])
def test_the_sun_does_not_spread_into_a_hole_beside_it(method, dtype):
    light = ((PHOTO / 255) ** 2.2 + 0.01).astype(dtype)
    light[np.hypot(ROWS - 48, COLUMNS - 72) < 7] = 50_000
    filled = texstudio.inpaint(light, HOLE, method)
    fill, truth = filled[HOLE].astype(float), light[HOLE].astype(float)
    assert np.mean(fill.max(axis=1) == 0) < 0.01
    assert 1 / 3 < np.median(fill) / np.median(truth) < 3
    assert fill.max() < 10 * truth.max()
    np.testing.assert_array_equal(filled[~HOLE], light[~HOLE])


def test_a_hole_inside_a_bright_window_stays_bright():
    light = np.random.default_rng(0).uniform(0.1, 0.3, (96, 128)).astype("f4")
    light[:, :56] *= 500
    hole = square((96, 128), 40, 20, 16)
    assert np.median(texstudio.inpaint(light, hole)[hole]) == pytest.approx(100, rel=0.2)


def panorama():
    """Sky over ground, whose brightness goes once round the horizon."""
    rows, columns = np.indices((80, 160))
    grain = ndimage.gaussian_filter(
        np.random.default_rng(0).normal(0, 9, rows.shape), 1, mode="wrap"
    )
    shade = grain + 30 * np.sin(columns * 2 * np.pi / 160 + 0.4)
    colours = np.where(rows[..., None] < 40, (120, 170, 215), (70, 90, 40))
    return (colours + shade[..., None]).astype("u1")


GPANO = packet('GPano:ProjectionType="equirectangular"')


@pytest.mark.parametrize(("xmp", "wrap"), [(GPANO, True), (GPANO, False), (None, False)])
def test_a_panorama_wraps_sideways_only(xmp, wrap):
    pixels, tripod = panorama(), np.indices((80, 160))[0] >= 66
    filled = texstudio.inpaint(Picture(pixels, xmp=xmp), tripod, wrap=wrap).astype(float)
    assert abs(filled[-3:].mean(axis=(0, 1)) - pixels[-3:].mean(axis=(0, 1))).max() < 20
    assert abs(filled[66:, 0] - filled[66:, -1]).mean() < 7


def test_a_wide_photo_a_wide_tile_and_a_partial_sphere_are_no_panoramas():
    nothing = np.zeros((80, 160), bool)
    part = packet(
        'GPano:ProjectionType="equirectangular" GPano:FullPanoWidthPixels="400" '
        'GPano:CroppedAreaImageWidthPixels="160"'
    )
    assert is_panorama(Picture(panorama()), nothing)
    assert not is_panorama(Picture(panorama(), xmp=part), nothing)
    assert not is_panorama(Picture(data.coffee()[::3, ::3][:80, :160]), nothing)
    assert not is_panorama(Picture(np.tile(panorama()[:40], (2, 1, 1))), nothing)


@pytest.mark.parametrize(
    "draw",
    [
        lambda picture: texstudio.inpaint(picture, HOLE),
        texstudio.make_tileable,
        lambda picture: texstudio.synthesize(picture, (32, 32), "gaussian"),
    ],
    ids=["inpaint", "tile", "synthesize"],
)
@pytest.mark.parametrize("mode", ["P", "1"])
def test_an_indexed_or_1_bit_picture_gains_no_colour(draw, mode, tmp_path):
    image = Image.fromarray(PHOTO)
    (image.quantize(6) if mode == "P" else image.convert("1")).save(tmp_path / "in.tif")
    picture = load(tmp_path / "in.tif")
    save(picture.with_pixels(draw(picture)), tmp_path / "out.tif")
    with Image.open(tmp_path / "out.tif") as result:
        assert (result.mode, len(result.getcolors())) == (mode, 6 if mode == "P" else 2)


@pytest.mark.parametrize("method", ["auto", "gaussian"])
def test_object_numbers_are_never_blended_and_follow_the_colours(method):
    is_left = COLUMNS < 52
    colours = np.where(is_left, 0.2, 0.7) + np.random.default_rng(0).normal(0, 0.02, (3, 96, 128))
    pixels = np.dstack([*colours, np.where(is_left, 7, 3_000_000_019)])
    picture = Picture(pixels, channel_names=(*"RGB", "id"), storage=Storage(labels=("id",)))
    fill = texstudio.inpaint(picture, HOLE, method)[HOLE]
    assert {*fill[:, 3]} == {7, 3_000_000_019}
    assert np.mean((fill[:, 0] < 0.45) == (fill[:, 3] == 7)) > 0.95
