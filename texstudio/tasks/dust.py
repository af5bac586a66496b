"""Finds the dust on a scan, and fills it if asked to."""

from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from texstudio.analysis.validity import bridged, no_data, valid
from texstudio.fill.run import Run
from texstudio.methods.dust.infrared import looks_infrared
from texstudio.methods.parameters import Settings, parameter
from texstudio.records.checks import check_finite
from texstudio.records.findings import Dust
from texstudio.records.picture import Picture, has_transparency, infrared, white
from texstudio.records.problems import DustProblem
from texstudio.records.step import Step, Steps
from texstudio.tasks import inpaint
from texstudio.tasks.contract import Gives, Shorthand, Task

_SHARE_OF_WORK_TO_FIND = 0.7


@dataclass(frozen=True)
class DustOptions(Settings):
    clean: bool = parameter(
        False,
        "Fill the dust at once",
        "Fill the dust, and give the cleaned scan instead of the mask.",
        advanced=True,
    )


def dust(run: Run) -> Steps:
    """The last step has the mask as its finding, or with ``clean`` shows the cleaned scan."""
    check_finite(run.inputs.maps[:1], hole=no_data(run.inputs.pictures()[:1]))
    return _cleaned(run) if DustOptions.pick(run.values).clean else _found(run)


def _found(run: Run) -> Steps:
    scan = run.inputs.pictures()[0]
    picture, has_infrared = bridged(scan), _has_infrared(scan)
    problem = DustProblem(
        pixels=np.atleast_3d(picture),
        source=np.ones(picture.shape[:2], bool) if has_infrared else valid([scan]),
        has_infrared=has_infrared,
        rng=run.rng(),
        models=run.models,
    )
    assert run.method.dust
    step = Step(run.inputs.maps)
    for progress in run.method.dust(problem, run.settings):
        step = step.after(progress)
        yield step


def _has_infrared(scan: Picture) -> bool:
    """A bare array does not say what its last channel holds, but alpha is mostly fully opaque."""
    if not has_transparency(scan):
        return (plane := infrared(scan)) is not None and looks_infrared(plane)
    last = scan.pixels[..., -1]
    return np.mean(last[::4, ::4] == white(last)) < 0.5 and looks_infrared(last)


def _cleaned(run: Run) -> Steps:
    for found in _found(run):
        yield replace(found, finding=None, fraction=_SHARE_OF_WORK_TO_FIND * found.fraction)
    assert isinstance(found.finding, Dust)
    inputs = replace(run.inputs, mask=found.finding.mask, source=None)
    fill = replace(run, inputs=inputs, method=inpaint.TASK.method(), values={})
    with closing(inpaint.TASK.start(fill)) as steps:
        for step in steps:
            fraction = float(np.interp(step.fraction, (0, 1), (_SHARE_OF_WORK_TO_FIND, 1)))
            yield replace(step, note=found.note, fraction=fraction)


TASK = Task(
    name="dust",
    label="Find dust",
    icon="shimmer",
    hint="Marks the specks, hairs and scratches on a scan. Correct the mask, then fill it.",
    ending="dust",
    examples="""examples:
  texstudio dust photo.jpg -o dust.png
  texstudio dust photo.jpg --clean --set sensitivity=0.7 -o clean.png
  texstudio dust frames --clean -o cleaned""",
    gives=Gives.MASK,
    needs="dust",
    start=dust,
    options=DustOptions,
    shorthands=(
        Shorthand("--clean", "", "write the cleaned scan, not the mask", lambda _: {"clean": True}),
    ),
    function="find_dust",
)
