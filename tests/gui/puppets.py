"""Methods whose pace and outcome a test controls. They fill with plain grey levels."""

import threading
from dataclasses import dataclass

import numpy as np

from texstudio.methods.contract import AS_PUBLISHED, Method
from texstudio.methods.parameters import Settings, parameter
from texstudio.records.findings import Atoms, Choice, Figure, Labels, Model, RankCurve, Texton
from texstudio.records.progress import GIBBS, Progress


@dataclass(frozen=True)
class PuppetSettings(Settings):
    level: float = parameter(0.5, "Level", "The last step's grey.", (0, 1))
    steps: int = parameter(4, "Steps", "How many.", (1, 1000), logarithmic=True)
    noisy: bool = parameter(False, "Noisy", "Lets the seed matter.")
    ending: str = parameter(
        "well", "Ending", "How it ends.", choices=("well", "badly"), advanced=True
    )


class Gate:
    """Lets steps through one by one once it is shut."""

    def __init__(self):
        self._passes = None
        self.lessons = 0

    def shut(self):
        self._passes = threading.Semaphore(0)

    def let_through(self, steps=1):
        self._passes.release(steps)

    def open(self):
        passes, self._passes = self._passes, None
        if passes:
            passes.release(100)

    def wait(self):
        if passes := self._passes:
            passes.acquire()


def puppets(gate):
    def learn():
        gate.lessons += 1
        yield from ()

    def draw(problem, settings, shape):
        yield from problem.learned("puppet", learn)
        channels = problem.pixels.shape[2]
        for step in range(1, settings.steps + 1):
            gate.wait()
            share = step / settings.steps
            values = np.full((*shape, channels), settings.level * share, np.float32)
            values += settings.noisy * problem.rng.random(values.shape, np.float32) / 4
            atoms = Atoms(np.full((5, 4, 4, channels), share, np.float32))
            count = {"phase": GIBBS, "phase_iteration": step, "phase_total": settings.steps}
            yield Progress(values, share, {"residual": 1 / step}, finding=atoms, **count)
        if settings.ending == "badly":
            raise RuntimeError("the puppet fell")

    def inpaint(problem, settings):
        return draw(problem, settings, (problem.hole.sum(),))

    def choose(problem, settings):
        yield Progress(note="Puppet: <b>it suits</b>.", finding=Choice("puppet", {"level": 0.25}))
        yield Progress(np.full_like(problem.pixels[problem.hole], 0.25), 1.0)

    def texton(problem, settings):
        curve = RankCurve(np.arange(1, 9), np.arange(8.0))
        found = Texton((8, 16), (8.0, 16.0), (True, True), problem.pixels[:8, :16], (curve, curve))
        yield Progress(None, 1.0, note="It repeats.", finding=found)

    def segment(problem, settings):
        height, width = problem.source.shape
        halves = np.broadcast_to(np.arange(width) >= width // 2, (height, width))
        yield Progress(None, 1.0, finding=Labels(halves.astype(int)))

    def describe(problem, settings):
        mean = problem.pixels[problem.source].mean(axis=0)
        figures = (
            Figure("Mean", "The source's colour.", "picture", mean[None, None]),
            Figure("Levels", "Each step's grey.", "curves", np.linspace(0, settings.level, 5)),
        )
        arrays = {"mean": mean, "level": np.array(settings.level)}
        yield Progress(fraction=1.0, finding=Model(arrays, figures))

    def uncertainty(problem, settings):
        """It grows down the hole, from 0 to a tenth of the level."""
        rows = np.nonzero(problem.hole)[0]
        shares = (rows - rows.min()) / max(np.ptp(rows), 1)
        yield Progress(np.outer(shares, [settings.level / 10] * problem.pixels.shape[2]), 1.0)

    puppet = Method(
        name="puppet",
        label="Puppet",
        good_for="Tests.",
        settings=PuppetSettings,
        presets={AS_PUBLISHED: {"level": 1.0, "steps": 2}},
        inpaint=inpaint,
        synthesize=lambda problem, settings: draw(problem, settings, problem.shape),
        denoise=lambda problem, settings: draw(problem, settings, problem.source.shape),
        texton=texton,
        segment=segment,
        learn=describe,
        learns_from_frames=True,
        uncertainty=uncertainty,
    )
    chooser = Method(
        name="chooser", label="Chooser", good_for="Choosing.", settings=Settings, inpaint=choose
    )
    return {method.name: method for method in (puppet, chooser)}
