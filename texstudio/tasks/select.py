"""Finds the whole object that a rough mark means."""

from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TYPE_CHECKING

from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.numerics.stamps import everywhere, union, whole_box
from texstudio.records.findings import FoundMask
from texstudio.records.inputs import Inputs
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task

if TYPE_CHECKING:
    from texstudio.analysis.objects.selection import Selector


def select(run: Run) -> Steps:
    """The last step has the mask as its finding. Its note says if there was no network."""
    yield from _selecting(run.inputs)


def for_removal(inputs: Inputs, on_progress: Callable[[float], None]) -> tuple[Inputs, str]:
    """Return a fill's inputs with the whole object as the mask, and a note for the user.

    The object's neighbours are taken out of the source.
    """
    steps = _selecting(inputs)
    try:
        while True:
            on_progress((step := next(steps)).fraction)
    except StopIteration as end:
        selector: Selector = end.value
    assert isinstance(step.finding, FoundMask)
    mask, source = step.finding.mask, inputs.source
    others = union(selector.neighbours(everywhere(mask))).within(whole_box(mask.shape))
    if source is None and others.any():
        source = ~others
    return replace(inputs, mask=mask, source=source), step.note


def _selecting(inputs: Inputs) -> Generator[Step, None, "Selector"]:
    # OpenCV is slow to load, and the window lists every task when it starts.
    from texstudio.analysis.objects import weights
    from texstudio.analysis.objects.selection import NO_OBJECT, Selector

    if (mark := inputs.mask) is None:
        raise InputError("The mark is None. Pass booleans that are True on or round the object.")
    start, network, path = Step(inputs.maps), None, weights.weights_path()
    note = ""
    try:
        if not mark.any():
            note = "The mark is empty, so nothing is selected."
        else:
            if not path.exists():
                yield from map(start.after, weights.download(path))
            network = weights.load_network(path)
    except InputError as error:
        note = f"{weights.BY_COLOUR} {error}"
    selector, found = Selector(inputs.pictures()[0], network), union([])
    for found in selector.select(everywhere(mark)):  # noqa: B007
        yield replace(start, phase="selecting")
    finding = FoundMask(found.within(whole_box(mark.shape)))
    note = note or NO_OBJECT * bool(selector.misses)
    yield replace(start, phase="selecting", fraction=1.0, note=note, finding=finding)
    return selector


TASK = Task(
    name="select",
    label="Select object",
    icon="cursor-default-click-outline",
    hint="Turns a dot, a scribble, a loop or a box into the mask of the whole object.",
    ending="mask",
    examples="""examples:
  texstudio select photo.jpg --mask scribble.png -o mask.png""",
    takes=Takes.HOLE,
    gives=Gives.MASK,
    is_view=True,
    start=select,
    function="select",
)
