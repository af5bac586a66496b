"""Sznaier and Camps, "A Hankel Operator Approach to Texture Modelling and Inpainting"."""

from texstudio.methods.contract import AS_PUBLISHED, Method
from texstudio.methods.hankel.analysis import learn, texton
from texstudio.methods.hankel.inpainting import inpaint
from texstudio.methods.hankel.settings import HankelSettings
from texstudio.methods.hankel.synthesis import synthesize

METHOD = Method(
    name="hankel",
    label="Hankel",
    good_for="Repeating patterns: bricks, tiles, weaves, wallpaper.",
    settings=HankelSettings,
    presets={AS_PUBLISHED: {"model": "rows", "grain": 0.0, "rounds": 16}},
    context=160,
    follows_periods=True,
    needs_whole_picture=lambda settings: settings.model == "rows",
    inpaint=inpaint,
    synthesize=synthesize,
    texton=texton,
    learn=learn,
)
