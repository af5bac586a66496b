"""Synthesis and inpainting: projections on a model of each scale, from coarse to fine."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from texstudio.methods.linear.noise import Noise
from texstudio.methods.sparse.learning import MultiscaleModel, learn_texture
from texstudio.methods.sparse.sampler import SparseSample, lattice_shifts
from texstudio.methods.sparse.settings import SparseSettings
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.colour import match_histogram, some_colours
from texstudio.numerics.pyramids import halve, halve_any, smooth_fill
from texstudio.numerics.regions import bounding_box, dilate, thickness
from texstudio.numerics.spectra import fold, interleaved, restore, soft_window, spot, transform
from texstudio.records.problems import FillProblem, SynthesisProblem
from texstudio.records.progress import LEARNING, Progress, Working

_PREVIEW = 768
_ENOUGH_FOR_A_HISTOGRAM = 64


def _draw(
    texture: MultiscaleModel,
    start: Floats,
    masks: Sequence[Mask],
    settings: SparseSettings,
    noise: Noise,
    constrain: Callable[[SparseSample, int], None],
    render: Callable[[Floats, int], Floats | None],
) -> Working[Floats]:
    """Project ``start`` at each scale, coarse to fine, calling ``constrain`` as each begins."""
    coarsest = len(texture.models) - 1
    sample = SparseSample.start(start, masks[coarsest])
    for level, model in reversed(list(enumerate(texture.models))):
        passes = settings.iterations
        if level < coarsest:
            coarser, source = texture.models[level + 1], texture.scales[level].source
            sample = yield from sample.enlarge(masks[level], coarser, model, source)
            if settings.whole_parts and not texture.coding:
                passes = -(-passes // 2)  # The parts are placed, and only need their detail.
        constrain(sample, level)
        phase = f"projection at 1/{2**level} scale" if level else "projection"
        report = partial(Progress, phase=phase, phase_total=passes)
        yield report()
        shifts = lattice_shifts(model, passes, noise.stream("shifts", level).generator())
        for done, shift in enumerate(shifts, start=1):
            rng = noise.stream("nudges", level, done).generator()
            # Parts are kept only once the atoms have had time to shape some.
            whole_parts = settings.whole_parts and (level < coarsest or done > 0.75 * passes)
            change = yield from sample.project(model, shift, rng, whole_parts=whole_parts)
            fraction = 0.33**level * (0.33 + 0.66 * done / passes)
            pixels = render(sample.pixels, level)
            yield report(pixels, fraction, {"change": change}, phase_iteration=done)
    return sample.pixels


def synthesize(problem: SynthesisProblem, settings: SparseSettings) -> Iterator[Progress]:
    """Start from noise, and project it on shifted lattices until it has the exemplar's codes."""
    fitting = max(min(problem.shape) // settings.patch_size, 1).bit_length()
    texture = yield from learn_texture(problem, settings, min(settings.scales, fitting))
    shapes = [
        tuple(-(-size >> level) for size in problem.shape) for level in range(settings.scales)
    ]
    coarse = texture.scales[-1]
    colours = some_colours(coarse.pixels, coarse.source)
    noise, coarsest = Noise.of(problem), len(texture.scales) - 1
    shape = shapes[coarsest][0], shapes[coarsest][1]
    if texture.coding:
        start = _white_noise(colours, shape, coarsest, noise)
    else:
        grain = spot(coarse.pixels - colours.mean(axis=0), soft_window(coarse.source))
        white = transform(_coarse_field(noise, shape, coarsest), shape)
        spectrum = transform(fold(grain, shape), shape) * white
        start = colours.mean(axis=0) + interleaved(restore(spectrum, shape))

    def keep_contrast(sample: SparseSample, level: int) -> None:
        scale = texture.scales[level]
        if not texture.coding and level and sample.free.size > _ENOUGH_FOR_A_HISTOGRAM:
            sample.pixels[:] = match_histogram(
                sample.pixels, some_colours(scale.pixels, scale.source)
            )

    def preview(pixels: Floats, level: int) -> Floats:
        stride = -(-max(pixels.shape[:2]) // _PREVIEW)
        return texture.join(pixels[::stride, ::stride].copy())

    masks = [np.ones(shape, bool) for shape in shapes]
    pixels = yield from _draw(texture, start, masks, settings, noise, keep_contrast, preview)
    yield Progress(texture.join(pixels), 1.0)


def inpaint(problem: FillProblem, settings: SparseSettings) -> Iterator[Progress]:
    """Synthesize inside the hole, with a model learned from the patches nearest to it."""
    fitting = max(thickness(problem.hole) // settings.patch_size, 1).bit_length()
    most = min(settings.scales, fitting) if settings.statistics == "joint" else 1
    margin = settings.patch_size << (most - 1)
    pixels, known, hole = _with_margin(problem, margin)
    noise = Noise.of(problem).moved(*(side.start - margin for side in bounding_box(problem.hole)))
    colours = some_colours(problem.pixels, problem.source)
    rim = known & dilate(hole, 2)
    mean = (pixels[rim] if rim.any() else colours).mean(axis=0)
    yield Progress(np.tile(mean, (hole.sum(), 1)), phase=LEARNING)
    texture = yield from learn_texture(problem, settings, most, problem.hole)
    surroundings, masks = [texture.split(pixels)], [~known]
    for _ in texture.scales[1:]:
        surroundings.append(halve(surroundings[-1]))
        masks.append(halve_any(masks[-1]))
    if texture.coding or masks[-1].all():
        white = _white_noise(texture.split(colours), masks[-1].shape, len(masks) - 1, noise)
        start = np.where(masks[-1][..., None], white, surroundings[-1])
    else:
        start = smooth_fill(surroundings[-1], ~masks[-1])
    rows, columns = np.nonzero(hole)

    def impose_known(sample: SparseSample, level: int) -> None:
        np.copyto(sample.pixels, surroundings[level], where=~sample.free[..., None])

    def render(pixels: Floats, level: int) -> Floats:
        places = (rows >> level) * pixels.shape[1] + (columns >> level)
        return texture.join(pixels.reshape(-1, pixels.shape[2]).take(places, axis=0))

    yield from _draw(texture, start, masks, settings, noise, impose_known, render)
    yield Progress(fraction=1.0)


def _with_margin(problem: FillProblem, margin: int) -> tuple[Floats, Mask, Mask]:
    """Crop the pixels and masks round the hole, padding past the edges with unknown pixels."""
    inside, padding = [], []
    for side, size in zip(bounding_box(problem.hole), problem.hole.shape, strict=True):
        inside.append(slice(max(side.start - margin, 0), side.stop + margin))
        padding.append((max(margin - side.start, 0), max(side.stop + margin - size, 0)))
    return (
        np.pad(problem.pixels[*inside], [*padding, (0, 0)]),
        np.pad(problem.known[*inside], padding),
        np.pad(problem.hole[*inside], padding),
    )


def _white_noise(colours: Floats, shape: tuple[int, ...], level: int, noise: Noise) -> Floats:
    streams = (noise.stream("start", channel) for channel in range(colours.shape[1]))
    white = np.stack([_coarse_field(each, shape, level) for each in streams], axis=2)
    return colours.mean(axis=0) + colours.std(axis=0) * white


def _coarse_field(noise: Noise, shape: tuple[int, ...], level: int) -> Floats:
    """Average the picture's noise down to a coarser scale, so that all scales start alike."""
    field = noise.field((shape[0] << level, shape[1] << level))
    return field.reshape(shape[0], 2**level, shape[1], 2**level).mean(axis=(1, 3)) * 2**level
