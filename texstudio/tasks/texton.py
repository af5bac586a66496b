"""Finds the tile that a picture repeats."""

from dataclasses import replace

import numpy as np

from texstudio.analysis.periods import LARGEST_SEARCH
from texstudio.analysis.validity import no_data, some_valid
from texstudio.fill.channels import Channels
from texstudio.fill.context import check_source
from texstudio.fill.geometry.square_on import square_on
from texstudio.fill.run import Run
from texstudio.numerics.regions import bounding_box
from texstudio.records.checks import check_finite
from texstudio.records.findings import RankCurve, Texton
from texstudio.records.problems import Problem
from texstudio.records.progress import Progress
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task


def texton(run: Run) -> Steps:
    """Steps show the picture unchanged. The tile is in their finding."""
    picture, region = run.inputs.maps[0], run.inputs.source
    if region is not None:
        check_source(region)
        box = bounding_box(region)
        picture, region = picture[box], region[box][:LARGEST_SEARCH, :LARGEST_SEARCH]
    picture = picture[:LARGEST_SEARCH, :LARGEST_SEARCH]
    check_finite([picture], used=region, hole=no_data(run.inputs.pictures([picture])))
    source = some_valid(run.inputs.pictures([picture]))
    if region is not None:
        check_source(source := source & region)
    channels, pixels = Channels.encode([picture], source, source)
    problem = Problem(pixels=pixels, source=source, rng=run.rng(), models=run.models)
    assert run.method.texton
    if pixels.size:
        iterations = run.method.texton(problem, run.settings)
    else:
        curve = RankCurve(np.array([1]), np.array([1.0]))
        flat = Texton((1, 1), (1.0, 1.0), (True, True), pixels[:1, :1], (curve, curve))
        iterations = iter(
            [Progress(None, 1.0, note="The picture is one flat colour.", finding=flat)]
        )
    step = Step(run.inputs.maps)
    for progress in iterations:
        if isinstance(progress.finding, Texton):
            (tile,) = channels.decode(progress.finding.tile)
            progress = replace(progress, finding=replace(progress.finding, tile=tile))
        step = step.after(progress)
        yield step


TASK = Task(
    name="texton",
    label="Find repeat",
    icon="grid",
    hint="Finds the tile that a pattern repeats, in the picture or in the part that you paint.",
    ending="tile",
    examples="""examples:
  texstudio texton photo.jpg -o repeat.png""",
    takes=Takes.SOURCE | Takes.PLANE,
    gives=Gives.TILE,
    needs="texton",
    good_for={"hankel": "Regular patterns. Finds the period from the rank of a Hankel matrix."},
    start=square_on(texton),
    function="find_texton",
)
