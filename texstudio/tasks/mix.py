"""Puts each of several textures where a layout says, with borders that follow their shapes.

Each texture is made by itself, a little past its region, and the layers are blended by height.
"""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from texstudio.errors import InputError
from texstudio.fill.filling import fill_holes
from texstudio.fill.run import Run
from texstudio.limits import check_size
from texstudio.methods import sparse
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Box, Floats, Ints, Mask
from texstudio.numerics.height_blend import highest_layers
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
_SEGMENT_MARGIN = 3
_ANTIALIASING = 0.7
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


class _Layer(NamedTuple):
    region: Mask
    box: Box
    """The part of the picture that ``maps`` cover."""
    maps: tuple[Array, ...]


def mix(run: Run) -> Steps:
    layout, step = _checked_layout(run.inputs), Step(run.inputs.maps)
    samples = yield from _samples(run, step)
    for index, sample in enumerate(samples):
        if isinstance(sample, np.ndarray) and sample.shape == layout.shape:
            layout = np.where(sample & (layout == index), KEEP, layout)
    overlap = MixOptions.pick(run.values).overlap or _usual_overlap(layout)
    labels, layers = np.unique(layout).tolist(), []
    for number, label in enumerate(labels):
        region = layout == label
        reach = _grown(region, overlap + _FILTER_MARGIN, run.inputs.wrap)
        if label == KEEP:
            check_finite(run.inputs.maps)
            box, maps = np.s_[:, :], run.inputs.maps
        else:
            box, steps = _draw(
                replace(run, seed=run.seed * len(samples) + label), samples[label], reach
            )
            with closing(steps):
                for part in steps:
                    fraction = 0.95 * (number + part.fraction) / len(labels)
                    step = replace(step, fraction=fraction, phase=f"making texture {label + 1}")
                    yield step
            maps = part.maps[: len(run.inputs.maps)]
        layers.append(_Layer(region, box, maps))
    maps = _blended(layers, overlap, run.inputs.wrap)
    yield Step(
        maps, fraction=1.0, phase="blending", note=f"The textures overlap by {overlap} pixels."
    )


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
    return layout.astype(np.int32)


def _samples(run: Run, step: Step) -> Generator[Step, None, list[Mask | tuple[Array, ...]]]:
    """Return each texture as a part of the picture, or as maps that match the picture's."""
    inputs, samples = run.inputs, list[Mask | tuple[Array, ...]]()
    for index, exemplar in enumerate(inputs.exemplars):
        what, others = f"Exemplar {index + 1}", inputs.exemplar_maps[index : index + 1]
        if getattr(exemplar, "dtype", None) == np.dtype(bool):
            samples.append(as_mask(exemplar, inputs.maps[0], what))
        elif len(maps := as_maps([exemplar, *sum(others, ())])) == len(inputs.maps):
            samples.append(
                tuple(in_format_of(*pair, what) for pair in zip(maps, inputs.maps, strict=True))
            )
        else:
            raise InputError(
                f"{what} has {len(maps)} maps, but the picture has {len(inputs.maps)}. "
                "Mix materials that have the same maps."
            )
    scribbles = {i: each for i, each in enumerate(samples) if isinstance(each, np.ndarray)}
    if len(scribbles) > 1 and sum(each.mean() for each in scribbles.values()) < 0.5:
        scribbled = replace(inputs, exemplars=tuple(scribbles.values()))
        for found in segment(
            replace(run, inputs=scribbled, method=sparse.METHOD, values={}, seed=0)
        ):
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


def _draw(run: Run, sample: Mask | tuple[Array, ...], reach: Mask) -> tuple[Box, Steps]:
    """Start making one texture over ``reach``, and return the box that it will cover."""
    inputs, box = run.inputs, bounding_box(reach)
    if isinstance(sample, tuple):
        return box, synthesized(replace(run, inputs=Inputs(sample)), box_shape(box))
    if sample.shape == reach.shape and 2 * (sample & ~reach).sum() > sample.sum():
        # A fill continues the texture where it is already. The others are hidden from it.
        hidden = np.where(sample | reach, np.float32(0), np.float32(1))
        metadata = (*inputs.pictures(), Picture(hidden, no_data=1))
        own = Inputs(
            (*inputs.maps, hidden),
            reach & ~sample,
            sample,
            plane=None,
            wrap=inputs.wrap,
            metadata=metadata,
        )
        return np.s_[:, :], fill_holes(replace(run, inputs=own))
    own = Inputs(inputs.maps, source=sample, metadata=inputs.metadata)
    return box, synthesized(replace(run, inputs=own), box_shape(box))


def _blended(layers: Sequence[_Layer], overlap: int, wraps: bool) -> tuple[Array, ...]:
    """Lay each pixel's highest layer down exactly, then average the layers along the borders."""
    regions, boxes, stacks = zip(*layers, strict=True)
    winners = highest_layers(regions, boxes, [maps[0] for maps in stacks], overlap, wraps)
    maps = tuple(np.zeros(winners.shape + each.shape[2:], each.dtype) for each in stacks[0])
    shares = [_antialiased(winners == number, wraps) for number in range(len(layers))]
    border = np.count_nonzero(shares, axis=0) > 1
    for index, pixels in enumerate(maps):
        total = np.zeros_like(pixels[border], float)
        for number, (share, box, own) in enumerate(zip(shares, boxes, stacks, strict=True)):
            pixels[winners == number] = own[index][winners[box] == number]
            near = (border & (share > 0))[box]
            total[share[border] > 0] += (own[index][near].T * share[box][near]).T
        pixels[border] = total.round() if pixels.dtype.kind == "u" else total
    return maps


def _antialiased(mask: Mask, wraps: bool) -> Floats:
    mode = "wrap" if wraps else "nearest"
    return ndimage.gaussian_filter(mask.astype(np.float32), _ANTIALIASING, mode=mode, radius=1)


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
