"""The command that gives a task more pictures to learn from."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from texstudio.errors import InputError
from texstudio.files import load
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.linked import linked_paths, takes_files, with_paths
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Handlers
from texstudio.numerics.arrays import Array
from texstudio.tasks.contract import Takes


def link_commands(view: View, tuning: Tuning, store: Store, window: QWidget) -> Handlers:
    link = partial(_link, view, tuning, store, window)
    return {"link_files": Command(link, lambda: takes_files(tuning))}


def _link(view: View, tuning: Tuning, store: Store, window: QWidget) -> None:
    document, task = view.document, tuning.task
    are_frames = Takes.FRAMES in task.takes
    title = "Add Frames" if are_frames else "Add Exemplars"

    def add(_: None) -> None:
        every = *linked_paths(task, document.linked), *(path.absolute() for path in paths)
        document.set_linked(with_paths(task, document.linked, every))

    if paths := prompts.files_to_open(window, title, store.folder, projects=False, several=True):
        like = document.maps[0] if are_frames else None
        store.in_background("Reading…", partial(_check_files, paths, like), add)


def _check_files(paths: Sequence[Path], like: Array | None) -> None:
    """Raise InputError unless each file can be read, and has the format of ``like`` if given."""
    for path in paths:
        pixels = load(path).pixels
        if like is not None and (pixels.shape, pixels.dtype) != (like.shape, like.dtype):
            raise InputError(
                f"{path.name} differs from the picture in size, depth or channels. "
                "Choose frames of the same format."
            )
