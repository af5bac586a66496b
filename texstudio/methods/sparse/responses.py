"""Describes each cell of a picture by how strongly it excites the atoms of every scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from texstudio.methods.sparse.dictionary import learn_atoms
from texstudio.numerics.arrays import Box, Floats, Ints
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.pyramids import halve
from texstudio.numerics.regions import box_shape
from texstudio.records.problems import Problem
from texstudio.records.progress import Progress, Working

_PATCHES = 320
_SAMPLES_PER_SIDE = 4
_FAINTEST_RESPONSE = 0.05
_IGNORED_CONTRAST = 0.5


def tiles(shape: tuple[int, ...], side: int) -> Iterator[Box]:
    for top, left in product(range(0, shape[0], side), range(0, shape[1], side)):
        yield slice(top, min(top + side, shape[0])), slice(left, min(left + side, shape[1]))


def mirrored_crop(pixels: Floats, box: Box, margin: int, scale: int = 1) -> Floats:
    """Crop ``box`` and a margin, in units of ``scale`` pixels, mirroring past the edges."""
    rows, columns = (
        _mirrored(np.arange((span.start - margin) * scale, (span.stop + margin) * scale), size)
        for span, size in zip(box, pixels.shape, strict=False)
    )
    near = pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return near[rows - rows.min()].take(columns - columns.min(), axis=1)


def _mirrored(indices: Ints, size: int) -> Ints:
    indices = indices % (2 * size)
    return np.minimum(indices, 2 * size - 1 - indices)


@dataclass(frozen=True)
class CellMeans:
    """The mean colours and rectified responses of a grid of cells: ``(rows, columns, count)``."""

    colours: Floats
    strengths: Floats

    def features(self, blur: float) -> Floats:
        """The classifier's input, pooled over ``blur`` cells."""
        colours, strengths = (
            ndimage.gaussian_filter(each, blur, axes=(0, 1), truncate=2.5)
            for each in (self.colours, self.strengths)
        )
        logs = np.log(strengths + _FAINTEST_RESPONSE)
        logs -= _IGNORED_CONTRAST * logs.mean(axis=2, keepdims=True)
        return np.concatenate([colours, logs], axis=2)


@dataclass(frozen=True)
class Responses:
    cell: int
    """The side of a cell, a power of two. The coarsest scale has one pixel to a cell."""
    side: int
    colours: ColourBasis
    atoms: Floats
    """The atoms of the finest scale."""
    filters: tuple[Floats, ...]

    @classmethod
    def learn(
        cls, exemplars: Sequence[Problem], cell: int, side: int, count: int, updates: str
    ) -> Working[Self]:
        """Learn one dictionary for each scale, from all the exemplars together."""
        rng = np.random.default_rng(0)
        colours = ColourBasis.fit(
            np.concatenate([some_colours(each.pixels, each.source, 2000) for each in exemplars])
        )
        share = -(-_PATCHES // len(exemplars))
        crops = []
        for each in exemplars:
            places = np.divmod(rng.choice(np.flatnonzero(each.source), share), each.source.shape[1])
            for row, column in zip(*places, strict=True):
                centre = slice(row, row), slice(column, column)
                crop = mirrored_crop(each.pixels, centre, side * cell // 2)
                crops.append(crop @ colours.axes[:, 0])
            yield Progress()
        planes: Floats = np.stack(crops, axis=2)
        dictionaries, filters = [], []
        for _ in range(cell.bit_length()):
            middle = np.s_[(len(planes) - side) // 2 : (len(planes) + side) // 2]
            patches = rng.permutation((planes[middle, middle]).transpose(2, 0, 1))
            patches -= patches.min(axis=(1, 2), keepdims=True)
            atoms = yield from learn_atoms(patches[..., None], count, updates)
            dictionaries.append(atoms)
            filters.append(_filters(atoms, patches.reshape(len(patches), -1)))
            planes = halve(planes)
        return cls(cell, side, colours, dictionaries[0], tuple(filters))

    def describe(self, pixels: Floats, cells: Box) -> CellMeans:
        height, width = box_shape(cells)
        side, margin = self.side, self.side // 2
        components = self.colours.decorrelate(mirrored_crop(pixels, cells, margin, self.cell))
        strengths = []
        for level, filters in enumerate(self.filters):
            if level:
                components = halve(components)
            cell = self.cell >> level
            samples = min(cell, _SAMPLES_PER_SIDE)
            stride = cell // samples
            along = np.s_[margin * cell + (stride - side + 1) // 2 :: stride]
            windows = sliding_window_view(components[..., 0], (side, side))[along, along]
            windows = windows[: height * samples, : width * samples]
            responses = windows.reshape(-1, side**2) @ filters
            responses = responses.reshape(height, samples, width, samples, -1)
            # Roots and squares together tell a steady response from a sparse one: its kurtosis.
            for rectified in (
                np.sqrt(np.abs(responses)),
                np.square(np.maximum(responses, 0)),
                np.square(np.minimum(responses, 0)),
            ):
                strengths.append(rectified.mean(axis=1).mean(axis=2))
        return CellMeans(components[margin:-margin, margin:-margin], np.concatenate(strengths, 2))


def _filters(atoms: Floats, rows: Floats) -> Floats:
    """Centre and whiten the atoms, so that fine detail counts as much as coarse."""
    atoms, rows = (each - each.mean(axis=1, keepdims=True) for each in (atoms, rows))
    variances, axes = np.linalg.eigh(rows.T @ rows / len(rows))
    whitening = axes / np.sqrt(variances.clip(0) + 0.01 * variances.mean() + 1e-9) @ axes.T
    filters = whitening @ atoms.T
    spread = (rows @ filters).std(axis=0)
    return filters / (spread + 1e-4 * np.linalg.norm(filters, axis=0) + 1e-9)
