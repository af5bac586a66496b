"""Removes white noise from a picture."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from texstudio.analysis.validity import bridged, no_data
from texstudio.fill.channels import Channels
from texstudio.fill.run import Run
from texstudio.fill.sample import checked_frames
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array
from texstudio.records.checks import check_finite
from texstudio.records.picture import has_alpha, white
from texstudio.records.problems import DenoiseProblem
from texstudio.records.recipe import Value
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task

_ROUNDING = 1 / 12
"""The mean squared error that rounding to whole levels adds."""
_TOO_FAINT = "Rounding would add more noise than could be removed, so the picture is unchanged."


@dataclass(frozen=True)
class DenoiseOptions(Settings):
    sigma: float = parameter(
        0.0,
        "Noise σ",
        "The noise's standard deviation, in levels of the picture (255 is white at 8 bits). "
        "0 estimates it.",
        (0, 65535),
        logarithmic=True,
        zero="Auto",
    )


def denoise(run: Run) -> Steps:
    """Only the first map's colour is denoised: its noise says nothing of alpha or other maps."""
    check_finite(run.inputs.maps[:1], hole=no_data(run.inputs.pictures()[:1]))
    return _denoised(run, checked_frames(run))


def _denoised(run: Run, frames: list[Array]) -> Steps:
    original, *others = run.inputs.maps
    picture, gaps = bridged(run.inputs.pictures()[0]), no_data(run.inputs.pictures()[:1])
    # Frames are coded as one tall picture, so that they share its channels.
    tall = np.concatenate([picture, *frames]) if frames else picture
    colour = tall[..., :-1] if has_alpha(picture) else tall
    everywhere = np.ones(tall.shape[:2], bool)
    channels, stack = Channels.encode([colour], everywhere, everywhere)
    pixels, *more = np.split(stack, 1 + len(frames))
    if not pixels.size:
        yield Step(run.inputs.maps, fraction=1.0, note="The picture is one colour, with no noise.")
        return
    span = channels.scales[0].span
    sigma = DenoiseOptions.pick(run.values).sigma / span or None
    problem = DenoiseProblem(
        pixels=pixels,
        source=everywhere[: len(pixels)],
        frames=tuple(more),
        sigma=sigma,
        rng=run.rng(),
        models=run.models,
    )
    assert run.method.denoise
    step, denoised = Step(run.inputs.maps), pixels
    for progress in run.method.denoise(problem, run.settings):
        if (found := progress.metrics.get("sigma")) is not None:
            # The metric, the note and the parameter all use the picture's own units.
            progress = replace(progress, metrics={"sigma": found * span})
            if sigma is None:
                sigma, unit = found, f"where white is {white(picture):g}"
                step = replace(step, note=f"Estimated the noise at σ = {found * span:.3g}, {unit}.")
        step = step.after(progress)
        if progress.pixels is not None:
            (cleaner,) = channels.decode(denoised := progress.pixels)
            if has_alpha(picture):
                cleaner = np.concatenate([cleaner, picture[..., -1:]], axis=2)
            if gaps is not None:
                cleaner[gaps] = original[gaps]
            step = replace(step, base=(cleaner, *others))
        yield step
    if picture.dtype.kind == "u" and np.square(denoised - pixels).mean() * span**2 < _ROUNDING:
        yield replace(step, base=run.inputs.maps, note=f"{step.note} {_TOO_FAINT}".strip())


def _keywords(values: Mapping[str, Value]) -> dict[str, Value]:
    """A recipe asks for an estimate with sigma 0, and the public function with no sigma."""
    return {name: value for name, value in values.items() if name != "sigma" or value}


TASK = Task(
    name="denoise",
    label="Denoise",
    icon="blur",
    hint="Takes out noise and keeps the texture.",
    ending="denoised",
    examples="""examples:
  texstudio denoise photo.jpg -o clean.png
  texstudio denoise photo.jpg --set sigma=12 -o clean.png""",
    takes=Takes.FRAMES,
    gives=Gives.TEXTURE,
    needs="denoise",
    good_for={"reciprocal": "White noise. Learns the texture from the noisy picture itself."},
    start=denoise,
    options=DenoiseOptions,
    function="denoise",
    keywords=_keywords,
)
