"""Labels each pixel with the texture that it belongs to."""

import numpy as np

from texstudio.analysis.validity import bridged, some_valid
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.run import Run
from texstudio.numerics.arrays import Array, Mask
from texstudio.numerics.regions import bounding_box, grow_box
from texstudio.records.checks import as_mask, as_picture, check_finite
from texstudio.records.picture import Picture, white
from texstudio.records.problems import Problem, SegmentProblem
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task

_FEWEST_PIXELS = 100
_SCRIBBLE_MARGIN = 32


def segment(run: Run) -> Steps:
    """Steps show the picture unchanged. The labels are in their finding."""
    picture, source = bridged(run.inputs.pictures()[0]), some_valid(run.inputs.pictures()[:1])
    if len(run.inputs.exemplars) < 2:
        raise InputError(
            f"Segmentation tells textures apart, so it needs two or more exemplars, not "
            f"{len(run.inputs.exemplars)}. Give a picture of each texture, or scribble on each."
        )
    parts = [(picture, source)] + [
        _exemplar(each, picture, f"Exemplar {number}")
        for number, each in enumerate(run.inputs.exemplars, start=1)
    ]
    check_finite([pixels for pixels, _ in parts])
    # All are coded as one long row, so that they share its channels.
    row = np.concatenate([pixels.reshape(1, -1, *picture.shape[2:]) for pixels, _ in parts], axis=1)
    everywhere = np.ones(row.shape[:2], bool)
    _, stack = Channels.encode([row], everywhere, everywhere)
    if not stack.size:
        raise InputError("The picture and its exemplars are one flat colour. Use textured ones.")
    pieces = np.split(stack[0], np.cumsum([source.size for _, source in parts])[:-1])
    whole, *exemplars = (
        Problem(
            pixels=piece.reshape(*source.shape, -1),
            source=source,
            rng=run.rng(index),
            models=run.models,
        )
        for index, (piece, (_, source)) in enumerate(zip(pieces, parts, strict=True))
    )
    problem = SegmentProblem(**vars(whole), exemplars=tuple(exemplars))
    assert run.method.segment
    step = Step(run.inputs.maps)
    for progress in run.method.segment(problem, run.settings):
        step = step.after(progress)
        yield step


def _exemplar(exemplar: Array, picture: Array, what: str) -> tuple[Array, Mask]:
    """An exemplar's pixels and source. A scribble gets a margin, for patches centred on it."""
    if getattr(exemplar, "dtype", None) == np.dtype(bool):
        scribble = as_mask(exemplar, picture, what)
        box = grow_box(bounding_box(scribble), _SCRIBBLE_MARGIN, scribble.shape)
        pixels, source = picture[box], scribble[box]
    else:
        pixels = as_picture(exemplar, what)
        source = some_valid([Picture(pixels)], what)
        pixels = in_format_of(pixels, picture, what)
    if source.sum() < _FEWEST_PIXELS:
        raise InputError(
            f"{what} is too small to learn from: it has {source.sum()} pixels, and needs "
            f"{_FEWEST_PIXELS}. Use a larger picture or a longer scribble."
        )
    return pixels, source


def in_format_of(exemplar: Array, picture: Array, what: str) -> Array:
    """``exemplar`` in the dtype and channels of ``picture``: files of one texture often differ."""
    given, wanted = np.atleast_3d(exemplar), np.atleast_3d(picture).shape[2]
    shape = given.shape[:2] + picture.shape[2:]
    if given.shape[2] == wanted and exemplar.dtype == picture.dtype:
        return exemplar.reshape(shape)
    values = given / white(exemplar)
    if given.shape[2] != wanted:
        if max(given.shape[2], wanted) > 4:
            raise InputError(
                f"{what} has {given.shape[2]} channels, but the picture has {wanted}. "
                "Use exemplars with the picture's channels."
            )
        colours = values[..., : 3 if given.shape[2] >= 3 else 1]
        values = np.ones((*given.shape[:2], wanted))
        if wanted >= 3:
            values[..., :3] = colours
        else:
            values[..., 0] = colours.mean(axis=2)
    values = values * white(picture)
    if picture.dtype.kind == "u":
        values = values.round().clip(0, white(picture))
    return values.astype(picture.dtype).reshape(shape)


TASK = Task(
    name="segment",
    label="Segment",
    icon="shape-outline",
    hint="Scribble on each texture in a colour of its own, then run.",
    ending="segments",
    examples="""Labels are even steps of grey, from black for the first texture to white for the
last. So with two textures, the result is a mask of the second.

examples:
  texstudio segment photo.jpg --exemplar sand.jpg pebbles.jpg -o labels.png""",
    takes=Takes.EXEMPLARS | Takes.SEED,
    gives=Gives.LABELS,
    needs="segment",
    good_for={"sparse": "Gives each pixel to the texture whose atoms describe it best."},
    start=segment,
    function="segment",
)
