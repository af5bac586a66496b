"""Makes a picture's opposite edges join."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from texstudio.errors import InputError
from texstudio.methods.hankel.periods import LARGEST_SEARCH, Period, Periods, find_periods
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Mask, Shape
from texstudio.tasks.channels import Channels, opaque
from texstudio.tasks.checks import check_finite, size_of
from texstudio.tasks.contract import Inputs, Run, Steps, Takes, Task
from texstudio.tasks.inpaint import inpaint
from texstudio.tasks.lighting import even_lighting
from texstudio.tasks.step import Change, Step
from texstudio.tasks.whole import visible, while_showing

OUT_OF_STEP = "The pattern is out of step at the edges. Crop to whole periods to fix that."
_SMALLEST_SIDE = 16
_FINE_WEAVE = 16
"""Patches keep a period this short in step by themselves."""
_UNNOTICED_SLIP = 0.03
"""The share of a period by which a real pattern may be out of step and not show."""


@dataclass(frozen=True)
class TileOptions(Settings):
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


def tile(run: Run) -> Steps:
    """Roll each join to the middle of the picture, and fill it there as a hole."""
    picture = run.inputs.maps[0]
    if min(picture.shape[:2]) < _SMALLEST_SIDE:
        raise InputError(
            f"The picture is {size_of(picture)}, too small to make tileable. "
            f"Use one of at least {_SMALLEST_SIDE}×{_SMALLEST_SIDE}."
        )
    check_finite(run.inputs.maps)
    return _join_edges(run, TileOptions.pick(run.values))


def _join_edges(run: Run, options: TileOptions) -> Steps:
    maps, note = run.inputs.maps, ""
    periods = yield from _periods(maps)
    height, width = map(_size_in_step, maps[0].shape, periods)
    if (height, width) != maps[0].shape[:2]:
        note = OUT_OF_STEP
        if options.crop:
            maps = tuple(pixels[:height, :width] for pixels in maps)
            note = f"Cropped to {width}×{height}, a whole number of periods."
    if run.inputs.source is None:  # A far source is moved beside the hole, and so out of step.
        down, across = (
            period.length * (period.repeats and size == whole and period.length > _FINE_WEAVE)
            for period, size, whole in zip(periods, maps[0].shape, (height, width), strict=False)
        )
        run = replace(run, periods=(down, across))
    if options.even_lighting:
        maps = (even_lighting(maps[0], visible(maps[0])), *maps[1:])
    step = Step(maps, note=note)
    joins = _joins(step.base[0].shape[:2], options.band)
    for number, (hole, shift) in enumerate(joins):
        step = yield from _fill_rolled(run, step, hole, shift, number, len(joins))


def _periods(maps: tuple[Array, ...]) -> Generator[Step, None, Periods]:
    part = maps[0][:LARGEST_SEARCH, :LARGEST_SEARCH]
    source = opaque(part)
    if not source.any() or not (pixels := Channels.encode([part], source, source)[1]).size:
        return Period(part.shape[0], repeats=False), Period(part.shape[1], repeats=False)
    return (yield from while_showing(Step(maps), find_periods(pixels, source)))


def _size_in_step(size: int, period: Period) -> int:
    """The largest size whose opposite edges are in step."""
    if not period.repeats:
        return size
    slack = 0.5 if period.exact else max(_UNNOTICED_SLIP * period.length, 0.5)
    whole = (size + slack) // period.length * period.length
    return size if size - whole <= slack or whole < _SMALLEST_SIDE else round(whole)


def _joins(shape: Shape, band: float) -> list[tuple[Mask, Shape]]:
    """Each hole in turn, with the roll that brings it away from the picture's edges."""
    height, width = shape
    reach = max(2, round(band * min(shape)))
    rows, columns = np.ogrid[:height, :width]
    top_and_bottom = np.minimum(rows, height - 1 - rows) < reach
    sides = np.minimum(columns, width - 1 - columns) < reach
    # The second fill has two loose ends, which meet in the middle of the top edge.
    loose_ends = top_and_bottom & (abs(columns - (width - width // 2) + 0.5) < reach)
    return [
        (np.broadcast_to(sides, shape), (0, width // 2)),
        (np.broadcast_to(top_and_bottom, shape), (height // 2, width // 2)),
        (loose_ends, (height // 2, 0)),
    ]


def _fill_rolled(
    run: Run, before: Step, hole: Mask, shift: Shape, number: int, count: int
) -> Generator[Step, None, Step]:
    def rolled(pixels: Array) -> Array:
        return np.roll(pixels, shift, (0, 1))

    def unrolled(change: Change) -> Change:
        rows = (change.rows - shift[0]) % hole.shape[0]
        return Change(rows, (change.columns - shift[1]) % hole.shape[1], change.values)

    source = run.inputs.source
    if source is not None:
        source = rolled(source[: hole.shape[0], : hole.shape[1]])
    inputs = Inputs(tuple(map(rolled, before.maps)), rolled(hole), source)
    step = before
    with closing(inpaint(replace(run, inputs=inputs, seed=run.seed * count + number))) as fills:
        for fill in fills:
            step = replace(
                fill,
                base=before.base,
                changes=before.changes + tuple(map(unrolled, fill.changes)),
                fraction=(number + fill.fraction) / count,
                note=before.note or fill.note,
            )
            yield step
    return step


TASK = Task(
    name="tile",
    label="Make tileable",
    icon="view-grid-outline",
    hint="Redraws the edges so that opposite ones join.",
    ending="tileable",
    examples="""examples:
  texstudio tile photo.jpg -o tile.png
  texstudio tile photo.jpg --set crop=true --set even_lighting=true -o tile.png
  texstudio tile rock_colour.png --with rock_normal.png rock_height.png -o tiled""",
    takes=Takes.SOURCE | Takes.MAPS | Takes.SEED,
    needs="inpaint",
    start=tile,
    options=TileOptions,
    sweepable=("band", "crop", "even_lighting"),
    function="make_tileable",
)
