"""Files from other programs, and faults of the machine, as the window meets them."""

import numpy as np
import pytest
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from tests.support import grain
from texstudio import Picture, load, save
from texstudio.files.project.writer import ProjectWriter
from texstudio.gui.app import FinderOpener
from texstudio.gui.dialogs.prompts import Answer
from texstudio.gui.storage.run_files import write_picture
from texstudio.records.picture import EXTRA, infrared, with_extra_channels


def test_a_packed_maps_alpha_does_not_hide_its_colours(launch):
    user = launch()
    user.open(np.full((64, 80, 4), (0, 150, 60, 0), np.uint8), "Panel_MaskMap.png")
    assert user.colour_at(30, 30) == (0, 150, 60)


def test_no_data_is_neither_learned_from_nor_shown_as_the_brightest_height(launch):
    heights = 100 + grain((64, 80))[..., 0].astype(np.float32) / 8
    heights[:, 42:48] = 3.4e38
    user = launch()
    user.open(Picture(heights, no_data=3.4e38), "heights.tif")
    assert min(user.colour_at(10, 10)) > 200
    user.mark_box(30, 20, 42, 32)
    user.run()
    assert 100 < user.shown[:, :42].min() < user.shown[:, :42].max() < 132
    assert (user.shown[20:32, 30:42] != heights[20:32, 30:42]).any()


def test_the_file_for_a_copied_command_keeps_infrared_and_no_data(tmp_path):
    scan = with_extra_channels(Picture(grain((8, 8), 4)), EXTRA)
    assert infrared(load(write_picture(scan, "scan", tmp_path))) is not None
    assert load(write_picture(Picture(grain((8, 8)), no_data=0), "map", tmp_path)).no_data == 0


def test_files_that_finder_sends_open_together(launch, picture, tmp_path):
    user = launch()
    opener = FinderOpener(user.window, user.window.files.open_paths)
    user.window.installEventFilter(opener)
    for name in ("one.png", "two.png"):
        save(picture, tmp_path / name)
        QApplication.sendEvent(user.window, QFileOpenEvent(str(tmp_path / name)))
    user.wait_until(lambda: user.document.is_open)
    assert user.document.names == ("one.png", "two.png")


@pytest.mark.parametrize("lock", [b"", bytes(60)], ids=["empty", "zeroed"])
def test_a_lock_file_that_a_power_cut_spoiled_does_not_hide_an_autosave(
    user, launch, answers, tmp_path, lock
):
    folder = tmp_path / "data" / "recovery" / "earlier"
    folder.mkdir(parents=True)
    ProjectWriter().write(user.document.project(None), folder / "autosave.texstudio")
    (folder / "lock").write_bytes(lock)
    answers["ask_to_recover"] = Answer.YES
    later = launch()
    assert later.window.offer_recovery()
    later.settle()
    np.testing.assert_array_equal(later.document.maps[0], user.document.maps[0])
