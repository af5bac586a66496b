"""Multiscale PatchMatch with voting, after Wexler, Shechtman and Irani, and Barnes et al."""

from texstudio.methods.contract import Method
from texstudio.methods.exemplar.fill import inpaint
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.methods.exemplar.synthesis import synthesize

__all__ = ["METHOD", "ExemplarSettings", "inpaint", "synthesize"]

METHOD = Method(
    name="exemplar",
    label="Patches",
    good_for="Edges, objects and whole scenes. Rebuilds the hole from patches of the picture.",
    settings=ExemplarSettings,
    context=128,
    inpaint=inpaint,
    synthesize=synthesize,
)
