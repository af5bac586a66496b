"""Finds line scratches: thin, straight lines that run down the film and stay in place."""

from collections.abc import Iterator, Mapping

import numpy as np

from texstudio.analysis.dust.blobs import Blob
from texstudio.analysis.motion import Flow, Frame
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats

_BANDS = 24
"""A frame is averaged in this many bands of rows, which suppresses all but vertical detail."""
_FAINTEST = 0.015
_LEANS = np.arange(-8, 9, 2)
"""The columns that a scratch may cross from the frame's top to its bottom."""
_HALF_WIDTHS = (2, 4)
_WANDER = 3
_EVEN_SCORE = 0.55
_MOST = 12
"""More lines than this are a fence or a curtain."""


def find_scratches(frame: Frame, neighbours: Mapping[int, tuple[Frame, Flow]]) -> Iterator[Blob]:
    """Yield the lines that a neighbour also has, unless they have moved with the scene."""
    height, width = frame.grey.shape
    if height < 2 * _BANDS:
        return
    for sign in (1, -1):
        scores = _scores(frame, sign)
        likely = np.r_[False, scores.max(axis=0) > _EVEN_SCORE - 0.1, False]
        lines = np.flatnonzero(np.diff(likely)).reshape(-1, 2)
        if not 0 < len(lines) <= _MOST:
            continue
        others = [(_scores(each, sign).max(axis=0), flow) for each, flow in neighbours.values()]
        for start, stop in lines:
            lean = scores[:, start:stop].max(axis=1).argmax()
            profile = scores[lean, start:stop]
            core = start + np.flatnonzero(profile > profile.max() - 0.3)
            if _stays(round(core.mean()), others):
                columns = np.arange(width) - _LEANS[lean] * np.linspace(-0.5, 0.5, height)[:, None]
                mask = (columns > core[0] - 2) & (columns < core[-1] + 2)
                odds = 1 + 15 * float(profile.max() - _EVEN_SCORE)
                yield Blob(np.s_[0:height, 0:width], mask, odds, sign, len(core))


def _scores(frame: Frame, sign: int) -> Floats:
    """For each lean and column: 1 if a ridge runs the whole height there, and 0 or less if none."""
    width = frame.grey.shape[1]
    bands = sign * cv2.resize(frame.grey, (width, _BANDS), interpolation=cv2.INTER_AREA)
    ridges = np.full(bands.shape, -np.inf, np.float32)
    for half in np.multiply(_HALF_WIDTHS, 1 + width // 1500):
        padded = np.pad(bands, ((0, 0), (half, half)), "edge")
        flanks = np.maximum(padded[:, : -2 * half], padded[:, 2 * half :])
        ridges = np.maximum(ridges, bands - flanks)
    # In a busy band, ridges line up by chance, so a vote takes a higher one.
    texture = cv2.blur(abs(bands - cv2.blur(bands, (9, 1))), (61, 1))
    votes = (ridges / np.maximum(2 * texture, _FAINTEST * frame.brightest)).clip(-0.5, 1)
    shears = (np.array([[1, lean / (_BANDS - 1), -lean / 2], [0, 1, 0]]) for lean in _LEANS)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return np.stack(
        [cv2.warpAffine(votes, each, (width, _BANDS), flags=flags).mean(axis=0) for each in shears]
    )


def _stays(column: int, others: list[tuple[Floats, Flow]]) -> bool:
    persists, follows_scene = [], []
    for scores, flow in others:
        near = np.arange(column - _WANDER, column + _WANDER + 1).clip(0, len(scores) - 1)
        line = near[scores[near] > max(scores[near].max() - 0.3, _EVEN_SCORE - 0.2)]
        # The flow beside the line is that of the scene, even if the line is a scratch.
        beside = np.s_[0 : flow.shape[0], max(column - 24, 0) : column + 25]
        scene = float(np.median(flow.places(beside)[..., 0] - np.r_[beside[1]]))
        persists.append(line.size > 0)
        follows_scene.append(
            abs(scene) > 0.7
            and (not line.size or abs(line.mean() - column - scene) < abs(scene) / 2)
        )
    return any(persists) and not all(follows_scene)
