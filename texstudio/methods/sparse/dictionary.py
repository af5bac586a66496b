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
_MULTIPLICATIVE_STEPS = 5
"""Each is quick and gains little, so a round takes several."""


def cut_patches(pixels: Floats, corners: Ints, side: int) -> Floats:
    """Cut ``(..., side, side, channels)`` patches whose top left corners are flat indices."""
    windows = sliding_window_view(pixels, (side, side, pixels.shape[2]))[:, :, 0]
    return windows[np.divmod(corners, pixels.shape[1])]


def learn_atoms(patches: Floats, count: int, updates: str, rounds: int = 10) -> Working[Floats]:
    """Learn unit-norm atoms from non-negative ``(n, side, side, channels)`` patches.

    Each round improves the codes and then the atoms. The paper's multiplicative ``updates`` take
    thousands of steps to converge, so the default lowers the squared error by coordinate descent.
    """
    rows = patches[: PATCHES_PER_PIXEL * patches.shape[1] ** 2]
    rows = rows.reshape(len(rows), -1)
    rng = np.random.default_rng(0)
    atoms = rows[rng.integers(len(rows), size=count)] * rng.random((count, rows.shape[1]), "f4")
    atoms = _unit(atoms + _TINY)
    codes = rng.random((len(rows), count), np.float32) * rows.mean()
    improve, steps = _UPDATES[updates]
    for done in range(1, rounds + 1):
        for _ in range(steps):
            codes = improve(codes, atoms, rows, 1)
            atoms = improve(atoms.T, codes.T, rows.T, 1).T + _TINY
            codes *= np.linalg.norm(atoms, axis=1)
            atoms = _unit(atoms)
        found = show(atoms, patches.shape[1]) if done % _ROUNDS_PER_FINDING == 1 else None
        yield Progress(finding=found, phase=LEARNING, phase_iteration=done, phase_total=rounds)
    return atoms


def encode(rows: Floats, atoms: Floats, updates: str, sweeps: int = 20) -> Floats:
    """The non-negative codes that rebuild ``rows`` best. Descent makes many exactly zero."""
    start = (rows @ atoms.T / (atoms @ atoms.sum(axis=0))).clip(0)
    improve, steps = _UPDATES[updates]
    return improve(start, atoms, rows, steps * sweeps)


def _descend(factor: Floats, other: Floats, data: Floats, sweeps: int) -> Floats:
    """A non-negative factor whose product with ``other`` is nearer to ``data``."""
    from texstudio.methods.sparse.kernels import coordinate_descent

    gram: Floats = (other @ other.T).astype(np.float32)
    descents = np.array(data @ other.T - factor @ gram, np.float32, order="C")
    factor = np.array(factor, np.float32, order="C")
    coordinate_descent(factor, gram, descents, sweeps)
    return factor


def _multiply(factor: Floats, other: Floats, data: Floats, sweeps: int) -> Floats:
    """Apply the update of section 2, which lowers the Kullback–Leibler divergence."""
    data = data.clip(0)
    for _ in range(sweeps):
        factor = (
            factor * ((data / (factor @ other + _TINY)) @ other.T) / (other.sum(axis=1) + _TINY)
        )
        factor = np.maximum(factor, _TINY**2)  # Arithmetic on subnormal numbers is very slow.
    return factor


_UPDATES = {"descent": (_descend, 1), "multiplicative": (_multiply, _MULTIPLICATIVE_STEPS)}


def show(atoms: Floats, side: int) -> Atoms:
    pictures = atoms / atoms.max(axis=1, keepdims=True)
    return Atoms(pictures.reshape(len(atoms), side, side, -1))


def _unit(atoms: Floats) -> Floats:
    return atoms / np.linalg.norm(atoms, axis=1, keepdims=True)
