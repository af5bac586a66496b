"""Finds the pictures of a batch, and each one's mask and output."""

import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from glob import glob
from pathlib import Path

from texstudio.errors import InputError
from texstudio.files.formats import FORMAT_NAMES, READ_SUFFIXES, SUFFIXES, format_of
from texstudio.jobs.journal import is_own_result
from texstudio.jobs.paths import Paths, Work, fixed_suffix

_MASK_ENDING = re.compile(r"[_.-]mask([_-]?\d+)?$", re.IGNORECASE)
"""As in cat_mask.png, or in cat_mask001.png, which is how LaMa's data sets name masks."""
_NEVER_PICTURES = {".aae", ".csv", ".db", ".ini", ".json", ".log", ".md", ".txt", ".xml", ".xmp"}


def plan(
    work: Work, images: Sequence[Path], shared: Paths, suffix: str | None = None
) -> list[Paths]:
    """Return a job for each of ``images``, which may be folders, with the inputs of ``shared``.

    The output of ``shared`` is the folder to write in. Its mask and source may be folders too.
    A result keeps its picture's name, with ``suffix`` if one is given. A picture with several
    numbered masks gets a result for each, under the mask's name.
    """
    find_masks, find_sources = _mask_finder(shared.mask), _mask_finder(shared.source)
    jobs = []
    for picture in _pictures(images, shared):
        name, masks = _output_name(picture, suffix or fixed_suffix(work)), find_masks(picture)
        job = replace(shared, maps=(picture, *shared.maps), source=find_sources(picture)[0])
        for mask in masks:
            output = shared.output / name
            output = output.with_stem(mask.stem) if mask and len(masks) > 1 else output
            jobs.append(replace(job, mask=mask, output=output))
    results = {os.path.realpath(path) for job in jobs for path in job.outputs(work)}
    jobs = [
        job
        for job in jobs
        if not (os.path.realpath(job.maps[0]) in results and is_own_result(job.maps[0]))
    ]
    if not jobs:
        raise InputError(f"There are no pictures in {images[0]}. Use {FORMAT_NAMES} files.")
    writers: dict[str, Path] = {}
    for job in jobs:
        # Outputs may be on a disk that ignores case.
        if (other := writers.setdefault(_key(job.output.name), job.maps[0])) != job.maps[0]:
            raise InputError(
                f"{other} and {job.maps[0]} would both be written to {job.output}. "
                "Rename one, or run them separately."
            )
    return jobs


def _pictures(images: Sequence[Path], shared: Paths) -> list[Path]:
    """Masks and exemplars that lie in a folder of pictures are not among its pictures."""
    other_inputs = {os.path.realpath(path) for path in shared.inputs}
    found = []
    for image in images:
        if not os.path.isdir(image):
            found.append(image)
            continue
        has_masks = os.path.realpath(image) in other_inputs
        found += [
            path
            for path in _listing(image)
            if os.path.realpath(path) not in other_inputs
            and not (has_masks and _MASK_ENDING.search(path.stem))
        ]
    return list(dict.fromkeys(found))


def _listing(folder: Path) -> list[Path]:
    """Files with a picture's content or suffix, so that a damaged one is reported."""
    try:
        files = [path for path in folder.iterdir() if path.name[0] != "." and path.is_file()]
    except OSError as error:
        raise InputError(f"Cannot list {folder}: {str(error.strerror).lower()}.") from error
    return sorted(filter(_is_picture, files))


def _is_picture(path: Path) -> bool:
    return path.suffix.lower() in READ_SUFFIXES or format_of(path) is not None


def passed_over(images: Sequence[Path]) -> list[str]:
    """Return a line for each file in the folders that may be a picture, but gets no job."""
    lines = []
    for folder in filter(os.path.isdir, images):
        with suppress(OSError):
            for path in sorted(filter(os.path.isfile, folder.iterdir())):
                if path.name[0] == ".":
                    lines += [f"{path.name}: Skipped, as it is hidden."] if format_of(path) else []
                elif not _is_picture(path) and path.suffix.lower() not in _NEVER_PICTURES:
                    lines.append(f"{path.name}: Skipped, as it is in no known picture format.")
    return lines


def expand_wildcards(paths: Sequence[Path]) -> list[Path]:
    """Expand * and ?, which the shells of Windows leave to the program."""
    expanded: list[Path] = []
    for path in paths:
        matches = [] if os.path.lexists(path) else glob(str(path).replace("[", "[[]"))  # noqa: PTH207
        expanded += map(Path, sorted(matches)) if matches else [path]
    return expanded


def _output_name(picture: Path, suffix: str | None) -> str:
    if picture.suffix.lower() in SUFFIXES:
        return picture.stem + (suffix or picture.suffix)
    if picture.suffix.lower() in READ_SUFFIXES:  # The format is read, but not written.
        is_deep = picture.suffix.lower() in (".dng", ".psb", ".psd")  # Floats, or infrared.
        return picture.stem + (suffix or (".tif" if is_deep else ".png"))
    kind = format_of(picture) if os.path.isfile(picture) else None
    return picture.name + (suffix or (kind.suffixes[0] if kind and kind.write else ".png"))


def _mask_finder(mask: Path | None) -> Callable[[Path], Sequence[Path | None]]:
    """Return a function from a picture to its masks: ``mask``, or its namesakes in that folder."""
    if mask is None or not os.path.isdir(mask):
        return lambda _: [mask]
    named: dict[str, Path] = {}
    numbered: dict[str, list[Path]] = {}
    for path in _listing(mask):
        named |= {_key(path.stem): path, _key(path.name): path}
        if (ending := _MASK_ENDING.search(path.stem)) and ending[1]:
            numbered.setdefault(_key(path.stem[: ending.start()]), []).append(path)

    def find(picture: Path) -> list[Path]:
        names = [*(f"{picture.stem}{mark}mask" for mark in "_-."), picture.name, picture.stem]
        for name in names:
            found = named.get(_key(name))
            if found and os.path.realpath(found) != os.path.realpath(picture):
                return [found]
        # If there is none, the job will say which file is missing.
        return numbered.get(_key(picture.stem), [mask / f"{picture.stem}_mask.png"])

    return find


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
