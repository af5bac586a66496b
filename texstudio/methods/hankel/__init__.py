"""Sznaier and Camps, "A Hankel Operator Approach to Texture Modelling and Inpainting"."""

from collections.abc import Iterator

from texstudio.methods.contract import AS_PUBLISHED, Method, Problem, Progress
from texstudio.methods.hankel.inpainting import inpaint
from texstudio.methods.hankel.periods import find_periods, principal_plane
from texstudio.methods.hankel.settings import HankelSettings
from texstudio.methods.hankel.synthesis import synthesize
from texstudio.methods.hankel.texton import MeanTile, Ranks, describe
from texstudio.records.findings import Texton


def texton(problem: Problem, settings: HankelSettings) -> Iterator[Progress]:
    """Find the period of least rank on each axis, and average the picture over it."""
    pixels, source = problem.pixels, problem.source
    plane = principal_plane(pixels, source)
    rows = yield from Ranks.measure(plane, source, settings.noise)
    yield Progress(fraction=0.25)
    columns = yield from Ranks.measure(plane.T, source.T, settings.noise)
    yield Progress(fraction=0.5)
    if settings.model == "rows":
        down, across = rows.period(), columns.period()
    else:
        down, across = yield from problem.learned("hankel", lambda: find_periods(pixels, source))
        if not settings.noise:
            rows, columns = rows.clearest(down), columns.clearest(across)
    tile = yield from MeanTile.fold(pixels, source, (down.length, across.length))
    finding = Texton(
        period=(round(down.length), round(across.length)),
        exact_period=(float(down.length), float(across.length)),
        repeats=(down.repeats, across.repeats),
        tile=tile.whole,
        rank_curves=(rows.curve, columns.curve),
    )
    yield Progress(fraction=1.0, note=describe((down, across)), finding=finding)


METHOD = Method(
    name="hankel",
    label="Hankel",
    good_for="Repeating patterns: bricks, tiles, weaves, wallpaper.",
    settings=HankelSettings,
    presets={AS_PUBLISHED: {"model": "rows", "grain": 0.0, "rounds": 16}},
    context=160,
    inpaint=inpaint,
    synthesize=synthesize,
    texton=texton,
)
