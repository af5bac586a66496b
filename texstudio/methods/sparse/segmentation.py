"""Labels each pixel with the exemplar that it looks most like."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import ndimage

from texstudio.limits import MAX_WHOLE_PICTURE_PIXELS
from texstudio.methods.sparse.dictionary import show
from texstudio.methods.sparse.labelling import Classifier, shorten_outlines
from texstudio.methods.sparse.learning import FEWEST_PATCHES, exemplar_scales, learn_model
from texstudio.methods.sparse.marginal import ChannelCoding
from texstudio.methods.sparse.responses import CellMeans, Responses, mirrored_crop, tiles
from texstudio.methods.sparse.sampler import PatchModel, SparseSample, lattice_shifts
from texstudio.methods.sparse.settings import SparseSettings
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pyramids import halve_any
from texstudio.numerics.regions import box_within, dilate, grow_box, patch_corners
from texstudio.numerics.spectra import planes
from texstudio.records.findings import Figure, Labels
from texstudio.records.problems import Problem, SegmentProblem
from texstudio.records.progress import LEARNING, LiveModel, Progress, Working

_MOST_CELLS = 256**2
_BLURS = (1.5, 1.0, 0.6)
"""Each round's pooling radius, in cells. It shrinks as the classifier adapts to the picture."""
_COLOUR_EMPHASIS = 8
"""Colour features get this weight, so that hundreds of noisy responses cannot outvote them."""
_HALO = 4
_TILE = 32
_TILES_PER_EXEMPLAR = 8
_CELLS_PER_EXEMPLAR = 800
_PUBLISHED_WINDOW = 64
_PUBLISHED_PASSES = 2
_LONGEST_FIGURE = 1024


def segment(problem: SegmentProblem, settings: SparseSettings) -> Iterator[Progress]:
    yield Progress(phase=LEARNING)
    by = _by_projection if settings.statistics == "marginal" else _by_responses
    yield from by(problem, settings)


@dataclass(frozen=True)
class _ExemplarTile:
    """The description of one tile with its margin, and which cells belong to the exemplar."""

    description: CellMeans
    cells: Mask


