import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import grain
from texstudio.tasks.run import finish

ROWS, COLUMNS = np.indices((256, 256))
HOLE = np.hypot(ROWS - 128, COLUMNS - 190) < 30
FROM_MIDDLE = ROWS - 128 + 1j * (COLUMNS - 128)


def fill(image, hole=HOLE, **options):
    return finish(texstudio.inpaint_steps(image, hole, method="exemplar", **options))


def error(image, **options):
    return np.abs(fill(image, **options).image - image.astype(int))[HOLE].mean()


def pinwheel():
    """Five curled petals, which no flip maps onto each other."""
    petals = np.sin(5 * np.angle(FROM_MIDDLE) + np.abs(FROM_MIDDLE) / 9)
    return (128 + 90 * np.tanh(3 * petals) * np.cos(np.abs(FROM_MIDDLE) / 12)).astype(np.uint8)


def mirrored():
    half = data.astronaut()[::2, 128:384:2]
    return np.hstack([half, half[:, ::-1]])


def enlarged():
    """The right half shows the left one a fifth larger."""
    places = np.where(
        COLUMNS < 128, [ROWS, COLUMNS], [(ROWS - 128) / 1.2 + 128, COLUMNS / 1.2 - 95]
    )
    return ndimage.map_coordinates(data.camera()[60:316, 180:436], places, order=1)


@pytest.mark.parametrize("picture", [pinwheel, mirrored, enlarged])
def test_a_shape_is_mended_from_its_turned_flipped_or_scaled_twin(picture):
    assert error(picture(), turn=True) < 0.6 * error(picture())


def test_the_origins_shown_are_in_the_picture_and_the_note_names_the_flip():
    result = fill(mirrored(), turn=True, edges=False)
    points, origins = result.layouts[0].copies.transpose(1, 0, 2)
    assert np.median(np.abs(origins - (points * (1, -1) + (0, 255))).max(axis=1)) < 3
    assert "flipped" in result.note


def test_bricks_are_not_turned():
    bricks = np.tile(data.brick()[:64, :64], (4, 4)) + grain((256, 256))[..., 0] // 32
    result = fill(bricks, turn=True)
    assert result.note.startswith("No turned")


@pytest.mark.parametrize("seed", range(8))
def test_any_hole_is_filled_with_the_pictures_own_tones(seed):
    rng = np.random.default_rng(seed)
    image = data.camera()[:: rng.integers(2, 12), :: rng.integers(2, 12)] // 2 + 64
    rows, columns = np.indices(image.shape)
    top, left = rng.choice([0, 0.5, 1], 2) * image.shape
    hole = np.hypot(rows - top, columns - left) < rng.uniform(2, 0.4 * min(image.shape))
    filled = fill(image, hole, turn=True).image
    assert np.abs(filled[hole] - 128.0).max() < 110
