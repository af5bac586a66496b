"""Learns a texture's model at each scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from texstudio.methods.contract import Problem, Progress, Working
from texstudio.methods.sparse.dictionary import cut_patches, show
from texstudio.methods.sparse.joint import JointModel
from texstudio.methods.sparse.marginal import ChannelsApart, MarginalModel
from texstudio.methods.sparse.sampler import Model
from texstudio.methods.sparse.settings import SparseSettings
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pyramids import halve, halve_all, halve_any
from texstudio.numerics.regions import patch_corners

_FEWEST_PATCHES = 64
_CODES = (600, 4000)
_NEAR = 16
"""Patches within about this many pixels of the hole are equally likely to be learned from."""


@dataclass(frozen=True)
class Scale:
    """The exemplar at one scale."""

    pixels: Floats
    source: Mask
    side: int
    usable: Mask


def exemplar_scales(pixels: Floats, source: Mask, side: int, most: int) -> Working[list[Scale]]:
    """From fine to coarse, for as long as enough patches fit. A thin source gets smaller ones."""
    while (usable := patch_corners(source, side)).sum() < _FEWEST_PATCHES and side > 1:
        side -= 1
    scales = [Scale(np.ascontiguousarray(pixels), source, side, usable)]
    while len(scales) < most:
        yield Progress()
        source = halve_all(source)
        if (usable := patch_corners(source, side)).sum() < _FEWEST_PATCHES:
            break
        scales.append(Scale(halve(scales[-1].pixels), source, side, usable))
    return scales


def learn_model(scale: Scale, settings: SparseSettings, hole: Mask | None = None) -> Working[Model]:
    corners = _choose_patches(scale.usable, scale.side, hole)
    if settings.statistics == "marginal":
        patches = cut_patches(scale.pixels, corners, scale.side)
        return (yield from MarginalModel.learn(patches, settings.atoms))
    return (
        yield from JointModel.learn(scale.pixels, scale.usable, corners, scale.side, settings.atoms)
    )


def _choose_patches(usable: Mask, side: int, hole: Mask | None) -> Ints:
    """Corners in random order: from anywhere, or mostly from near the ``hole``."""
    rng = np.random.default_rng(0)
    corners = np.flatnonzero(usable)
    count = _CODES[1] if hole is None else int(np.clip(40 * hole.sum(), *_CODES))
    corners = rng.choice(corners, min(len(corners), 16 * count), replace=False)
    if hole is None:
        return corners[:count]
    cell = 1
    while hole.size > 128**2:
        hole, cell = halve_any(hole), 2 * cell
    rows, columns = ((each + side // 2) // cell for each in np.divmod(corners, usable.shape[1]))
    distances = cell * ndimage.distance_transform_cdt(~hole)[rows, columns]
    luck = rng.random(len(corners)) * (distances + _NEAR)
    return corners[np.sort(np.argsort(luck)[:count])]


@dataclass(frozen=True)
class Texture:
    """The models of each scale, fine to coarse, and the channels that they work in."""

    scales: Sequence[Scale]
    models: Sequence[Model]
    apart: ChannelsApart | None

    def split(self, pixels: Floats) -> Floats:
        return self.apart.split(pixels) if self.apart else pixels

    def join(self, channels: Floats) -> Floats:
        return self.apart.join(channels) if self.apart else channels


def learn_texture(
    problem: Problem, settings: SparseSettings, most: int, hole: Mask | None = None
) -> Working[Texture]:
    """A model for each of at ``most`` scales."""

    def learn() -> Working[Texture]:
        pixels, apart = problem.pixels, None
        if settings.statistics == "marginal":
            apart = ChannelsApart.fit(some_colours(pixels, problem.source))
            pixels = apart.split(pixels)
        scales = yield from exemplar_scales(pixels, problem.source, settings.patch_size, most)
        models, near = [], hole
        for scale in scales:
            models.append((yield from learn_model(scale, settings, near)))
            near = None if near is None else halve_any(near)
        return Texture(scales, models, apart)

    where = None if hole is None else np.packbits(hole).tobytes()
    key = ("sparse", settings.statistics, settings.patch_size, settings.atoms, most, where)
    texture = yield from problem.learned(key, learn)
    yield Progress(finding=show(texture.models[0].atoms, texture.models[0].side))
    return texture
