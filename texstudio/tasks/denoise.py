"""Takes white noise out of a picture."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.files.picture import has_alpha
from texstudio.methods.contract import DenoiseProblem
from texstudio.methods.parameters import Settings, parameter
from texstudio.tasks.channels import Channels
from texstudio.tasks.checks import check_finite
from texstudio.tasks.job import Job, Steps
from texstudio.tasks.step import Step


@dataclass(frozen=True)
class DenoiseOptions(Settings):
    sigma: float = parameter(
        0.0,
        "Noise",
        "The noise's standard deviation, in the picture's own units. 0 estimates it.",
        (0, 65535),
        logarithmic=True,
    )


def denoise(job: Job) -> Steps:
    """Only the first map's colour is denoised: its noise says nothing of alpha or other maps."""
    check_finite(job.inputs.maps[:1])
    return _denoised(job)


def _denoised(job: Job) -> Steps:
    picture, *others = job.inputs.maps
    colour = picture[..., :-1] if has_alpha(picture) else picture
    everywhere = np.ones(picture.shape[:2], bool)
    channels, pixels = Channels.encode([colour], everywhere, everywhere)
    if not pixels.size:
        yield Step(job.inputs.maps, fraction=1.0, note="The picture is one colour, with no noise.")
        return
    span = channels.scales[0].span
    sigma = DenoiseOptions.pick(job.values).sigma / span or None
    problem = DenoiseProblem(
        pixels=pixels, source=everywhere, sigma=sigma, rng=job.rng(), models=job.models
    )
    assert job.method.denoise
    step = Step(job.inputs.maps)
    for progress in job.method.denoise(problem, job.settings):
        step = step.after(progress)
        if sigma is None and (sigma := progress.metrics.get("sigma")) is not None:
            step = replace(step, note=f"Estimated the noise at {sigma * span:.3g}.")
        if progress.pixels is not None:
            (cleaner,) = channels.decode(progress.pixels)
            if has_alpha(picture):
                cleaner = np.concatenate([cleaner, picture[..., -1:]], axis=2)
            step = replace(step, base=(cleaner, *others))
        yield step
