"""Pictures whose period or segments are known, and a mask, for tests and benchmarks."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont


def tiling(tile, shape):
    return tile[np.arange(shape[0]) % len(tile)][:, np.arange(shape[1]) % tile.shape[1]]


def noisy_tiling(photo, rng, noise=0.5):
    """A random crop, tiled to a random size, under white ``noise`` times its standard deviation.

    Returns the picture and its period.
    """
    period = rng.integers(8, 65, 2)
    top, left = rng.integers(np.array(photo.shape[:2]) - period)
    tile = photo[top : top + period[0], left : left + period[1]] / 255
    clean = tiling(tile, rng.integers(200, 300, 2))
    return clean + rng.normal(0, noise * tile.std(), clean.shape), tuple(period.tolist())


def patchwork(photos, *, levelled=True):
    """Peyré's figure 7, from five 512×512 textures made grey.

    Returns four quarters round a disc, cut from their top left corners; their bottom right
    corners as exemplars; and the true labels. ``levelled`` makes their means and contrasts equal.
    """

    def prepared(part):
        grey = np.atleast_3d(part).mean(axis=2)
        return 0.5 + 0.12 * (grey - grey.mean()) / grey.std() if levelled else grey / 255

    rows, columns = np.indices((256, 256))
    labels = 2 * (rows >= 128) + (columns >= 128)
    labels[np.hypot(rows - 127.5, columns - 127.5) < 64] = 4
    picture = np.choose(labels, [prepared(photo[:256, :256]) for photo in photos])
    return picture, [prepared(photo[-256:, -256:]) for photo in photos], labels


def lettering(shape):
    """A mask of words across a picture."""
    page = Image.new("1", shape[1::-1])
    font = ImageFont.load_default(shape[1] // 6)
    ImageDraw.Draw(page).text((shape[1] // 12, shape[0] // 5), "Not for\npublication", 1, font)
    return np.array(page)
