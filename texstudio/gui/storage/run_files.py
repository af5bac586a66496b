"""Puts a run's inputs in files, for a copied command or a batch to read."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from texstudio.files import Picture, save
from texstudio.files.atomic import prepare_folder
from texstudio.files.mixing import layout_picture
from texstudio.files.project.embedded import encode_metadata, exact_suffix
from texstudio.jobs.paths import Paths
from texstudio.numerics.arrays import Mask
from texstudio.project.inputs import find_task, inputs_for, read_by
from texstudio.records.marks import PackedMarks


def write_marks(task: str, marks: PackedMarks, folder: Path, output: Path) -> Paths:
    """Write the marks that a task reads, and return paths that lack only the picture."""
    inputs = inputs_for(task, (), marks)

    def write(mask: Mask, name: str) -> Path:
        return write_picture(Picture(mask * np.uint8(255)), name, folder)

    return Paths(
        maps=(),
        output=output,
        mask=None if inputs.mask is None else write(inputs.mask, "mask"),
        source=None if inputs.source is None else write(inputs.source, "source"),
        scribbles=tuple(write(each, "scribble") for each in inputs.exemplars if each.dtype == bool),
        layout=None
        if inputs.layout is None
        else write_picture(layout_picture(inputs.layout, len(inputs.exemplars)), "layout", folder),
        geometry=find_task(task).taken_from(marks.geometry),
        **vars(read_by(find_task(task), marks.linked)),
    )


def write_maps(pictures: Sequence[Picture], names: Sequence[str], folder: Path) -> tuple[Path, ...]:
    pairs = zip(pictures, names, strict=True)
    return tuple(write_picture(picture, Path(name).stem, folder) for picture, name in pairs)


def write_picture(picture: Picture, stem: str, folder: Path) -> Path:
    """Save losslessly, in a folder named by the content so that older commands stay valid."""
    pixels = np.ascontiguousarray(picture.pixels)
    digest = hashlib.sha256(repr((pixels.shape, pixels.dtype, encode_metadata(picture))).encode())
    digest.update(pixels.data)
    path = folder / digest.hexdigest()[:12] / (stem + exact_suffix(picture))
    if not path.is_file():
        prepare_folder(path.parent)
        save(picture, path)
    return path
