"""The default model: the joint distribution of the codes, stored as samples from the exemplar.

Projecting on it moves a patch to the nearest of those codes, and gives it the residual that came
with that code: the fine grain that the atoms alone would blur away.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.methods.sparse.dictionary import cut_patches, learn_atoms
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.records.progress import Working

OWN_SHADE = 0.5
"""The share of its mean colour that a patch keeps, and that is ignored when codes are compared."""
_RARITY_BONUS = 0.8
_NEW_PART_COST = 1.5
_NUDGE_COST = 1.2
_CODES_AT_ONCE = 128


@dataclass(frozen=True)
class JointModel:
    side: int
    atoms: Floats
    pixels: Floats
    usable: Mask
    """A flat mask of the corners of the patches that lie in the source."""
    corners: Ints
    """The corner of the patch that each stored code came from."""
    mean: Floats
    basis: Floats
    """An orthonormal basis of the atoms' span, so that code distances are patch distances."""
    scores: Floats
    """``[code, 1] @ scores`` is greatest for the exemplar's code that is nearest."""

    @classmethod
    def learn(
        cls, pixels: Floats, usable: Mask, corners: Ints, side: int, count: int, updates: str
    ) -> Working[Self]:
        patches = cut_patches(pixels, corners, side)
        channels = patches.shape[3]
        darkest = patches.reshape(len(patches), -1).min(axis=0).reshape(-1, channels).min(axis=0)
        atoms = yield from learn_atoms(patches - darkest, count, updates)
        basis = np.linalg.qr(atoms.T).Q.reshape(side * side, channels, -1)
        basis = (basis - OWN_SHADE * basis.mean(axis=0)).reshape(side * side * channels, -1)
        rows = patches.reshape(len(patches), -1)
        mean = rows.mean(axis=0)
        codes = (rows - mean) @ basis
        halves = np.square(codes).sum(axis=1) / 2
        # Low-contrast codes are near most others, so rare ones get a bonus to prevent blur.
        nearness = codes @ codes[:512].T - halves[:512]
        rarity = halves - np.sort(nearness, axis=1)[:, -min(3, len(codes))]
        rarity = np.minimum(rarity, np.quantile(rarity, 0.9))
        scores = np.vstack([codes.T, _RARITY_BONUS * rarity - halves], dtype=np.float32)
        return cls(side, atoms, pixels, usable.ravel(), corners, mean, basis, scores)

    def match(self, patches: Floats, hints: Ints | None, rng: np.random.Generator) -> Ints:
        """For each patch, the corner of the exemplar's patch whose code is nearest.

        ``hints`` are ``(n, k)`` corners that would continue the regions already copied.
        """
        codes = self._encode(patches)
        extended = np.column_stack([codes, np.ones(len(codes), np.float32)])
        batches = np.array_split(extended, -(-len(codes) // _CODES_AT_ONCE))
        nearest = self.corners[np.concatenate([(each @ self.scores).argmax(1) for each in batches])]
        if hints is None:
            return nearest
        options = np.column_stack([nearest, hints])
        nudges = rng.integers(-1, 2, (len(codes), 2, 2)) @ [self.pixels.shape[1], 1]
        options = np.column_stack([options, options[:, :2] + nudges])
        options = np.where(self._is_usable(options), options, nearest[:, None])
        found = self._encode(cut_patches(self.pixels, options.ravel(), self.side))
        costs = np.square(found.reshape(*options.shape, -1) - codes[:, None]).sum(axis=2)
        costs[options == nearest[:, None]] *= _NEW_PART_COST
        costs[:, -2:] *= _NUDGE_COST
        return np.take_along_axis(options, costs.argmin(axis=1)[:, None], axis=1)[:, 0]

    def _is_usable(self, corners: Ints) -> Mask:
        return (
            self.usable.take(corners, mode="clip") & (corners >= 0) & (corners < self.usable.size)
        )

    def _encode(self, patches: Floats) -> Floats:
        return patches.reshape(len(patches), -1) @ self.basis - self.mean @ self.basis
