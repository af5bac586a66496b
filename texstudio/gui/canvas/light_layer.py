"""The lit preview of a material, with the lamp that the user drags."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter, QPainterPath

from texstudio.files.materials import map_role
from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline
from texstudio.gui.canvas.sampled_layers import SampledLayer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.renderer import Renderer
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.shading import lamp_direction, shade, unpack_rgb
from texstudio.gui.model.document import Document
from texstudio.gui.model.view import View
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Array, Ints
from texstudio.records.picture import Picture

_WITHOUT_A_MAP = {"colour": 0xB0B0B0, "normal": 0x8080FF, "roughness": 0x999999}
_LAMP_RADIUS = 16
_REACH = 0.45
"""How far the lamp moves from the centre, as a share of the view's shorter side."""


def map_indices(document: Document) -> dict[str | None, int]:
    """The index of the first map in each role."""
    return {map_role(Path(name)): index for index, name in reversed([*enumerate(document.names)])}


class LightLayer(SampledLayer):
    def __init__(self, view: View, viewport: Viewport, worker: Worker) -> None:
        super().__init__(view, viewport)
        self._renderers = {role: Renderer(worker, self) for role in _WITHOUT_A_MAP}
        self._transforms: dict[str, DisplayTransform] = {}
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
        surfaces = [self._renderers[role].surface for role in self._transforms]
        if {each and each.pyramid.shape for each in surfaces} == {self._viewport.shape}:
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
        indices = map_indices(view.document) if view.options.lit else {}
        for role, renderer in self._renderers.items():
            if role not in indices:
                renderer.clear()
                self._transforms.pop(role, None)
                continue
            picture = view.document.originals[indices[role]]
            if role == "colour":
                self._transforms[role] = DisplayTransform(picture, view.options.exposure)
            elif role not in self._transforms:  # These maps hold numbers, so no profile applies.
                self._transforms[role] = DisplayTransform(Picture(picture.pixels))
            scene = replace(scene_of(view, view.result), map_index=indices[role], segments=None)
            renderer.show(replace(scene, transform=self._transforms[role]))

    def _colours(self, rows: Ints, columns: Ints) -> Array:
        """Shade each row and column once, however many copies or screen pixels show it."""
        (rows, down), (columns, across) = (
            np.unique(each, return_inverse=True) for each in (rows, columns)
        )
        colour, normals, roughness = (self._planes(role, rows, columns) for role in _WITHOUT_A_MAP)
        normals = 2 * normals - 1
        if self._is_named("normal", "dx|directx"):  # DirectX's green points down.
            normals[1] *= -1
        if self._is_named("roughness", "gloss(iness)?"):
            roughness = 1 - roughness
        lamp = lamp_direction(self._lamp.x(), -self._lamp.y())
        return shade(colour, normals, roughness[0], lamp).take(down, 0).take(across, 1)

    def _planes(self, role: str, rows: Ints, columns: Ints) -> Array:
        if not (surface := self._renderers[role].surface):
            return unpack_rgb(np.full((1, 1), _WITHOUT_A_MAP[role], np.uint32))
        level = surface.pyramid.level_for(self._viewport.zoom, unsmoothed=False)
        plane = surface.pyramid.levels[level]
        return unpack_rgb(plane.take(rows >> level, 0).take(columns >> level, 1))

    def _is_named(self, role: str, words: str) -> bool:
        index = map_indices(self._view.document).get(role)
        name = "" if index is None else self._view.document.names[index]
        return bool(re.search(f"({words})(?![a-z])", name, re.IGNORECASE))
