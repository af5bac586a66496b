"""Runs the inpaint and dust tasks on the frames of a sequence, as a stream."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice, repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texstudio.analysis.dust.blotches import find_blotches
from texstudio.analysis.dust.scratches import find_scratches
from texstudio.analysis.motion import Flow, Frame, shots, windows
from texstudio.errors import InputError
from texstudio.fill.sequence import DISTANCES, fill_along_motion, key_frames
from texstudio.numerics.arrays import Array, Mask
from texstudio.records.checks import as_mask, as_picture, check_finite
from texstudio.records.findings import FoundMask
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step
from texstudio.tasks import dust
from texstudio.tasks.api.pictures import Image, inputs_of
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run

SEQUENCE_TASKS = ("inpaint", "dust")
_GEOMETRY = ("plane", "guides", "offset", "wrap")
DIRT_REACH = 2
CONTEXT = max(DISTANCES) + DIRT_REACH
"""How many frames on each side can affect a frame's result, besides the key frames."""


Restored = tuple[Inputs, Step]
"""A frame as it was, with the mask that was given or found, and the last step of its run."""


def find_dirt(frames: Iterable[Image], **parameters: object) -> Iterator[Mask]:
    """Yield a mask of each frame's dirt and line scratches, for :func:`inpaint_sequence`.

    Dirt is what neither neighbouring frame shows, once motion is allowed for. ``parameters`` are
    those of :func:`find_dust`, which stands in for shots of under three frames, and for infrared.
    ``frames`` may be a generator of any length: only a few are held at once.
    """
    recipe = TASKS["dust"].recipe(None, parameters)
    if recipe.parameters.get("clean"):
        raise InputError("find_dirt yields masks. To clean, pass them to inpaint_sequence.")
    return (np.asarray(each.mask) for each, _ in restore(recipe, map(inputs_of, _each(frames))))


def inpaint_sequence(
    frames: Iterable[Image],
    masks: Array | Iterable[Array],
    method: str = "auto",
    *,
    source: Array | None = None,
    seed: int = 0,
    **parameters: Any,
) -> Iterator[Array]:
    """Yield each frame with its hole filled along the motion, so that the fill does not flicker.

    ``masks`` is one mask for all frames, or one for each. ``method`` fills what no other frame can,
    and takes the other arguments as :func:`inpaint` does. Memory does not grow with the length.
    """
    geometry = {name: parameters.pop(name) for name in _GEOMETRY if name in parameters}
    recipe = TASKS["inpaint"].recipe(method, parameters, seed)
    if isinstance(masks, str) or not np.iterable(masks):
        raise InputError(f"masks is {masks!r}. Pass one array of booleans, or one for each frame.")
    pairs = _with_masks(_each(frames), masks)
    inputs = (inputs_of(frame, mask=mask, source=source, **geometry) for frame, mask in pairs)
    return (step.image for _, step in restore(recipe, inputs))


def _each(frames: Iterable[Image]) -> Iterator[Image]:
    if isinstance(frames, str) or not np.iterable(frames):
        raise InputError("frames must be pictures in order, such as map(texstudio.load, paths).")
    return iter(frames)


def _with_masks(frames: Iterator[Image], masks: Any) -> Iterator[tuple[Image, ArrayLike]]:
    is_one = np.ndim(masks[0]) == 1 if isinstance(masks, Sequence) and masks else False
    is_one |= isinstance(masks, np.ndarray) and (masks.ndim == 2 or masks.shape[2:] == (1,))
    each, count = repeat(masks) if is_one else iter(masks), 0
    for count, frame in enumerate(frames, start=1):
        if (mask := next(each, None)) is None:
            raise InputError(f"Frame {count} has no mask. Pass one mask, or one for each frame.")
        yield frame, mask
    if not is_one and next(each, None) is not None:
        raise InputError(f"There are more masks than the {count} frames. Pass one for each frame.")


def restore(recipe: Recipe, frames: Iterable[Inputs]) -> Iterator[Restored]:
    """Run the inpaint or dust task on a sequence of any number of shots."""
    for shot in shots(_all_alike(frames), lambda frame: frame.maps[0]):
        yield from Shot(recipe).restore(shot)


