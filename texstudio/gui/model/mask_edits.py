"""Edits of a whole mask, source or scribble. Each is one step of undo."""

from texstudio.gui.model.document import Document
from texstudio.numerics.arrays import Mask
from texstudio.numerics.regions import bounding_box
from texstudio.project import shapes
from texstudio.records.marks import marked


def clear(document: Document, bits: int) -> None:
    covered = marked(document.marks, bits)
    box = bounding_box(covered)
    with document.editing("clear"):
        document.paint([shapes.Stamp(box, covered[box])], remove=bits)


def invert(document: Document, bit: int) -> None:
    replace(document, bit, ~marked(document.marks, bit), "invert")


def replace(document: Document, bit: int, mask: Mask, label: str) -> None:
    with document.editing(label):
        document.paint([shapes.everywhere(~mask)], remove=bit)
        document.paint([shapes.everywhere(mask)], add=bit)


def grow(document: Document, bit: int, reach: int) -> None:
    with document.editing("grow"):
        mask = marked(document.marks, bit)
        document.paint([shapes.grown(mask, reach, wrap=document.wraps)], add=bit)


def shrink(document: Document, bit: int, reach: int) -> None:
    with document.editing("shrink"):
        mask = marked(document.marks, bit)
        document.paint([shapes.rim(mask, reach, wrap=document.wraps)], remove=bit)
