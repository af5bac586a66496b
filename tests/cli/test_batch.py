import multiprocessing
import sys
from contextlib import closing
from pathlib import Path

import pytest

import texstudio as api
from tests.cli.support import QUICK, assert_holds, names_in, texstudio
from tests.support import grain, square
from texstudio import InputError, save
from texstudio.jobs import batch, journal, processes
from texstudio.jobs.batch import run_batch
from texstudio.jobs.folders import plan
from texstudio.jobs.job import perform
from texstudio.jobs.paths import Paths
from texstudio.tasks.registry import TASKS

RECIPE = TASKS["inpaint"].recipe("gaussian")
SHARED = Paths(maps=(), output=Path("out"), mask=Path("mask.png"))


def test_a_batch_equals_single_runs_goes_past_a_bad_file_and_resumes(frames, capsys):
    whole = (frames / "1.png").read_bytes()
    (frames / "1.png").write_bytes(whole[:500])
    line = f"inpaint frames --mask mask.png {QUICK} --seed 3 -o out"
    assert texstudio(line) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert "1.png is a truncated" in message
    assert names_in("out") == ["0.png", "2.png", "3.png"]

    (frames / "1.png").write_bytes(whole)
    first = Path("out/0.png").stat()
    assert texstudio(line) == 0
    assert "1 written to out, 3 skipped" in capsys.readouterr().out
    assert Path("out/0.png").stat().st_mtime_ns == first.st_mtime_ns
    for name in names_in("frames"):
        assert texstudio(f"inpaint frames/{name} --mask mask.png {QUICK} --seed 3 -o one.png") == 0
        assert Path("one.png").read_bytes() == Path("out", name).read_bytes()


def test_masks_are_matched_by_name_and_redo_skips_nothing(frames, capsys):
    Path("masks").mkdir()
    Path("out").mkdir()
    Path("out/0.tif").write_text("stale")
    holes = [square((64, 80), 10 + 9 * number, 20, 8) for number in range(3)]
    for hole, name in zip(holes, ["0.png", "1.BMP", "2_mask.png"], strict=True):
        save(hole, f"masks/{name}")
    assert texstudio(f"inpaint frames --mask masks {QUICK} --format tif --redo -o out") == 1
    assert "3.png failed" in capsys.readouterr().err
    for number, hole in enumerate(holes):
        expected = api.inpaint(grain((64, 80), seed=number), hole, "gaussian")
        assert_holds(f"out/{number}.tif", expected)


def test_a_folder_holds_pictures_under_any_name_but_not_its_masks(folder):
    Path("notes.txt").write_text("Nothing to see here at all.")
    for name in ("scan", ".hidden.png", "photo_mask.png"):
        Path(name).write_bytes(Path("photo.png").read_bytes())
    outputs = [job.output.name for job in plan(RECIPE, [Path()], SHARED)]
    assert outputs == ["photo.png", "photo_mask.png", "scan.png"]
    Path("mask.png").unlink()
    jobs = plan(RECIPE, [Path()], Paths((), Path("out"), mask=Path()))
    assert [(job.maps[0].name, job.mask.name) for job in jobs] == [
        ("photo.png", "photo_mask.png"),
        ("scan", "scan_mask.png"),
    ]


def test_two_pictures_never_share_an_output():
    with pytest.raises(InputError, match="both"):
        plan(RECIPE, [Path("a/photo.png"), Path("b/Photo.png")], SHARED)


def test_a_folder_is_not_its_own_output_unasked(frames):
    assert texstudio("inpaint frames --mask mask.png -o frames") == 2


def test_closing_a_batch_ends_its_processes(frames):
    with closing(run_batch(RECIPE, plan(RECIPE, [frames], SHARED))) as reports:
        assert next(reports).outcome is None
        assert multiprocessing.active_children()
    assert not multiprocessing.active_children()
    assert names_in("out") == []


def test_a_killed_process_costs_only_its_own_file(frames, monkeypatch):
    monkeypatch.setattr(processes, "core_count", lambda: 1)
    reports = run_batch(RECIPE, plan(RECIPE, [frames], SHARED))
    next(reports)
    multiprocessing.active_children()[0].kill()
    errors = [report.outcome.error for report in reports if report.outcome]
    assert errors == [processes.KILLED, "", "", ""]
    assert names_in("out") == ["1.png", "2.png", "3.png"]


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("dust", "scan.png"),
        ("dust --clean", "scan.jpg"),
        ("uncertainty --mask mask.png", "scan.tif"),
    ],
)
def test_a_mask_or_a_map_does_not_take_its_photos_lossy_format(command, name):
    save(grain((64, 80)), "scan.jpg")
    assert texstudio(f"{command} scan.jpg -o out") == 0
    assert names_in("out") == [name]


