import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from scipy.special import ndtr
from skimage import color, data

import texstudio
from texstudio import Picture
from texstudio.analysis.objects import weights
from texstudio.analysis.objects.closeup import Closeup
from texstudio.analysis.objects.margin import with_margin, with_shadow
from texstudio.analysis.objects.neighbours import adjoining
from texstudio.analysis.objects.selection import Selector
from texstudio.numerics.stamps import everywhere, whole_box
from texstudio.records.inputs import Inputs
from texstudio.tasks.select import for_removal

SHAPE = (200, 240)


def distance(row, column, shape=SHAPE):
    rows, columns = np.indices(shape[:2])
    return np.hypot(rows - row, columns - column)


def ground():
    noise = np.random.default_rng(0).normal(0, 6, (*SHAPE, 1))
    return np.add((90, 140, 80), noise)


def scene(*centres):
    """Red discs of radius 25 on green ground."""
    pixels = ground()
    for centre in centres:
        pixels[distance(*centre) <= 25] = (200, 40, 40)
    return pixels.astype(np.uint8)


def last(stamps, shape=SHAPE):
    *_, stamp = stamps
    return stamp.within(whole_box(shape))


def by_colour(image, mark):
    return last(Selector(Picture(image), None).select(everywhere(mark)), mark.shape)


def marks():
    rows, columns = np.indices(SHAPE)
    away = distance(100, 120)
    return {
        "click": away < 1,
        "scribble": (abs(rows - 100) < 1) & (abs(columns - 120) < 18),
        "tight": away <= 22,
        "blob": away <= 45,
        "loop": abs(away - 45) < 1,
        "open loop": (abs(away - 45) < 1) & ~((abs(rows - 100) < 6) & (columns > 120)),
        "box": (abs(rows - 100) < 40) & (abs(columns - 120) < 45),
    }


@pytest.mark.parametrize("gesture", marks())
def test_by_colour_each_gesture_gives_the_object_and_not_its_neighbour(gesture):
    mask = by_colour(scene((100, 120), (100, 200)), marks()[gesture])
    assert mask[distance(100, 120) <= 26].all()
    assert not mask[distance(100, 120) > 33].any()


def test_a_leg_that_the_mark_misses_is_taken_but_a_wire_behind_is_not():
    image = scene((100, 120))
    image[100:138, 119:122] = image[92:94] = 0
    mask = by_colour(image, distance(100, 120) <= 26)
    assert mask[100:138, 119:122].all()
    assert not mask[92:94, :85].any()


def test_each_piece_of_a_mark_selects_its_own_object():
    mask = by_colour(
        scene((60, 50), (140, 180)), (distance(60, 50) < 2) | (distance(140, 180) < 40)
    )
    assert ndimage.label(mask)[1] == 2
    assert mask[np.minimum(distance(60, 50), distance(140, 180)) <= 25].all()


@pytest.mark.parametrize("blur", [0.5, 2, 4])
def test_the_margin_is_as_wide_as_the_blur(blur):
    away = distance(100, 120)
    opacity = ndtr((40 - away) / blur)[..., None]
    pixels = ground() * (1 - opacity) + 250 * opacity
    mask = with_margin(color.rgb2lab(pixels / 255).astype(np.float32), away <= 40)
    assert opacity[~mask].max() < 0.03
    assert away[mask].max() < 40 + 4 * blur + 2


def test_the_margin_takes_a_contact_shadow_on_its_side_alone():
    body, shadow = distance(100, 120) <= 50, 0.5 * ndtr((42 - distance(114, 120)) / 3)
    pixels = np.where(body[..., None], 250, ground() * (1 - shadow[..., None]))
    mask = with_margin(color.rgb2lab(pixels / 255).astype(np.float32), body)
    assert shadow[~mask].max() < 0.05
    assert not mask[:46].any()


def test_a_loop_takes_the_cast_shadow_within_it_but_no_dark_patch_apart():
    body, apart = distance(90, 110) <= 25, distance(60, 160) <= 10
    shadow = (distance(115, 125) <= 28) & ~body
    pixels = np.where(body[..., None], 250, ground() * np.where(shadow | apart, 0.3, 1)[..., None])
    mask = with_shadow(
        color.rgb2lab(pixels / 255).astype(np.float32), body, distance(100, 120) < 75
    )
    assert mask[shadow].mean() > 0.9
    assert not mask[~ndimage.binary_dilation(body | shadow, iterations=3)].any()


def test_a_plain_gradient_is_not_taken_for_a_halo():
    body = distance(100, 120) <= 50
    pixels = np.where(body, 0, np.linspace(0.3, 0.7, SHAPE[1]))[..., None].repeat(3, axis=2)
    mask = with_margin(color.rgb2lab(pixels).astype(np.float32), body)
    assert distance(100, 120)[mask].max() < 56


