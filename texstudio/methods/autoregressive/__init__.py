"""Kokaram's two-dimensional autoregression, with model and pixels drawn by one Gibbs sampler."""

from texstudio.methods.autoregressive.fill import inpaint, uncertainty
from texstudio.methods.autoregressive.learning import learn
from texstudio.methods.autoregressive.settings import PUBLISHED, AutoregressiveSettings
from texstudio.methods.autoregressive.synthesis import synthesize
from texstudio.methods.contract import AS_PUBLISHED, Method
from texstudio.methods.linear.workspace import CONTEXT

METHOD = Method(
    name="autoregressive",
    label="Autoregressive",
    good_for="Fine grain that changes across the picture, and scratches.",
    settings=AutoregressiveSettings,
    presets={AS_PUBLISHED: PUBLISHED},
    context=CONTEXT,
    inpaint=inpaint,
    synthesize=synthesize,
    learn=learn,
    uncertainty=uncertainty,
)
