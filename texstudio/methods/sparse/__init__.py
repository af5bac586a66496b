"""Peyré, "Non-negative Sparse Modeling of Textures"."""

from texstudio.methods.contract import AS_PUBLISHED, Method
from texstudio.methods.sparse.analysis import learn
from texstudio.methods.sparse.drawing import inpaint, synthesize
from texstudio.methods.sparse.segmentation import segment
from texstudio.methods.sparse.settings import SparseSettings

METHOD = Method(
    name="sparse",
    label="Sparse",
    good_for="Textures of small parts: gravel, pebbles, bark, leaves.",
    settings=SparseSettings,
    presets={
        AS_PUBLISHED: {
            "statistics": "marginal",
            "scales": 2,
            "whole_parts": False,
            "atoms": 64,
            "iterations": 20,
            "smoothing": 6.0,
        }
    },
    inpaint=inpaint,
    synthesize=synthesize,
    segment=segment,
    learn=learn,
)
