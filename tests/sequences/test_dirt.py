import numpy as np
import pytest

from tests.sequences.clips import CAT, CUP, disc, pan, soiled, squared_error
from texstudio import InputError, find_dust
from texstudio.analysis.motion import Flow, Frame, shots
from texstudio.numerics.regions import dilate
from texstudio.tasks.api.sequences import find_dirt, inpaint_sequence

CLIPS = {
    "still": pan(CAT, 5, speed=0),
    "fast": pan(CAT, 5, speed=14),
    "cut": np.concatenate([pan(CAT, 3), pan(CUP, 3)]),
    "fade": (pan(CAT, 5) * np.linspace(1, 0.4, 5)[:, None, None, None]).astype(np.uint8),
}


def found(frames, **parameters):
    return np.stack(list(find_dirt(frames, **parameters)))


def test_flow_recovers_a_known_shift_even_inside_a_hole():
    first, second = pan(CAT, 2, speed=5)
    hole = disc((48, 64), 14)
    places = Flow.between(
        *(Frame(each * ~hole[..., None], hole) for each in (first, second))
    ).places()
    assert np.abs(places[hole] - np.argwhere(hole)[:, ::-1] - (-5, 0)).mean() < 0.3


@pytest.mark.parametrize("name", CLIPS)
def test_only_a_cut_starts_a_shot(name):
    lengths = [len(list(shot)) for shot in shots(soiled(CLIPS[name])[0], lambda frame: frame)]
    assert lengths == ([3, 3] if name == "cut" else [5])


@pytest.mark.parametrize("name", CLIPS)
def test_cleans_dirt_and_spares_a_clean_clip(name):
    truth = CLIPS[name]
    dirty, _ = soiled(truth)
    cleaned = list(inpaint_sequence(dirty, find_dirt(dirty)))
    assert squared_error(cleaned, truth) < 0.06 * squared_error(dirty, truth)
    assert not found(truth).any()


@pytest.mark.parametrize(
    "convert",
    [lambda x: x[..., 1], lambda x: x * np.uint16(4), lambda x: (x / 255).astype(np.float16)],
    ids=["grey", "10 bits", "half"],
)
def test_finds_the_same_dirt_in_every_layout(convert):
    dirty, masks = soiled(pan(CAT, 3))
    assert found(convert(dirty))[masks].mean() > 0.95


def test_spares_a_ball_that_flies_further_than_its_own_width():
    frames = pan(CAT, 5, speed=1)
    for number, frame in enumerate(frames):
        frame[disc((20 + 4 * number + number**2 / 2, 15 + 22 * number), 4)] = 250
    assert not found(frames).any()


@pytest.mark.parametrize(("speed", "change"), [(0, 40), (3, -40)])
def test_finds_a_line_scratch_that_stays_in_place(speed, change):
    frames = pan(CAT, 4, speed).astype(int)
    line = np.zeros(frames.shape[:3], bool)
    for number, column in enumerate((70, 70, 71, 70)):
        line[number, :, column : column + 2] = True
    frames = (frames + change * line[..., None]).clip(0, 255).astype(np.uint8)
    masks = found(frames)
    assert masks[line].all()
    assert not any((mask & ~dilate(each, 4)).any() for mask, each in zip(masks, line, strict=True))
    assert not found(frames, scratches=False)[line].all()


def test_spares_a_pole_that_moves_with_the_scene():
    photo = CAT.copy()
    photo[:, 80:82] = 240
    assert not found(pan(photo, 4, speed=2)).any()


def test_shade_and_size_choose_among_the_dirt():
    frames = pan(CAT, 3)
    frames[1, disc((30, 30), 9)], frames[1, disc((60, 90), 3)] = 255, 0
    for parameters, expected in [
        ({}, [1, 1]),
        ({"shade": "bright"}, [1, 0]),
        ({"size": 8}, [0, 1]),
    ]:
        assert found(frames, **parameters)[1, (30, 60), (30, 90)].tolist() == expected


def test_a_shot_too_short_to_compare_is_searched_as_stills():
    dirty, _ = soiled(pan(CAT, 2))
    np.testing.assert_array_equal(found(dirty), [find_dust(frame) for frame in dirty])
    assert list(find_dirt([])) == []


def test_refuses_what_is_not_a_sequence():
    with pytest.raises(InputError, match="pictures in order"):
        find_dirt("frames")
    with pytest.raises(InputError, match=r"Frame 2 is uint8 in shape \(50, 128, 3\)"):
        found([CLIPS["still"][0], CLIPS["still"][1][:50]])
    with pytest.raises(InputError, match="pass them to inpaint_sequence"):
        find_dirt([], clean=True)
