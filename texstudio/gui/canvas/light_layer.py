"""The lit preview of a material, with the lamp that the user drags."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter, QPainterPath

from texstudio.files.materials import encoding, has_green_up, map_roles
from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline
from texstudio.gui.canvas.sampled_layers import SampledLayer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.renderer import Renderer
from texstudio.gui.display.scenes import plain_transform, scene_of
from texstudio.gui.model.view import View
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Array, Ints

_WITHOUT_A_MAP = {"colour": 0xB0B0B0, "normal": 0x8080FF, "roughness": 0x666666}
"""The stand-in for a roughness map has no name, and so is read as gloss."""
_LAMP_RADIUS = 16
_REACH = 0.45
"""How far the lamp moves from the centre, as a share of the view's shorter side."""


def map_indices(view: View) -> dict[str | None, int]:
    """The index of the first map on view in each role. A packed map may serve as the roughness."""
    indices: dict[str | None, int] = {}
    for index, role in enumerate(map_roles(view.names)):
        indices.setdefault(
            "roughness" if "roughness" in encoding(view.names[index])[1:] else role, index
        )
    return indices


class LightLayer(SampledLayer):
    def __init__(self, view: View, viewport: Viewport, worker: Worker) -> None:
        super().__init__(view, viewport)
        self._renderers = {role: Renderer(worker, self) for role in _WITHOUT_A_MAP}
        self._indices: dict[str | None, int] = {}
        self._worker = worker
        self._lamp = QPointF(-0.55, -0.55)
        for renderer in self._renderers.values():
            renderer.redrawn.connect(self._invalidate)
        view.watch(self._follow)

    @property
    def lamp_place(self) -> QPointF:
        return self._viewport.centre + self._lamp * self._reach

    def grips(self, point: QPointF) -> bool:
        return self._view.options.lit and QLineF(point, self.lamp_place).length() <= _LAMP_RADIUS

    def drag_to(self, point: QPointF) -> None:
        ray = QLineF(QPointF(), (point - self._viewport.centre) / self._reach)
        self._lamp = ray.p2() / max(ray.length(), 1)
        self._invalidate()

    def draw(self, painter: QPainter) -> None:
        surfaces = [
            self._renderers[role].surface for role in self._indices if role in self._renderers
        ]
        if "normal" in self._indices and {each and each.pyramid.shape for each in surfaces} == {
            self._viewport.shape
        }:
            self._draw_samples(painter)
            lamp = QPainterPath()
            lamp.addEllipse(self.lamp_place, _LAMP_RADIUS, _LAMP_RADIUS)
            painter.fillPath(lamp, QColor(theme.PANEL))
            draw_outline(painter, lamp, theme.AMBER)
            icon = lamp.boundingRect().adjusted(5, 5, -5, -5).toRect()
            theme.icon("white-balance-sunny", theme.AMBER).paint(painter, icon)

    @property
    def _reach(self) -> float:
        return _REACH * min(self._viewport.size.width(), self._viewport.size.height())

    def _follow(self) -> None:
        view = self._view
        if view.options.lit and not self._indices:  # It ends before the maps are drawn.
            self._worker.call(_compile, lambda _: None, lambda _: None)
        self._indices = map_indices(view) if view.options.lit else {}
        for role, renderer in self._renderers.items():
            if role in self._indices:
                scene = scene_of(view, view.result, self._indices[role])
                as_numbers = scene.transform if role == "colour" else plain_transform(scene.base)
                renderer.show(replace(scene, transform=as_numbers, segments=None))
            else:
                renderer.clear()

    def _colours(self, rows: Ints, columns: Ints) -> Array:
        from texstudio.gui.display.shading import shade

        surface = self._renderers["normal"].surface
        assert surface
        level = surface.pyramid.level_for(self._viewport.zoom, unsmoothed=False)
        colours, normals, packed = (
            each.surface.pyramid.levels[level]
            if each.surface
            else np.full_like(surface.pyramid.levels[level], _WITHOUT_A_MAP[role])
            for role, each in self._renderers.items()
        )
        names = {role: self._view.names[index] for role, index in self._indices.items()}
        parts = encoding(names.get("roughness", ""))
        shift = 16 - 8 * parts.index("roughness") if "roughness" in parts else 0
        roughness = (packed >> shift if "roughness" in parts else ~packed).astype(np.uint8)
        up = (
            -self._lamp.y() if has_green_up(names["normal"], surface.scene.base) else self._lamp.y()
        )
        return shade(
            colours, normals, roughness, rows >> level, columns >> level, self._lamp.x(), up
        )


def _compile() -> None:
    from texstudio.gui.display.shading import shade

    plane, lines = np.zeros((1, 1), np.uint32), np.zeros(1, np.int32)
    shade(plane, plane, plane.astype(np.uint8), lines, lines, 0.0, 0.0)
