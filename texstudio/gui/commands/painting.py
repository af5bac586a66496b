"""The Tools and Mask menus."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from texstudio.files.masks import load_mask, save_mask, transparency_mask
from texstudio.gui.dialogs import prompts
from texstudio.gui.model import mask_edits
from texstudio.gui.model.document import Document
from texstudio.gui.model.inputs import target_name
from texstudio.gui.model.toolbox import BRUSH_SIZES, Tool, Toolbox
from texstudio.gui.model.tuning import task_taking
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Command, Handlers, toggle
from texstudio.numerics.arrays import Mask
from texstudio.records.marks import ANY_SCRIBBLE, AVOID, MASK, SOURCE, marked
from texstudio.records.picture import has_alpha
from texstudio.tasks.contract import Takes

_BRUSH_STEP = 1.2
_MAX_REACH = 100


def tool_commands(toolbox: Toolbox) -> Handlers:
    def choose(tool: Tool) -> Command:
        def take() -> None:
            if tool.opens and not toolbox.offers(tool):
                toolbox.controller.set_task(task_taking(tool.opens).name)
            toolbox.choose(tool)

        def is_in_hand() -> bool:
            return toolbox.tool is tool and toolbox.has_tool

        return Command(take, lambda: tool.opens or toolbox.offers(tool), is_in_hand)

    def is_copying() -> bool:
        offset = toolbox.task.taken_from(toolbox.view.document.geometry).offset
        return bool(toolbox.options.anchor if "anchor" in toolbox.tool.options else offset)

    def stop_copying() -> None:
        if "anchor" in toolbox.tool.options:
            toolbox.set(anchor=None, alignment=None)
        else:
            toolbox.controller.copy_from(None)

    def resize(factor: float) -> None:
        size = toolbox.options.size
        size += round(size * (factor - 1)) or (1 if factor > 1 else -1)
        toolbox.set(size=min(max(size, BRUSH_SIZES[0]), BRUSH_SIZES[1]))

    def next_target() -> None:
        choices = toolbox.targets
        toolbox.set_target(choices[(choices.index(toolbox.target) + 1) % len(choices)])

    return {
        **{tool.name: choose(tool) for tool in toolbox.tools},
        "stop_copying": Command(stop_copying, is_copying),
        "smaller": Command(partial(resize, 1 / _BRUSH_STEP), repeats=True),
        "larger": Command(partial(resize, _BRUSH_STEP), repeats=True),
        "next_target": Command(next_target, lambda: len(toolbox.targets) > 1),
        **{name: toggle(toolbox, name) for name in ("subtract", "contiguous")},
    }


class MaskCommands:
    """These commands act on the current target: the mask, the source or a scribble."""

    def __init__(self, toolbox: Toolbox, store: Store, window: QWidget) -> None:
        self._toolbox, self._store = toolbox, store
        self._document, self._window = toolbox.view.document, window
        self._reach = 3

    def handlers(self) -> Handlers:
        document, can_edit = self._document, self._can_edit
        return {
            "clear": Command(self._clear, can_edit),
            "clear_source": Command(
                partial(mask_edits.clear, document, SOURCE | AVOID), self._uses_source
            ),
            "invert": Command(lambda: mask_edits.invert(document, self._target), can_edit),
            "grow": Command(partial(self._resize, "Grow", mask_edits.grow), can_edit),
            "shrink": Command(partial(self._resize, "Shrink", mask_edits.shrink), can_edit),
            "from_alpha": Command(self._from_transparency, lambda: has_alpha(document.maps[0])),
            "load_mask": Command(self._load, can_edit),
            "save_mask": Command(self._save, can_edit),
        }

    @property
    def _target(self) -> int:
        return self._toolbox.target

    def _can_edit(self) -> bool:
        return bool(self._toolbox.targets) and self._toolbox.view.fits_marks

    def _uses_source(self) -> bool:
        return Takes.SOURCE in self._toolbox.task.takes and self._document.has(SOURCE | AVOID)

    def _clear(self) -> None:
        bits = ANY_SCRIBBLE if self._target & ANY_SCRIBBLE else self._target
        mask_edits.clear(self._document, bits)

    def _resize(self, verb: str, edit: Callable[[Document, int, int], None]) -> None:
        title = f"{verb} {target_name(self._target)}"
        if reach := prompts.ask_pixels(self._window, title, self._reach, _MAX_REACH):
            self._reach = reach
            edit(self._document, self._target, reach)

    def _from_transparency(self) -> None:
        mask = transparency_mask(self._document.maps[0])
        if not mask.any():
            self._store.notices.hint("No part of the picture is transparent.")
            return
        self._toolbox.controller.set_task(task_taking(Takes.HOLE).name)
        mask_edits.replace(self._document, MASK, mask, "mask from transparency")

    def _load(self) -> None:
        document, bit, shape = self._document, self._target, self._document.shape
        title = f"Load {target_name(bit)}"
        paths = prompts.files_to_open(self._window, title, self._store.folder, projects=False)

        def take(loaded: tuple[Mask, tuple[str, ...]]) -> None:
            if document.shape == shape:
                mask_edits.replace(document, bit, loaded[0], "load")
                self._store.notices.report("", loaded[1])

        if paths:
            picture = document.pictures[0]
            self._store.in_background("Loading…", partial(load_mask, paths[0], picture), take)

    def _save(self) -> None:
        name, mask = target_name(self._target), marked(self._document.marks, self._target)
        stem = f"{Path(self._store.title).stem}_{name.lower().replace(' ', '')}"
        suggestion = self._store.folder / f"{stem}.png"
        if path := prompts.file_to_write(self._window, f"Save {name}", suggestion, prompts.MASKS):
            self._store.write(path, partial(save_mask, mask))
