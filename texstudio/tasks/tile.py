"""Makes a picture's opposite edges join."""

from collections.abc import Generator
from dataclasses import dataclass, replace

from texstudio.analysis.lighting import even_lighting
from texstudio.analysis.periods import LARGEST_SEARCH, Period, Periods, find_periods
from texstudio.analysis.validity import no_data, some_valid, valid
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.run import Run
from texstudio.fill.square_on import square_on
from texstudio.fill.whole import while_showing
from texstudio.fill.wrap import fill_in_turn, seam_holes
from texstudio.methods.parameters import Settings, parameter
from texstudio.records.checks import check_finite, size_of
from texstudio.records.inputs import Inputs
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Takes, Task
from texstudio.tasks.extend import GOOD_FOR_BORDERS
from texstudio.tasks.inpaint import inpaint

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
    check_finite(run.inputs.maps, hole=no_data(run.inputs.pictures()))
    return _join_edges(run, TileOptions.pick(run.values))


def _join_edges(run: Run, options: TileOptions) -> Steps:
    maps, note = run.inputs.maps, ""
    periods = yield from _periods(run)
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
        maps = (even_lighting(maps[0], some_valid(run.inputs.pictures(maps[:1]))), *maps[1:])
    step = Step(maps, note=note)
    shape = step.base[0].shape[:2]
    joins = seam_holes(shape, max(2, round(options.band * min(shape))))
    source = run.inputs.source
    source = None if source is None else source[: shape[0], : shape[1]]
    inputs = Inputs(maps, source=source, metadata=run.inputs.metadata)
    yield from fill_in_turn(replace(run, inputs=inputs), step, joins, inpaint)


def _periods(run: Run) -> Generator[Step, None, Periods]:
    part = run.inputs.maps[0][:LARGEST_SEARCH, :LARGEST_SEARCH]
    source = valid(run.inputs.pictures([part]))
    if not source.any() or not (pixels := Channels.encode([part], source, source)[1]).size:
        return Period(part.shape[0], repeats=False), Period(part.shape[1], repeats=False)
    return (yield from while_showing(Step(run.inputs.maps), find_periods(pixels, source)))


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
  texstudio tile photo.jpg --set crop=true --set even_lighting=true -o tile.png
  texstudio tile rock_colour.png --with rock_normal.png rock_height.png -o tiled""",
    takes=Takes.SOURCE | Takes.MAPS | Takes.SEED | Takes.PLANE,
    needs="inpaint",
    good_for=GOOD_FOR_BORDERS,
    start=square_on(tile),
    options=TileOptions,
    sweepable=("band", "crop", "even_lighting"),
    function="make_tileable",
)
