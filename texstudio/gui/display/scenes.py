"""Builds the scenes that the view asks to have drawn."""

from dataclasses import replace

from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.surface import Scene, Segments
from texstudio.gui.model.view import View
from texstudio.project.results import Result, attached
from texstudio.records.findings import Labels
from texstudio.records.step import Step


def scene_of(view: View, result: Result | None) -> Scene:
    """The scene of a result, or of the document's picture if ``result`` is None."""
    scene = replace(_scene(view, Step(view.document.maps)), revision=view.document.revision)
    if result is None:
        return scene
    scene = with_result(scene, result)
    return scene if view.options.marks else replace(scene, segments=None)


def original_scene(view: View) -> Scene:
    """The scene of the picture as it was opened, before any result was kept."""
    return _scene(view, Step(tuple(each.pixels for each in view.document.originals)))


def with_result(picture: Scene, result: Result) -> Scene:
    finding = result.step.finding
    segments = Segments(finding.indices, result.textures) if isinstance(finding, Labels) else None
    step, revision = attached(result.step, picture.step.base), picture.revision
    return replace(
        picture, step=step, segments=segments, revision=None if result.step.base else revision
    )


def _scene(view: View, step: Step) -> Scene:
    index, exposure = view.options.map_index, view.options.exposure
    return Scene(step, index, DisplayTransform(view.document.originals[index], exposure))
