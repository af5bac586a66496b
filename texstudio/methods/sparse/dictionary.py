"""Non-negative factorisation of patches: ``patches ≈ codes @ atoms``, one patch to a row."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics.arrays import Floats, Ints
from texstudio.records.findings import Atoms
from texstudio.records.progress import LEARNING, Progress, Working

PATCHES_PER_PIXEL = 20
"""The paper learns from 20 w² patches."""
_TINY = 1e-6
_ROUNDS_PER_FINDING = 8


def cut_patches(pixels: Floats, corners: Ints, side: int) -> Floats:
    """Cut ``(..., side, side, channels)`` patches whose top left corners are flat indices."""
    windows = sliding_window_view(pixels, (side, side, pixels.shape[2]))[:, :, 0]
    return windows[np.divmod(corners, pixels.shape[1])]


def learn_atoms(patches: Floats, count: int, rounds: int = 10) -> Working[Floats]:
    """Learn unit-norm atoms from non-negative ``(n, side, side, channels)`` patches.

    Each round lowers the squared error over the codes and then over the atoms, by coordinate
    descent (HALS). The paper's multiplicative updates take thousands of rounds to converge.
    """
    rows = patches[: PATCHES_PER_PIXEL * patches.shape[1] ** 2]
    rows = rows.reshape(len(rows), -1)
    rng = np.random.default_rng(0)
    atoms = rows[rng.integers(len(rows), size=count)] * rng.random((count, rows.shape[1]), "f4")
    atoms = _unit(atoms + _TINY)
    codes = rng.random((len(rows), count), np.float32) * rows.mean()
    for done in range(1, rounds + 1):
        codes = _improve(codes, atoms, rows, 1)
        atoms = _improve(atoms.T, codes.T, rows.T, 1).T + _TINY
        codes *= np.linalg.norm(atoms, axis=1)
        atoms = _unit(atoms)
        found = show(atoms, patches.shape[1]) if done % _ROUNDS_PER_FINDING == 1 else None
        yield Progress(finding=found, phase=LEARNING, phase_iteration=done, phase_total=rounds)
    return atoms


def encode(rows: Floats, atoms: Floats, sweeps: int = 20) -> Floats:
    """The non-negative codes that rebuild ``rows`` best. Many of them are exactly zero."""
    start = (rows @ atoms.T / (atoms @ atoms.sum(axis=0))).clip(0)
    return _improve(start, atoms, rows, sweeps)


def _improve(factor: Floats, other: Floats, data: Floats, sweeps: int) -> Floats:
    """A non-negative factor whose product with ``other`` is nearer to ``data``."""
    from texstudio.methods.sparse.kernels import coordinate_descent

    gram: Floats = (other @ other.T).astype(np.float32)
    descents = np.array(data @ other.T - factor @ gram, np.float32, order="C")
    factor = np.array(factor, np.float32, order="C")
    coordinate_descent(factor, gram, descents, sweeps)
    return factor


def show(atoms: Floats, side: int) -> Atoms:
    pictures = atoms / atoms.max(axis=1, keepdims=True)
    return Atoms(pictures.reshape(len(atoms), side, side, -1))


def _unit(atoms: Floats) -> Floats:
    return atoms / np.linalg.norm(atoms, axis=1, keepdims=True)
