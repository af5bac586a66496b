"""Learns a texture's model at each scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from texstudio.methods.sparse.dictionary import PATCHES_PER_PIXEL, cut_patches, show
from texstudio.methods.sparse.joint import JointModel
from texstudio.methods.sparse.marginal import ChannelCoding, MarginalModel
from texstudio.methods.sparse.sampler import PatchModel
from texstudio.methods.sparse.settings import SparseSettings
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pyramids import halve, halve_all, halve_any
from texstudio.numerics.regions import patch_corners
from texstudio.records.problems import Problem
from texstudio.records.progress import LEARNING, Progress, Working

FEWEST_PATCHES = 64
_CODES = (600, 4000)
_NEAR = 16
"""Patches within about this many pixels of the hole are equally likely to be learned from."""


@dataclass(frozen=True)
class ExemplarScale:
    """The exemplar at one scale."""

    pixels: Floats
    source: Mask
    side: int
    usable: Mask


def exemplar_scales(
    pixels: Floats, source: Mask, settings: SparseSettings, most: int
) -> Working[list[ExemplarScale]]:
    """Halve the exemplar while enough patches fit in it. A thin source gets smaller patches."""
    side = settings.patch_size
    while (usable := patch_corners(source, side)).sum() < FEWEST_PATCHES and side > 1:
        side -= 1
    scales = [ExemplarScale(np.ascontiguousarray(pixels), source, side, usable)]
    while len(scales) < most:
        yield Progress()
        finer, source = scales[-1], halve_all(source)
        if (usable := patch_corners(source, side)).sum() < FEWEST_PATCHES:
            break
        pixels = _gaussian_halve(finer) if settings.statistics == "marginal" else halve(pixels)
        scales.append(ExemplarScale(pixels, source, side, usable))
    return scales


def _gaussian_halve(scale: ExemplarScale) -> Floats:
    """Blur the source pixels with the paper's Gaussian kernel, and keep one in four."""
    weights = scale.source[..., None].astype(np.float32)
    sums, weights = (
        ndimage.gaussian_filter(each, 1, axes=(0, 1))[::2, ::2]
        for each in (scale.pixels * weights, weights)
    )
    return sums / np.maximum(weights, 1e-6)


def learn_model(
    scale: ExemplarScale, settings: SparseSettings, hole: Mask | None
) -> Working[PatchModel]:
    if settings.statistics == "marginal":
        patches = cut_patches(scale.pixels, nearest_patches(scale, hole), scale.side)
        return (yield from MarginalModel.learn(patches, settings.atoms, settings.updates))
    corners = _choose_patches(scale.usable, scale.side, hole)
    return (
        yield from JointModel.learn(
            scale.pixels, scale.usable, corners, scale.side, settings.atoms, settings.updates
        )
    )


def nearest_patches(scale: ExemplarScale, hole: Mask | None) -> Ints:
    """The corners of the paper's 20 w² patches: the nearest to ``hole``, or else random ones."""
    corners = np.random.default_rng(0).permutation(np.flatnonzero(scale.usable))
    if hole is not None:
        centres = corners + scale.side // 2 * (hole.shape[1] + 1)
        distances = ndimage.distance_transform_cdt(~hole).take(centres)
        corners = corners[np.argsort(distances, kind="stable")]
    return corners[: PATCHES_PER_PIXEL * scale.side**2]


def _choose_patches(usable: Mask, side: int, hole: Mask | None) -> Ints:
    """Draw patch corners in random order, favouring those near ``hole`` if there is one."""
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
    ranks = rng.random(len(corners)) * (distances + _NEAR)
    return corners[np.sort(np.argsort(ranks)[:count])]


@dataclass(frozen=True)
class MultiscaleModel:
    """The models of each scale, fine to coarse, and the channels that they work in."""

    scales: Sequence[ExemplarScale]
    models: Sequence[PatchModel]
    coding: ChannelCoding | None

    def split(self, pixels: Floats) -> Floats:
        return self.coding.split(pixels) if self.coding else pixels

    def join(self, channels: Floats) -> Floats:
        return self.coding.join(channels) if self.coding else channels


def learn_texture(
    problem: Problem, settings: SparseSettings, most: int, hole: Mask | None = None
) -> Working[MultiscaleModel]:
    """Learn a model for each scale, up to ``most`` of them."""

    def learn() -> Working[MultiscaleModel]:
        pixels, coding = problem.pixels, None
        if settings.statistics == "marginal":
            coding = ChannelCoding.fit(some_colours(pixels, problem.source))
            pixels = coding.split(pixels)
        scales = yield from exemplar_scales(pixels, problem.source, settings, most)
        models, near = [], hole
        for scale in scales:
            models.append((yield from learn_model(scale, settings, near)))
            near = None if near is None else halve_any(near)
        return MultiscaleModel(scales, models, coding)

    yield Progress(phase=LEARNING)
    where = None if hole is None else np.packbits(hole).tobytes()
    key = ("sparse", settings.statistics, settings.patch_size, settings.atoms, most, where)
    texture = yield from problem.learned((*key, settings.updates), learn)
    yield Progress(finding=show(texture.models[0].atoms, texture.models[0].side))
    return texture
