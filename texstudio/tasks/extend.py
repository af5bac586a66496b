"""Extends the canvas and fills the new border."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.limits import check_size
from texstudio.methods.parameters import Settings, parameter
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Value
from texstudio.records.step import Steps
from texstudio.tasks.contract import Shorthand, Takes, Task
from texstudio.tasks.inpaint import inpaint


def _side(name: str) -> int:
    return parameter(64, name.title(), f"Pixels to add at the {name}.", (0, 4096), logarithmic=True)


@dataclass(frozen=True)
class ExtendOptions(Settings):
    left: int = _side("left")
    right: int = _side("right")
    top: int = _side("top")
    bottom: int = _side("bottom")


def extend(run: Run) -> Steps:
    options = ExtendOptions.pick(run.values)
    sides = [(options.top, options.bottom), (options.left, options.right)]
    if not np.any(sides):
        raise InputError("All four sides are 0, so there is nothing to add. Raise one of them.")
    height, width = run.inputs.maps[0].shape[:2]
    check_size(height + sum(sides[0]), width + sum(sides[1]), "The extended picture")
    maps = tuple(
        np.pad(pixels, [*sides, (0, 0)][: pixels.ndim], mode="edge") for pixels in run.inputs.maps
    )
    mask = np.pad(np.zeros((height, width), bool), sides, constant_values=True)
    source = None if run.inputs.source is None else np.pad(run.inputs.source, sides)
    return inpaint(replace(run, inputs=Inputs(maps, mask, source, metadata=run.inputs.metadata)))


def _on_every_side(text: str) -> dict[str, Value]:
    left, *_ = sides = ExtendOptions.parameters("extend")
    return {side.name: left.parse(text) for side in sides}


GOOD_FOR_BORDERS = {
    "auto": "Any picture. Examines each side and picks the method that suits it.",
    "exemplar": "Shapes and whole scenes. Builds the border from patches of the picture.",
    "autoregressive": "Fine grain that changes across the picture.",
    "reciprocal": "Streaked textures: wood, water, brushed metal.",
}
TASK = Task(
    name="extend",
    label="Extend canvas",
    icon="arrow-expand-all",
    hint="Adds a border and fills it.",
    ending="extended",
    examples="""examples:
  texstudio extend photo.jpg --by 32 -o larger.png
  texstudio extend photo.jpg --by 0 --set right=100 -o wider.png""",
    takes=Takes.SOURCE | Takes.MAPS | Takes.SEED,
    needs="inpaint",
    good_for=GOOD_FOR_BORDERS,
    start=extend,
    options=ExtendOptions,
    shorthands=(
        Shorthand("--by", "N", "pixels to add on each side that is not --set", _on_every_side),
    ),
)