@pytest.mark.parametrize(
    "convert",
    [
        lambda pixels: pixels[..., 0],
        lambda pixels: pixels.astype(np.uint16) * 16,
        lambda pixels: np.where(distance(9, 9)[..., None] < 4, np.nan, pixels * 40.0 - 900),
        lambda pixels: np.dstack([pixels, np.full(SHAPE, 255, np.uint8)]),
        lambda pixels: np.asfortranarray(pixels / 255).astype(np.float16),
    ],
    ids=["grey", "12 bits", "floats with gaps", "alpha", "half floats"],
)
def test_any_kind_of_pixels_gives_the_object(convert):
    mask = by_colour(convert(scene((100, 120))), marks()["loop"])
    assert mask[distance(100, 120) <= 25].all()
    assert not mask[distance(100, 120) > 33].any()


def test_a_large_photo_is_looked_at_in_small_but_masked_in_full():
    image = scene((100, 120)).repeat(8, axis=0).repeat(8, axis=1)
    away = distance(804, 964, image.shape)
    mask = by_colour(image, away < 360)
    assert mask[away <= 200].all()
    assert not mask[away > 240].any()


@settings(max_examples=25)
@given(st.integers(1, 70), st.integers(1, 70), st.sampled_from([0, 0.002, 0.9, 1]), st.integers(0))
def test_any_mark_on_any_small_picture_gives_a_mask(height, width, density, seed):
    rng = np.random.default_rng(seed)
    mark = rng.random((height, width)) < density
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        mask = texstudio.select(rng.integers(0, 256, (height, width, 3), np.uint8), mark)
    assert (mask.shape, mask.dtype, mask.any()) == (mark.shape, bool, mark.any())


def coin(row, column):
    """The pixels of the coin at a place in scikit-image's photo, by a plain threshold."""
    labels, _ = ndimage.label(ndimage.binary_fill_holes(data.coins() > 110))
    return labels == labels[row, column]


def test_clicks_on_a_real_photo_add_and_take_away_with_one_look(network, monkeypatch):
    shape = data.coins().shape
    selector = Selector(Picture(data.coins()), network)
    first, second = coin(127, 153), coin(124, 102)
    box = np.zeros(shape, bool)
    box[98:155, 75:180] = True
    both = last(selector.select(everywhere(box)), shape)
    assert both[first | second].all()
    assert not both[~ndimage.binary_dilation(first | second, iterations=12)].any()

    monkeypatch.setattr(network, "encode", None)
    click = everywhere(distance(127, 153, shape) < 1)
    rest = both & ~last(selector.deselect(click, everywhere(both)), shape)
    assert rest[second].all()
    assert not rest[first].any()
    assert not rest[:, 145:].any()
    again = last(selector.select(click, everywhere(rest)), shape)
    assert again[first].all()
    assert not again[second].any()


def test_a_removal_takes_the_rocket_and_keeps_the_towers_out_of_the_source(network, monkeypatch):
    monkeypatch.setattr(weights, "download", lambda _: iter(()))
    monkeypatch.setattr(weights, "load_network", lambda _: network)
    image = data.rocket()
    inputs, note = for_removal(Inputs((image,), distance(280, 323, image.shape) < 1), print)
    assert not note
    assert inputs.mask[135:400, 318:327].all()
    assert not inputs.mask[:, :270].any()
    assert not inputs.mask[:, 360:].any()
    assert not inputs.source[250:380, [194, 452]].any()
    assert inputs.source[50:300, 240:280].all()


def test_an_object_that_ends_at_the_hole_is_a_neighbour_and_one_that_goes_on_behind_is_not(network):
    shape, ball = (400, 400), distance(200, 170, (400, 400)) <= 90
    image = np.random.default_rng(0).normal(170, 5, (*shape, 3))
    image[ball] = (210, 50, 20)
    shadow, sticker = (distance(220, 230, shape) <= 85) & ~ball, distance(200, 250, shape) <= 45
    for hole, expected in ((shadow, 1), (sticker, 0)):
        pixels = np.where(hole[..., None], 50, image).astype(np.uint8)
        closeup = Closeup(Picture(pixels), whole_box(shape), network)
        found = adjoining(closeup, ndimage.binary_dilation(hole, iterations=2))
        assert found[ball & ~hole].mean() == pytest.approx(expected, abs=0.03)


def test_a_tight_mark_takes_the_limbs_that_it_only_grazes(network):
    rows, columns = np.indices(SHAPE)
    off_axis, away = np.minimum(abs(rows - 100), abs(columns - 120)), distance(100, 120)
    limbs = (off_axis < 6) & (away < 70)
    image = scene((100, 120))
    image[limbs] = (200, 40, 40)
    mark = (away <= 23) | (off_axis == 0) & (away < 60)
    assert last(Selector(Picture(image), network).select(everywhere(mark)))[limbs].all()
