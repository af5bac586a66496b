"""Puts each of several textures where a layout says, with borders that follow their shapes.

Each texture is made by itself, a little past its region, and the layers are blended by height.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np

from texstudio.errors import InputError
from texstudio.fill.filling import fill_holes
from texstudio.fill.run import Run
from texstudio.limits import check_size
from texstudio.methods import sparse
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Ints, Mask
from texstudio.numerics.height_blend import blend_by_height
from texstudio.numerics.regions import bounding_box, box_shape, dilate, erode
from texstudio.records.checks import as_maps, as_mask, check_finite, size_of
from texstudio.records.findings import Labels
from texstudio.records.inputs import KEEP, Inputs
from texstudio.records.picture import Picture
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task
from texstudio.tasks.segment import in_format_of, segment
from texstudio.tasks.synthesize import GOOD_FOR_SYNTHESIS, synthesized

_MOVED_SHARE = 0.025
"""The automatic overlap gives about this share of the pixels to a neighbouring texture."""
_OVERLAPS_ACROSS = 24
_SEGMENT_MARGIN = 8
"""A segment's border is uncertain by about this much, and must not be copied."""
_FILTER_MARGIN = 8


@dataclass(frozen=True)
class MixOptions(Settings):
    overlap: int = parameter(
        0,
        "Overlap",
        "How many pixels a texture's shapes may reach past its border. 0 suits it to the layout.",
        (0, 256),
        logarithmic=True,
        zero="Auto",
    )


def mix(run: Run) -> Steps:
    layout, step = _checked_layout(run.inputs), Step(run.inputs.maps)
    samples = yield from _samples(run, step)
    overlap = MixOptions.pick(run.values).overlap or _usual_overlap(layout)
    labels, layers = np.unique(layout).tolist(), []
    for number, label in enumerate(labels):
        if label == KEEP:
            layers.append(run.inputs.maps)
            continue
        reach = _grown(layout == label, overlap + _FILTER_MARGIN, run.inputs.wrap)
        own = replace(run, seed=run.seed * len(samples) + label)
        for part in _drawn(own, samples[label], reach):
            fraction = 0.95 * (number + part.fraction) / len(labels)
            yield replace(step, fraction=fraction, phase=f"making texture {label + 1}")
        layers.append(tuple(_placed(each, reach) for each in part.maps[: len(step.base)]))
    regions, note = [layout == label for label in labels], f"The overlap is {overlap} pixels."
    maps = tuple(blend_by_height(regions, layers, overlap, run.inputs.wrap))
    yield Step(maps, fraction=1.0, phase="blending", note=note)


def _checked_layout(inputs: Inputs) -> Ints:
    layout, count = np.asarray(inputs.layout), len(inputs.exemplars)
    if inputs.layout is None or not count:
        raise InputError("Mixing needs exemplars, and a layout that says where each of them goes.")
    if layout.dtype.kind not in "biu" or layout.ndim != 2 or not layout.size:
        raise InputError(
            f"The layout holds {layout.dtype} values in shape {layout.shape}. "
            "Pass whole numbers in shape (height, width), as segment returns."
        )
    check_size(layout.shape[0], layout.shape[1], "The layout")
    if layout.min() < KEEP or layout.max() >= count:
        raise InputError(
            f"The layout runs from {layout.min()} to {layout.max()}, but the exemplars are "
            f"numbered 0 to {count - 1}, and {KEEP} keeps the picture. Add exemplars, or relabel."
        )
    if layout.min() == KEEP and layout.shape != inputs.maps[0].shape[:2]:
        raise InputError(
            f"The layout is {size_of(layout)}, but keeps a part of the picture, which is "
            f"{size_of(inputs.maps[0])}. Make them the same size."
        )
    check_finite(inputs.maps)
    return layout.astype(np.int32)


