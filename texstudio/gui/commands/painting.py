"""The Tools and Mask menus."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from texstudio.files.masks import load_mask, save_mask, transparency_mask
from texstudio.files.project_marks import ANY_SCRIBBLE, MASK, SOURCE, marked
from texstudio.gui.commands.registry import Command, Entry
from texstudio.gui.dialogs import prompts
from texstudio.gui.model import mask_edits
from texstudio.gui.model.document import Document
from texstudio.gui.model.options import BRUSH_SIZES, Tool, target_name, task_targets
from texstudio.gui.model.studio import Studio
from texstudio.gui.storage.store import Store
from texstudio.numerics.arrays import Mask
from texstudio.records.findings import Labels
from texstudio.records.picture import has_alpha

_BRUSH_STEP = 1.2
_MOST_REACH = 100


def tool_entries(studio: Studio) -> list[Entry]:
    painting = studio.painting

    def targets() -> tuple[int, ...]:
        return task_targets(studio.tuning.task.name)

    def tool(kind: Tool, keys: str, icon: str, enabled: Callable[[], object] = targets) -> Command:
        choose = partial(painting.set, tool=kind)
        return Command(
            kind.name.lower(),
            kind.value.title(),
            keys,
            choose,
            enabled,
            lambda: painting.now.tool is kind,
            icon,
        )

    def is_on_source() -> bool:
        """Where the source is all that a task reads, the plain brush paints it."""
        return painting.now.target == SOURCE and MASK in targets()

    def take_brush() -> None:
        painting.set(tool=Tool.BRUSH, target=MASK if is_on_source() else painting.now.target)

    def resize(factor: float) -> None:
        size = painting.now.size
        size = (
            max(round(size * factor), size + 1)
            if factor > 1
            else min(round(size * factor), size - 1)
        )
        painting.set(size=min(max(size, BRUSH_SIZES[0]), BRUSH_SIZES[1]))

    def next_target() -> None:
        choices = studio.targets
        painting.set(target=choices[(choices.index(painting.now.target) + 1) % len(choices)])

    return [
        Command(
            "brush",
            "Brush",
            "B",
            take_brush,
            targets,
            lambda: painting.now.tool is Tool.BRUSH and not is_on_source(),
            "brush",
        ),
        tool(Tool.ERASER, "E", "eraser"),
        tool(Tool.LASSO, "L", "lasso"),
        tool(Tool.RECTANGLE, "M", "selection"),
        tool(Tool.WAND, "W", "magic-staff"),
        Command(
            "source",
            "Source Brush",
            "S",
            partial(painting.set, tool=Tool.BRUSH, target=SOURCE),
            lambda: SOURCE in targets(),
            lambda: painting.now.tool is Tool.BRUSH and is_on_source(),
            "stamper",
            "Paint the only part to learn and copy from.",
        ),
        tool(
            Tool.SEGMENT,
            "P",
            "cursor-default-click-outline",
            lambda: isinstance(studio.finding, Labels),
        ),
        None,
        Command("smaller", "Smaller Brush", "[", partial(resize, 1 / _BRUSH_STEP), repeats=True),
        Command("larger", "Larger Brush", "]", partial(resize, _BRUSH_STEP), repeats=True),
        Command(
            "next_target",
            "Paint in the Next Colour",
            "N",
            next_target,
            lambda: len(studio.targets) > 1,
        ),
        Command(
            "subtract",
            "Subtract Shapes",
            "X",
            lambda: painting.set(subtract=not painting.now.subtract),
            checked=lambda: painting.now.subtract,
        ),
        Command(
            "joined",
            "Contiguous Wand",
            "Shift+W",
            lambda: painting.set(joined=not painting.now.joined),
            checked=lambda: painting.now.joined,
        ),
    ]


class MaskCommands:
    """They act on whichever is being painted: the mask, the source or a scribble."""

    def __init__(self, studio: Studio, store: Store, window: QWidget) -> None:
        self._studio, self._store, self._window = studio, store, window
        self._document = studio.document
        self._reach = 3

    def entries(self) -> list[Entry]:
        can = self._can_edit
        return [
            Command("clear", "&Clear", "Ctrl+D", self._clear, can),
            Command(
                "invert",
                "&Invert",
                "Ctrl+Shift+I",
                lambda: mask_edits.invert(self._document, self._target),
                can,
            ),
            Command(
                "grow", "&Grow…", "Ctrl+G", partial(self._resize, "Grow", mask_edits.grow), can
            ),
            Command(
                "shrink",
                "S&hrink…",
                "Ctrl+Shift+G",
                partial(self._resize, "Shrink", mask_edits.shrink),
                can,
            ),
            None,
            Command(
                "from_alpha",
                "From &Transparency",
                "Ctrl+T",
                self._from_transparency,
                lambda: has_alpha(self._document.maps[0]),
            ),
            Command("load_mask", "&Load…", "Ctrl+L", self._load, can),
            Command("save_mask", "&Save…", "Ctrl+Shift+L", self._save, can),
        ]

    @property
    def _target(self) -> int:
        return self._studio.painting.now.target

    def _can_edit(self) -> bool:
        return bool(self._studio.targets) and self._studio.shows_own_canvas

    def _clear(self) -> None:
        mask_edits.clear(
            self._document, ANY_SCRIBBLE if self._target & ANY_SCRIBBLE else self._target
        )

    def _resize(self, verb: str, edit: Callable[[Document, int, int], None]) -> None:
        title = f"{verb} {target_name(self._target)}"
        if reach := prompts.ask_pixels(self._window, title, self._reach, _MOST_REACH):
            self._reach = reach
            edit(self._document, self._target, reach)

    def _from_transparency(self) -> None:
        mask = transparency_mask(self._document.maps[0])
        if not mask.any():
            self._studio.notices.hint("No part of the picture is transparent.")
            return
        self._studio.set_task("inpaint")
        mask_edits.replace(self._document, MASK, mask, "mask from transparency")

    def _load(self) -> None:
        document, bit, shape = self._document, self._target, self._document.shape
        paths = prompts.files_to_open(
            self._window, f"Load {target_name(bit)}", self._store.folder, projects=False
        )

        def take(loaded: tuple[Mask, tuple[str, ...]]) -> None:
            if document.shape == shape:
                mask_edits.replace(document, bit, loaded[0], "load")
                self._studio.notices.report("", loaded[1])

        if paths:
            self._store.do("Loading…", partial(load_mask, paths[0], shape), take)

    def _save(self) -> None:
        name, mask = target_name(self._target), marked(self._document.marks, self._target)
        stem = f"{Path(self._store.title).stem}_{name.lower().replace(' ', '')}"
        suggestion = self._store.folder / f"{stem}.png"
        if path := prompts.file_to_write(self._window, f"Save {name}", suggestion, prompts.MASKS):
            self._store.do(
                "Saving…",
                partial(save_mask, mask, path),
                lambda _: self._studio.notices.hint(f"Saved {path.name}."),
            )
