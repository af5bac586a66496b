"""Which painted marks and linked files a task reads, and how they become its inputs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.files import load
from texstudio.files.mixing import maps_to_match
from texstudio.project.marks import masks_of
from texstudio.records.inputs import KEEP, Inputs
from texstudio.records.marks import (
    AVOID,
    MASK,
    PLACED,
    SCRIBBLES,
    SOURCE,
    LinkedPictures,
    PackedMarks,
    marked,
)
from texstudio.records.picture import Picture
from texstudio.tasks.contract import Gives, Takes, Task
from texstudio.tasks.registry import TASKS

_MARKS = {Takes.HOLE: (MASK,), Takes.SOURCE: (SOURCE, AVOID), Takes.EXEMPLARS: SCRIBBLES}


def _marks_read(task: Task) -> tuple[int, ...]:
    return tuple(bit for kind, bits in _MARKS.items() if kind in task.takes for bit in bits)


def task_targets(task: Task) -> tuple[int, ...]:
    """The bits of the marks that can be painted during a task, the main one first."""
    return (MASK,) if task.gives is Gives.MASK else _marks_read(task)


def find_task(name: str) -> Task:
    if name not in TASKS:
        raise InputError(f"There is no task {name!r}. Choose from {', '.join(TASKS)}.")
    return TASKS[name]


def read_by(task: Task, linked: LinkedPictures) -> LinkedPictures:
    return LinkedPictures(
        frames=linked.frames if Takes.FRAMES in task.takes else (),
        exemplars=linked.exemplars if Takes.EXEMPLARS in task.takes else (),
    )


def texture_bits(files: int, scribbled: Iterable[int]) -> tuple[int, ...]:
    """The colour of each texture to segment. Files come first, in colours that are not in use."""
    scribbled = tuple(scribbled)
    return *[bit for bit in SCRIBBLES if bit not in scribbled][:files], *scribbled


def sampled_bits(task: Task, marks: PackedMarks) -> list[int]:
    """The colours in which samples of the picture's own textures are scribbled."""
    placed = PLACED * (Takes.LAYOUT in task.takes)
    parts = (np.bitwise_or.reduce(part[part & placed == 0]) for _, part in marks.parts())
    union = np.bitwise_or.reduce([0, *parts])
    return [bit for bit in SCRIBBLES if union & bit]


def _with_layout(inputs: Inputs, marks: PackedMarks, task: Task, names: Sequence[str]) -> Inputs:
    bits, files, sampled = marks.unpack(), marks.linked.exemplars, sampled_bits(task, marks)
    textures, layout = texture_bits(len(files), sampled), np.full(marks.shape, KEEP)
    for index, bit in enumerate(textures):
        layout[bits & (bit | PLACED) == bit | PLACED] = index
    if (marked(bits, PLACED) & (layout == KEEP)).any():
        raise InputError("A colour that is painted has no texture. Add a file, or mark a sample.")
    samples = (bits & (bit | PLACED) == bit for bit in sampled)
    others = tuple(maps_to_match(path, names, inputs.metadata) for path in files)
    exemplars = (*inputs.exemplars[: len(files)], *samples)
    return replace(inputs, exemplars=exemplars, exemplar_maps=others, layout=layout)


def inputs_for(
    task: str, pictures: tuple[Picture, ...], marks: PackedMarks, names: Sequence[str] = ()
) -> Inputs:
    painted = masks_of(marks, _marks_read(find_task(task)))
    scribbles = tuple(mask for bit, mask in painted.items() if bit in SCRIBBLES)
    geometry = find_task(task).taken_from(marks.geometry)
    maps = tuple(picture.pixels for picture in pictures)
    mask, source = painted.get(MASK), painted.get(SOURCE)
    if AVOID in painted:
        source = ~painted[AVOID] if source is None else source & ~painted[AVOID]
    linked = read_by(find_task(task), marks.linked)
    exemplars = (*(load(path).pixels for path in linked.exemplars), *scribbles)
    frames = tuple(load(path).pixels for path in linked.frames)
    inputs = Inputs(maps, mask, source, exemplars, frames, metadata=pictures, **vars(geometry))
    has_layout = Takes.LAYOUT in find_task(task).takes
    return _with_layout(inputs, marks, find_task(task), names) if has_layout else inputs
