"""Turns the runs that are compared into panels: their pictures, difference and curves."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from PySide6.QtGui import QColor, QImage

from texstudio.gui import theme
from texstudio.gui.bench.comparison import ComparedRun, Comparison, Entry, Fixed, apart, count_of
from texstudio.gui.bench.panels import Chart, Identity, Line, Pane, Panel, Scale, strided
from texstudio.gui.display.colours import shown_white
from texstudio.gui.display.heat import HEAT, HeatMap
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import focus_box, pixels_in, snapshot
from texstudio.gui.display.surface import Scene
from texstudio.gui.widgets.basic import sentence_case
from texstudio.jobs.sheets import hole_error
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.project.results import Result
from texstudio.records.marks import MASK, PackedMarks, marked
from texstudio.records.step import iteration_word

_LOGARITHMIC = ("residual", "normalised residual", "error")
_TITLES = {
    "sigma": "Prediction error σ",
    "mse": "MSE from the start",
    "error": "Error against a Cholesky solve",
}
_MOST_HOLES = 4
_MOST_CHARTS = 12
_DIFFERENCE_LIMITS = np.outer([0.001, 0.01, 0.1, 1, 10, 100, 1000], [1, 2, 5]).ravel()


def charts(comparison: Comparison, runs: Sequence[ComparedRun], *, marks: bool) -> list[Panel]:
    """A chart for each metric of each phase, with a line for each hole of each run.

    With ``marks``, a dot shows where each run's frame lies.
    """
    lines: dict[tuple[str, str], list[Line]] = {}
    drawn: list[object] = []
    unique = []
    for run in runs:  # A step that was made a result has the same curves as its run.
        if (readings := [id(trace.shared) for trace in run.result.step.traces[:1]]) not in drawn:
            drawn.append(readings)
            unique.append(run)
    for run, name in zip(unique, apart(unique)[1], strict=True):
        traces, step = run.result.step.traces, run.frame.step
        for hole, trace in enumerate(traces[:_MOST_HOLES]):
            words = [name] * (len(unique) > 1) + [f"hole {hole + 1}"] * (len(traces) > 1)
            named = set()
            for phase, metric, x, y in trace.curves():
                if x.any():
                    is_marked = marks and phase == step.phase
                    marker = x[0] if len(x) == 1 else step.phase_iteration if is_marked else None
                    label = "" if (phase, metric) in named else ", ".join(words)
                    go_to = partial(comparison.go_to, run.result, phase)
                    line = Line(label, x, y, run.number - 1, hole, marker, go_to)
                    lines.setdefault((phase, metric), []).append(line)
                    named.add((phase, metric))
    return [
        Chart(
            (phase, metric),
            _TITLES.get(metric, sentence_case(metric)),
            each,
            f"{sentence_case(phase)}, {iteration_word(phase)}",
            metric in _LOGARITHMIC,
        )
        for (phase, metric), each in list(lines.items())[:_MOST_CHARTS]
    ]


def pictures(comparison: Comparison, runs: Sequence[ComparedRun]) -> list[Panel]:
    view = comparison.view
    runs = [run for run in runs if run.frame.shows_something]
    newest, original = runs[-1].result if runs else None, scene_of(view, None)
    focus = focus_box(newest, scene_of(view, runs[-1].frame) if runs else original, 1)
    panes: list[Panel] = []
    if comparison.is_ticked(Fixed.MASKED):
        marks = newest.marks if newest else view.document.packed_marks
        masked = pane_of(Fixed.MASKED, "Masked", original, focus)
        sample = partial(_masked, original, marks)
        panes.append(replace(masked, sample=sample, content=(masked.content, marks)))
    if comparison.is_ticked(Fixed.ORIGINAL):
        panes.append(pane_of(Fixed.ORIGINAL, "Original", original, focus))
    for run, name in zip(runs, apart(runs)[1], strict=True):
        scene, step = scene_of(view, run.frame), run.frame.step
        if run.frame is not run.result and step.phase_iteration:
            name = f"{name.removesuffix(count_of(run.result.step)).rstrip(', ')}, {count_of(step)}"
        pane = pane_of(("result", run.number), sentence_case(name.lstrip(", ")), scene, focus)
        panes.append(replace(pane, detail=hole_error(scene.step, scene.map_index)))
    if comparison.difference[1]:
        panes += _difference(comparison, focus)
    return panes


def pane_of(key: Hashable, title: str, scene: Scene, focus: Box) -> Pane:
    shape = scene.base.shape[0], scene.base.shape[1]
    content = (
        Identity(scene.base),
        Identity(scene.revision),
        scene.step.changes,
        scene.transform,
        Identity(scene.step.finding),
    )
    return Pane(key, title, shape, partial(colours_in, scene), content, focus=focus)


def colours_in(scene: Scene, box: Box, side: int) -> Array:
    return as_rgba(snapshot(scene, box, 2 * side))


def as_rgba(image: QImage) -> Array:
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).copy()


def map_pane(title: str, heat: HeatMap) -> Pane:
    """The part of a false-colour map that has values, with its scale."""
    levels = heat.levels.levels[0]

    def sample(box: Box, side: int) -> Array:
        part = levels[strided(box, side)]
        return np.where(part, part, np.nan)

    scale = Scale("heat", 1, len(HEAT), heat.ticks)
    return Pane("map", title, heat.levels.shape, sample, scale=scale, focus=heat.box)


@lru_cache(maxsize=1)
def hole_of(marks: PackedMarks) -> Mask:
    return marked(marks.unpack(), MASK)


def _masked(scene: Scene, marks: PackedMarks, box: Box, side: int) -> Array:
    part = strided(box, side)
    colours = scene.transform.colours(scene.base[part])
    colours[hole_of(marks)[part]] = QColor(theme.MARK_COLOURS[MASK]).rgb()
    return colours[..., None].view(np.uint8)[..., [2, 1, 0, 3]]


def _difference(comparison: Comparison, focus: Box) -> list[Pane]:
    """The difference in brightness, where mid-grey is none."""
    view = comparison.view

    def side_of(entry: Entry | None) -> tuple[str, Scene]:
        if not isinstance(entry := entry or view.result, Result):
            return "original", scene_of(view, None)
        if entry not in view.document.results:
            return "this step", scene_of(view, entry)
        run = comparison.run_of(entry)
        return ", ".join(run.words[2:]) or f"result {run.number}", scene_of(view, run.frame)

    (first_name, first), (second_name, second) = map(side_of, comparison.difference)
    if first.base.shape != second.base.shape:
        return []

    def sample(box: Box, side: int) -> Array:
        pair = (np.atleast_3d(pixels_in(each, *strided(box, side))) for each in (first, second))
        with np.errstate(all="ignore"):
            change = np.subtract(*pair, dtype=np.float32)
            change = change[..., : 3 if change.shape[2] >= 3 else 1].mean(axis=2)
        return (
            100 * np.nan_to_num(change, posinf=0, neginf=0) / shown_white(first.transform.picture)
        )

    pane = pane_of("difference", sentence_case(f"{first_name} − {second_name}"), first, focus)
    largest = np.percentile(np.abs(sample(focus, 256)), 99.9)
    limit = _DIFFERENCE_LIMITS[_DIFFERENCE_LIMITS[:-1].searchsorted(largest)]
    scale = Scale("grey", -limit, limit, (f"−{limit:g}%", "0", f"+{limit:g}%"))
    content = pane.content, Identity(second.base), second.step.changes
    return [replace(pane, sample=sample, content=content, scale=scale)]
