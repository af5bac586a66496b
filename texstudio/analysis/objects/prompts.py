"""Puts a mark to the network, and chooses among its readings the one that the user meant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from texstudio.analysis.objects.closeup import Closeup, resized
from texstudio.analysis.objects.masks import (
    fit,
    grown,
    length,
    overlap,
    share,
    shrunk,
    spread_points,
    touching,
)
from texstudio.analysis.objects.neighbours import likeness_to_rim
from texstudio.analysis.objects.sam import Hint, Role
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.regions import bounding_box

_DOUBTFUL = -1.0
"""Pixels with these log odds are taken too: to miss part of an object costs more than to add."""
_THIN_PARTS = 1.5
_PROBES = 3
_LEAST_CONFIDENCE = 0.3
_ALMOST = 0.75
"""A reading with this share of the best one's confidence is as believable."""
_BACKDROP = 0.25
"""What takes this share of a closeup's edge, or twice that of its area, is ground or sky."""


class _Reading(NamedTuple):
    odds: Floats
    mask: Mask
    confidence: float


def enclosed_object(closeup: Closeup, area: Mask) -> Mask | None:
    """Return the object or objects that fill ``area``, or None if the network finds none."""
    corners, coarse = _corners(area), _coarse(closeup, area)
    # The middle of a loop may be background, so points go where it is least like the outside.
    likeness = likeness_to_rim(closeup, area)
    unlike = area & (likeness <= np.median(likeness[area]))
    prompts = corners, corners + _points(unlike, 1), _points(unlike, 3)
    readings = [reading for prompt in prompts for reading in _ask(closeup, prompt)]
    best = max(readings, key=lambda each: each.confidence * fit(each.mask, coarse))
    if best.confidence < _LEAST_CONFIDENCE:
        return None
    # Readings of the same object differ at its edge and its thin parts, so they vote.
    alike = [
        each.odds
        for each in readings
        if overlap(each.mask, best.mask) > _ALMOST and each.confidence >= _ALMOST * best.confidence
    ]
    odds = np.mean(alike or [best.odds], axis=0)
    for other in _other_objects(closeup, coarse, _coarse(closeup, unlike), best.mask):
        odds = np.maximum(odds, other.odds)
    # Legs and tails stick out of a mark that is painted on the body, and have low odds there.
    is_painted_on = share(odds > 0, coarse) > _ALMOST
    return _outline(closeup, odds + _THIN_PARTS * is_painted_on, area)


def _other_objects(closeup: Closeup, area: Mask, unlike: Mask, first: Mask) -> Iterator[_Reading]:
    """Probe the room that is left in ``area`` for objects comparable to the ``first``."""
    room = shrunk(unlike & ~first, length(area) / 20)
    for point in _points(room, _PROBES) if room.any() else ():
        for each in _ask(closeup, [point]):
            is_large = _area(each) > first.sum() / 4
            if is_large and each.confidence > _ALMOST and share(area, each.mask) > 0.95:
                yield each


def pointed_object(closeup: Closeup, stroke: Mask, selected: Mask | None = None) -> Mask | None:
    """Return the whole object under a click or a scribble, or a part that is not all ``selected``.

    Returns None if there is only a backdrop.
    """
    coarse, points = _coarse(closeup, stroke), _points(stroke, 5)
    readings = [each for each in _ask(closeup, points) if _covers(each.mask, coarse)]
    if selected is not None:
        whole = _coarse(closeup, selected)
        readings = [each for each in readings if share(each.mask, whole) < _ALMOST] or readings
    objects = [each for each in readings if not _is_backdrop(each.mask)]
    if objects and (widest := max(objects, key=_area)).confidence < _ALMOST:
        # The network doubts its widest reading of a point, but knows a whole object by its box.
        boxed = _ask(closeup, _corners(touching(widest.mask, grown(coarse, 1))) + points)
        readings += [each for each in boxed[:1] if _covers(each.mask, coarse)]
    least = max([_LEAST_CONFIDENCE] + [_ALMOST * each.confidence for each in readings])
    objects = [
        each for each in readings if each.confidence >= least and not _is_backdrop(each.mask)
    ]
    return _outline(closeup, max(objects, key=_area).odds, stroke) if objects else None


def _covers(mask: Mask, stroke: Mask) -> bool:
    return share(grown(mask, 1), stroke) > 0.6


def _is_backdrop(mask: Mask) -> bool:
    edge = np.mean([mask[0], mask[-1], mask[:, 0], mask[:, -1]])
    return bool(max(edge, mask.mean() / 2) > _BACKDROP)


def _area(reading: _Reading) -> int:
    return int(reading.mask.sum())


def _ask(closeup: Closeup, prompt: list[Hint]) -> list[_Reading]:
    """Confidence is the network's own estimate, times the stability of the mask's outline."""
    assert closeup.network
    return [
        _Reading(odds, odds > 0, quality * share(odds > -_DOUBTFUL, odds > _DOUBTFUL) ** 0.5)
        for odds, quality in zip(*closeup.network.decode(closeup.embedding, prompt), strict=True)
    ]


def _points(mark: Mask, count: int) -> list[Hint]:
    places = (np.array(spread_points(mark, count)) + 0.5) / mark.shape
    return [Hint(down, across, Role.INSIDE) for down, across in places]


def _corners(mark: Mask) -> list[Hint]:
    (down, across), (height, width) = bounding_box(mark), mark.shape
    return [
        Hint(down.start / height, across.start / width, Role.TOP_LEFT),
        Hint(down.stop / height, across.stop / width, Role.BOTTOM_RIGHT),
    ]


def _coarse(closeup: Closeup, mask: Mask) -> Mask:
    return resized(mask.astype(np.float32), closeup.embedding.fine.shape[:2]) > 0


def _outline(closeup: Closeup, odds: Floats, mark: Mask) -> Mask:
    odds = resized(odds, closeup.shape)
    return touching(odds > _DOUBTFUL, (odds > 0) & grown(mark, max(mark.shape) / 50))
