"""The blocks that each have their own model, and the source statistics pooled into them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from texstudio.methods.autoregressive.model import SITES_PER_TAP, Support
from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.workspace import Workspace
from texstudio.numerics.arrays import Array, Floats, Ints, Mask, Shape
from texstudio.numerics.regions import dilate
from texstudio.records.progress import Progress, Working

TAPS_PER_YIELD = 4_000_000
"""The number of taps to visit between two yields, which keeps a run stoppable."""
_SQUARE_SIDE = 32
_FEWEST_SQUARES = 6
_MOST_SQUARES = 64


@dataclass(frozen=True)
class Blocks:
    """The blocks that touch the hole. Sites are flat indices into the workspace's box."""

    support: Support
    area: int
    sites: Ints
    """The sites whose prediction error depends on a free pixel."""
    owner: Ints
    """The block index of each pixel, as a flat plane."""
    training: list[Ints]
    """For each block, the sites to fit it on: those whose taps are all source or free pixels."""
    centres: Floats
    """The centre of each block in the workspace's coordinates, as ``(blocks, 2)``."""
    excluded: Ints
    """For each block, how many sites it may not learn from because they are outside the source."""
    cells: Ints
    """The row and column of each block in the grid of blocks, as ``(blocks, 2)``."""

    @classmethod
    def of(
        cls, space: Workspace, support: Support, side: int, corner: Shape | None
    ) -> Working[Self]:
        """Use the picture's grid if ``corner`` gives the box's place in it, or else centre one."""
        labels = _squares(space.hole.shape, side, corner)
        sites = np.flatnonzero(dilate(space.free, support.reach))
        used = np.bincount(labels.flat[sites], minlength=labels.max() + 1) > 0
        owner = np.where(used, np.cumsum(used) - 1, -1)[labels].astype(np.int32)
        yield from pause_if(owner.size)
        learnable = support.sites(space.source[space.box] | space.free)
        training = members(owner, learnable & (owner >= 0))
        training += [sites[:0]] * (used.sum() - len(training))
        if corner:
            # Step 3(a) applies a block's model to every error that its pixels enter, so it is
            # fitted to those. From its own sites alone, a block inside the hole stays nearly flat.
            offsets = support.offsets(owner.shape[1])
            entered = (np.unique(own[:, None] - offsets) for own in training)
            training = [each[learnable.flat[each]] for each in entered]
        yield from pause_if(owner.size)
        known = support.sites(space.known[space.box] | space.free)
        excluded = np.bincount(owner[known & ~learnable & (owner >= 0)], minlength=used.sum())
        start = [edge.start for edge in space.box]
        centres = _centres(members(owner, owner >= 0), owner.shape[1]) + start
        cells = np.stack(np.divmod(np.flatnonzero(used), labels[0, -1] + 1), axis=1)
        return cls(support, side**2, sites, owner.ravel(), training, centres, excluded, cells)


@dataclass(frozen=True)
class Pool:
    """Tap statistics of the squares of source that are nearest to each block."""

    products: Floats
    """Each square's sums of tap products, as ``(channels, squares, taps, taps)``."""
    counts: Ints
    nearest: Ints
    """The indices of the squares nearest to each block, as ``(blocks, k)``."""

    @classmethod
    def of(cls, space: Workspace, blocks: Blocks) -> Working[Self]:
        support = blocks.support
        squares = members(_squares(space.source.shape, _SQUARE_SIDE), support.sites(space.source))
        squares = [sites for sites in squares if len(sites)]
        counts = np.array([len(sites) for sites in squares])
        tree = KDTree(_centres(squares, space.source.shape[1]))
        most = min(_MOST_SQUARES, len(squares))
        _, nearest = tree.query(blocks.centres, range(1, most + 1))
        poorest = counts[nearest].cumsum(axis=1).min(axis=0)
        enough = np.searchsorted(poorest, 3 * SITES_PER_TAP * support.taps) + 1
        nearest = nearest[:, : max(_FEWEST_SQUARES, int(enough))]
        used, indices = np.unique(nearest, return_inverse=True)
        products = np.empty((len(space.planes), len(used), support.taps, support.taps))
        batch = max(TAPS_PER_YIELD // (_SQUARE_SIDE**2 * support.taps * len(space.planes)), 1)
        for index, square in enumerate(used):
            products[:, index] = [
                support.products(plane, squares[square]) for plane in space.planes
            ]
            if (index + 1) % batch == 0:
                yield Progress()
        return cls(products, counts[used], indices.reshape(nearest.shape))

    def near(self, channel: int, block: int) -> Floats:
        """Return the mean tap products per site in the source near ``block``."""
        nearest = self.nearest[block]
        return self.products[channel, nearest].sum(axis=0) / self.counts[nearest].sum()


def _squares(shape: tuple[int, ...], side: int, corner: Shape | None = None) -> Ints:
    """Label a grid of squares. By default one is at the centre, so that a speck lies in one."""
    shifts = corner or [(side - size) // 2 for size in shape]
    rows, columns = (
        (np.arange(n) + at % side) // side for n, at in zip(shape, shifts, strict=True)
    )
    return rows[:, None] * (columns[-1] + 1) + columns


def members(labels: Ints, mask: Mask) -> list[Ints]:
    """List, for each label, the flat indices of the pixels in ``mask`` that have it."""
    places = np.flatnonzero(mask)
    own = labels[mask]
    return np.split(places[own.argsort(kind="stable")], np.bincount(own).cumsum()[:-1])


def _centres(groups: list[Ints], width: int) -> Array:
    """Approximate each group's centre by the midpoint of its first and last pixels."""
    ends = np.array([(group[0], group[-1]) for group in groups])
    return np.stack(np.divmod(ends, width), axis=-1).mean(axis=1)
