"""Copies one piece of the picture into the hole, and kriges away its mismatch on the border.

Galerne and Leclaire's conditioning formula holds for any draw. Here the draw is the piece.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from texstudio.analysis.features import FeaturePyramid, Octave
from texstudio.methods.contract import Method
from texstudio.methods.exemplar.fill import layout_of_copies
from texstudio.methods.gaussian.kriging import Kriging, Stopping
from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.texture import Decomposition
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Box, Floats, Ints, Mask, Shape
from texstudio.numerics.pyramids import halve_any, local_mean
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    box_within,
    cut_out,
    dilate,
    grow_box,
    shift_box,
)
from texstudio.numerics.shifts import best_shifts, jittered, lands_on, polish
from texstudio.records.problems import FillProblem, SourceTooSmallError
from texstudio.records.progress import LEARNING, Progress, Working

_BORDER = 2
_LEARNING_MARGIN = 48
_FEWEST_PIXELS_TO_LEARN_FROM = 256
_SHADING_OCTAVES = 4
_STOPPING = Stopping(tolerance=0.004, iterations=12)
_CANDIDATES = 6
_LEAST_REACH = 96
_LARGEST_SEARCH = 520**2


@dataclass(frozen=True)
class Piece:
    """The pixels of one connected hole and its border, and the offset to copy them from."""

    points: Ints
    offset: Ints


def choose_pieces(
    pyramid: FeaturePyramid, area: Mask, ring: int, rng: np.random.Generator
) -> Iterator[Piece | None]:
    """Yield a piece for each connected part of ``area``, or None if the part fits nowhere."""
    labels, _ = ndimage.label(area, np.ones((3, 3)))
    for label, box in enumerate(ndimage.find_objects(labels), start=1):
        window = grow_box(box, max(_LEAST_REACH, 3 * max(box_shape(box))), area.shape)
        part = np.zeros(box_shape(window), bool)
        part[box_within(box, window)] = labels[box] == label
        if pyramid[0].source[window].sum() < 4 * part.sum():
            window, part = grow_box(box, max(area.shape), area.shape), labels == label
        offset = _best_offset(
            Octave(*(each[window] for each in vars(pyramid[0]).values())), part, ring, rng
        )
        yield None if offset is None else Piece(np.argwhere(part) + _corner(window), offset)


def _corner(box: Box) -> Ints:
    return np.array([box[0].start, box[1].start])


def _best_offset(finest: Octave, part: Mask, ring: int, rng: np.random.Generator) -> Ints | None:
    """Search by FFT at a coarse scale, then refine the best offsets at each finer scale."""
    scales, parts = [finest], [part]
    while parts[-1].size > _LARGEST_SEARCH:
        scales.append(scales[-1].halved())
        parts.append(halve_any(parts[-1]))
    coarse = scales[-1]
    # Polishing moves an offset, so a coarse search leaves it room.
    room = dilate(parts[-1], 2 * (len(scales) > 1))
    width = max(3, ring >> len(scales) - 1)
    shifts = best_shifts(
        coarse.features, coarse.known, coarse.source, room, width=width, cover=1, count=_CANDIDATES
    )
    rings = [
        np.argwhere(dilate(each, max(3, ring >> octave)) & scale.known)
        for octave, (scale, each) in enumerate(zip(scales, parts, strict=True))
    ]
    inside = np.argwhere(part)
    offsets, costs = [], []
    for offset, cost in zip(shifts.offsets, shifts.costs, strict=True):
        for scale, points in zip(scales[-2::-1], rings[-2::-1], strict=True):
            offset, cost = polish(scale.features, scale.source, points, 2 * offset)
        if np.isfinite(cost) and lands_on(finest.source, inside + offset).all():
            offsets.append(offset)
            costs.append(cost + _interior_penalty(finest, rings[0], inside + offset, cost))
    return offsets[jittered(np.array(costs), rng).argmin()] if offsets else None


def _interior_penalty(scale: Octave, ring: Ints, copied: Ints, cost: float) -> float:
    """Measure how much a piece's interior differs from the ring in colour and contrast.

    Judged by its ring alone, a flat piece would often win. The penalty never exceeds the ring's
    own ``cost``, or it would rule out an exact repeat that holds an edge.
    """
    around, within = (
        scale.features[*points[:: 1 + len(points) // 4000].T].astype(np.float32)
        for points in (ring, copied)
    )
    gaps = [around.mean(0) - within.mean(0), around.std(0) - within.std(0)]
    return min(float(np.square(gaps).sum()), cost)


@dataclass(frozen=True)
class GraftSettings(Settings):
    ring: int = parameter(
        8, "Match width", "Width in pixels of the ring round the hole that is matched.", (3, 64)
    )
    delta: float = parameter(
        0.06,
        "Regularization δ",
        "The mismatch allowed on the border, where white is 1. Larger values alter the piece less.",
        (0.001, 0.2),
        logarithmic=True,
        advanced=True,
    )


def inpaint(problem: FillProblem, settings: GraftSettings) -> Iterator[Progress]:
    """Copy the piece whose ring matches best, then krige away what still differs."""
    pyramid = yield from FeaturePyramid.build(problem, problem.known, problem.hole)
    yield Progress(phase="choosing a piece")
    pieces = []
    for piece in choose_pieces(pyramid, dilate(problem.hole, _BORDER), settings.ring, problem.rng):
        if piece is None:
            note = "No one piece of the source covers the hole, so patches were used."
            raise SourceTooSmallError(note, instead="exemplar")
        pieces.append(piece)
        yield Progress()
    yield from blend_pieces(problem, pieces, settings)


def inpaint_from(problem: FillProblem, offset: Shape) -> Iterator[Progress]:
    """Graft the piece that lies ``offset`` rows and columns from the hole."""
    points = np.argwhere(dilate(problem.hole, _BORDER))
    inside = lands_on(np.ones_like(problem.hole), points + offset)
    return blend_pieces(problem, [Piece(points[inside], np.array(offset))], GraftSettings())


def blend_pieces(
    problem: FillProblem, pieces: Sequence[Piece], settings: GraftSettings
) -> Iterator[Progress]:
    """Paste the pieces, then krige away their mismatch on the hole's border."""
    area = dilate(problem.hole, _BORDER)
    box = bounding_box(area)
    copied = np.zeros((*box_shape(box), problem.pixels.shape[2]), np.float32)
    corner, offsets = (box[0].start, box[1].start), np.zeros((*box_shape(box), 2), int)
    for piece in pieces:
        places = piece.points - corner
        offsets[*places.T] = piece.offset
        copied[*places.T] = problem.pixels[*(piece.points + piece.offset).T]
    hole, border = problem.hole[box], (area & problem.known)[box]
    mismatch = problem.pixels[box] - copied
    shading = local_mean(mismatch, border, _SHADING_OCTAVES)
    start = (copied + shading)[hole]
    layout = layout_of_copies(problem.hole, lambda at: at + offsets[*(at - corner).T])
    yield Progress(start, 0.3 if border.any() else 1.0, layout=layout, phase=LEARNING)
    if not border.any():  # All round the hole is transparent or no-data.
        return
    model, axes = yield from _model_of_mismatch(
        problem, max(pieces, key=lambda p: len(p.points)), box
    )
    kriging = Kriging(model, hole, border, settings.delta)
    corrections = yield from kriging.preconditioned(((mismatch - shading)[border] @ axes).T)
    yield from _STOPPING.stream(corrections, lambda correction: start + correction.T @ axes.T)


def _model_of_mismatch(
    problem: FillProblem, piece: Piece, box: Box
) -> Working[tuple[SpotNoise, Floats]]:
    """Learn from the picture minus its shifted self, in which a repeating pattern cancels."""
    around = grow_box(box, _LEARNING_MARGIN, problem.hole.shape)
    there = shift_box(around, *piece.offset.tolist())
    both = problem.source[around] & cut_out(problem.source, there)
    pixels, source = problem.pixels, problem.source
    if both.sum() >= _FEWEST_PIXELS_TO_LEARN_FROM:
        pixels, source = pixels[around] - cut_out(pixels, there), both
    texture = yield from Decomposition.separate(pixels, source, lighting=False, tones=False)
    model = yield from SpotNoise.fit(texture.spot(soft_edges=True), box_shape(box))
    return model, texture.axes


METHOD = Method(
    name="graft",
    label="Graft",
    good_for="Even textures and exact repeats. Copies one whole piece and blends its edge.",
    settings=GraftSettings,
    context=128,
    inpaint=inpaint,
)
