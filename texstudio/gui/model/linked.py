"""The frames or exemplars that a task reads from other files."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from texstudio.gui.model.tuning import Tuning
from texstudio.project.inputs import read_by
from texstudio.records.marks import LinkedPictures
from texstudio.tasks.contract import Takes, Task


def takes_files(tuning: Tuning) -> bool:
    takes = tuning.task.takes
    return Takes.EXEMPLARS in takes or (Takes.FRAMES in takes and tuning.method.learns_from_frames)


def linked_paths(task: Task, linked: LinkedPictures) -> tuple[Path, ...]:
    linked = read_by(task, linked)
    return linked.frames or linked.exemplars


def with_paths(task: Task, linked: LinkedPictures, paths: Iterable[Path]) -> LinkedPictures:
    """``linked`` with ``paths`` in place of those that the task reads. Each is listed once."""
    kind = "frames" if Takes.FRAMES in task.takes else "exemplars"
    return replace(linked, **{kind: tuple(dict.fromkeys(paths))})
