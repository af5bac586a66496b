"""Makes a picture's opposite edges join."""

from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from texstudio.analysis.lighting import even_lighting
from texstudio.analysis.periods import Period, Periods
from texstudio.analysis.planes.proposal import propose_plane
from texstudio.analysis.validity import bridged, cropped, no_data, some_valid
from texstudio.errors import InputError
from texstudio.fill.filling import fill_holes
from texstudio.fill.geometry.square_on import straightened
from texstudio.fill.geometry.wrap import fill_in_turn, seam_holes
from texstudio.fill.maps import resized_maps
from texstudio.fill.run import Run
from texstudio.fill.whole import nearest_resized, periods_of
from texstudio.limits import check_size
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Box, Shape
from texstudio.numerics.regions import box_shape
from texstudio.records.checks import check_finite
from texstudio.records.inputs import Inputs
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Takes, Task
from texstudio.tasks.extend import GOOD_FOR_BORDERS
from texstudio.tasks.resize import SIZE, side_parameter, size_as

OUT_OF_STEP = "The pattern is out of step at the edges. Crop to whole periods to fix that."
ALREADY_IN_STEP = "Nothing was cropped, because the picture is a whole number of periods already."
NO_PERIOD = (
    "Nothing was cropped, because no pattern repeats across or down the picture. "
    "If it is slanted or turned, mark its plane."
)
_SMALLEST_SIDE = 16
_MOST_CHOICES = 1024
_STRETCH_COST = 6
"""A crop gives up this many percent of its area to be stretched by one percent less."""
_FINE_WEAVE = 16
"""Patches keep a period this short in step by themselves."""
_UNNOTICED_SLIP = 0.03
"""The share of a period by which a real pattern may be out of step and not show."""


@dataclass(frozen=True)
class TileOptions(Settings):
    width: int = side_parameter(
        "Width",
        "The tile's width, in pixels. With a size, the picture is cropped to whole periods.",
    )
    height: int = side_parameter(
        "Height", "The tile's height, in pixels. If only one side is given, the tile is square."
    )
    band: float = parameter(
        0.06,
        "Join width",
        "The share of the picture that is redrawn along each edge. The middle is kept.",
        (0.01, 0.2),
    )
    crop: bool = parameter(
        False,
        "Crop to whole periods",
        "Trims a repeating pattern so that it stays in step across the join.",
    )
    even_lighting: bool = parameter(
        False,
        "Even out lighting",
        "Removes slow changes of light, which show as a grid once the picture is tiled.",
    )

    @property
    def size(self) -> Shape | None:
        longest = max(self.height, self.width)
        return (self.height or longest, self.width or longest) if longest else None


def tile(run: Run) -> Steps:
    """Straighten and crop the picture, then roll each join to the middle and fill it as a hole."""
    picture, options = run.inputs.maps[0], TileOptions.pick(run.values)
    for what, shape in (("picture", picture.shape[:2]), ("size", options.size)):
        if shape and min(shape) < _SMALLEST_SIDE:
            raise InputError(
                f"The {what} is {shape[1]}×{shape[0]}, too small to make tileable. "
                f"Use one of at least {_SMALLEST_SIDE}×{_SMALLEST_SIDE}."
            )
    if options.size:
        check_size(*options.size, "The tile")
    if isinstance(run.inputs.plane, str):
        run = replace(run, inputs=replace(run.inputs, plane=propose_plane(picture)))
    aspect = options.size[1] / options.size[0] if options.size else 0
    return straightened(run, partial(_start, options), aspect)


def _start(options: TileOptions, run: Run) -> Steps:
    check_finite(run.inputs.maps, hole=no_data(run.inputs.pictures()))
    return _crop_and_join(run, options)


def _crop_and_join(run: Run, options: TileOptions) -> Steps:
    periods = yield from periods_of(run.inputs)
    box, note = _crop(bridged(run.inputs.pictures()[0]), periods, options)
    shape = cropped_shape = box_shape(box)
    # The joins are drawn at the smaller of the two sizes, which is quicker and loses nothing.
    if options.size and np.prod(options.size) < np.prod(shape):
        shape = options.size
    maps, source = resized_maps(cropped(run.inputs.pictures(), box), shape), run.inputs.source
    if source is None:  # A far source is moved beside the hole, and so out of step.
        down, across = map(_period_to_keep, periods, cropped_shape, shape)
        run = replace(run, periods=(down, across))
    else:
        source = nearest_resized(source[box], shape)
    if options.even_lighting:
        maps = (even_lighting(maps[0], some_valid(run.inputs.pictures(maps[:1]))), *maps[1:])
    step = Step(maps, note=note)
    joins = seam_holes(shape, max(2, round(options.band * min(shape))))
    inputs = Inputs(maps, source=source, metadata=run.inputs.metadata)
    steps = fill_in_turn(replace(run, inputs=inputs), step, joins, fill_holes)
    with closing(steps):
        for step in steps:
            yield step
    if options.size and options.size != shape:
        maps = resized_maps(inputs.pictures(step.maps), options.size, (True, True))
        yield replace(step, base=maps, changes=(), layouts=())


