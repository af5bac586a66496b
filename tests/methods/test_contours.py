from importlib.resources import files

import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import grain
from texstudio.analysis.contours.strips import bridge
from texstudio.tasks.run import finish

ROWS, COLUMNS = np.indices((256, 256)) - 128
HOLE = np.hypot(ROWS, COLUMNS) < 45
NOISE = (grain((256, 256), 1)[..., 0] - 128.0) / 12


def disc(radius, angle=0.0, rows=ROWS, columns=COLUMNS):
    """The distance outside a circle that passes 10 pixels beyond the picture's centre."""
    return np.abs(rows + 1j * columns - (radius - 10) * np.exp(1j * angle)) - radius


def shaded(distance):
    """A bright rim round a grey inside, on a dark ground."""
    return (np.interp(distance, [-9, -7, -1, 1], [130, 230, 230, 40]) + NOISE).astype(np.uint8)


def fill(image, hole=HOLE, **options):
    return finish(texstudio.inpaint_steps(image, hole, plane=None, **options))


@pytest.mark.parametrize(("radius", "angle"), [(55, 0.3), (90, 2), (200, 4), (5000, 1)])
def test_a_rim_keeps_its_curve_and_its_profile(radius, angle):
    image = shaded(disc(radius, angle))
    result = fill(image)
    assert np.abs(result.image - image.astype(int))[HOLE].mean() < 6
    misses = [
        np.abs(disc(radius, angle, *(line - 128).T)).max() for line in result.layouts[0].contours
    ]
    assert min(misses) < 1
    assert ("straight" if radius > 1000 else "curved") in result.note


def test_without_the_search_for_edges_a_tight_rim_is_lost():
    image = shaded(disc(55, 0.3))
    result = fill(image, method="exemplar", edges=False)
    assert not result.layouts[0].contours
    assert np.abs(result.image - image.astype(int))[HOLE].mean() > 8


def test_a_large_hole_is_traced_at_a_coarse_scale_and_drawn_sharp():
    rows, columns = np.indices((900, 900)) - 450
    image = np.interp(disc(500, 1, rows, columns), [-1, 1], [200, 50]).astype(np.uint8)
    hole = np.hypot(rows, columns) < 220
    filled = fill(image, hole).image[hole]
    assert np.mean((filled > 125) == (image[hole] > 125)) > 0.995
    assert np.mean(np.abs(filled - 125.0) < 50) < 0.01


@pytest.mark.parametrize("ground", [150 + NOISE + ROWS / 4, data.grass()[:256, :256] / 3 + 130])
def test_a_cable_crosses_the_hole(ground):
    cable = np.abs(ROWS - 0.4 * COLUMNS - COLUMNS**2 / 900) < 2.5
    image = ndimage.gaussian_filter(np.where(cable, 20, ground), 0.6).astype(np.uint8)
    dark = fill(image).image < 85
    assert dark[cable & HOLE].mean() > 0.85
    assert dark[~cable & HOLE].mean() < 0.02


@pytest.mark.parametrize(
    "image", [grain((256, 256)), data.gravel()[:256, :256], data.brick()[:256, :256]]
)
def test_textures_and_patterns_have_no_contours(image):
    assert not any(layout.contours for layout in fill(image).layouts)


def test_bridging_matches_linear_interpolation_between_level_ends():
    known = np.ones((40, 2), bool)
    known[15:25, 0] = known[30:, 1] = False
    values = np.where(np.arange(40) < 20, 1.0, 3.0)[:, None, None].repeat(2, axis=1)
    bridged, steps = bridge(values * known[..., None], known)
    assert bridged[:, 0, 0] == pytest.approx(np.interp(np.arange(40), [14, 25], [1, 3]))
    assert bridged[30:, 1, 0] == pytest.approx(3)
    assert steps[15:25, 0] == pytest.approx(2)
    assert np.isnan(steps[30:, 1]).all()


@pytest.mark.parametrize("place", [(160, 458), (220, 478), (200, 77)])
def test_a_rim_is_followed_though_a_highlight_lies_on_only_one_end(place):
    photo = data.coffee()
    rows, columns = np.indices(photo.shape[:2]) - np.reshape(place, (2, 1, 1))
    assert "curved" in fill(photo, np.hypot(rows, columns) < 40).note


@pytest.mark.parametrize("name", ["bricks", "pebbles", "cloth"])
def test_no_line_is_invented_in_a_sample(name):
    samples = files("texstudio.resources") / "samples"
    image, mask = (texstudio.load(samples / f"{name}{end}").pixels for end in (".jpg", "_mask.png"))
    assert not any(layout.contours for layout in fill(image, mask > 0).layouts)


def test_an_edge_is_traced_through_what_must_not_be_copied():
    image = shaded(disc(5000, 1))
    avoided = (np.hypot(ROWS, COLUMNS) > 52) & (COLUMNS > 0) & (np.abs(disc(5000, 1)) < 25)
    result = fill(image, source=~avoided)
    assert "straight" in result.note
    assert np.abs(result.image - image.astype(int))[HOLE].mean() < 6
