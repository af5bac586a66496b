"""Extends the canvas and fills the new border."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from texstudio.errors import InputError
from texstudio.fill.filling import fill_holes
from texstudio.fill.run import Run
from texstudio.limits import check_size
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Shape
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Value
from texstudio.records.step import Steps
from texstudio.tasks.contract import Margins, Shorthand, Takes, Task

_FREE = "free"
_WIDE = "5:4", "4:3", "3:2", "16:9", "1.85:1", "2:1", "21:9", "2.39:1"
_RATIOS = _FREE, "1:1", *_WIDE, "4:5", "3:4", "2:3", "9:16"


def _side(name: str) -> int:
    help = f"Pixels to add at the {name}, unless a ratio or a percentage is set."
    return parameter(64, name.title(), help, (0, 4096), logarithmic=True, advanced=True)


@dataclass(frozen=True)
class ExtendOptions(Settings):
    ratio: str = parameter(
        _FREE, "Ratio", "Extends to this width to height, in place of the sides.", choices=_RATIOS
    )
    percent: float = parameter(
        0.0,
        "Percent",
        "Makes the picture this much wider and higher, in place of the sides.",
        (0, 200),
        zero="Off",
    )
    left: int = _side("left")
    right: int = _side("right")
    top: int = _side("top")
    bottom: int = _side("bottom")


def margins(values: Mapping[str, Value], shape: Shape) -> Margins:
    """A percentage or a ratio takes the place of the four sides. The picture stays centred."""
    options, size = ExtendOptions.pick(values), np.array(shape, float)
    if not options.percent and options.ratio == _FREE:
        return (options.top, options.bottom), (options.left, options.right)
    size *= 1 + options.percent / 100
    if options.ratio != _FREE:
        across, down = map(float, options.ratio.split(":"))
        size = np.maximum(size, size[::-1] * (down / across, across / down))
    rows, columns = (np.rint(size).astype(int) - shape).tolist()
    return (rows // 2, rows - rows // 2), (columns // 2, columns - columns // 2)


def extend(run: Run) -> Steps:
    height, width = run.inputs.maps[0].shape[:2]
    sides = margins(run.values, (height, width))
    if not np.any(sides) and ExtendOptions.pick(run.values).ratio == _FREE:
        raise InputError("All four sides are 0, so there is nothing to add. Raise one of them.")
    check_size(height + sum(sides[0]), width + sum(sides[1]), "The extended picture")
    maps = tuple(
        np.pad(pixels, [*sides, (0, 0)][: pixels.ndim], mode="edge") for pixels in run.inputs.maps
    )
    mask = np.pad(np.zeros((height, width), bool), sides, constant_values=True)
    source = None if run.inputs.source is None else np.pad(run.inputs.source, sides)
    return fill_holes(replace(run, inputs=Inputs(maps, mask, source, metadata=run.inputs.metadata)))


def _on_every_side(text: str) -> dict[str, Value]:
    _, percent, *sides = ExtendOptions.parameters("extend")
    if text.endswith("%"):
        return {percent.name: percent.parse(text.removesuffix("%"))}
    return {side.name: side.parse(text) for side in sides}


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
    hint="Adds a border and fills it. Drag the outline’s handles to size it.",
    ending="extended",
    examples="""examples:
  texstudio extend photo.jpg --by 32 -o larger.png
  texstudio extend photo.jpg --ratio 16:9 -o wide.png
  texstudio extend photo.jpg --by 0 --set right=100 -o wider.png""",
    takes=Takes.SOURCE | Takes.MAPS | Takes.SEED,
    needs="inpaint",
    good_for=GOOD_FOR_BORDERS,
    start=extend,
    options=ExtendOptions,
    shorthands=(
        Shorthand(
            "--by", "N", "pixels for each side that is not --set, or a percentage", _on_every_side
        ),
        Shorthand(
            "--ratio", "W:H", "extend to this shape, such as 16:9", lambda text: {"ratio": text}
        ),
    ),
    margins=margins,
)
