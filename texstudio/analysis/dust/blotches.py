"""Finds blotches: dirt that one frame shows and its neighbours do not, once they are aligned.

The test of each pixel is Kokaram's spike detection index, from "Motion Picture Restoration".
Pixels then join into blobs, and each blob is accepted or rejected whole.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from texstudio.analysis.dust import network
from texstudio.analysis.dust.blobs import LEAST_ODDS, Blob
from texstudio.analysis.motion import Flow, Frame, in_view, sample
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Box, Floats, Ints, Mask
from texstudio.numerics.regions import box_within, dilate, grow_box, thickness

_FAINTEST = 0.035
"""The least spike that can be dirt, as a share of the frame's brightest tones."""
_OUTLINE = 0.2
"""A blob ends where its spike has fallen to this share of its peak."""
_RING = 7
_DOUBTFUL, _SMALLEST_TO_ASK = (-1.5, 3), 20
_LEAST_NOISE = 0.003
_FARTHEST_JUMP = 0.3
"""How far a small object may move in one frame, as a share of the frame's height."""
_WEIGHTS, _BIAS = (2.5, 3.0, -5.0, -1.3), 1.8
"""Of the logarithms of the four measures in ``_log_odds``, by logistic regression on nine clips."""


def find_blotches(frame: Frame, neighbours: Mapping[int, tuple[Frame, Flow]]) -> Iterator[Blob]:
    """Yield the blotches of a frame, given two ``neighbours`` by their offsets from it."""
    grey, top = frame.grey, frame.brightest
    first, second = _aligned(grey, neighbours.values())
    noise = float(np.median(_mismatch(*(each[::4, ::4] for each in (grey, first, second)))))
    faintest = max(_FAINTEST * top, 5 * noise)
    # Dirt drags the flow along, so the flow is interpolated across the suspects.
    suspects = np.any([abs(each) > 2 * faintest for each in _spikes(grey, first, second)], axis=0)
    if not suspects.any():
        return
    first, second = _aligned(
        grey, [(other, flow.across(suspects)) for other, flow in neighbours.values()]
    )
    spikes = _spikes(grey, first, second)
    for sign in (1, -1):
        own, *others = (
            _Spikes.of(sign * spike, tones, faintest)
            for spike, tones in zip(spikes, (grey, first, second), strict=True)
        )
        for index, box in enumerate(own.boxes):
            box = grow_box(box, _RING, grey.shape)
            height, blob = sign * spikes[0][box], own.labels[box] == own.numbers[index]
            blob &= height >= _OUTLINE * height[blob].max()
            tones = (each[box] / top for each in (grey, first, second))
            odds = _log_odds(blob, height / top, noise / top, *tones)
            if _DOUBTFUL[0] < odds < _DOUBTFUL[1] and blob.sum() >= _SMALLEST_TO_ASK:
                odds += _second_opinion(frame, box, blob, sign)
            if odds >= LEAST_ODDS and not _is_flying(own, index, others, tuple(neighbours)):
                yield Blob(box, dilate(blob, 1), odds, sign, thickness(blob))


def _log_odds(
    blob: Mask, height: Floats, noise: float, grey: Floats, first: Floats, second: Floats
) -> float:
    """Dirt is strong and solid, and lies where the motion is otherwise well explained."""
    distance = cv2.distanceTransform((~blob).view(np.uint8), cv2.DIST_C, 3)
    if not (ring := (distance > 2) & (distance <= _RING)).any():
        return -np.inf
    apart = abs(first - second) + noise + _LEAST_NOISE
    measures = [
        height[blob].mean(),
        min(thickness(blob), 8),
        (np.median(_mismatch(grey, first, second)[ring]) + _LEAST_NOISE) / (noise + _LEAST_NOISE),
        apart[blob].mean() / apart[ring].mean(),
    ]
    return float(np.log(measures) @ _WEIGHTS + _BIAS)


def _second_opinion(frame: Frame, box: Box, blob: Mask, sign: int) -> float:
    """Where the motion leaves a doubt, the network says whether the blob looks like dust."""
    around = grow_box(box, _RING, frame.grey.shape)
    tones = (frame.grey[around] * (230 / frame.brightest)).clip(0, 255)
    odds = network.forward(np.dstack([tones] * 3))[box_within(box, around)][blob, int(sign < 0)]
    # It is trusted more to clear a blob, since a thin limb looks like a hair.
    return float(np.clip(np.percentile(odds, 75) + 1, -3, 1))


def _mismatch(grey: Floats, first: Floats, second: Floats) -> Floats:
    return np.minimum(abs(grey - first), abs(grey - second))


class _Spikes(NamedTuple):
    """The blobs of one frame's spikes, which are somewhere twice as high as the faintest."""

    labels: Ints
    numbers: Ints
    boxes: list[Box]
    centres: Floats
    areas: Floats
    tones: Floats
    heights: Floats

    @classmethod
    def of(cls, spike: Floats, grey: Floats, faintest: float) -> "_Spikes":
        inside = spike > faintest
        _, labels, stats, centres = cv2.connectedComponentsWithStats(inside.view(np.uint8))
        owners, heights = labels[inside], spike[inside]
        numbers = np.unique(owners[heights > 2 * faintest])
        boxes = [np.s_[y : y + down, x : x + across] for x, y, across, down, _ in stats[numbers]]
        weights, tones, squares = (
            np.bincount(owners, heights * each)[numbers] for each in (1, grey[inside], heights)
        )
        areas = stats[numbers, -1]
        return cls(
            labels, numbers, boxes, centres[numbers], areas, tones / weights, squares / weights
        )


def _is_flying(own: _Spikes, index: int, others: list[_Spikes], offsets: tuple[int, ...]) -> bool:
    """Whether both neighbours show a like blob elsewhere on one straight path, as of a ball."""
    velocities = []
    for other, offset in zip(others, offsets, strict=True):
        alike = abs(np.log(other.areas / own.areas[index])) < np.log(1.7)
        alike &= abs(other.tones - own.tones[index]) < 0.3 * own.heights[index]
        velocities.append((other.centres[alike] - own.centres[index]) @ (1, 1j) / offset)
    first, second = velocities[0][:, None], velocities[1]
    steady = abs(first - second) < 2 + 0.15 * abs(first)
    return bool((steady & (abs(first) < _FARTHEST_JUMP * len(own.labels))).any())


def _aligned(grey: Floats, others: Iterable[tuple[Frame, Flow]]) -> list[Floats]:
    """The other frames' grey, moved onto this one and matched to its light."""
    aligned, unseen = [], np.ones(grey.shape, bool)
    for other, flow in others:
        places = flow.places()
        moved = sample(other.grey, places, sharp=True)
        own, theirs = (np.ptp(np.percentile(each[::8, ::8], [10, 90])) for each in (grey, moved))
        moved *= np.float32(np.clip((own + 1e-9) / (theirs + 1e-9), 0.5, 2))
        moved += np.median(grey[::8, ::8] - moved[::8, ::8])
        aligned.append(moved)
        unseen &= ~in_view(places, grey.shape)
    aligned[0][unseen] = grey[unseen]  # What no neighbour has in view cannot be judged.
    return aligned


def _spikes(grey: Floats, first: Floats, second: Floats) -> list[Floats]:
    """How far each of the three frames lies above both others, or below, slightly smoothed."""
    median = np.minimum(np.maximum(grey, np.minimum(first, second)), np.maximum(first, second))
    return [cv2.GaussianBlur(each - median, (3, 3), 0.6) for each in (grey, first, second)]
