"""What the studio's state asks to have drawn."""

from dataclasses import replace

from texstudio.gui.display.colours import Look
from texstudio.gui.display.surface import Scene, Segments
from texstudio.gui.model.results import Result, attached
from texstudio.gui.model.studio import Studio
from texstudio.records.findings import Labels
from texstudio.tasks.step import Step


def scene_of(studio: Studio, result: Result | None) -> Scene:
    """Of a result, or of the document's picture."""
    scene = _scene(studio, Step(studio.document.maps))
    if result is None:
        return scene
    scene = with_result(scene, result)
    return scene if studio.viewing.now.marks else replace(scene, segments=None)


def original_scene(studio: Studio) -> Scene:
    """Of the picture as it was opened."""
    return _scene(studio, Step(tuple(each.pixels for each in studio.document.originals)))


def with_result(picture: Scene, result: Result) -> Scene:
    finding = result.step.finding
    segments = Segments(finding.indices, result.scribbles) if isinstance(finding, Labels) else None
    return replace(picture, step=attached(result.step, picture.step.base), segments=segments)


def _scene(studio: Studio, step: Step) -> Scene:
    viewing = studio.viewing.now
    look = Look(studio.document.originals[viewing.map_index], viewing.exposure)
    return Scene(step, viewing.map_index, look)
