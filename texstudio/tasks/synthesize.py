"""Makes more of a texture."""

from dataclasses import dataclass, replace
from itertools import cycle, islice

import numpy as np

from texstudio.analysis.periods import find_periods
from texstudio.errors import InputError
from texstudio.fill.filling import fill_holes
from texstudio.fill.geometry.square_on import square_on
from texstudio.fill.run import Run
from texstudio.fill.sample import cut_sample
from texstudio.fill.whole import periods_of, stream, while_showing
from texstudio.limits import check_size
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Shape
from texstudio.records.inputs import Inputs
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import Progress
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task
from texstudio.tasks.resize import SIZE, side_parameter, size_as

MAX_SYNTHESIS_PIXELS = 8192**2
NOT_TURNED = "It is not turned or flipped, which would put its pattern out of step."
GOOD_FOR_SYNTHESIS = {
    "auto": "Any texture. Examines the sample and picks the method that suits it.",
    "exemplar": "Textures with shapes and structure. Weaves patches of the sample together.",
    "autoregressive": "Fine, even grain.",
    "reciprocal": "Streaked textures: wood, water, brushed metal.",
}
_USUAL_SIDE = 1024
_SMALLEST_VARIATION = 64
_SHARED_RIM = 10
"""The rim is wide enough for shapes to cross it, and too narrow to be seen to repeat."""
_SEED_STRIDE = 2**32


@dataclass(frozen=True)
class SynthesisOptions(Settings):
    width: int = side_parameter("Width", "The new picture's width, in pixels.", _USUAL_SIDE)
    height: int = side_parameter("Height", "The new picture's height, in pixels.", _USUAL_SIDE)
    turn: bool = parameter(
        False, "Turn", "Also uses the sample's quarter turns. It suits ground that is lit evenly."
    )
    flip: bool = parameter(
        False, "Flip", "Also uses the sample's mirror images, which keep the direction of a grain."
    )
    rare: float = parameter(
        1.0,
        "Rare features",
        "How often patches may repeat what stands out, such as one white stone. "
        "1 is its share of the sample, and 0 leaves it out.",
        (0, 1),
    )
    variations: int = parameter(
        1,
        "Variations",
        "Makes this many tiles that all join each other. They are shown in a row, and saved apart.",
        (1, 16),
    )


def synthesize(run: Run) -> Steps:
    options = SynthesisOptions.pick(run.values)
    shape = (options.height, options.width)
    if options.height * options.width > MAX_SYNTHESIS_PIXELS:
        raise InputError(
            f"{options.width}×{options.height} is too large to synthesize: the limit is as many "
            "pixels as 8192×8192. The result tiles, so make a smaller one and repeat it."
        )
    if options.variations == 1:
        return synthesized(run, shape)
    check_size(options.height, options.width * options.variations, "The row of variations")
    if min(shape) < _SMALLEST_VARIATION:
        raise InputError(
            f"{options.width}×{options.height} leaves variations no room to differ. "
            f"Make them at least {_SMALLEST_VARIATION}×{_SMALLEST_VARIATION}."
        )
    return _variations(run, shape, options.variations)


def synthesized(run: Run, shape: Shape) -> Steps:
    """Make one tile of ``shape`` from the run's sample."""
    options, (sample, channels), note = SynthesisOptions.pick(run.values), cut_sample(run), ""
    if sample.pixels.size and (options.turn or options.flip):
        work = sample.learned("hankel", lambda: find_periods(sample.pixels, sample.source))
        if any(each.repeats for each in (yield from while_showing(Step(run.inputs.maps), work))):
            note = NOT_TURNED
        else:
            sample, channels = cut_sample(run, turn=options.turn, flip=options.flip)
    problem = SynthesisProblem(**vars(sample), shape=shape, rare=options.rare)
    assert run.method.synthesize
    flat = [Progress(sample.pixels[:1, :1], 1.0)]
    iterations = run.method.synthesize(problem, run.settings) if sample.pixels.size else flat
    for step in stream(iterations, channels, run.inputs.maps, shape):
        yield replace(step, note=f"{step.note} {note}".strip())


def _variations(run: Run, shape: Shape, count: int) -> Steps:
    """Give each new tile the first one's rim, and fill the ring between that and its middle."""
    edges = [np.minimum(np.arange(size), np.arange(size)[::-1]) for size in shape]
    depth, rim = np.minimum.outer(*edges), min(_SHARED_RIM, min(shape) // 16)
    in_ring, shown = (depth >= rim) & (depth < 4 * rim), Step(run.inputs.maps)
    tiles: list[tuple[Array, ...]] = []
    for number in range(count):
        own = replace(run, seed=run.seed + number * _SEED_STRIDE)
        shown = replace(shown, phase=f"making variation {number + 1}")
        for step in synthesized(own, shape):
            yield replace(shown, fraction=0.99 * (number + step.fraction) / count)
        shown = replace(shown, note=step.note, fraction=0.99 * (number + 1) / count)
        if tiles:
            maps = step.maps
            for pixels, first in zip(maps, tiles[0], strict=True):
                pixels[depth < rim] = first[depth < rim]
            ring = Inputs(maps, in_ring, plane=None, metadata=run.inputs.metadata)
            down, across = (each.length * each.repeats for each in (yield from periods_of(ring)))
            for step in fill_holes(replace(own, inputs=ring, periods=(down, across))):  # noqa: B007
                yield shown
        tiles.append(step.maps)
        # Copies stand in for the tiles to come, so that a run that is stopped can be exported.
        row = zip(*islice(cycle(tiles), count), strict=True)
        shown = replace(shown, base=tuple(map(np.hstack, row)))
    yield replace(shown, fraction=1.0)


TASK = Task(
    name="synthesize",
    label="Synthesize",
    icon="texture-box",
    hint="Makes more of this texture, or of the part that you paint.",
    ending="synthesized",
    examples="""examples:
  texstudio synthesize photo.jpg --size 512x256 -o texture.png
  texstudio synthesize photo.jpg --size 512x256 --source source.png -o texture.png
  texstudio synthesize photo.jpg --size 128x128 --set turn=true --set variations=3 -o floor.png""",
    takes=Takes.EXCLUSION | Takes.FRAMES | Takes.SOURCE | Takes.MAPS | Takes.SEED | Takes.PLANE,
    gives=Gives.TEXTURE,
    needs="synthesize",
    good_for=GOOD_FOR_SYNTHESIS,
    start=square_on(synthesize),
    options=SynthesisOptions,
    shorthands=(SIZE,),
    function="synthesize",
    keywords=lambda values: size_as("shape", values, _USUAL_SIDE),
)
