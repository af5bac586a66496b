"""The squares that each have a model of their own, and what they borrow from the source."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from texstudio.methods.autoregressive.model import SITES_PER_TAP, Support
from texstudio.methods.contract import Progress, Working
from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.workspace import Workspace
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.regions import dilate

WORK = 4_000_000
"""How many taps to visit between two chances to stop."""
_LENDER_SIDE = 32
_LENDERS = 6
_MOST_LENDERS = 64


@dataclass(frozen=True)
class Blocks:
    """Sites and places are flat indices into the workspace's box."""

    support: Support
    area: int
    sites: Ints
    """Those whose prediction error the free pixels can change."""
    owner: Ints
    """The block of each of those sites, as a flat plane."""
    lessons: list[Ints]
    """Each block's sites that may be learned from: all their taps are source or hole."""
    centres: Floats
    """In the workspace's frame, as ``(blocks, 2)``."""

    @classmethod
    def of(cls, space: Workspace, support: Support, side: int) -> Working[Self]:
        labels = _squares(space.hole.shape, side)
        sites = np.flatnonzero(dilate(space.free, support.reach))
        used = np.bincount(labels.flat[sites], minlength=labels.max() + 1) > 0
        owner = np.where(used, np.cumsum(used) - 1, -1)[labels].astype(np.int32)
        yield from pause_if(owner.size)
        learnable = support.sites(space.source[space.box] | space.free)
        lessons = _members(owner, learnable & (owner >= 0))
        lessons += [sites[:0]] * (used.sum() - len(lessons))
        yield from pause_if(owner.size)
        corner = [edge.start for edge in space.box]
        centres = _centres(_members(owner, owner >= 0), owner.shape[1]) + corner
        return cls(support, side**2, sites, owner.ravel(), lessons, centres)


@dataclass(frozen=True)
class Pool:
    """The statistics of the real picture nearest to each block."""

    products: Floats
    """Of each square of source that lends to some block, as ``(channels, squares, taps, taps)``."""
    counts: Ints
    lenders: Ints
    """The squares that each block borrows from, as ``(blocks, k)``."""

    @classmethod
    def of(cls, space: Workspace, blocks: Blocks) -> Working[Self]:
        support = blocks.support
        squares = _members(_squares(space.source.shape, _LENDER_SIDE), support.sites(space.source))
        squares = [sites for sites in squares if len(sites)]
        counts = np.array([len(sites) for sites in squares])
        tree = KDTree(_centres(squares, space.source.shape[1]))
        most = min(_MOST_LENDERS, len(squares))
        _, nearest = tree.query(blocks.centres, range(1, most + 1))
        poorest = counts[nearest].cumsum(axis=1).min(axis=0)
        enough = np.searchsorted(poorest, 3 * SITES_PER_TAP * support.taps) + 1
        nearest = nearest[:, : max(_LENDERS, int(enough))]
        used, lenders = np.unique(nearest, return_inverse=True)
        products = np.empty((len(space.planes), len(used), support.taps, support.taps))
        batch = max(WORK // (_LENDER_SIDE**2 * support.taps * len(space.planes)), 1)
        for index, square in enumerate(used):
            products[:, index] = [
                support.products(plane, squares[square]) for plane in space.planes
            ]
            if (index + 1) % batch == 0:
                yield Progress()
        return cls(products, counts[used], lenders.reshape(nearest.shape))

    def near(self, channel: int, block: int) -> Floats:
        """The mean tap products of a site near ``block``."""
        lenders = self.lenders[block]
        return self.products[channel, lenders].sum(axis=0) / self.counts[lenders].sum()


def _squares(shape: tuple[int, ...], side: int) -> Ints:
    """Labels a grid with a square at its very centre, so that a speck lies in one block."""
    rows, columns = ((np.arange(size) + (side - size) // 2 % side) // side for size in shape)
    return rows[:, None] * (columns[-1] + 1) + columns


def _members(labels: Ints, mask: Mask) -> list[Ints]:
    """The flat indices of ``mask`` that carry each label."""
    places = np.flatnonzero(mask)
    own = labels[mask]
    return np.split(places[own.argsort(kind="stable")], np.bincount(own).cumsum()[:-1])


def _centres(groups: list[Ints], width: int) -> Array:
    """About the middle of each group: half way between its first and its last pixel."""
    ends = np.array([(group[0], group[-1]) for group in groups])
    return np.stack(np.divmod(ends, width), axis=-1).mean(axis=1)
