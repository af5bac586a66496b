import itertools
import tracemalloc

import numpy as np
import pytest
from scipy import ndimage

from tests.sequences.clips import CAT, CUP, SHAPE, disc, pan
from texstudio import InputError, inpaint
from texstudio.records.inputs import Inputs
from texstudio.tasks.api.sequences import CONTEXT, inpaint_sequence, restore
from texstudio.tasks.registry import TASKS

HOLE = disc((48, 64), 9)


def filled(frames, masks=HOLE, **parameters):
    return np.stack(list(inpaint_sequence(frames, masks, "gaussian", **parameters)))


def notes(frames):
    recipe = TASKS["inpaint"].recipe("gaussian")
    return [step.note for _, step in restore(recipe, (Inputs((x,), HOLE) for x in frames))]


def change(frames, where):
    return np.abs(np.diff(frames[:, where].astype(float), axis=0)).mean()


def test_a_pan_gives_back_the_true_pixels():
    truth = pan(CAT, 6, speed=7, grain=0)
    result = filled(truth * ~HOLE[..., None])
    np.testing.assert_array_equal(result[:, ~HOLE], truth[:, ~HOLE])
    assert np.abs(result[:, HOLE].astype(int) - truth[:, HOLE]).mean() < 2.5
    assert all("100% from frames that saw the place" in note for note in notes(truth))


def test_a_still_shot_keeps_one_fill_with_living_grain_and_does_not_soften():
    truth = pan(CAT, 20, speed=0, grain=3)
    result = filled(truth)
    assert change(result, HOLE) == pytest.approx(change(truth, HOLE), rel=0.2)
    early, late = (result[part].mean(axis=(0, 3)) for part in (np.s_[1:8], np.s_[13:]))
    assert np.abs(ndimage.laplace(late))[HOLE].mean() == pytest.approx(
        np.abs(ndimage.laplace(early))[HOLE].mean(), rel=0.15
    )


def test_a_carried_fill_follows_a_fade():
    light = np.linspace(1, 0.5, 6)[:, None, None, None]
    result = filled((pan(CAT, 6, speed=0) * light).astype(np.uint8))
    means = result[:, HOLE].mean(axis=(1, 2))
    np.testing.assert_allclose(means / means[0], light.ravel(), atol=0.04)


def test_nothing_is_carried_over_a_cut_and_each_frame_says_what_happened():
    frames = np.concatenate([pan(CAT, 2, speed=0), pan(CUP, 2, speed=0)])
    alone, carried = "100% from the frame alone", "100% carried from an earlier fill"
    assert all(map(str.__contains__, notes(frames), [alone, carried, alone, carried]))
    np.testing.assert_array_equal(filled(frames)[2], inpaint(frames[2], HOLE, "gaussian"))


@pytest.mark.parametrize("dtype", [np.uint16, np.float16, np.float64])
@pytest.mark.parametrize("channels", [0, [0, 1, 2, 3], [0, 1, 2, 3, 0]])
def test_keeps_the_layout_and_never_reads_the_hole(dtype, channels):
    opaque = np.pad(pan(CAT, 2), [(0, 0)] * 3 + [(0, 1)], constant_values=255)
    frames = (opaque[..., channels] * (257.0 if dtype is np.uint16 else 1 / 255)).astype(dtype)
    spoiled = frames.copy()
    spoiled[:, HOLE] = 0 if dtype is np.uint16 else np.nan
    result = filled(spoiled)
    assert (result.dtype, result.shape) == (frames.dtype, frames.shape)
    np.testing.assert_array_equal(result, filled(frames))
    if channels:
        np.testing.assert_array_equal(result[..., 3], frames[..., 3])


@pytest.mark.parametrize("shape", [(1, 9), (5, 3), (40, 300)])
def test_fills_tiny_frames_and_holes_on_the_edge(shape):
    mask = np.zeros(shape, bool)
    mask[:, -1] = True
    result = filled(np.full((3, *shape), 0.5) * ~mask, mask)
    np.testing.assert_allclose(result, 0.5, atol=1e-3)


def test_streams_an_endless_source_that_reuses_its_array():
    clip, buffer, read = pan(CAT, 16), np.empty((*SHAPE, 3), np.uint8), []

    def camera():
        for frame in itertools.cycle(clip):
            read.append(np.copyto(buffer, frame))
            yield buffer

    results = inpaint_sequence(camera(), itertools.repeat(np.zeros(SHAPE, bool)))
    np.testing.assert_array_equal(list(itertools.islice(results, 2)), clip[:2])
    assert len(read) <= 2 + CONTEXT


def test_memory_does_not_grow_with_the_length():
    frames, used = itertools.cycle(pan(CAT, 4, speed=0)), []
    results = inpaint_sequence(frames, HOLE, "gaussian")
    next(results)
    tracemalloc.start()
    for _ in itertools.islice(results, 44):
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert used[-1] - used[-17] < 4 * np.prod(SHAPE) * 3


@pytest.mark.parametrize(
    ("masks", "message"),
    [
        ([HOLE], "Frame 2 has no mask"),
        ([HOLE] * 3, "more masks than the 2 frames"),
        (HOLE[:50], "128×50"),
        (None, "one for each frame"),
    ],
)
def test_refuses_masks_that_do_not_match_the_frames(masks, message):
    with pytest.raises(InputError, match=message):
        filled(pan(CAT, 2), masks)
