"""Extends the canvas and fills the new border."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.errors import InputError
from texstudio.limits import check_size
from texstudio.methods.parameters import Settings, parameter
from texstudio.tasks.inpaint import inpaint
from texstudio.tasks.job import Inputs, Job, Steps


def _side(name: str) -> int:
    return parameter(64, name.title(), f"Pixels to add at the {name}.", (0, 4096), logarithmic=True)


@dataclass(frozen=True)
class ExtendOptions(Settings):
    left: int = _side("left")
    right: int = _side("right")
    top: int = _side("top")
    bottom: int = _side("bottom")


def extend(job: Job) -> Steps:
    options = ExtendOptions.pick(job.values)
    sides = [(options.top, options.bottom), (options.left, options.right)]
    if not np.any(sides):
        raise InputError("All four sides are 0, so there is nothing to add. Raise one of them.")
    height, width = job.inputs.maps[0].shape[:2]
    check_size(height + sum(sides[0]), width + sum(sides[1]), "The extended picture")
    maps = tuple(
        np.pad(pixels, [*sides, (0, 0)][: pixels.ndim], mode="edge") for pixels in job.inputs.maps
    )
    mask = np.pad(np.zeros((height, width), bool), sides, constant_values=True)
    source = None if job.inputs.source is None else np.pad(job.inputs.source, sides)
    return inpaint(replace(job, inputs=Inputs(maps, mask, source)))
