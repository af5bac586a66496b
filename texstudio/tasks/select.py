"""Finds the whole object that a rough mark means."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from texstudio.analysis.objects import weights
from texstudio.analysis.objects.selection import NO_OBJECT, Selector
from texstudio.errors import InputError
from texstudio.numerics.stamps import everywhere, union, whole_box
from texstudio.records.findings import FoundMask
from texstudio.records.inputs import Inputs
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task


@dataclass(frozen=True)
class _Selection(FoundMask):
    selector: Selector


def select(inputs: Inputs) -> Steps:
    """The last step has the mask as its finding. Its note says if there was no network."""
    if (mark := inputs.mask) is None:
        raise InputError("The mark is None. Pass booleans that are True on or round the object.")
    step, path = Step(inputs.maps, phase="selecting"), weights.weights_path()
    try:
        if not path.exists():
            yield from map(step.after, weights.download(path))
        network, note = weights.load_network(path), ""
    except InputError as error:
        network, note = None, f"{weights.BY_COLOUR} {error}"
    selector, found = Selector(inputs.pictures()[0], network), union([])
    for found in selector.select(everywhere(mark)):  # noqa: B007
        yield step
    finding = _Selection(found.within(whole_box(mark.shape)), selector)
    note = note or NO_OBJECT * (selector.has_missed or not mark.any())
    yield replace(step, fraction=1.0, note=note, finding=finding)


def for_removal(inputs: Inputs, on_progress: Callable[[float], None]) -> tuple[Inputs, str]:
    """Return a fill's inputs that mask the whole object and avoid its neighbours, and a note."""
    for step in select(inputs):
        on_progress(step.fraction)
    found = step.finding
    assert isinstance(found, _Selection)
    others = found.selector.neighbours(everywhere(found.mask)).within(whole_box(found.mask.shape))
    source = ~others if inputs.source is None and others.any() else inputs.source
    return replace(inputs, mask=found.mask, source=source), step.note


TASK = Task(
    name="select",
    label="Select object",
    icon="cursor-default-click-outline",
    hint="Turns a dot, a scribble, a loop or a box into the mask of the whole object.",
    ending="mask",
    examples="""examples:
  texstudio select photo.jpg --at 640,410 -o mask.png
  texstudio select photo.jpg --mask scribble.png -o mask.png""",
    takes=Takes.HOLE,
    gives=Gives.MASK,
    is_view=True,
    start=lambda run: select(run.inputs),
    function="select",
)
