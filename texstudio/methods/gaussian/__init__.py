"""Galerne and Leclaire, "An Algorithm for Gaussian Texture Inpainting"."""

from texstudio.methods.contract import AS_PUBLISHED, Method
from texstudio.methods.gaussian.deviation import uncertainty
from texstudio.methods.gaussian.fill import inpaint
from texstudio.methods.gaussian.settings import PUBLISHED, GaussianSettings
from texstudio.methods.gaussian.synthesis import learn, synthesize

__all__ = ["METHOD", "GaussianSettings", "inpaint", "synthesize"]

METHOD = Method(
    name="gaussian",
    label="Gaussian",
    good_for="Fine random grain: sand, asphalt, paper, film grain.",
    settings=GaussianSettings,
    presets={AS_PUBLISHED: PUBLISHED},
    needs_whole_picture=lambda settings: settings.solver == "normal",
    inpaint=inpaint,
    synthesize=synthesize,
    learn=learn,
    uncertainty=uncertainty,
)
