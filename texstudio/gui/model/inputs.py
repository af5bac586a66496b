"""Names the marks for the user, and says which of them a task still lacks."""

from texstudio.gui.model.document import Document
from texstudio.records.marks import AVOID, MASK, PLACED, SCRIBBLES, SOURCE
from texstudio.tasks.contract import Takes, Task


def target_name(bit: int) -> str:
    if bit in SCRIBBLES:
        return f"Texture {SCRIBBLES.index(bit) + 1}"
    return {MASK: "Mask", SOURCE: "Source", AVOID: "Don’t copy"}[bit]


def missing_input(task: Task, document: Document) -> str:
    """What the user must do before the task can run, or an empty string."""
    if not document.is_open:
        return "Open a picture first."
    if Takes.HOLE in task.takes and not document.has(MASK):
        return "The mask is empty, so there is nothing to fill. Paint over what should go."
    if Takes.LAYOUT in task.takes:
        return "" if document.has(PLACED) else "Paint where each texture goes, in its colour."
    if Takes.EXEMPLARS in task.takes:
        textures = sum(map(document.has, SCRIBBLES)) + len(document.linked.exemplars)
        if textures < 2:
            return "Scribble on at least two textures, each in a different colour, or add files."
        if textures > len(SCRIBBLES):
            return "The window can show six textures at most. Remove a file or a scribble."
    return ""
