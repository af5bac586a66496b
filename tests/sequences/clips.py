"""Small clips whose motion, dirt and true pixels are known."""

import numpy as np
from scipy import ndimage
from skimage import data, draw

SHAPE = (96, 128)
CAT, CUP = data.chelsea()[60:], data.coffee()[150:]


def pan(photo, count, speed=3, grain=2.0, seed=0):
    frames = np.stack([photo[: SHAPE[0], speed * n :][:, : SHAPE[1]] for n in range(count)])
    noise = np.random.default_rng(seed).normal(0, grain, (*frames.shape[:3], 1))
    return np.rint(frames + noise).clip(0, 255).astype(np.uint8)


def disc(centre, radius):
    mask = np.zeros(SHAPE, bool)
    mask[draw.disk(centre, radius, shape=SHAPE)] = True
    return mask


def soiled(frames, seed=0):
    """The frames with a bright and a dark blotch on each, and their masks."""
    rng, dirty = np.random.default_rng(seed), frames.copy()
    masks = np.zeros(frames.shape[:3], bool)
    for frame, mask in zip(dirty, masks, strict=True):
        for tone in (255, 0):
            blotch = disc(rng.uniform(12, np.subtract(SHAPE, 12)), rng.uniform(2.5, 6))
            cover = ndimage.gaussian_filter(0.9 * blotch, 0.6)[..., None]
            frame[:] = np.rint(frame * (1 - cover) + tone * cover)
            mask |= blotch
    return dirty, masks


def squared_error(frames, truth):
    return np.square(np.asarray(frames, float) - truth).sum()
