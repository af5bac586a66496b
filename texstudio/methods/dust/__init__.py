"""Finds dust, hairs and scratches: scores every pixel, then accepts or rejects whole blobs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from texstudio.methods.contract import Method
from texstudio.methods.dust import infrared, network
from texstudio.methods.dust.blobs import Blobs
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array
from texstudio.numerics.pyramids import halve_bytes
from texstudio.numerics.regions import dilate
from texstudio.records.findings import Dust
from texstudio.records.picture import white
from texstudio.records.problems import DustProblem
from texstudio.records.progress import Progress, Working

_THICKEST_LEARNED = 32
"""Thicker dust is looked for in the scan at half its size, a quarter, and so on."""
_LEAST_ODDS = (4.0, 1.0, -1.0)
"""The log odds that a blob must reach, at sensitivities of 0, 0.5 and 1."""
_SHADES = {"both": [0, 1], "bright": [0], "dark": [1]}


@dataclass(frozen=True)
class DustSettings(Settings):
    sensitivity: float = parameter(
        0.5, "Sensitivity", "Higher values find fainter dust, and mark more real detail.", (0, 1)
    )
    size: int = parameter(
        _THICKEST_LEARNED,
        "Largest size",
        "The width in pixels of the thickest speck or hair to mark. Length does not count.",
        (4, 128),
        logarithmic=True,
    )
    shade: str = parameter(
        "both",
        "Shade",
        "Dust is bright on a scanned negative or print, and dark on a slide.",
        choices=tuple(_SHADES),
    )
    infrared: bool = parameter(
        True,
        "Use infrared",
        "Use the scan's infrared channel if it has one. Turn this off for Kodachrome.",
        advanced=True,
    )


def find_dust(problem: DustProblem, settings: DustSettings) -> Iterator[Progress]:
    yield Progress(phase="detection")
    by_infrared = settings.infrared and problem.has_infrared
    if by_infrared:
        blobs = yield from problem.learned("dust in infrared", lambda: _in_infrared(problem))
    else:
        octaves = max(0, int(np.ceil(np.log2(settings.size / _THICKEST_LEARNED))))
        blobs = yield from problem.learned(("dust", octaves), lambda: _in_colour(problem, octaves))
    mask = np.zeros(problem.source.shape, bool)
    likely = blobs.odds >= np.interp(settings.sensitivity, (0, 0.5, 1), _LEAST_ODDS)
    wanted = blobs.shades[:, _SHADES[settings.shade]].any(axis=1) & (
        blobs.thickness <= settings.size
    )
    mask.ravel()[blobs.pixels] = (likely & wanted)[blobs.owners]
    mask = dilate(mask, 1) & problem.source
    note = f"Dust covers {np.count_nonzero(mask) / mask.size:.2%} of the picture"
    note = note if mask.any() else "No dust was found"
    note += ", by its infrared channel." if by_infrared else "."
    yield Progress(fraction=1.0, note=note, finding=Dust(mask), phase="selection")


def _in_infrared(problem: DustProblem) -> Working[Blobs]:
    odds = infrared.log_odds(problem.pixels[..., -1], problem.pixels[..., 0])
    yield Progress(fraction=0.7, phase="outlining")
    return Blobs.outline(np.broadcast_to(odds[..., None], (*odds.shape, 2)), problem.source)


def _in_colour(problem: DustProblem, octaves: int) -> Working[Blobs]:
    scan = _as_rgb_bytes(problem.pixels)
    odds = yield from network.log_odds(scan, 0, 0.8)
    for octave in range(1, octaves + 1):
        scan = halve_bytes(scan)
        coarse = yield from network.log_odds(scan, 0.8, 0.9)
        coarse = coarse.repeat(2**octave, axis=1).repeat(2**octave, axis=0)
        np.maximum(odds, coarse[: len(odds), : odds.shape[1]], out=odds)
    yield Progress(fraction=0.9, phase="outlining")
    return Blobs.outline(odds, problem.source)


def _as_rgb_bytes(pixels: Array) -> Array:
    colours = pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., :1]
    # Raw scans often use a part of their range, and floats may run far past 1.
    brightest = float(np.percentile(colours[::3, ::3].astype(np.float32), 99.99))
    top = white(pixels) if 0.25 <= brightest / white(pixels) <= 1 or brightest <= 0 else brightest
    scan = np.empty((*pixels.shape[:2], 3), np.uint8)
    for band, values in zip(np.array_split(scan, 16), np.array_split(colours, 16), strict=True):
        band[:] = np.rint(values * np.float32(255 / top)).clip(0, 255)
    return scan


METHOD = Method(
    name="dust",
    label="Dust finder",
    good_for="Scans of film and prints. Finds specks, hairs and scratches, and spares the grain.",
    settings=DustSettings,
    dust=find_dust,
)
