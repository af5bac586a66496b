"""Updates a surface on a worker, so that a large picture never blocks the window."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from texstudio.gui.display.surface import Scene, Surface
from texstudio.gui.worker import Request, Worker
from texstudio.numerics.arrays import Box


class Renderer(QObject):
    """Draws the newest scene asked for, and skips those that it had no time for."""

    redrawn = Signal(object)
    """Carries the boxes that changed, or None for a new surface."""
    failed = Signal(object)

    def __init__(self, worker: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self.surface: Surface | None = None
        self._worker = worker
        self._wanted: Scene | None = None
        self._request: Request | None = None

    def show(self, scene: Scene) -> None:
        self._wanted = scene
        self._catch_up()

    def clear(self) -> None:
        if self._request:
            self._request.cancel()
        had_surface = self.surface is not None
        self.surface = self._wanted = self._request = None
        if had_surface:
            self.redrawn.emit(None)

    def _catch_up(self) -> None:
        scene, surface = self._wanted, self.surface
        if self._request or not scene or (surface and scene.looks_like(surface.scene)):
            return
        self._request = self._worker.call(partial(_draw, surface, scene), self._take, self._fail)

    def _take(self, drawn: tuple[Surface, list[Box] | None]) -> None:
        self._request = None
        self.surface, boxes = drawn
        self.redrawn.emit(boxes)
        self._catch_up()

    def _fail(self, error: Exception) -> None:
        self.clear()
        self.failed.emit(error)


def _draw(surface: Surface | None, scene: Scene) -> tuple[Surface, list[Box] | None]:
    if surface and scene.patches_since(surface.scene) is not None:
        return surface, surface.advance(scene)
    return Surface(scene), None
