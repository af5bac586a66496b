"""Plain descriptions of what a board shows. They need no plotting library."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from texstudio.gui import theme
from texstudio.gui.widgets.figures import atom_grid
from texstudio.numerics.arrays import Array, Box, Shape
from texstudio.numerics.regions import box_shape
from texstudio.project.shapes import whole_box
from texstudio.records.findings import Figure

LINE_COLOURS = (theme.BRIGHT, theme.AMBER, "#7fd6a8", theme.RED, "#b995ff", theme.TEXT)


class Line(NamedTuple):
    name: str
    x: Array
    y: Array
    colour: int
    dashes: int = 0
    marker: float | None = None
    """The ``x`` of the point that is on view."""
    go_to: Callable[[int], object] | None = None


@dataclass(frozen=True)
class Chart:
    key: Hashable
    title: str
    lines: Sequence[Line]
    x_name: str = ""
    is_logarithmic: bool = False
    """The scale that it has until the user chooses one."""
    caption: str = ""


@dataclass(frozen=True)
class Identity:
    """Equals only the identity of the very same object, where arrays would compare their values."""

    subject: object

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identity) and other.subject is self.subject


class Scale(NamedTuple):
    colours: Literal["heat", "signed", "grey"]
    low: float
    high: float
    ticks: tuple[str, ...] = ()
    """Labels at even spaces, to show in place of the numbers."""


@dataclass(frozen=True)
class Pane:
    key: Hashable
    title: str
    shape: Shape
    sample: Callable[[Box, int], Array]
    """Gives a box at about so many pixels a side: numbers on the scale, or else 8-bit colours."""
    content: object = None
    """The pane is sampled again only when this changes."""
    scale: Scale | None = None
    detail: str = ""
    focus: Box | None = None
    """The box to show first. All panes that have one share their zoom and pan."""
    figure: Figure | None = None
    caption: str = ""


Panel = Chart | Pane


@dataclass
class Arrangement:
    """What the user has done to a board. A saved figure is drawn with the same."""

    logarithmic: dict[str, bool] = field(default_factory=dict)
    """The scale chosen for each title."""
    hidden: set[Hashable] = field(default_factory=set)
    enlarged: Hashable = None
    zooms: dict[Hashable, list[list[float]]] = field(default_factory=dict)

    def reset(self) -> None:
        """Show every panel whole again. The choice of scales stays."""
        self.hidden, self.enlarged, self.zooms = set(), None, {}

    def shown(self, sections: Sequence[Sequence[Panel]]) -> list[list[Panel]]:
        if alone := [each for panels in sections for each in panels if each.key == self.enlarged]:
            return [alone]
        kept = ([each for each in panels if each.key not in self.hidden] for panels in sections)
        return [panels for panels in kept if panels]


def in_rows(sections: Sequence[Sequence[Panel]], across: int) -> list[Sequence[Panel | None]]:
    """Wrap each section into even rows, unless all fit in one. None pads a section's last row."""
    if sum(map(len, sections)) <= across:
        return [[each for panels in sections for each in panels]]
    rows: list[Sequence[Panel | None]] = []
    for panels in sections:
        length = math.ceil(len(panels) / math.ceil(len(panels) / across))
        padded = [*panels, *[None] * (-len(panels) % length)]
        rows += [padded[first : first + length] for first in range(0, len(padded), length)]
    return rows


def strided(box: Box, side: int) -> Box:
    """Skip rows and columns of ``box`` until it is less than twice ``side`` long."""
    stride = max(max(box_shape(box)) // side, 1)
    return slice(box[0].start, box[0].stop, stride), slice(box[1].start, box[1].stop, stride)


def panel_of(figure: Figure, key: Hashable = None) -> Panel:
    """Describe a model's figure by its kind, without knowing the method."""
    key, values = (key, figure.title), figure.values
    if figure.kind in ("curves", "log curves"):
        curves = np.atleast_2d(values).astype(float)
        x = np.arange(curves.shape[1]) if figure.x is None else figure.x
        names = figure.names or ("",) * len(curves)
        lines = [Line(names[index], x, y, index) for index, y in enumerate(curves)]
        is_logarithmic = figure.kind == "log curves"
        return Chart(key, figure.title, lines, figure.axis_names[0], is_logarithmic, figure.caption)
    values = np.atleast_3d(atom_grid(values, 1, np.nan) if figure.kind == "atoms" else values)
    values = values[..., :3] if values.shape[2] >= 3 else values[..., 0]
    sample = values[strided(whole_box(values.shape[:2]), 256)]
    sample = sample[np.isfinite(sample)] if np.isfinite(sample).any() else np.zeros(1)
    low, high = np.percentile(sample, [0.1, 99.9], method="nearest").tolist()
    scale = None
    if figure.kind == "signed":
        largest = float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0
        scale = Scale("signed", -largest, largest)
    elif figure.kind != "picture":
        values = _as_colours(values)
    elif values.ndim == 3:
        values = _as_colours((values - low) / (high - low or 1))
    else:
        scale = Scale("heat", low, high if high > low else low + (abs(low) or 1))
    return Pane(
        key,
        figure.title,
        (values.shape[0], values.shape[1]),
        lambda box, side: values[strided(box, side)],
        content=Identity(figure),
        scale=scale,
        figure=figure,
        caption=figure.caption,
    )


def _as_colours(values: Array) -> Array:
    """Convert grey or RGB, where white is 1, to 8-bit RGBA. NaN becomes transparent."""
    tones = np.broadcast_to(np.atleast_3d(values), (*values.shape[:2], 3))
    levels = np.dstack([np.nan_to_num(tones).clip(0, 1), np.isfinite(tones[..., 0])])
    return np.rint(255 * levels).astype(np.uint8)
