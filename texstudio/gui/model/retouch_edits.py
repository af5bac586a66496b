"""What the user can do to the selected retouch."""

from dataclasses import replace
from typing import Any

from texstudio.gui.model.controller import Controller
from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.project.inputs import find_task
from texstudio.records.recipe import Recipe


class RetouchEdits:
    def __init__(self, document: Document, healer: Healer, controller: Controller) -> None:
        self._document, self._healer, self._controller = document, healer, controller
        self._last_slide: object = None

    def slide(self, name: str, value: float) -> None:
        """Set the opacity or the feather. A drag of one slider is one step of undo."""
        with self._controller.editing_retouches():
            document = self._document
            if (retouch := document.selected) and getattr(retouch, name) != value:
                merge = self._last_slide == (name, retouch.key, document.history.position)
                changed: dict[str, Any] = {name: value}
                document.put(name, replace(retouch, **changed), merge=merge)
                self._last_slide = name, retouch.key, document.history.position

    def toggle(self, key: object = None) -> None:
        """Hide or show a retouch: the one with this key, or else the selected one."""
        with self._controller.editing_retouches():
            if retouch := self._document.find(key) or self._document.selected:
                label = "hiding" if retouch.visible else "showing"
                self._document.put(label, replace(retouch, visible=not retouch.visible))

    def delete(self) -> None:
        with self._controller.editing_retouches():
            if retouch := self._document.selected:
                self._document.delete(retouch)

    def step(self, by: int) -> None:
        """Select the next retouch up or down the list."""
        entries = [None, *self._document.retouches]
        self._document.select(entries[(entries.index(self._document.selected) + by) % len(entries)])

    def run_with_method(self, method: str) -> None:
        """Run it again with a method's default settings."""
        if (retouch := self._document.selected) and (recipe := retouch.recipe):
            self.run_with(find_task(recipe.task).recipe(method, {}, recipe.seed))

    def run_with(self, recipe: Recipe) -> None:
        """A place to copy from would override the method, so it is dropped."""
        with self._controller.editing_retouches():
            if (retouch := self._document.selected) and retouch.recipe:
                marks = retouch.marks
                if marks.geometry.offset:
                    marks = replace(marks, geometry=replace(marks.geometry, offset=None))
                self._healer.add(replace(retouch, marks=marks, recipe=recipe, visible=True))
