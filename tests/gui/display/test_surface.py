import numpy as np

from tests.support import grain
from texstudio import Picture
from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.pyramid import Pyramid, mean_colour
from texstudio.gui.display.surface import Scene, Surface
from texstudio.records.step import Change, Step


def test_a_surface_patched_from_step_to_step_equals_one_drawn_afresh():
    rng, picture = np.random.default_rng(0), Picture(grain((301, 277)))
    places = [
        np.nonzero(np.pad(np.ones((90, 90)), ((top, 0), (left, 0))))
        for top, left in [(0, 0), (50, 60), (211, 187)]
    ]
    changes = [
        [Change(*each, (rng.integers(0, 256, (8100, 3), np.uint8),)) for _ in range(2)]
        for each in places
    ]
    surface = Surface(Scene(Step((picture.pixels,)), 0, DisplayTransform(picture)))
    for _ in range(40):
        step = Step(
            (picture.pixels,),
            tuple(each[rng.integers(2)] for each in changes if rng.random() < 0.7),
        )
        surface.advance(Scene(step, 0, DisplayTransform(picture)))
        fresh = Surface(Scene(Step((step.image,)), 0, DisplayTransform(picture)))
        for patched, expected in zip(surface.pyramid.levels, fresh.pyramid.levels, strict=True):
            np.testing.assert_array_equal(patched, expected)


def test_each_level_is_the_mean_of_the_one_before():
    channels = grain((300, 260), 4)
    pyramid = Pyramid(channels.view(np.uint32)[..., 0], mean_colour)
    pyramid.refresh((slice(0, 300), slice(0, 260)))
    halved = pyramid.levels[1][..., None].view(np.uint8)
    np.testing.assert_allclose(halved, channels.reshape(150, 2, 130, 2, 4).mean((1, 3)), atol=1)
