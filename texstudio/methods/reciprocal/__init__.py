"""Chiuso, Ferrante and Picci, "Reciprocal realization and modeling of textured images"."""

from texstudio.methods.contract import AS_PUBLISHED, Method
from texstudio.methods.linear.workspace import CONTEXT
from texstudio.methods.reciprocal.fill import inpaint, uncertainty
from texstudio.methods.reciprocal.learning import learn
from texstudio.methods.reciprocal.settings import PUBLISHED, ReciprocalSettings
from texstudio.methods.reciprocal.smoothing import denoise
from texstudio.methods.reciprocal.synthesis import synthesize

METHOD = Method(
    name="reciprocal",
    label="Reciprocal",
    good_for="Streaked textures: wood, water, brushed metal. It also takes out noise.",
    settings=ReciprocalSettings,
    presets={AS_PUBLISHED: PUBLISHED},
    context=CONTEXT,
    learns_from_frames=True,
    inpaint=inpaint,
    synthesize=synthesize,
    denoise=denoise,
    learn=learn,
    uncertainty=uncertainty,
)
