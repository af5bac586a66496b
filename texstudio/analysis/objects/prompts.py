"""Puts a mark to the network, and chooses among its readings the one that the user meant."""

from typing import NamedTuple

import numpy as np

from texstudio.analysis.objects import masks
from texstudio.analysis.objects.closeup import Closeup, resized
from texstudio.analysis.objects.masks import fit, grown, length, overlap, share, touching
from texstudio.analysis.objects.sam import Hint, Role
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.regions import bounding_box

_DOUBT = 1.0
"""Log odds down to minus this are taken: to miss part of an object costs more than to add."""
_LIMB_LENGTH = 0.2
_LEAST_CONFIDENCE = 0.3
_ALMOST = 0.75
"""A reading with this share of the best one's confidence is as believable."""
_BACKDROP = 0.25
"""What takes this share of a closeup's edge, or twice that of its area, is ground or sky."""


class _Reading(NamedTuple):
    odds: Floats
    mask: Mask
    confidence: float


def enclosed_object(closeup: Closeup, area: Mask) -> Mask:
    """Return the objects that fill ``area``, with any limbs that stick out of it."""
    # The middle of a loop may be background, so points go where it is least like the outside.
    likeness, corners, coarse = (
        closeup.likeness_to_rim(area),
        _corners(area),
        _coarse(closeup, area),
    )
    unlike = area & (likeness <= np.quantile(likeness[area], 1 / 3))
    prompts = corners, corners + _points(unlike, 1), _points(unlike, 3)
    readings = [reading for prompt in prompts for reading in _ask(closeup, prompt)]
    # A reading that leaks out of the mark has often taken in what lies behind the object.
    best = max(
        readings,
        key=lambda each: each.confidence * fit(each.mask, coarse) * share(coarse, each.mask) ** 2,
    )
    # Readings of the same object differ at its edge and its thin parts, so they vote.
    alike = [
        each.odds for each in _believable(readings, best) if overlap(each.mask, best.mask) > _ALMOST
    ]
    odds = np.mean(alike, axis=0) if alike else np.full_like(best.odds, -99)
    # The room that is left may hold other objects of a like size.
    room, least = _coarse(closeup, unlike) & ~grown(odds > 0, 3), np.sum(odds > 0) / 4
    for point in _points(room, 3) if room.sum() > least else ():
        for other, mask, confidence in _ask(closeup, [point]):
            if mask.sum() > least and confidence > _ALMOST and share(coarse, mask) > 0.95:
                odds = np.maximum(odds, other)
    if share(odds > 0, coarse) > _ALMOST:
        # The mark was painted on the body, so its box has cut off any limbs.
        wider = _corners(grown(area, _LIMB_LENGTH * length(area))) + _points(unlike, 3)
        whole = max(_ask(closeup, wider), key=lambda each: each.confidence)
        if _believable([whole], best) and overlap(whole.mask, odds > 0) > _ALMOST**2:
            odds = np.maximum(odds, whole.odds)
    return _outline(closeup, odds, area)


def pointed_object(closeup: Closeup, stroke: Mask, selected: Mask) -> Mask:
    """Return the whole object under a click or a scribble, but only a part of what is selected."""
    coarse, points, whole = _coarse(closeup, stroke), _points(stroke, 5), _coarse(closeup, selected)

    def ask(prompt: list[Hint]) -> list[_Reading]:
        return [each for each in _ask(closeup, prompt) if share(grown(each.mask, 1), coarse) > 0.6]

    readings = ask(points)
    readings = [each for each in readings if share(each.mask, whole) < _ALMOST] or readings
    if (widest := _widest_object(readings)) and widest.confidence < _ALMOST:
        # The network doubts its widest reading of a point, but knows a whole object by its box.
        boxed = ask(_corners(touching(widest.mask, grown(coarse, 1))) + points)[:1]
        least = min(_ALMOST, max(each.confidence for each in readings))
        readings += [each for each in boxed if each.confidence > least]
    best = max(readings, key=lambda each: each.confidence, default=None)
    widest = best and _widest_object(_believable(readings, best))
    return _outline(closeup, widest.odds, stroke) if widest else np.zeros_like(stroke)


def sure_object(closeup: Closeup, point: tuple[int, int]) -> Mask:
    """Return the widest thing at ``point`` that the network is sure of, if it is no backdrop."""
    down, across = (np.array(point) + 0.5) / closeup.shape
    readings = _ask(closeup, [Hint(down, across, Role.INSIDE)])
    widest = _widest_object([each for each in readings if each.confidence > _ALMOST])
    mark = np.zeros(closeup.shape, bool)
    mark[point] = widest is not None
    return _outline(closeup, widest.odds, mark) if widest else mark


def _ask(closeup: Closeup, prompt: list[Hint]) -> list[_Reading]:
    """Confidence is the network's own estimate, times the stability of the mask's outline."""
    assert closeup.network
    return [
        _Reading(odds, odds > 0, quality * share(odds > _DOUBT, odds > -_DOUBT) ** 0.5)
        for odds, quality in zip(*closeup.network.decode(closeup.embedding, prompt), strict=True)
    ]


def _believable(readings: list[_Reading], best: _Reading) -> list[_Reading]:
    least = max(_ALMOST * best.confidence, _LEAST_CONFIDENCE)
    return [each for each in readings if each.confidence >= least]


def _widest_object(readings: list[_Reading]) -> _Reading | None:
    def is_object(mask: Mask) -> bool:
        edge = np.mean([mask[0], mask[-1], mask[:, 0], mask[:, -1]])
        return bool(max(edge, mask.mean() / 2) < _BACKDROP)

    objects = (each for each in readings if is_object(each.mask))
    return max(objects, key=lambda each: each.mask.sum(), default=None)


def _points(mark: Mask, count: int) -> list[Hint]:
    places = (np.array(masks.spread_points(mark, count)) + 0.5) / mark.shape
    return [Hint(down, across, Role.INSIDE) for down, across in places]


def _corners(mark: Mask) -> list[Hint]:
    (down, across), (height, width) = bounding_box(mark), mark.shape
    return [
        Hint(down.start / height, across.start / width, Role.TOP_LEFT),
        Hint(down.stop / height, across.stop / width, Role.BOTTOM_RIGHT),
    ]


def _coarse(closeup: Closeup, mask: Mask) -> Mask:
    return resized(mask, closeup.embedding.fine.shape[:2]) > 0


def _outline(closeup: Closeup, odds: Floats, mark: Mask) -> Mask:
    odds = resized(odds, closeup.shape)
    return touching(odds > -_DOUBT, (odds > 0) & grown(mark, max(mark.shape) / 50))
