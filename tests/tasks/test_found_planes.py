from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data, transform

import texstudio
from benchmarks.quality.holes import cut_hole
from tests.scenes import BRICKS, TILE, error, fill, photograph, seen_by_camera
from tests.support import SHARED, grain, needs_shared, square
from texstudio.analysis.planes.detection import find_planes
from texstudio.numerics.perspective.homography import project
from texstudio.records.progress import Progress

SHAPE = (280, 280)
HOLE = square(SHAPE, 105, 105, 70)
SLANTED = seen_by_camera(200, 200, 0.6, 0.3, 350, SHAPE)
TURNED = (SLANTED - 140) @ np.array([[0.85, 0.5], [-0.4, 0.9]]) + 140
WALLS = np.array(
    [[(60, 0), (20, 150), (260, 150), (220, 0)], [(20, 150), (65, 280), (215, 280), (260, 150)]]
)
LEFT, RIGHT = (photograph(BRICKS, corners, (240, 192), SHAPE) for corners in WALLS)
BUILDING = np.concatenate([LEFT[:, :150], RIGHT[:, 150:] // 4 * 3], axis=1)


def planes_in(picture, hole=HOLE):
    pixels = np.atleast_3d(picture / np.float32(255)) * ~hole[..., None]
    return find_planes(pixels, ~hole, hole)


def fill_with_white(name, parameters, survey, problem):
    assert problem.source.any()
    assert not problem.pixels[~problem.known].any()
    yield Progress(np.ones((problem.hole.sum(), 3), np.float32), 1.0)


def skew(plane, corners):
    """How far straightening leaves a rectangle from a parallelogram, over its diagonal."""
    a, b, c, d = project(plane.straighten, corners)
    return np.hypot(*(a - b + c - d)) / np.hypot(*(a - c))


@pytest.mark.parametrize("corners", [SLANTED, TURNED], ids=["upright", "turned and skewed"])
@pytest.mark.parametrize("texture", [BRICKS, TILE], ids=["lines", "no lines"])
def test_the_tilt_of_a_wall_is_found(texture, corners):
    (plane,) = planes_in(photograph(texture, corners, (192, 192), SHAPE))
    assert skew(plane, corners) < 0.02
    assert skew(plane, plane.corners) < 1e-6


def test_the_tilt_is_found_at_a_coarser_scale_round_a_large_hole():
    wall = photograph(BRICKS, 5 * SLANTED, (192, 192), (1400, 1400))
    (plane,) = planes_in(wall, square(wall.shape, 400, 420, 560))
    assert skew(plane, 5 * SLANTED) < 0.02


@pytest.mark.parametrize("angle", [0, 30])
@pytest.mark.parametrize("texture", [BRICKS, TILE, data.gravel(), data.grass(), grain(SHAPE)])
def test_a_flat_texture_has_no_plane_however_it_is_turned(texture, angle):
    picture = np.pad(np.atleast_3d(texture), ((0, 400), (0, 400), (0, 0)), "wrap")[:280, :280]
    assert not planes_in(transform.rotate(picture, angle, mode="wrap", preserve_range=True))


def test_auto_fills_a_slanted_wall_and_says_so():
    wall = photograph(BRICKS, SLANTED, (192, 192), SHAPE)
    step, flat = fill(wall, HOLE), fill(wall, HOLE, plane=None)
    assert error(step.image, wall, HOLE) < 0.6 * error(flat.image, wall, HOLE)
    assert step.note.startswith("Found a surface in perspective")
    assert "perspective" not in flat.note
    (outline,) = step.layouts[0].planes
    assert np.allclose(outline.mean(axis=0), 140, atol=10)


def test_only_auto_looks_for_planes():
    wall = photograph(BRICKS, SLANTED, (192, 192), SHAPE)
    assert np.array_equal(*(fill(wall, HOLE, "graft", plane=each).image for each in ("auto", None)))


def test_each_wall_of_a_corner_is_found_and_filled():
    planes = sorted(planes_in(BUILDING), key=lambda plane: plane.side[1])
    for plane, corners in zip(planes, WALLS, strict=True):
        assert skew(plane, corners) < 0.03
        assert np.abs(np.array([(105, 150, 1), (175, 150, 1)]) @ plane.side).max() < 4
    step = fill(BUILDING, HOLE)
    assert step.note.startswith("Found two surfaces")
    assert error(step.image, BUILDING, HOLE) < 0.4


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(-40, 240), st.integers(-40, 240), st.integers(80, 270), st.integers(80, 270))
def test_a_hole_anywhere_gets_planes_that_can_be_filled(top, left, height, width):
    hole = np.zeros(SHAPE, bool)
    hole[max(top, 0) : top + height, max(left, 0) : left + width] = True
    with mock.patch("texstudio.fill.filling._run_method", fill_with_white):
        step = fill(BUILDING, hole)
    assert step.image[hole].mean() > 245
    assert all(np.isfinite(plane).all() for layout in step.layouts for plane in layout.planes)


def test_a_large_hole_shows_its_surroundings_colour_before_any_search():
    first = next(texstudio.inpaint_steps(np.where(HOLE[..., None], 0, LEFT), HOLE))
    assert first.phase == "finding planes"
    assert first.image[HOLE].mean() == pytest.approx(LEFT.mean(), rel=0.15)


@needs_shared
def test_the_converging_grain_of_flat_wood_is_no_plane():
    oak = texstudio.load(SHARED / "textures/micro_oak.png").pixels[..., :3]
    step = fill(oak, cut_hole("strokes", oak.shape[:2], "micro_oak"))
    assert not any(layout.planes for layout in step.layouts)


@pytest.mark.parametrize("in_bytes", [False, True])
@pytest.mark.parametrize("spans", [(400, 900), (350, 2000), (420, 1000), (800, 450)])
def test_a_plain_gradient_has_neither_a_plane_nor_an_edge(spans, in_bytes):
    rows, columns = np.indices((160, 160))
    image = 0.2 + rows / spans[0] + columns / spans[1]
    image = (255 * image).astype(np.uint8) if in_bytes else image
    *_, last = texstudio.inpaint_steps(image, square(image.shape, 60, 60, 40))
    assert not any(layout.planes or layout.contours for layout in last.layouts)