def test_a_format_that_cannot_hold_a_model_is_one_mistake(frames, capsys):
    assert texstudio("learn frames --format png -o out") == 2
    assert capsys.readouterr().err.count(".npz") == 1


IN_PLACE = f"extend frames --by 2 {QUICK} --overwrite -o frames --workers 1"


def widths(folder):
    return [api.load(path).pixels.shape[1] for path in sorted(folder.glob("*.png"))]


@pytest.fixture
def here(monkeypatch):
    """Runs a batch's jobs in this process, which is quicker and lets a test interrupt them."""

    def one_by_one(attempt, jobs, *_):
        yield from (attempt(job, 1) for job in jobs)

    monkeypatch.setattr(batch, "on_processes", one_by_one)


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_batch_in_place_does_each_file_once(frames, here, monkeypatch, is_saved):
    def interrupted(work, job, *rest):
        if is_saved or job.output.name != "2.png":
            outcome = perform(work, job, *rest)
        if job.output.name == "2.png":
            raise KeyboardInterrupt
        return outcome

    with monkeypatch.context() as patch:
        patch.setattr(journal, "perform", interrupted)
        patch.setattr(sys, "unraisablehook", sys.unraisablehook)
        assert texstudio(IN_PLACE) == 130
    assert widths(frames) == [84, 84, 84 if is_saved else 80, 80]
    for _ in range(2):
        assert texstudio(IN_PLACE) == 0
        assert widths(frames) == [84] * 4


def test_a_batch_in_place_runs_again_for_other_settings_other_files_or_redo(frames, here):
    assert texstudio(IN_PLACE) == 0
    save(grain((64, 50)), frames / "1.png")
    assert texstudio(IN_PLACE) == 0
    assert widths(frames) == [84, 54, 84, 84]
    assert texstudio(f"{IN_PLACE} --redo") == 0
    assert texstudio(f"{IN_PLACE} --by 1") == 0
    assert widths(frames) == [90, 60, 90, 90]


def test_results_beside_their_pictures_are_not_taken_for_pictures(folder, here, capsys):
    Path("k").mkdir()
    save(grain((64, 80)), "k/a.tif")
    line = f"tile k {QUICK} --format png -o k"
    assert [texstudio(line), texstudio(line), texstudio(f"{line} --redo")] == [0, 0, 0]
    assert "0 written to k, 1 skipped" in capsys.readouterr().out
    for name in ("k/b.tif", "k/b.png"):  # This one is the user's own, and must not be replaced.
        save(grain((64, 80)), name)
    assert texstudio(f"{line} --redo") == 2


def test_numbered_masks_are_found_and_each_gets_a_result(folder):
    Path("lama").mkdir()
    for name in ("cat", "cat_mask001", "dog", "dog_mask000", "dog_mask001"):
        Path(f"lama/{name}.png").touch()
    jobs = plan(RECIPE, [Path("lama")], Paths(output=Path("out"), mask=Path("lama")))
    assert [(job.maps[0].stem, job.mask.stem, job.output.stem) for job in jobs] == [
        ("cat", "cat_mask001", "cat"),
        ("dog", "dog_mask000", "dog_mask000"),
        ("dog", "dog_mask001", "dog_mask001"),
    ]


def test_apply_makes_each_retouch_afresh_and_reports_a_photo_of_another_size(frames, here, capsys):
    holes = square((64, 80), 20, 30, 12), square((64, 80), 25, 38, 9)
    project = api.Project(grain((64, 80), seed=9))
    project.save("none.texstudio")
    for hole in holes:
        project.retouch(hole, "gaussian", seed=4)
    project.save("a.texstudio")
    save(grain((50, 50)), frames / "3.png")
    assert texstudio("apply a.texstudio frames -o out") == 1
    assert "3.png failed: The picture is 50×50" in capsys.readouterr().err
    expected = grain((64, 80), seed=1)
    for hole in holes:
        expected = api.inpaint(expected, hole, "gaussian", seed=4)
    assert_holds("out/1.png", expected)
    assert texstudio("apply a.texstudio frames/1.png --format ora -o layers") == 0
    assert_holds("layers/1.ora", expected)
    for name in ("none.texstudio", "photo.png", "gone.texstudio"):
        assert texstudio(f"apply {name} frames -o other") == 2
        assert name in capsys.readouterr().err
