from pathlib import Path

import numpy as np
import pytest

from tests.sequences.clips import CAT, CUP, disc, pan, soiled
from texstudio import InputError, load, save
from texstudio.files.sequences import numbered_like
from texstudio.jobs import sequence
from texstudio.jobs.paths import Paths
from texstudio.tasks.api.sequences import find_dirt, inpaint_sequence
from texstudio.tasks.registry import TASKS

HOLE = disc((48, 64), 8)
FRAMES = np.concatenate([pan(CAT, 14, speed=0), pan(CUP, 5, speed=1)])
FILL = TASKS["inpaint"].recipe("gaussian")


@pytest.fixture
def in_this_process(monkeypatch):
    """Runs the stretches last first, since their order must not matter."""

    def on_workers(attempt, jobs, *_):
        yield from (attempt(job, 1, lambda _: None) for job in reversed(jobs))

    monkeypatch.setattr(sequence, "on_workers", on_workers)


def write(folder, frames, mask=None):
    """Jobs for frames whose numbers have no leading zeros, in the order of their names."""
    if mask is not None:
        save(mask * np.uint8(255), mask := folder / "mask.png")
    for number, frame in enumerate(frames):
        save(frame, folder / f"f{number}.png")
    paths = sorted(folder.glob("f*.png"))
    return [Paths((path,), folder / "out" / path.name, mask) for path in paths]


def run(recipe, jobs, **options):
    reports = list(sequence.run_sequence(recipe, jobs, **{"workers": 2} | options))
    assert reports[-1].done == len(jobs)
    outcomes = [each.outcome for each in reports if each.outcome]
    assert len(outcomes) == len(jobs)
    return {int(each.paths.output.stem[1:]): each for each in outcomes}


def results(folder):
    return [load(path).pixels for path in numbered_like(folder / "out" / "f0.png")]


def test_shots_in_parallel_and_a_resumed_run_give_the_pixels_of_one_stream(
    tmp_path, in_this_process
):
    jobs, expected = write(tmp_path, FRAMES, HOLE), list(inpaint_sequence(FRAMES, HOLE, "gaussian"))
    outcomes = run(FILL, jobs)
    np.testing.assert_array_equal(results(tmp_path), expected)
    assert [n for n, each in outcomes.items() if "A new shot starts here." in each.notes] == [14]
    for number in (3, 12, 13, 14, 15):
        (tmp_path / "out" / f"f{number}.png").unlink()
    assert {n for n, each in run(FILL, jobs).items() if not each.skipped} == {3, 12, 13, 14, 15}
    np.testing.assert_array_equal(results(tmp_path), expected)


@pytest.mark.parametrize("clean", [False, True])
def test_dust_writes_the_masks_or_the_cleaned_frames(tmp_path, in_this_process, clean):
    dirty, _ = soiled(pan(CAT, 4))
    masks = list(find_dirt(dirty))
    jobs, recipe = write(tmp_path, dirty), TASKS["dust"].recipe(None, {"clean": clean})
    run(recipe, jobs)
    (tmp_path / "out" / "f2.png").unlink()
    run(recipe, jobs)
    expected = list(inpaint_sequence(dirty, masks)) if clean else 255 * np.array(masks)
    np.testing.assert_array_equal(results(tmp_path), expected)


def test_a_damaged_frame_fails_alone_on_real_processes(tmp_path):
    jobs = write(tmp_path, soiled(pan(CAT, 7))[0])
    (tmp_path / "f3.png").write_bytes(b"not a picture")
    outcomes = run(TASKS["dust"].recipe(), jobs, workers=1)
    assert [number for number, each in outcomes.items() if each.error] == [3]
    assert "f3.png" in outcomes[3].error
    assert len(results(tmp_path)) == 6


def test_refuses_to_write_among_the_frames(tmp_path):
    with pytest.raises(InputError, match="another folder"):
        run(FILL, [Paths((tmp_path / "f0.png",), tmp_path / "f0.png")])


def test_a_sequence_is_the_files_that_differ_only_in_their_last_number(tmp_path):
    names = ["r2.9.dpx", "r2.10.dpx", "r2.11.dpx", "r3.10.dpx", "r2.10.png", "notes.dpx"]
    for name in names:
        (tmp_path / name).touch()
    assert [each.name for each in numbered_like(tmp_path / "r2.10.dpx")] == names[:3]
    assert numbered_like(Path("notes.dpx")) == [Path("notes.dpx")]