def _crop(picture: Array, periods: Periods, options: TileOptions) -> tuple[Box, str]:
    """Return the part of the picture to make the tile of, and a note that explains it."""
    shape = picture.shape[:2]
    height, width = map(_size_in_step, shape, periods)
    repeats = any(period.repeats for period in periods)
    if options.size:
        height, width = _sides_for(options.size, shape, periods)
        band = round(options.band * min(height, width))
        top = _quiet_start(picture, height, periods[0], band)
        left = _quiet_start(picture.swapaxes(0, 1), width, periods[1], band)
        stretch = abs(options.size[1] / options.size[0] * height / width - 1)
        note = f"Made from {width}×{height} pixels" + ", a whole number of periods" * repeats
        note += f", stretched by {stretch:.0%}." if stretch > _UNNOTICED_SLIP else "."
        return (slice(top, top + height), slice(left, left + width)), note
    if (height, width) == shape:
        note = (ALREADY_IN_STEP if repeats else NO_PERIOD) if options.crop else ""
    elif options.crop:
        note = f"Cropped to {width}×{height}, a whole number of periods."
    else:
        (height, width), note = shape, OUT_OF_STEP
    return (slice(0, height), slice(0, width)), note


def _sides_for(size: Shape, shape: Shape, periods: Periods) -> Shape:
    """Return a large crop of whole periods that needs little stretching to become ``size``."""

    def choices(side: int, period: Period) -> Array:
        step = period.length if period.repeats else 1
        sides = (_size_in_step(side, period) - step * np.arange(side // step)).round()
        return sides[sides >= _SMALLEST_SIDE][:: len(sides) // _MOST_CHOICES + 1]

    heights, widths = np.meshgrid(*map(choices, shape, periods))
    stretch = np.abs(np.log(widths / heights * size[0] / size[1]))
    best = np.argmax(np.log(heights * widths) - _STRETCH_COST * stretch)
    return int(heights.flat[best]), int(widths.flat[best])


def _quiet_start(picture: Array, height: int, period: Period, band: int) -> int:
    """Return where to start a crop near the middle, so that the join redraws few of its lines."""
    middle, reach = (len(picture) - height) // 2, int(period.length / 2) * period.repeats
    starts = np.arange(max(middle - reach, 0), min(middle + reach, len(picture) - height) + 1)
    profile = picture.reshape(len(picture), -1).mean(axis=1, dtype=float)
    edges = np.cumsum(np.square(np.diff(profile, prepend=profile[:1].repeat(2))))
    ends = starts + height
    return int(
        starts[np.argmin(edges[starts + band] - edges[starts] + edges[ends] - edges[ends - band])]
    )


def _period_to_keep(period: Period, side: int, resized_side: int) -> float:
    """Return the period that the joins must continue, or 0 if patches need not be told one."""
    length = period.length * resized_side / side
    return length * (
        period.repeats and _size_in_step(side, period) == side and length > _FINE_WEAVE
    )


def _size_in_step(size: int, period: Period) -> int:
    """The largest size whose opposite edges are in step."""
    if not period.repeats:
        return size
    slack = 0.5 if period.exact else max(_UNNOTICED_SLIP * period.length, 0.5)
    whole = (size + slack) // period.length * period.length
    return size if size - whole <= slack or whole < _SMALLEST_SIDE else round(whole)


TASK = Task(
    name="tile",
    label="Make tileable",
    icon="view-grid-outline",
    hint="Redraws the edges so that opposite ones join.",
    ending="tileable",
    examples="""examples:
  texstudio tile photo.jpg -o tile.png
  texstudio tile photo.jpg --size 256x256 -o tile.png
  texstudio tile photo.jpg --set crop=true --set even_lighting=true -o tile.png
  texstudio tile rock_colour.png --with rock_normal.png rock_height.png -o tiled""",
    takes=Takes.SOURCE | Takes.MAPS | Takes.SEED | Takes.PLANE,
    needs="inpaint",
    good_for=GOOD_FOR_BORDERS,
    start=tile,
    options=TileOptions,
    sweepable=("band", "crop", "even_lighting"),
    shorthands=(SIZE,),
    proposes_plane=True,
    function="make_tileable",
    keywords=lambda values: size_as("size", values) if {"width", "height"} & {*values} else values,
)
