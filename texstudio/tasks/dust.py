"""Finds the dust on a scan or a photo, and fills it if asked to."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from texstudio.analysis.dust import infrared, network, sensor
from texstudio.analysis.dust.blobs import LEAST_ODDS, Blob, outline_blobs
from texstudio.analysis.validity import bridged, no_data, valid
from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Mask
from texstudio.numerics.pyramids import halve_bytes
from texstudio.records import picture as pictures
from texstudio.records.checks import as_picture, check_finite, size_of
from texstudio.records.findings import FoundMask
from texstudio.records.picture import Picture
from texstudio.records.progress import Progress, Working
from texstudio.records.step import Step, Steps
from texstudio.tasks import inpaint
from texstudio.tasks.contract import Gives, Shorthand, Takes, Task

_SHARE_OF_WORK_TO_FIND = 0.7
_THICKEST_LEARNED = 32
"""Thicker dust is looked for in the scan at half its size, a quarter, and so on."""
_LEAST_ODDS = (4.0, 1.0, LEAST_ODDS)
"""The log odds that a blob must reach, at sensitivities of 0, 0.5 and 1."""


@dataclass(frozen=True)
class DustOptions(Settings):
    clean: bool = parameter(
        False,
        "Fill the dust at once",
        "Fill the dust, and give the cleaned scan instead of the mask.",
        advanced=True,
    )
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
        choices=("both", "bright", "dark"),
    )
    infrared: bool = parameter(
        True,
        "Use infrared",
        "Use the scan's infrared channel if it has one. Turn this off for Kodachrome.",
        advanced=True,
    )
    sensor: bool = parameter(
        True,
        "Sensor spots",
        "Also mark the soft, faint shadows of dust on a camera's sensor.",
        advanced=True,
    )
    scratches: bool = parameter(
        True,
        "Line scratches",
        "In a sequence, also mark thin lines that run down the frames and stay in place.",
        advanced=True,
    )

    def choose(self, blobs: Iterable[Blob], shape: tuple[int, ...]) -> Mask:
        """Mark the blobs that these settings accept."""
        least = np.interp(self.sensitivity, (0, 0.5, 1), _LEAST_ODDS)
        mask, unwanted = np.zeros(shape[:2], bool), {"bright": -1, "dark": 1}.get(self.shade)
        for blob in blobs:
            if blob.odds >= least and blob.thickness <= self.size and blob.sign != unwanted:
                mask[blob.box] |= blob.mask
        return mask


def dust(run: Run) -> Steps:
    """The last step has the mask as its finding, or with ``clean`` shows the cleaned scan."""
    check_finite(run.inputs.maps[:1], hole=no_data(run.inputs.pictures()[:1]))
    for number, given in enumerate(run.inputs.frames, start=2):
        check_finite([other := as_picture(given, f"Photo {number}")])
        if sorted(other.shape[:2]) != sorted((photo := run.inputs.maps[0]).shape[:2]):
            raise InputError(
                f"Photo {number} is {size_of(other)}, but the first is {size_of(photo)}. "
                "Use uncropped photos from one camera."
            )
    return _cleaned(run) if run.settings.clean else _found(run)


def has_infrared(scan: Picture) -> bool:
    """A bare array does not say what its last channel holds, but alpha is mostly fully opaque."""
    if not pictures.has_transparency(scan):
        channel = pictures.infrared(scan)
        return channel is not None and infrared.looks_infrared(channel)
    last = scan.pixels[..., -1]
    return np.mean(last[::4, ::4] == pictures.white(last)) < 0.5 and infrared.looks_infrared(last)


def _found(run: Run) -> Steps:
    step = Step(run.inputs.maps)
    for progress in _find(run, run.settings):
        step = step.after(progress)
        yield step


def _find(run: Run, options: DustOptions) -> Working[None]:
    def cached(key: Hashable, find: Callable[[], Working[list[Blob]]]) -> Working[list[Blob]]:
        data = (scan.pixels, source, *map(np.asarray, run.inputs.frames))
        return run.models.fetch((key, scan.gamma), data, find) if run.models else find()

    yield Progress(phase="detection")
    scan = run.inputs.pictures()[0]
    by_infrared = options.infrared and has_infrared(scan)
    source = np.ones(scan.pixels.shape[:2], bool) if has_infrared(scan) else valid([scan])
    scan = scan.with_pixels(bridged(scan))
    if by_infrared:
        blobs = yield from cached("dust in infrared", partial(_in_infrared, scan.pixels, source))
    else:
        octaves = max(0, int(np.ceil(np.log2(options.size / _THICKEST_LEARNED))))
        blobs = yield from cached(("dust", octaves), partial(_in_colour, scan, source, octaves))
        if options.sensor:
            spots = yield from cached("spots", partial(_on_sensor, scan, run.inputs.frames))
            blobs = blobs + spots
    mask = options.choose(blobs, source.shape) & source
    note = describe(mask) + (", by its infrared channel." if by_infrared else ".")
    yield Progress(fraction=1.0, note=note, finding=FoundMask(mask), phase="selection")


def describe(mask: Mask) -> str:
    share = np.count_nonzero(mask) / mask.size
    return f"Dust covers {share:.2%} of the picture" if share else "No dust was found"


def _in_infrared(pixels: Array, source: Mask) -> Working[list[Blob]]:
    odds = infrared.log_odds(pixels[..., -1], pixels[..., 0])
    yield Progress(fraction=0.7, phase="outlining")
    return outline_blobs(np.broadcast_to(odds[..., None], (*odds.shape, 2)), source)


def _in_colour(picture: Picture, source: Mask, octaves: int) -> Working[list[Blob]]:
    scan = network.as_rgb_bytes(picture)
    grey, odds = scan[..., 1], (yield from network.log_odds(scan, 0, 0.7))
    for octave in range(1, octaves + 1):
        scan = halve_bytes(scan)
        coarse = yield from network.log_odds(scan, 0.7, 0.8)
        coarse = coarse.repeat(2**octave, axis=1).repeat(2**octave, axis=0)
        np.maximum(odds, coarse[: len(odds), : odds.shape[1]], out=odds)
    yield Progress(fraction=0.8, phase="outlining")
    return outline_blobs(odds, source, grey)


def _on_sensor(photo: Picture, others: tuple[Array, ...]) -> Working[list[Blob]]:
    densities = []
    for each in (photo, *(photo.with_pixels(np.asarray(other)) for other in others)):
        yield Progress(fraction=0.9, phase="looking for sensor spots")
        densities.append(sensor.density(network.as_rgb_bytes(each)))
    return sensor.find_spots(densities, photo.pixels.shape)


def _cleaned(run: Run) -> Steps:
    for found in _found(run):
        yield replace(found, finding=None, fraction=_SHARE_OF_WORK_TO_FIND * found.fraction)
    assert isinstance(found.finding, FoundMask)
    inputs = replace(run.inputs, mask=found.finding.mask, source=None, frames=())
    fill = replace(run, inputs=inputs, method=inpaint.TASK.method(), values={})
    with closing(inpaint.TASK.start(fill)) as steps:
        for step in steps:
            fraction = float(np.interp(step.fraction, (0, 1), (_SHARE_OF_WORK_TO_FIND, 1)))
            yield replace(step, note=found.note, fraction=fraction)


TASK = Task(
    name="dust",
    label="Find dust",
    icon="shimmer",
    hint="Marks the specks, hairs and scratches on a scan. Correct the mask, then fill it.",
    ending="dust",
    examples="""examples:
  texstudio dust photo.jpg -o dust.png
  texstudio dust photo.jpg --clean --set sensitivity=0.7 -o clean.png
  texstudio dust photo.jpg --frame second.jpg third.jpg -o sensor_dust.png
  texstudio dust scans --clean -o cleaned
  texstudio dust frames --sequence --clean -o cleaned""",
    takes=Takes.FRAMES,
    gives=Gives.MASK,
    gives_if={"clean": Gives.PICTURE},
    start=dust,
    options=DustOptions,
    shorthands=(
        Shorthand("--clean", "", "write the cleaned scan, not the mask", lambda _: {"clean": True}),
    ),
    function="find_dust",
)
