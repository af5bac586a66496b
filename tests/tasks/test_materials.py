import numpy as np
import pytest

import texstudio
from tests.support import grain, square
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

SHAPE = (64, 64)
HOLE = square(SHAPE, 20, 20, 20)


def material():
    """Colour, a 16-bit height that follows it, and normals."""
    colour = grain(SHAPE)
    height = (colour.mean(axis=2) * 257).astype(np.uint16)
    normals = np.dstack([*np.gradient(height / 9000), np.ones(SHAPE)])
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    return colour, height, np.round(127.5 + 127.5 * normals).astype(np.uint8)


@pytest.mark.parametrize(
    ("task", "method"),
    [(task, method) for task in ("inpaint", "synthesize") for method in TASKS[task].methods]
    + [("tile", "auto"), ("extend", "auto")],
)
def test_maps_stay_aligned_and_keep_their_depth_and_normals_stay_unit(task, method):
    maps = material()
    size = {"width": 48, "height": 48} if task == "synthesize" else {}
    made = finish(run(TASKS[task].recipe(method, size), Inputs(maps, HOLE))).maps
    assert [(each.dtype, each.shape[2:]) for each in made] == [
        (each.dtype, each.shape[2:]) for each in maps
    ]
    colour, height, normals = (each[HOLE] if task == "inpaint" else each for each in made)
    assert np.corrcoef(colour.mean(axis=-1).ravel(), height.ravel())[0, 1] > 0.9
    assert np.abs(np.linalg.norm(normals / 127.5 - 1, axis=-1) - 1).max() < 0.01


def test_maps_of_different_sizes_are_refused():
    colour, height, _ = material()
    with pytest.raises(texstudio.InputError, match=r"Map 2 is 64×32, but the picture is 64×64"):
        run(TASKS["inpaint"].recipe(), Inputs((colour, height[:32]), HOLE))


@pytest.mark.parametrize("make", ["inpaint", "tile", "synthesize"])
def test_a_normal_map_alone_keeps_its_unit_length(make):
    size = {"width": 48, "height": 48} if make == "synthesize" else {}
    normals = finish(run(TASKS[make].recipe("gaussian", size), Inputs(material()[2:], HOLE))).image
    assert np.abs(np.linalg.norm(normals / 127.5 - 1, axis=-1) - 1).max() < 0.01


def test_a_blue_sky_whose_colour_is_near_a_unit_vector_keeps_its_grain():
    sky = (grain(SHAPE) // 4 + np.uint8([70, 130, 210])).astype(np.uint8)
    filled = texstudio.inpaint(sky, HOLE, "gaussian")
    assert filled[HOLE].std(axis=0) == pytest.approx(sky.std(axis=(0, 1)), rel=0.3)
