"""Takes white noise out of a picture."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.methods.contract import DenoiseProblem, Progress
from texstudio.methods.parameters import Settings, parameter
from texstudio.tasks.channels import Channels
from texstudio.tasks.checks import check_finite
from texstudio.tasks.job import Job, Steps
from texstudio.tasks.whole import stream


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
    """Only the first map is denoised: the noise of one says nothing about the others'."""
    picture, *others = job.inputs.maps
    check_finite([picture])
    everywhere = np.ones(picture.shape[:2], bool)
    channels, pixels = Channels.encode([picture], everywhere, everywhere)
    sigma = DenoiseOptions.pick(job.values).sigma / channels.scales[0].span
    problem = DenoiseProblem(
        pixels=pixels, source=everywhere, sigma=sigma or None, rng=job.rng(), models=job.models
    )
    assert job.method.denoise
    iterations = job.method.denoise(problem, job.settings) if pixels.size else [Progress(None, 1.0)]
    for step in stream(iterations, channels, (picture,), picture.shape[:2]):
        yield replace(step, base=(*step.base, *others))
