"""Non-negative factorisation of patches: ``patches ≈ codes @ atoms``, one patch to a row."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.methods.contract import LEARNING, Progress, Working
from texstudio.numerics.arrays import Floats, Ints
from texstudio.records.findings import Atoms

PATCHES_PER_PIXEL = 20
"""The paper learns from 20 w² patches."""
_TINY = 1e-6
_WORK_PER_FINDING = 2e7


def cut_patches(pixels: Floats, corners: Ints, side: int) -> Floats:
    """Cut ``(..., side, side, channels)`` patches whose top left corners are flat indices."""
    windows = sliding_window_view(pixels, (side, side, pixels.shape[2]))[:, :, 0]
    return windows[np.divmod(corners, pixels.shape[1])]


def learn_atoms(patches: Floats, count: int, *, multiplicative: bool) -> Working[Floats]:
    """Learn unit-norm atoms from non-negative ``(n, side, side, channels)`` patches."""
    rows = patches[: PATCHES_PER_PIXEL * patches.shape[1] ** 2]
    rows = rows.reshape(len(rows), -1)
    rng = np.random.default_rng(0)
    atoms = rows[rng.integers(len(rows), size=count)] * rng.random((count, rows.shape[1]), "f4")
    atoms = _unit(atoms + _TINY)
    codes = rng.random((len(rows), count), np.float32) * rows.mean() + _TINY
    rounds = _multiply(rows, codes, atoms) if multiplicative else _alternate(rows, codes, atoms)
    total = 120 if multiplicative else 10
    work = _WORK_PER_FINDING  # The first round is always shown.
    for done, _ in enumerate(rounds, start=1):
        work += rows.size * count
        if work > _WORK_PER_FINDING or done == total:
            work, found = 0, show(atoms, patches.shape[1])
            yield Progress(finding=found, phase=LEARNING, phase_iteration=done, phase_total=total)
    return _unit(atoms)


def _multiply(rows: Floats, codes: Floats, atoms: Floats) -> Iterator[None]:
    """Lee and Seung's updates, in place. They lower the Kullback–Leibler divergence."""
    for _ in range(120):
        _improve_codes(rows, codes, atoms)
        _improve_codes(rows.T, atoms.T, codes.T)
        norms = np.linalg.norm(atoms, axis=1)
        atoms /= norms[:, None]
        codes *= norms
        yield


def _improve_codes(rows: Floats, codes: Floats, atoms: Floats) -> None:
    codes *= (rows / (codes @ atoms + _TINY)) @ atoms.T / atoms.sum(axis=1)
    np.maximum(codes, _TINY, out=codes)  # A zero would stay zero, and denormals are slow.


def _alternate(rows: Floats, codes: Floats, atoms: Floats) -> Iterator[None]:
    """Hierarchical alternating least squares, in place. It needs a tenth of the rounds."""
    weights = np.ascontiguousarray(codes.T)
    for _ in range(10):
        for factor, other, data in ((weights, atoms, rows.T), (atoms, weights, rows)):
            gram, target = other @ other.T, other @ data
            for index, row in enumerate(factor):
                row += (target[index] - gram[index] @ factor) / (gram[index, index] + _TINY)
                np.maximum(row, _TINY, out=row)
        yield


def encode(rows: Floats, atoms: Floats, rounds: int = 60) -> Floats:
    """The non-negative codes of ``rows``, by the paper's update."""
    codes = (rows @ atoms.T) ** 2 + _TINY
    for _ in range(rounds):
        _improve_codes(rows, codes, atoms)
    return codes


def show(atoms: Floats, side: int) -> Atoms:
    pictures = atoms / atoms.max(axis=1, keepdims=True)
    return Atoms(pictures.reshape(len(atoms), side, side, -1))


def _unit(atoms: Floats) -> Floats:
    return atoms / np.linalg.norm(atoms, axis=1, keepdims=True)
