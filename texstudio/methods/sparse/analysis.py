"""Reports the model of each scale: its atoms, their codes, and the moments of those."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.sparse.dictionary import PATCHES_PER_PIXEL, cut_patches, encode, show
from texstudio.methods.sparse.learning import learn_texture
from texstudio.methods.sparse.marginal import MarginalModel, Moments
from texstudio.methods.sparse.sampler import PatchModel
from texstudio.methods.sparse.settings import SparseSettings
from texstudio.numerics.arrays import Floats
from texstudio.records.findings import Figure, Model
from texstudio.records.problems import Problem
from texstudio.records.progress import Progress


def learn(problem: Problem, settings: SparseSettings) -> Iterator[Progress]:
    texture = yield from learn_texture(problem, settings, settings.scales)
    arrays: dict[str, Floats] = {}
    figures = []
    for level, model in enumerate(texture.models):
        atoms, codes = _factors(model, settings.updates)
        moments = Moments.of(codes)
        arrays |= {
            f"atoms_{level}": atoms.reshape(len(atoms), model.side, model.side, -1),
            f"codes_{level}": codes,
            f"variances_{level}": moments.variance,
            f"kurtoses_{level}": moments.kurtosis,
        }
        caption = f"Each atom covers {model.side << level} pixels of the picture, side to side."
        pictures = show(model.atoms, model.side).pictures
        figures.append(Figure(f"Atoms at scale {level}", caption, "atoms", pictures))
        yield Progress()
    for name in ("variances", "kurtoses"):
        curves = np.stack(
            [arrays[f"{name}_{level}"][:, -1] for level in range(len(texture.models))]
        )
        caption = f"The {name} of the atoms' coefficients, with one curve for each scale."
        scales = tuple(f"scale {level}" for level in range(len(curves)))
        figures.append(
            Figure(
                name.capitalize(), caption, "log curves", curves, scales, axis_names=("atom", "")
            )
        )
    yield Progress(fraction=1.0, finding=Model(arrays, tuple(figures)))


def _factors(model: PatchModel, updates: str) -> tuple[Floats, Floats]:
    """The atoms, and the ``(patches, atoms, dictionaries)`` codes of the training patches."""
    if isinstance(model, MarginalModel):
        return np.moveaxis(model.dictionaries, 0, 2), np.moveaxis(model.codes, 0, 2)
    patches = cut_patches(model.pixels, model.corners, model.side)
    patches = (patches - patches.min(axis=(0, 1, 2)))[: PATCHES_PER_PIXEL * model.side**2]
    return model.atoms, encode(patches.reshape(len(patches), -1), model.atoms, updates)[..., None]