def _by_responses(problem: SegmentProblem, settings: SparseSettings) -> Iterator[Progress]:
    """Classify the atoms' responses, then retrain on the picture's most confident cells."""
    cell = 4
    while problem.source.size > _MOST_CELLS * cell**2:
        cell *= 2
    # Half-size atoms keep outlines sharp, and the coarser scales see the larger shapes.
    side = max(settings.patch_size // 2, 2)
    responses = yield from Responses.learn(
        problem.exemplars, cell, side, settings.atoms, settings.updates
    )
    yield Progress(finding=show(responses.atoms, side), phase="measuring responses")
    exemplars = []
    for exemplar in problem.exemplars:
        exemplars.append((yield from _describe_exemplar(responses, exemplar)))
    picture = yield from _describe_picture(responses, problem)
    emphasis = np.ones(picture.colours.shape[2] + picture.strengths.shape[2], np.float32)
    emphasis[: picture.colours.shape[2]] = _COLOUR_EMPHASIS
    shares = None
    report = partial(Progress, phase="classification", phase_total=len(_BLURS))
    yield report()
    for done, blur in enumerate(_BLURS, start=1):
        features = yield from _features(picture, blur)
        training = []
        for label, pieces in enumerate(exemplars):
            rows = np.concatenate([each.description.features(blur)[each.cells] for each in pieces])
            rows = problem.rng.permutation(rows)[:_CELLS_PER_EXEMPLAR]
            training.append((rows, np.full(len(rows), label), np.full(len(rows), 1 / len(rows))))
            yield Progress()
        if shares is not None:
            training.append(_confident_cells(features, shares, problem.rng))
        inputs, labels, importance = map(np.concatenate, zip(*training, strict=True))
        classifier = yield from Classifier.fit(inputs, labels, importance, emphasis, len(exemplars))
        probabilities = classifier.probabilities(features)
        shares = yield from shorten_outlines(probabilities, settings.smoothing)
        indices = yield from _label_pixels(shares, problem.source.shape, cell)
        found = Labels(indices, _log_losses(probabilities, indices.shape, cell))
        metrics = {"confidence": float(shares.max(axis=2).mean())}
        fraction = 0.4 + 0.6 * done / len(_BLURS)
        yield report(None, fraction, metrics, finding=found, phase_iteration=done)


def _log_losses(probabilities: Floats, shape: Sequence[int], cell: int) -> Floats | None:
    """Each class's error map, unless the picture is so large that the maps would fill memory."""
    if shape[0] * shape[1] > MAX_WHOLE_PICTURE_PIXELS:
        return None
    losses = -np.log(np.moveaxis(probabilities, 2, 0).clip(1e-6))
    return losses.repeat(cell, 1)[:, : shape[0]].repeat(cell, 2)[..., : shape[1]]


def _cells(mask: Mask, cell: int) -> Mask:
    for _ in range(cell.bit_length() - 1):
        mask = halve_any(mask)
    return mask


def _describe_exemplar(responses: Responses, exemplar: Problem) -> Working[list[_ExemplarTile]]:
    """Describe a few tiles spread over the exemplar, so that a large one costs no more."""
    cells = _cells(exemplar.source, responses.cell)
    boxes = [box for box in tiles(cells.shape, _TILE) if cells[box].any()]
    pieces = []
    for index in np.unique(np.linspace(0, len(boxes) - 1, _TILES_PER_EXEMPLAR).round().astype(int)):
        outer = grow_box(boxes[index], _HALO, cells.shape)
        own = np.zeros_like(cells[outer])
        own[box_within(boxes[index], outer)] = cells[boxes[index]]
        pieces.append(_ExemplarTile(responses.describe(exemplar.pixels, outer), own))
        yield Progress()
    return pieces


def _describe_picture(responses: Responses, problem: Problem) -> Working[CellMeans]:
    height, width = (-(-size // responses.cell) for size in problem.source.shape)
    count = 3 * sum(filters.shape[1] for filters in responses.filters)
    colours = np.empty((height, width, problem.pixels.shape[2]), np.float32)
    strengths = np.empty((height, width, count), np.float32)
    for box in tiles((height, width), _TILE):
        part = responses.describe(problem.pixels, box)
        colours[box], strengths[box] = part.colours, part.strengths
        yield Progress(fraction=0.4 * box[0].start / height)
    return CellMeans(colours, strengths)


def _features(picture: CellMeans, blur: float) -> Working[Floats]:
    height, width, count = picture.strengths.shape
    features = np.empty((height, width, picture.colours.shape[2] + count), np.float32)
    for box in tiles((height, width), 2 * _TILE):
        outer = grow_box(box, _HALO, (height, width))
        part = CellMeans(picture.colours[outer], picture.strengths[outer])
        features[box] = part.features(blur)[box_within(box, outer)]
        yield Progress()
    return features


def _confident_cells(
    features: Floats, shares: Floats, rng: np.random.Generator
) -> tuple[Floats, Ints, Floats]:
    """Training rows from cells well inside their segments, weighted like the exemplars."""
    labels = shares.argmax(axis=2)
    inside = ndimage.minimum_filter(labels, 5) == ndimage.maximum_filter(labels, 5)
    classes = shares.shape[2]
    at = tuple(rng.permutation(np.argwhere(inside))[: _CELLS_PER_EXEMPLAR * classes].T)
    # No class may gain more weight than its exemplar has, or a large segment would grow on.
    counts = np.bincount(labels[at], minlength=classes)
    return features[at], labels[at], 1 / np.maximum(counts, _CELLS_PER_EXEMPLAR // 2)[labels[at]]


def _label_pixels(shares: Floats, shape: Sequence[int], cell: int) -> Working[Ints]:
    """The class with the largest share at each pixel, by linear interpolation between cells."""
    indices = np.zeros(shape, np.min_scalar_type(shares.shape[2] - 1))
    largest = np.zeros(shape, np.float32)
    for index, plane in enumerate(planes(shares)):
        share = cv2.resize(plane, None, fx=cell, fy=cell)[: shape[0], : shape[1]]
        indices[share > largest] = index
        np.maximum(largest, share, out=largest)
        yield Progress()
    return indices


def _by_projection(problem: SegmentProblem, settings: SparseSettings) -> Iterator[Progress]:
    """Project the picture on each exemplar's model, and choose the one that changes it least."""
    colours = [some_colours(each.pixels, each.source) for each in (problem, *problem.exemplars)]
    coding = ChannelCoding.fit(np.concatenate(colours))
    models = []
    for exemplar in problem.exemplars:
        source = _wide_enough(exemplar.source, settings.patch_size)
        (scale,) = yield from exemplar_scales(coding.split(exemplar.pixels), source, settings, 1)
        models.append((yield from learn_model(scale, settings, None)))
    errors = np.empty((len(models), *problem.source.shape), np.float32)
    stride = -(-max(problem.source.shape) // _LONGEST_FIGURE)
    shown = np.empty((len(models), *problem.pixels[::stride, ::stride].shape), np.float32)
    yield Progress(phase="projection", phase_total=len(models))
    for done, model in enumerate(models, start=1):
        projected = yield from _project(problem, model, coding)
        shown[done - 1] = projected[::stride, ::stride]
        squares = np.square(projected - problem.pixels).sum(axis=2)
        errors[done - 1] = ndimage.gaussian_filter(squares, settings.smoothing)
        indices = errors[:done].argmin(axis=0).astype(np.min_scalar_type(len(models) - 1))
        yield Progress(
            fraction=done / len(models),
            finding=Labels(indices, errors if done == len(models) else None),
            phase="projection",
            phase_iteration=done,
            phase_total=len(models),
            live=LiveModel(_projections, shown[:done]),
        )


def _projections(pictures: Floats) -> tuple[Figure, ...]:
    caption = "The picture projected on this texture's model. Where they match it changes least."
    return tuple(
        Figure(f"Projected on texture {number}", caption, "colours", picture)
        for number, picture in enumerate(pictures, start=1)
    )


def _project(problem: Problem, model: PatchModel, coding: ChannelCoding) -> Working[Floats]:
    """Impose the model's moments on the picture, window by window.

    Over a whole patchwork, the one part that has a texture's atoms would be made to carry all
    their variance, and would move the most.
    """
    projected = np.empty_like(problem.pixels)
    margin = max(model.side // 2, 1)
    for box in tiles(problem.source.shape, _PUBLISHED_WINDOW):
        pixels = mirrored_crop(problem.pixels, box, margin)
        sample = SparseSample.start(coding.split(pixels), np.ones(pixels.shape[:2], bool))
        for shift in lattice_shifts(model, _PUBLISHED_PASSES, problem.rng):
            yield from sample.project(model, shift, problem.rng)
        projected[box] = coding.join(sample.pixels)[margin:-margin, margin:-margin]
        yield Progress()
    return projected


def _wide_enough(source: Mask, side: int) -> Mask:
    """Grow a scribble that is too thin to hold patches, so that it holds those centred on it."""
    is_thin = patch_corners(source, side).sum() < FEWEST_PATCHES
    return dilate(source, side // 2) if is_thin else source
