"""Files from phones, scanners and engines, and the shells of Windows, through whole commands."""

import shutil
import sys

import numpy as np
import pytest
from PIL import Image

from tests.cli.support import QUICK, names_in, texstudio
from tests.files.builders import HEIC, write_geotiff
from tests.support import grain, square
from texstudio import load, save
from texstudio.jobs.processes import worker_count

HOLE = square((64, 80), 20, 30, 12)


def test_a_geotiffs_no_data_is_not_learned_from_and_stays():
    heights = 100 + grain(HOLE.shape)[..., 0].astype(np.float32) / 8
    heights[25, 42] = -9999
    write_geotiff("heights.tif", heights)
    assert texstudio(f"inpaint heights.tif --mask mask.png -o out.tif {QUICK}") == 0
    result = load("out.tif")
    assert 100 < result.pixels[HOLE].min() < result.pixels[HOLE].max() < 132
    assert (result.pixels[25, 42], result.no_data) == (-9999, -9999)


def test_a_mask_maps_matt_paint_is_filled_with_matt_paint():
    panel = np.full((64, 80, 4), (0, 150, 60, 0), np.uint8)
    panel[:, 70:] = 255, 236, 128, 210
    panel[::2, :, 1] += 2
    save(panel, "Panel_MaskMap.png")
    assert texstudio("inpaint Panel_MaskMap.png --mask mask.png -o out.png") == 0
    np.testing.assert_allclose(load("out.png").pixels[HOLE], panel[HOLE], atol=4)


def test_a_batch_fills_a_heic_and_names_every_picture_that_it_skips(folder, capsys):
    (folder / "phone").mkdir()
    shutil.copy(HEIC, "phone/a.HEIC")
    shutil.copy("photo.png", "phone/.hidden.png")
    Image.open("photo.png").save("phone/b.ppm")
    (folder / "phone" / "notes.txt").write_text("No picture.")
    save(square((48, 32), 10, 10, 6), "small.png")
    line = f"inpaint phone --mask small.png -o out --workers 1 {QUICK}"
    assert texstudio(line) == 0
    assert names_in("out") == ["a.png"]
    assert [each.split(":")[0] for each in capsys.readouterr().err.splitlines()] == [
        ".hidden.png",
        "b.ppm",
    ]
    texstudio(line)
    assert "a.HEIC: Already there" in capsys.readouterr().out


def test_wildcards_are_expanded_where_the_shell_leaves_them(frames):
    frames.rename("[raw] frames")
    assert texstudio(f"inpaint '[raw] frames/*3.png' --mask mask.png -o out {QUICK}") == 0
    assert names_in("out") == ["3.png"]


def test_the_quality_flag_reaches_the_file(folder):
    for quality in (20, 90):
        texstudio(f"inpaint photo.png --mask mask.png -o {quality}.jpg --quality {quality} {QUICK}")
    assert 2 * (folder / "20.jpg").stat().st_size < (folder / "90.jpg").stat().st_size


@pytest.mark.parametrize("flag", ["--workers 0", "--quality 101"])
def test_a_count_out_of_range_is_refused(flag, capsys):
    assert texstudio(f"inpaint photo.png --mask mask.png -o out {flag}") == 2
    assert flag[2:9] in capsys.readouterr().err


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    assert worker_count(500, 3) == 3
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        count = worker_count(500, 128)
    assert 1 < count <= 63
