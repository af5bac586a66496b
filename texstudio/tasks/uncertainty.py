"""Maps how unsure a probabilistic fill is of each pixel."""

from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.fill.holes import Group
from texstudio.fill.problems import check_hole, groups_for, pose_problem
from texstudio.fill.run import Run
from texstudio.numerics.arrays import Mask
from texstudio.records.picture import white
from texstudio.records.step import Change, Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task


def uncertainty(run: Run) -> Steps:
    """Steps hold the posterior's standard deviation, where white is 1. Known pixels are 0."""
    mask = run.inputs.mask
    if mask is None or not mask.any():
        raise InputError("The mask is empty, so nothing is uncertain. Mark a hole first.")
    check_hole(run.inputs)
    run = replace(run, inputs=replace(run.inputs, maps=run.inputs.maps[:1]))
    return _deviations(run, mask, groups_for(run, mask))


def _deviations(run: Run, mask: Mask, groups: list[Group]) -> Steps:
    (picture,) = run.inputs.maps
    step = Step((np.zeros(picture.shape, np.float32),))
    assert run.method.uncertainty
    for index, group in enumerate(groups):
        problem, channels, _ = pose_problem(run, mask, group, index)
        earlier, kept = step.changes, group.kept[group.hole]
        if not problem.pixels.size:  # One flat colour leaves no doubt.
            continue
        for progress in run.method.uncertainty(problem, run.settings):
            step = step.after(replace(progress, fraction=(index + progress.fraction) / len(groups)))
            if progress.pixels is not None:
                values = channels.decode_spread(progress.pixels[kept]) / np.float32(white(picture))
                step = replace(step, changes=(*earlier, Change(*group.kept_places, (values,))))
            yield step
    largest = max((float(change.values[0].max()) for change in step.changes), default=0)
    note = f"The fill's standard deviation reaches {largest:.1%} of white."
    yield replace(step, fraction=1.0, note=note)


TASK = Task(
    name="uncertainty",
    label="Uncertainty",
    icon="blur-radial",
    hint="Shows how much the fill may differ from one seed to another, at each pixel.",
    ending="uncertainty",
    examples="""examples:
  texstudio uncertainty photo.jpg --mask mask.png --method gaussian -o deviation.tif""",
    takes=Takes.HOLE | Takes.SOURCE | Takes.SEED,
    gives=Gives.MAP,
    is_view=True,
    needs="uncertainty",
    start=uncertainty,
    function="uncertainty",
)
