"""Fillers by name: the tools that a user might pick instead, and our own methods."""

from collections.abc import Callable

import numpy as np
from PIL import Image

import texstudio
from texstudio.numerics.arrays import Array, Mask
from texstudio.tasks.registry import TASKS

Filler = Callable[[Array, Mask], Array]


def _resynthesizer(image: Array, hole: Mask) -> Array:
    import resynthesizer

    return np.array(resynthesizer.resynthesize(*map(Image.fromarray, (image, hole))))


def _pypatchmatch(image: Array, hole: Mask) -> Array:
    from patchmatch import patch_match

    return patch_match.inpaint(image, np.uint8(hole), patch_size=3)


def _gmic(image: Array, hole: Mask) -> Array:
    import gmic

    stack = gmic.ImageList(
        [gmic.Image.from_yxc(np.atleast_3d(np.float32(a))) for a in (image, hole)]
    )
    gmic.Gmic().run("verbose -99 inpaint_matchpatch[0] [1] keep[0]", stack)
    return np.uint8(stack[0].to_numpy()[:, :, 0].swapaxes(0, 1).clip(0, 255).round())


def _telea(image: Array, hole: Mask) -> Array:
    import cv2

    return cv2.inpaint(image, np.uint8(hole), 3, cv2.INPAINT_TELEA)


PEERS = {
    "resynthesizer": _resynthesizer,
    "pypatchmatch": _pypatchmatch,
    "gmic": _gmic,
    "telea": _telea,
}


def filler(name: str) -> Filler:
    """A peer, or a method with any parameters, such as ``exemplar:patch=8,variety=1``."""
    if name in PEERS:
        return PEERS[name]
    method, _, assignments = name.partition(":")
    task, parameters = TASKS["inpaint"], {}
    for key, text in (each.split("=") for each in assignments.split(",") if each):
        parameters[key] = (
            text if key == "preset" else task.parameter(task.method(method), key).parse(text)
        )
    return lambda image, hole: texstudio.inpaint(image, hole, method, **parameters)