def _samples(run: Run, step: Step) -> Generator[Step, None, list[Mask | tuple[Array, ...]]]:
    """Return each texture as a part of the picture, or as maps that match the picture's."""
    inputs, samples = run.inputs, list[Mask | tuple[Array, ...]]()
    for index, exemplar in enumerate(inputs.exemplars):
        what, others = f"Exemplar {index + 1}", inputs.exemplar_maps[index : index + 1]
        if getattr(exemplar, "dtype", None) == np.dtype(bool):
            samples.append(as_mask(exemplar, inputs.maps[0], what))
        elif len(maps := as_maps([exemplar, *sum(others, ())])) == len(inputs.maps):
            samples.append(tuple(map(in_format_of, maps, inputs.maps, repeat(what))))
        else:
            raise InputError(
                f"{what} has {len(maps)} maps, but the picture has {len(inputs.maps)}. "
                "Mix materials that have the same maps."
            )
    scribbles = {i: each for i, each in enumerate(samples) if isinstance(each, np.ndarray)}
    if len(scribbles) > 1 and sum(each.mean() for each in scribbles.values()) < 0.5:
        scribbled = replace(inputs, exemplars=tuple(scribbles.values()))
        for found in segment(Run(scribbled, sparse.METHOD, {}, 0, run.models, run.threads)):
            yield replace(step, phase=found.phase)
        assert isinstance(found.finding, Labels)
        for label, (index, scribble) in enumerate(scribbles.items()):
            samples[index] = scribble | erode(found.finding.indices == label, _SEGMENT_MARGIN)
    return samples


def _usual_overlap(layout: Ints) -> int:
    border = sum(np.count_nonzero(np.diff(layout, axis=axis)) for axis in (0, 1))
    widest = np.sqrt(layout.size) / _OVERLAPS_ACROSS
    return max(int(min(3 * _MOVED_SHARE * layout.size / max(border, 1), widest)), 1)


def _grown(region: Mask, reach: int, wraps: bool) -> Mask:
    padded = np.pad(region, reach, "wrap" if wraps else "edge")
    return dilate(padded, reach)[reach:-reach, reach:-reach]


def _drawn(run: Run, sample: Mask | tuple[Array, ...], reach: Mask) -> Steps:
    """Make one texture over ``reach``: in the whole picture, or in just its box."""
    inputs, shape = run.inputs, box_shape(bounding_box(reach))
    if isinstance(sample, tuple):
        return synthesized(replace(run, inputs=Inputs(sample)), shape)
    own = Inputs(inputs.maps, source=sample, plane=None, wrap=inputs.wrap, metadata=inputs.metadata)
    if sample.shape != reach.shape:
        return synthesized(replace(run, inputs=own), shape)
    # A fill continues the texture from where it is already. One more map hides the others from it.
    hidden = Picture((~(sample | reach)).astype(np.float32), no_data=1)
    maps, metadata = (*own.maps, hidden.pixels), (*own.pictures(), hidden)
    own = replace(own, maps=maps, mask=reach & ~sample, metadata=metadata)
    return fill_holes(replace(run, inputs=own))


def _placed(pixels: Array, reach: Mask) -> Array:
    """Pad a texture that covers only the box of ``reach`` to the whole picture."""
    box = zip(bounding_box(reach), reach.shape, strict=True)
    margins = [*((side.start, size - side.stop) for side, size in box), (0, 0)][: pixels.ndim]
    return pixels if pixels.shape[:2] == reach.shape else np.pad(pixels, margins, "edge")


TASK = Task(
    name="mix",
    label="Mix",
    icon="palette-swatch-variant",
    hint="Add files, or scribble on samples (press I). Then paint where each colour goes.",
    ending="mixed",
    examples="""The layout is in the greys that segment writes: even steps from black for the
first texture to white for the last. Where it is transparent, the picture stays.
With one texture, the layout is a mask of where that goes.

examples:
  texstudio mix photo.jpg --exemplar sand.jpg --layout mask.png -o sandy.png
  texstudio mix photo.jpg --exemplar sand.jpg pebbles.jpg --layout mask.png -o mixed.png""",
    takes=Takes.EXEMPLARS | Takes.LAYOUT | Takes.MAPS | Takes.SEED | Takes.WRAP,
    gives=Gives.TEXTURE,
    needs="synthesize",
    good_for=GOOD_FOR_SYNTHESIS,
    start=mix,
    options=MixOptions,
    sweepable=("overlap",),
)
