"""Pictures of textures in perspective, whose geometry is known. scikit-image does the warping."""

import numpy as np
from skimage import transform

import texstudio
from tests.support import grain
from texstudio.tasks.run import finish

TILE = grain((16, 24), seed=3)
BRICKS = grain((24, 32), seed=4) // 2
BRICKS[:3] = BRICKS[12:15] = BRICKS[:12, :3] = BRICKS[12:, 16:19] = 200


def photograph(texture, corners, size, shape=(200, 240)):
    """An endless texture, seen so that its top left ``size`` lies at clockwise ``corners``."""
    flat = np.array([(0, 0), (0, 1), (1, 1), (1, 0)]) * size
    mapping = transform.estimate_transform("projective", np.fliplr(corners), np.fliplr(flat))
    seen = transform.warp(texture, mapping, output_shape=shape, order=3, mode="wrap")
    return (255 * seen).round().astype(np.uint8)


def seen_by_camera(width, height, turn, pitch, focal, shape):
    """The clockwise corners of a rectangle at the centre of a pinhole camera's view."""
    x, y = np.array([(-1, 1, 1, -1), (-1, -1, 1, 1)]) * [[width / 2], [height / 2]]
    x, z = x * np.cos(turn), x * np.sin(turn)
    y, z = y * np.cos(pitch) - z * np.sin(pitch), y * np.sin(pitch) + z * np.cos(pitch)
    return np.column_stack([y, x]) * focal / (focal + z[:, None]) + (np.array(shape) - 1) / 2


WALL_CORNERS = seen_by_camera(144, 96, 0.6, 0.3, 220, (200, 240))
WALL = photograph(TILE, WALL_CORNERS, (64, 96))


def fill(picture, hole, method="auto", **options):
    """The last step of a fill that cannot see the hole."""
    damaged = np.where(hole[..., None], 0, picture)
    return finish(texstudio.inpaint_steps(damaged, hole, method, **options))


def error(filled, truth, hole):
    """The root mean square error in the hole, over the texture's standard deviation."""
    return np.sqrt(np.mean((filled[hole] - truth[hole].astype(float)) ** 2)) / truth[hole].std()
