"""A fill's plan is plain data, from which the fill can be taken over or done again."""

import json
from dataclasses import asdict
from unittest import mock

import numpy as np
import pytest

import texstudio
from tests.scenes import BRICKS, error, fill, photograph, seen_by_camera
from tests.support import grain, square
from texstudio.fill.filling import fill_holes
from texstudio.fill.run import Run
from texstudio.methods import auto
from texstudio.records.inputs import Inputs
from texstudio.tasks.run import finish

SHAPE = (280, 280)
HOLE = square(SHAPE, 105, 105, 70)
CORNERS = seen_by_camera(200, 200, 0.6, 0.3, 350, SHAPE)
WALL = photograph(BRICKS, CORNERS, (192, 192), SHAPE)
ROWS, COLUMNS = np.indices(SHAPE)
DISC = grain(SHAPE) // 8 + np.uint8(150) * (np.hypot(ROWS - 230, COLUMNS - 140) < 100)[..., None]


def filled(image, hole=HOLE, threads=1, plan=None):
    run = Run(Inputs((image,), hole), auto.METHOD, {}, 0, None, threads, plan=plan)
    return finish(fill_holes(run))


def test_taking_over_keeps_the_plane_that_was_found():
    plan, flat = fill(WALL, HOLE).finding, fill(WALL, HOLE, plane=None)
    by_hand = fill(WALL, HOLE, plan.method, plane=plan.corners, **plan.parameters)
    assert error(by_hand.image, WALL, HOLE) < 0.6 * error(flat.image, WALL, HOLE)
    assert json.loads(json.dumps(asdict(plan)))["box"] == [[105, 175], [105, 175]]


@pytest.mark.parametrize("image", [WALL, DISC], ids=["a plane", "a contour"])
def test_a_plan_that_is_held_gives_the_same_fill_with_no_search(image):
    first = filled(image)
    assert first.finding.planes or first.finding.contours
    with (
        mock.patch("texstudio.fill.planning.find_planes", side_effect=AssertionError),
        mock.patch("texstudio.analysis.survey.find_contours", side_effect=AssertionError),
    ):
        again = filled(image, plan=first.finding)
    assert np.abs(again.image - first.image.astype(int)).mean() < 0.05


def test_threads_inside_one_large_hole_change_no_pixel():
    image, hole = grain((600, 560)), square((600, 560), 40, 20, 500)
    assert np.array_equal(filled(image, hole).image, filled(image, hole, threads=3).image)


def test_normals_turn_with_the_plane_that_they_are_copied_along():
    """Ridges run to the vanishing point, so those of the source lie at another angle."""
    corners = np.array([(20, 110), (20, 170), (270, 290), (270, -10)], float)
    rays = ROWS + 42.5 + 1j * (COLUMNS - 140)
    lean = 0.6j * rays / np.abs(rays) * np.sin(60 * rays.imag / rays.real)
    normals = np.dstack([lean.imag, -lean.real, np.sqrt(1 - np.abs(lean) ** 2)]) / 2 + 0.5
    options = {"plane": corners, "source": (COLUMNS < 90) & (ROWS > 120)}
    result = texstudio.inpaint(normals, HOLE, "exemplar", **options)
    with mock.patch(
        "texstudio.fill.geometry.planes.turn_normal_map", lambda vectors, *_, **__: vectors
    ):
        unturned = texstudio.inpaint(normals, HOLE, "exemplar", **options)
    assert np.abs(result - normals).mean() < 0.8 * np.abs(unturned - normals).mean()
