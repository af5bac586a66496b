"""Learns a method's model of a texture, for the user to look at and take away."""

from collections.abc import Iterator

from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.fill.sample import cut_sample
from texstudio.records.progress import LEARNING, Progress
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task


def learn(run: Run) -> Steps:
    """Steps show the picture unchanged. The model is the last one's finding."""
    problem, _ = cut_sample(run)
    if not problem.pixels.size:
        raise InputError("The picture is one flat colour, with no texture to learn. Use another.")
    assert run.method.learn
    return _steps(Step(run.inputs.maps, phase=LEARNING), run.method.learn(problem, run.settings))


def _steps(step: Step, iterations: Iterator[Progress]) -> Steps:
    for progress in iterations:
        step = step.after(progress)
        yield step


TASK = Task(
    name="learn",
    label="Model",
    icon="chart-bell-curve",
    hint="Shows what the method learns from this texture.",
    ending="model",
    examples="""examples:
  texstudio learn photo.jpg --method gaussian -o model.npz
  texstudio learn photo.jpg --method sparse --preset as-published --mask mask.png -o atoms.npz""",
    takes=Takes.EXCLUSION | Takes.SOURCE | Takes.FRAMES | Takes.SEED,
    gives=Gives.MODEL,
    is_view=True,
    needs="learn",
    start=learn,
    function="learn",
)