def _all_alike(frames: Iterable[Inputs]) -> Iterator[Inputs]:
    layout = None
    for number, unchecked in enumerate(frames, start=1):
        frame = checked(unchecked, f"Frame {number}")
        own = f"{frame.maps[0].dtype} in shape {frame.maps[0].shape}"
        if own != (layout := layout or own):
            raise InputError(f"Frame {number} is {own}, but those before are {layout}.")
        yield frame


def checked(frame: Inputs, name: str) -> Inputs:
    """Check a frame, and copy it, since a video reader may reuse its array for the next."""
    pixels = as_picture(frame.maps[0], name).copy()
    mask = None if frame.mask is None else as_mask(frame.mask, pixels, "The mask").copy()
    check_finite([pixels], hole=mask)
    metadata = tuple(each.with_pixels(pixels) for each in frame.metadata)
    return replace(frame, maps=(pixels,), mask=mask, metadata=metadata)


def _as_finding(frame: Inputs) -> Restored:
    mask = np.asarray(frame.mask)
    return frame, Step(frame.maps, note=f"{dust.describe(mask)}.", finding=FoundMask(mask))


@dataclass(frozen=True)
class Shot:
    """How to restore the frames between two cuts. Frames are numbered from the shot's first."""

    recipe: Recipe
    threads: int | None = None
    on_progress: Callable[[float], None] = lambda _: None
    resume_at: int = 0
    """The first frame to restore. Those that are given then start up to ``CONTEXT`` before it."""
    keys: Mapping[int, Array] | None = None
    """When resuming, the results of that frame's key frames."""

    def restore(self, frames: Iterable[Inputs]) -> Iterator[Restored]:
        if self.recipe.task != "dust":
            return self._filled(frames, self.recipe)
        pairs = ((each, Frame.whole(each.maps[0])) for each in frames)
        found = map(self._with_dirt, windows(pairs, DIRT_REACH))
        if self.recipe.parameters.get("clean"):
            return self._filled(found, TASKS["inpaint"].recipe())
        return map(_as_finding, islice(found, min(self.resume_at, CONTEXT), None))

    def _with_dirt(self, window: Mapping[int, tuple[Inputs, Frame]]) -> Inputs:
        inputs, frame = window[0]
        options = dust.DustOptions.pick(self.recipe.parameters)
        # At a shot's ends, both neighbours lie on one side.
        offsets = sorted(window, key=abs)[1:3]
        if len(offsets) < 2 or (options.infrared and dust.has_infrared(inputs.pictures()[0])):
            alone = replace(self.recipe, parameters={**self.recipe.parameters, "clean": False})
            finding = self._finish(alone, inputs).finding
            assert isinstance(finding, FoundMask)
            return replace(inputs, mask=finding.mask)
        neighbours = {k: (window[k][1], Flow.between(frame, window[k][1])) for k in offsets}
        blobs = [*find_blotches(frame, neighbours)]
        blobs += find_scratches(frame, neighbours) if options.scratches else ()
        return replace(inputs, mask=options.choose(blobs, frame.grey.shape))

    def _filled(self, frames: Iterable[Inputs], fallback: Recipe) -> Iterator[Restored]:
        keys = {index: Frame.whole(pixels) for index, pixels in (self.keys or {}).items()}
        pairs = ((each, Frame(each.maps[0], np.asarray(each.mask))) for each in frames)
        start = max(self.resume_at - CONTEXT, 0)
        for index, window in enumerate(windows(pairs, max(DISTANCES)), start):
            if index < self.resume_at:
                continue
            self.on_progress(0)
            keys = {each: keys[each] for each in key_frames(index) if each in keys}
            inputs, nearby = window[0][0], {offset: each[1] for offset, each in window.items()}
            rng = np.random.default_rng([fallback.seed, index])
            pixels, rest, note = fill_along_motion(nearby, list(keys.values()), rng)
            if rest.any():
                recipe = replace(fallback, seed=fallback.seed + index)
                pixels = self._finish(recipe, replace(inputs, maps=(pixels,), mask=rest)).image
            keys[index] = Frame.whole(pixels)
            yield inputs, Step((pixels,), fraction=1.0, note=note)

    def _finish(self, recipe: Recipe, inputs: Inputs) -> Step:
        with closing(run(recipe, inputs, threads=self.threads, previews=False)) as steps:
            for step in steps:
                self.on_progress(step.fraction)
        return step
