"""Projects a picture on a texture model, one shifted lattice of patches at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.methods.sparse.dictionary import cut_patches
from texstudio.methods.sparse.joint import OWN_SHADE, JointModel
from texstudio.methods.sparse.marginal import MarginalModel
from texstudio.numerics.arrays import Floats, Ints, Mask, Shape
from texstudio.numerics.pyramids import double
from texstudio.records.progress import Progress, Working

PatchModel = JointModel | MarginalModel

_NOWHERE = -(2**30)
_PIXELS_AT_ONCE = 2**16
_HALF_SHIFTS = np.array([(0, 0), (1, 1), (0, 1), (1, 0)])


def lattice_shifts(model: PatchModel, count: int, rng: np.random.Generator) -> Ints:
    """Draw random shifts. A joint model windows its patches, so four shifts cover evenly."""
    shifts = rng.integers(2**16, size=(count, 2))
    if isinstance(model, MarginalModel):
        return shifts
    turns = np.arange(count)
    return shifts[turns // 4] + _HALF_SHIFTS[turns % 4] * (model.side // 2)


@dataclass(frozen=True)
class SparseSample:
    """A picture that wraps at its edges, and whose ``free`` pixels are updated in place."""

    pixels: Floats
    free: Mask
    origins: Ints
    """For each pixel, the flat index of the exemplar pixel that it was last copied from."""

    @classmethod
    def start(cls, pixels: Floats, free: Mask) -> Self:
        origins = np.full(free.shape, _NOWHERE, np.int32)
        return cls(np.array(pixels, np.float32, order="C"), free, origins)

    def project(
        self, model: PatchModel, shift: Ints, rng: np.random.Generator, *, whole_parts: bool = False
    ) -> Working[float]:
        """Project one lattice of patches, and return the root mean square change."""
        flat = self.pixels.reshape(self.free.size, -1)
        squares, count = 0.0, 1
        for places in self._lattice(model.side, shift):
            free = self.free.take(places)
            patches = flat.take(places, axis=0)
            if isinstance(model, MarginalModel):
                change: Floats = (yield from model.project(patches)) - patches
            else:
                change = self._move_to_matches(model, patches, places, rng, whole_parts)
            change *= free[..., None]
            _rows(flat)[places] = _rows(patches + change)
            squares += float(np.vdot(change, change))
            count += int(free.sum()) * flat.shape[1]
            if places.size > _PIXELS_AT_ONCE // 8:
                yield Progress()
        return (squares / count) ** 0.5

    def _lattice(self, side: int, shift: Ints) -> Iterator[Ints]:
        """Batches of ``(n, side, side)`` flat indices, of the patches that have a free pixel."""
        rows, columns = (
            (np.linspace(0, size, max(size // side, 1), False, dtype=int)[:, None] + span) % size
            for size, span in zip(self.free.shape, shift[:, None] + np.arange(side), strict=True)
        )
        touched = self.free[rows].any(axis=1)[:, columns].any(axis=2)
        down, across = np.nonzero(touched)
        # Every batch is spread over the whole picture, so that its moments are the picture's.
        batches = -(-len(down) * side**2 // _PIXELS_AT_ONCE)
        for first in range(batches):
            starts = rows[down[first::batches], :, None] * self.free.shape[1]
            yield starts + columns[across[first::batches], None, :]

    def _move_to_matches(
        self,
        model: JointModel,
        patches: Floats,
        places: Ints,
        rng: np.random.Generator,
        whole_parts: bool,
    ) -> Floats:
        """The change that moves each patch to its match, windowed to fade out at the edges."""
        side = model.side
        within = np.arange(side)[:, None] * model.pixels.shape[1] + np.arange(side)
        origins = self.origins.take(places)
        probes = np.s_[:, [side // 2, 0, 0, -1, -1], [side // 2, 0, -1, 0, -1]]
        corners = model.match(patches, (origins - within)[probes] if whole_parts else None, rng)
        fade = np.sin(np.pi * (np.arange(side, dtype=np.float32) + 0.5) / side)
        window = np.outer(fade, fade)
        drawn = (window > 0.3) | (origins < 0)
        self.origins.put(places, np.where(drawn, corners[:, None, None] + within, origins))
        change = cut_patches(model.pixels, corners, side) - patches
        shade = np.einsum("nijc->nc", change) * (OWN_SHADE / side**2)
        return (change - shade[:, None, None]) * window[..., None]

    def enlarge(self, free: Mask, old: PatchModel, new: PatchModel, source: Mask) -> Working[Self]:
        """Upsample to the next scale, and add the exemplar's detail where pixels were copied."""
        shape: Shape = free.shape
        larger = self.start(np.broadcast_to(0, (*shape, self.pixels.shape[2])), free)
        stride = max(_PIXELS_AT_ONCE // shape[1], 1)
        for top in range(0, len(self.free), stride):
            band = np.s_[2 * top : 2 * (top + stride)]
            rows = np.arange(top - 1, top + stride + 1) % len(self.free)
            size = (2 * len(rows), shape[1])
            inner = np.s_[2 : 2 + len(free[band])]
            pixels = double(self.pixels[rows], size, wrap=True)
            if isinstance(old, JointModel) and isinstance(new, JointModel):
                origins, detail = _detail(self.origins[rows], old.pixels, new.pixels, source)
                pixels += detail[:, : shape[1]]
                larger.origins[band] = origins[inner, : shape[1]]
            larger.pixels[band] = pixels[inner]
            if stride < len(self.free):
                yield Progress()
        return larger


def _detail(origins: Ints, coarse: Floats, fine: Floats, source: Mask) -> tuple[Ints, Floats]:
    """The origins at the finer scale, and the exemplar's detail that interpolation loses."""
    rows, columns = (part.repeat(2, 0).repeat(2, 1) for part in np.divmod(origins, coarse.shape[1]))
    rows = (2 * rows + np.arange(len(rows))[:, None] % 2).clip(0, len(source) - 1)
    columns = (2 * columns + np.arange(rows.shape[1]) % 2).clip(0, source.shape[1] - 1)
    finer = rows * source.shape[1] + columns
    drawn = origins >= 0
    blurred = coarse.reshape(-1, coarse.shape[2]).take(origins.clip(0), axis=0)
    detail = fine.reshape(-1, fine.shape[2]).take(finer, axis=0)
    detail -= double(blurred, finer.shape, wrap=True)
    sure = double(drawn[..., None].astype(np.float32), finer.shape, wrap=True) == 1
    return np.where(sure[..., 0], finer, _NOWHERE), detail * sure


def _rows(pixels: Floats) -> Floats:
    """View each pixel as one item, which numpy scatters several times faster."""
    return pixels.view(f"V{pixels.itemsize * pixels.shape[-1]}")[..., 0]
