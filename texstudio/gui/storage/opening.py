"""Makes a project of whatever the user opens."""

import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage

from texstudio.errors import InputError
from texstudio.files import Picture, load
from texstudio.files.formats import READ_SUFFIXES
from texstudio.files.loading import load_maps, read
from texstudio.files.masks import load_mask
from texstudio.files.materials import find_maps
from texstudio.files.project.contents import SUFFIX, Contents, check_extent
from texstudio.files.project.reader import is_project, read_project
from texstudio.files.sequences import as_sequence, natural_order
from texstudio.limits import check_size
from texstudio.records.marks import MASK, PackedMarks
from texstudio.records.picture import white
from texstudio.resources import Sample


@dataclass(frozen=True)
class Origin:
    """A path, with the file's time, size and inode when it was read."""

    path: Path
    stamp: tuple[int, ...] | None

    @classmethod
    def of(cls, path: Path) -> "Origin":
        try:
            status = path.stat()
        except OSError:
            return cls(path, None)
        return cls(path.absolute(), (status.st_mtime_ns, status.st_size, status.st_ino))

    @property
    def is_unchanged(self) -> bool:
        return self.stamp is not None and self == Origin.of(self.path)


@dataclass(frozen=True)
class Opened:
    project: Contents
    origins: tuple[Origin, ...] = ()
    project_file: Origin | None = None
    summary: str = ""
    warnings: tuple[str, ...] = ()
    is_on_disk: bool = True
    frames: tuple[Path, ...] = ()
    """The files of the sequence, if the picture was opened as one of its frames."""

    @property
    def project_path(self) -> Path | None:
        return self.project_file.path if self.project_file else None


def open_files(paths: Sequence[Path], *, with_other_maps: bool = True) -> Opened:
    """Open a project, a picture with the other maps of its material, or several maps or frames."""
    if (frames := as_sequence(paths)) and not is_project(frames[0]):
        summary = f"Opened {len(frames)} frames as a sequence."
        shown = paths[0] if paths[0] in frames else frames[0]
        return replace(_open_maps([shown]), frames=frames, summary=summary)
    if len(paths) > 1:
        if any(map(is_project, paths)):
            raise InputError("A project opens by itself. Choose one, or only a material's maps.")
        siblings = find_maps(paths[0])
        return _open_maps(
            [*(p for p in siblings if p in paths), *(p for p in paths if p not in siblings)]
        )
    if is_project(paths[0]):
        file = Origin.of(paths[0])
        return Opened(read_project(paths[0]), project_file=file)
    if with_other_maps and len(maps := find_maps(paths[0])) > 1:
        try:
            return _open_maps(maps)
        except InputError as error:
            alone = _open_maps(paths)
            warning = f"Opened without the other maps of its material. {error}"
            return replace(alone, warnings=(warning, *alone.warnings))
    return _open_maps(paths)


def neighbour(paths: Sequence[Path], step: int) -> Path:
    """The picture or project after ``paths`` in their folder, or with a step of -1, before."""
    suffixes, here = {*READ_SUFFIXES, SUFFIX}, paths[0]
    with suppress(OSError):
        files = (each for each in here.parent.iterdir() if each.suffix.lower() in suffixes)
        others = (each for each in files if each not in paths and each.name[0] != ".")
        ordered = sorted([here, *others], key=lambda each: (natural_order(each), each))[::step]
        for path in ordered[ordered.index(here) + 1 :]:
            if path.is_file():
                return path
    raise InputError(f"{here.name} is the {'last' if step > 0 else 'first'} picture in its folder.")


def _open_maps(paths: Sequence[Path]) -> Opened:
    check_extent(len(paths), (1, 1), [])
    origins = tuple(map(Origin.of, paths))
    pictures = load_maps(paths)
    material = f"Opened {len(paths)} maps as one material. Every result changes them together."
    return Opened(
        _unmarked(tuple(path.name for path in paths), pictures),
        origins,
        summary=material if len(paths) > 1 else "",
        warnings=tuple(notice for picture in pictures for notice in picture.notices),
    )


def open_sample(sample: Sample) -> Opened:
    picture = load(sample.picture)
    mask, _ = load_mask(sample.mask, picture)
    project = Contents((sample.picture.name,), (picture,), PackedMarks.of(mask * np.uint8(MASK)))
    return Opened(project, summary=f"{sample.blemish}, already masked. Press Enter to fill it.")


def open_png(data: bytes) -> Opened:
    """Open a pasted PNG file, with its depth and profile."""
    return Opened(_unmarked(("Pasted.png",), (read(io.BytesIO(data), "The pasted picture"),)))


def open_image(image: QImage) -> Opened:
    """Open a pasted or dropped image, keeping its bit depth."""
    height, width = image.height(), image.width()
    check_size(height, width, "The pasted picture")
    is_deep = image.pixelFormat().redSize() > 8
    profile = bytes(image.colorSpace().iccProfile().data()) if image.depth() >= 24 else b""
    image = image.convertToFormat(
        QImage.Format.Format_RGBA64 if is_deep else QImage.Format.Format_RGBA8888
    )
    pixels = np.frombuffer(image.constBits(), np.uint16 if is_deep else np.uint8)
    pixels = pixels.reshape(height, width, 4)
    is_opaque = pixels[..., 3].min() == white(pixels)
    picture = Picture(pixels[..., : 3 if is_opaque else 4].copy(), icc_profile=profile or None)
    return Opened(_unmarked(("Pasted.png",), (picture,)))


def _unmarked(names: tuple[str, ...], pictures: tuple[Picture, ...]) -> Contents:
    height, width = pictures[0].pixels.shape[:2]
    return Contents(names, pictures, PackedMarks((height, width), {}))
