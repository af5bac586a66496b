"""Builds the scenes that the view asks to have drawn."""

from dataclasses import replace
from functools import cache

import numpy as np

from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.surface import Scene, Segments
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Array
from texstudio.project.results import Result, attached
from texstudio.records.findings import Labels
from texstudio.records.picture import PACKED, Picture, with_extra_channels
from texstudio.records.step import Step


def scene_of(view: View, result: Result | None, index: int | None = None) -> Scene:
    """The scene of a result, or of the document's picture if ``result`` is None."""
    index = view.shown_map if index is None else index
    scene = replace(_scene(view, Step(view.document.maps), index), revision=view.document.revision)
    if result is None:
        return scene
    scene = with_result(scene, result, index)
    return scene if view.options.marks else replace(scene, segments=None)


def original_scene(view: View) -> Scene:
    """The scene of the picture as it was opened, before any result was kept."""
    return _scene(
        view, Step(tuple(each.pixels for each in view.document.originals)), view.shown_map
    )


def with_result(picture: Scene, result: Result, index: int = 0) -> Scene:
    finding = result.step.finding
    segments = Segments(finding.indices, result.textures) if isinstance(finding, Labels) else None
    step, revision = attached(result.step, picture.step.base), picture.revision
    index = index or picture.map_index
    if index and result.step.base and result.task and result.task.makes:
        index *= index < len(step.base)
        picture = replace(picture, map_index=index, transform=plain_transform(step.base[index]))
    return replace(
        picture, step=step, segments=segments, revision=None if result.step.base else revision
    )


def plain_transform(pixels: Array) -> DisplayTransform:
    """The transform for a map that holds numbers, to which no profile applies."""
    return _plain_transform(pixels.shape[2:], pixels.dtype.str)


@cache
def _plain_transform(channels: tuple[int, ...], dtype: str) -> DisplayTransform:
    blank = Picture(np.zeros((1, 1, *channels), dtype))
    return DisplayTransform(with_extra_channels(blank, PACKED) if channels == (4,) else blank)


def _scene(view: View, step: Step, index: int) -> Scene:
    index *= index < len(step.base)
    return Scene(
        step, index, DisplayTransform(view.document.originals[index], view.options.exposure)
    )
