"""Resizes a picture with all its maps. Other tasks that take a size share its flag."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from texstudio.analysis.validity import no_data
from texstudio.errors import InputError
from texstudio.fill.maps import resized_maps
from texstudio.fill.run import Run
from texstudio.limits import MAX_SIDE, check_size
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.resizing import seamless_axes
from texstudio.records.checks import check_finite
from texstudio.records.recipe import Value
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Shorthand, Takes, Task


def side_parameter(label: str, help: str, default: int = 0) -> int:
    """Declare a width or a height. Without a default it may be 0, which the task works out."""
    limits, zero = (min(default, 1), MAX_SIDE), "" if default else "Auto"
    return parameter(default, label, help, limits, logarithmic=True, zero=zero)


def parse_size(text: str) -> dict[str, int]:
    if not (match := re.fullmatch(r"([0-9]{1,12})[xX×]([0-9]{1,12})", text.strip())):
        raise InputError(f"{text!r} is not a width and a height, such as 512x256")
    return {"width": int(match[1]), "height": int(match[2])}


SIZE = Shorthand("--size", "WxH", "width and height, in pixels", parse_size, "{width}x{height}")


def size_as(keyword: str, values: Mapping[str, Value], default: int = 0) -> dict[str, object]:
    """Return a recipe's parameters as keyword arguments, with its height and width as one."""
    others = dict(values)
    size = others.pop("height", default), others.pop("width", default)
    return {keyword: size, **others}


@dataclass(frozen=True)
class ResizeOptions(Settings):
    width: int = side_parameter("Width", "The new width, in pixels. 0 keeps the proportions.")
    height: int = side_parameter("Height", "The new height, in pixels. 0 keeps the proportions.")


def resize(run: Run) -> Steps:
    options, pictures = run.settings, run.inputs.pictures()
    height, width = pictures[0].pixels.shape[:2]
    if not (scale := max(options.height / height, options.width / width)):
        raise InputError("There is no size to resize to. Give a width, a height or both.")
    shape = (
        options.height or max(round(height * scale), 1),
        options.width or max(round(width * scale), 1),
    )
    check_size(*shape, "The resized picture")
    check_finite(run.inputs.maps, hole=no_data(pictures))
    wraps = seamless_axes(pictures[0].pixels)
    maps = tuple(map(np.copy, resized_maps(pictures, shape, wraps)))
    yield Step(maps, fraction=1.0, phase="resizing", note=f"Resized to {shape[1]}×{shape[0]}.")


TASK = Task(
    name="resize",
    label="Resize",
    icon="resize",
    hint="Changes the number of pixels. A tile stays seamless.",
    ending="resized",
    examples="""examples:
  texstudio resize photo.jpg --size 256x256 -o small.png
  texstudio resize photo.jpg --set width=256 -o small.png""",
    takes=Takes.MAPS,
    start=resize,
    options=ResizeOptions,
    shorthands=(SIZE,),
    function="resize",
    keywords=lambda values: size_as("size", values),
)
