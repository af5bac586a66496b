import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import arrays

import texstudio
from tests.support import grain, square
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

IMAGE = grain((48, 56))
HOLE = square(IMAGE.shape, 18, 20, 12)
DEPTHS = {
    "uint8": IMAGE,
    "uint16": IMAGE.astype(np.uint16) * 257,
    "big-endian": (IMAGE.astype(np.uint16) * 257).astype(">u2"),
    "float16": (IMAGE / 255).astype(np.float16),
    "float32": (IMAGE / 255).astype(np.float32),
    "hdr": IMAGE * 40.0,
    "negative": IMAGE - 500.0,
    "faint": 0.5 + IMAGE * 1e-9,
    "fortran": np.asfortranarray(IMAGE),
    "flipped": IMAGE[::-1, ::-1],
    "grey": IMAGE[..., 0],
    "one channel": IMAGE[..., :1],
}


def specks(shape=(200, 260)):
    return np.kron(np.ones((4, 4), bool), square((shape[0] // 4, shape[1] // 4), 20, 20, 5))


@pytest.mark.parametrize("name", DEPTHS)
def test_keeps_dtype_layout_and_range_and_changes_only_the_hole(name):
    image = DEPTHS[name].view()
    image.flags.writeable = False
    filled = texstudio.inpaint(image, HOLE)
    assert (filled.dtype, filled.shape) == (image.dtype, image.shape)
    assert filled[~HOLE].tobytes() == image[~HOLE].tobytes()
    values, spread = filled[HOLE].astype(float), image.astype(float).std()
    assert abs(values.mean() - image.astype(float).mean()) < spread
    assert values.std() == pytest.approx(spread, rel=0.5)


def test_sixteen_bits_are_not_cut_to_eight():
    image = 30000 + IMAGE.astype(np.uint16)
    assert len(np.unique(texstudio.inpaint(image, HOLE)[HOLE])) > 40


@given(arrays(bool, (9, 11)).filter(lambda mask: mask.any() and not mask.all()))
def test_any_mask_fills_with_finite_values_whatever_lay_under_it(mask):
    image = np.where(mask[..., None], np.nan, IMAGE[:9, :11] / 255)
    filled = texstudio.inpaint(image, mask)
    assert ((filled >= 0) & (filled <= 1)).all()
    assert np.array_equal(filled[~mask], image[~mask])


@pytest.mark.parametrize("value", [np.uint8(77), np.uint16(40001), 0.1, -3e20])
def test_a_constant_picture_stays_exactly_constant(value):
    image = np.full((20, 20, 3), value)
    assert np.array_equal(texstudio.inpaint(image, square(image.shape, 5, 5, 6)), image)


def test_grey_stored_as_rgb_stays_grey_and_opaque_stays_opaque():
    image = np.dstack([IMAGE[..., 0]] * 3 + [np.full(HOLE.shape, 255, np.uint8)])
    image[HOLE] = (255, 0, 0, 0)
    filled = texstudio.inpaint(image, HOLE, "gaussian")
    assert np.ptp(filled[..., :3], axis=2).max() == 0
    assert filled[..., 3].min() == 255


def test_an_empty_mask_returns_a_copy_and_says_so():
    with pytest.warns(UserWarning, match="mask is empty"):
        same = texstudio.inpaint(IMAGE, np.zeros_like(HOLE))
    assert np.array_equal(same, IMAGE)
    assert not np.shares_memory(same, IMAGE)


@pytest.mark.parametrize(
    "mask", [HOLE * 255, HOLE.astype("u1"), HOLE * 1.0, HOLE[..., None], HOLE.tolist()]
)
def test_masks_of_numbers_mean_the_same(mask):
    assert np.array_equal(texstudio.inpaint(IMAGE, mask), texstudio.inpaint(IMAGE, HOLE))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mask": np.ones_like(HOLE)}, "covers the whole picture"),
        ({"mask": HOLE[:5]}, "56×5 .* 56×48"),
        ({"mask": None}, "mask is None"),
        ({"mask": IMAGE}, "Pass booleans"),
        ({"image": IMAGE.astype(int)}, "int64"),
        ({"image": IMAGE[None]}, r"shape \(1, 48, 56, 3\)"),
        ({"image": [[1.0], [1.0, 2.0]]}, "not an array"),
        ({"image": np.where(square(HOLE.shape, 2, 3, 1), np.inf, 0.5)}, "infinity .* x=3, y=2"),
        ({"method": "magic"}, "no method 'magic'.* gaussian"),
        ({"method": "gaussian", "border": 0}, "border is 0.* from 1 to 4096"),
        ({"method": "gaussian", "boarder": 3}, "no parameter 'boarder'.* border"),
        ({"method": "gaussian", "preset": "best"}, "no preset 'best'.* 'As published'"),
        ({"seed": -1}, "seed is -1"),
        ({"source": square(HOLE.shape, 0, 0, 4)}, "source is too small"),
        ({"source": HOLE}, "source is too small"),
        ({"source": HOLE.T}, "The source is 48×56"),
    ],
)
def test_bad_input_is_refused_before_any_step(changes, message):
    with pytest.raises(texstudio.InputError, match=message):
        texstudio.inpaint_steps(**{"image": IMAGE, "mask": HOLE} | changes)


def test_a_picture_with_nothing_opaque_is_refused():
    with pytest.raises(texstudio.InputError, match="transparent"):
        texstudio.inpaint(np.dstack([IMAGE, np.zeros(HOLE.shape, np.uint8)]), HOLE)


def test_steps_count_up_stay_as_they_were_and_end_in_the_result():
    steps = [(step, step.image) for step in texstudio.inpaint_steps(IMAGE, HOLE, "gaussian")]
    assert [step.iteration for step, _ in steps] == list(range(1, len(steps) + 1))
    assert all(np.array_equal(step.image, then) for step, then in steps)
    assert np.array_equal(steps[-1][1], texstudio.inpaint(IMAGE, HOLE, "gaussian"))


@pytest.mark.parametrize("method", ["auto", "gaussian"])
def test_separate_holes_fill_the_same_on_any_number_of_threads(method):
    mask = specks()
    inputs = Inputs((np.where(mask[..., None], 0, grain(mask.shape)),), mask)
    recipe = TASKS["inpaint"].recipe(method)
    one, five = (finish(run(recipe, inputs, threads=threads)) for threads in (1, 5))
    assert np.array_equal(one.image, five.image)
    assert one.image[mask].min() > 0
    assert five.fraction == pytest.approx(1)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_crowd_of_specks_takes_few_steps_and_fills_as_if_it_took_all(monkeypatch, threads):
    mask = (np.indices((240, 288)) % 48 < 4).all(axis=0)
    inputs, recipe = Inputs((grain(mask.shape),), mask), TASKS["inpaint"].recipe("exemplar")
    monkeypatch.setattr("texstudio.fill.filling._STEP_SECONDS_FOR_MANY_HOLES", 0)
    every = finish(run(recipe, inputs, threads=1))
    monkeypatch.setattr("texstudio.fill.filling._STEP_SECONDS_FOR_MANY_HOLES", np.inf)
    few = finish(run(recipe, inputs, threads=threads))
    assert few.iteration <= 30 < every.iteration / 5
    assert (few.note, few.fraction) == (every.note, 1)
    assert np.array_equal(few.image, every.image)


def test_stopping_leaves_no_thread_behind():
    before = threading.active_count()
    steps = run(TASKS["inpaint"].recipe(), Inputs((grain((200, 260)),), specks()), threads=3)
    next(steps)
    steps.close()
    assert threading.active_count() == before


def test_the_library_loads_no_qt_and_listing_methods_loads_no_numba():
    script = (
        "import sys, texstudio; [getattr(texstudio, name) for name in texstudio.__all__];"
        "print([name for name in ('PySide6', 'numba') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
