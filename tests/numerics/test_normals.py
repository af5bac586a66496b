import numpy as np
import pytest
from scipy import ndimage

from texstudio.numerics.normals import homography_jacobian, is_green_up, turn_normal_map
from texstudio.numerics.perspective.homography import project

HEIGHT = 20 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(48, 48)), 3)


def normal_map(height, green=1):
    down, across = np.gradient(height)
    vectors = np.dstack([-across, green * down, np.ones_like(down)])
    return (vectors / np.linalg.norm(vectors, axis=2, keepdims=True) + 1) / 2


@pytest.mark.parametrize("green", [1, -1])
@pytest.mark.parametrize(
    ("move", "jacobian"),
    [
        (np.rot90, [[0, 1], [-1, 0]]),
        (np.fliplr, [[1, 0], [0, -1]]),
        (np.flipud, [[-3, 0], [0, 1]]),
        (lambda pixels: pixels.swapaxes(0, 1), [[0, 1], [1, 0]]),
    ],
)
def test_a_turned_map_is_the_map_of_the_turned_surface(move, jacobian, green):
    turned = turn_normal_map(
        move(normal_map(HEIGHT, green)), np.array(jacobian), green_up=green > 0
    )
    np.testing.assert_allclose(turned, normal_map(move(HEIGHT), green), atol=1e-9)


def test_the_slopes_show_which_way_green_points():
    assert is_green_up(normal_map(HEIGHT))
    assert not is_green_up(normal_map(HEIGHT, -1))
    assert is_green_up(normal_map(0 * HEIGHT, -1))


def test_a_homographys_jacobian_matches_finite_differences():
    matrix, point = np.array([[1, 0.3, 2], [-0.2, 0.8, 1], [0.01, 0.02, 1]]), np.array([5.0, 7.0])
    steps = (project(matrix, point + 1e-6 * np.eye(2)) - project(matrix, point)) / 1e-6
    np.testing.assert_allclose(homography_jacobian(matrix, point), steps.T, atol=1e-5)
