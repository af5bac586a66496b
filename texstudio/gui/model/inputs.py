"""Which painted marks a task reads, and how they become its inputs."""

from texstudio.files import load
from texstudio.gui.model.document import Document
from texstudio.gui.model.linked import read_by
from texstudio.gui.model.marks import masks_of
from texstudio.gui.model.tuning import find_task
from texstudio.records.inputs import Inputs
from texstudio.records.marks import MASK, SCRIBBLES, SOURCE, PackedMarks
from texstudio.records.picture import Picture
from texstudio.tasks.contract import Gives, Takes, Task

_MARKS = {Takes.HOLE: (MASK,), Takes.SOURCE: (SOURCE,), Takes.EXEMPLARS: SCRIBBLES}


def _marks_read(task: Task) -> tuple[int, ...]:
    return tuple(bit for kind, bits in _MARKS.items() if kind in task.takes for bit in bits)


def task_targets(task: Task) -> tuple[int, ...]:
    """The bits of the marks that can be painted during a task, the main one first."""
    return (MASK,) if task.gives is Gives.MASK else _marks_read(task)


def target_name(bit: int) -> str:
    if bit in SCRIBBLES:
        return f"Texture {SCRIBBLES.index(bit) + 1}"
    return "Mask" if bit == MASK else "Source"


def missing_input(task: Task, document: Document) -> str:
    """What the user must do before the task can run, or an empty string."""
    if not document.is_open:
        return "Open a picture first."
    if Takes.HOLE in task.takes and not document.has(MASK):
        return "The mask is empty, so there is nothing to fill. Paint over what should go."
    if Takes.EXEMPLARS in task.takes:
        textures = sum(map(document.has, SCRIBBLES)) + len(document.linked.exemplars)
        if textures < 2:
            return "Scribble on at least two textures, each in a different colour, or add files."
        if textures > len(SCRIBBLES):
            return "The window can show six textures at most. Remove a file or a scribble."
    return ""


def inputs_for(task: str, pictures: tuple[Picture, ...], marks: PackedMarks) -> Inputs:
    painted = masks_of(marks, _marks_read(find_task(task)))
    scribbles = tuple(mask for bit, mask in painted.items() if bit in SCRIBBLES)
    geometry = find_task(task).taken_from(marks.geometry)
    maps = tuple(picture.pixels for picture in pictures)
    mask, source = painted.get(MASK), painted.get(SOURCE)
    linked = read_by(find_task(task), marks.linked)
    exemplars = (*(load(path).pixels for path in linked.exemplars), *scribbles)
    frames = tuple(load(path).pixels for path in linked.frames)
    return Inputs(maps, mask, source, exemplars, frames, metadata=pictures, **vars(geometry))
