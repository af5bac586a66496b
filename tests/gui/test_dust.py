"""Find dust, with its real method on a real photo."""

import shlex

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from scipy import ndimage
from skimage import data

import texstudio
from tests.gui.user import RIGHT

SPECKS = [(30, 40), (100, 60), (150, 100)]


@pytest.fixture
def scan():
    scan = data.chelsea()[170:298, :180].copy()
    rows, columns = np.indices(scan.shape[:2])
    for (x, y), radius in zip(SPECKS, (2, 2, 8), strict=True):
        cover = ndimage.gaussian_filter(1.0 * (np.hypot(rows - y, columns - x) <= radius), 0.7)
        scan += ((255 - scan) * cover[..., None]).astype(np.uint8)
    return scan


@pytest.fixture
def duster(launch, scan):
    user = launch()
    user.open(scan)
    user.choose(user.sidebar.tasks, "dust")
    user.settle()
    return user


def tune(user, name, text):
    user.focus()
    user.type_in(user.sidebar.parameters.editors[name], text)
    user.settle()


def marked_specks(user):
    return [bool(user.marks()[y, x]) for x, y in SPECKS]


def test_the_mask_appears_at_once_and_follows_the_settings(duster, scan):
    np.testing.assert_array_equal(duster.marks(), texstudio.find_dust(scan))
    assert marked_specks(duster) == [True, True, True]
    assert duster.colour_at(*SPECKS[2]) != tuple(duster.shown[100, 150])
    tune(duster, "size", "8")
    np.testing.assert_array_equal(duster.marks(), texstudio.find_dust(scan, size=8))
    assert marked_specks(duster) == [True, True, False]
    assert len(duster.document.results) == 1
    duster.press("Ctrl+Z")
    assert not duster.marks().any()


def test_edits_by_hand_outlast_the_settings_until_the_mask_is_cleared(duster, scan):
    duster.studio.toolbox.set(size=24)
    duster.drag(SPECKS[2], button=RIGHT)
    duster.drag((20, 110))
    for name, text in [("size", "8"), ("size", "32"), ("sensitivity", "0.6")]:
        tune(duster, name, text)
        assert marked_specks(duster) == [True, True, False]
        assert duster.marks()[110, 20]
    duster.press("Ctrl+D")
    duster.run()
    np.testing.assert_array_equal(duster.marks(), texstudio.find_dust(scan, sensitivity=0.6))


def test_a_stroke_made_during_the_search_is_not_lost(duster):
    duster.studio.controller.run()
    duster.drag((20, 110))
    duster.settle()
    assert duster.marks()[110, 20]


def test_the_edited_mask_is_exported_and_filled(duster, scan, answers, tmp_path):
    duster.drag((20, 110))
    mask = duster.marks()
    answers["file_to_write"] = tmp_path / "dust.png"
    duster.run("Ctrl+E")
    np.testing.assert_array_equal(texstudio.load(tmp_path / "dust.png").pixels > 0, mask)
    assert duster.sidebar.run_panel.fill.isVisible()
    duster.run("Return")
    np.testing.assert_array_equal(duster.shown, texstudio.inpaint(scan, mask))


def test_edits_by_hand_outlast_reopening_and_reach_a_copied_command(
    duster, launch, answers, tmp_path
):
    duster.studio.toolbox.set(size=24)
    duster.drag(SPECKS[2], button=RIGHT)
    answers["file_to_write"] = tmp_path / "work.texstudio"
    duster.run("Ctrl+S")
    later = launch()
    later.open_paths(tmp_path / "work.texstudio")
    tune(later, "sensitivity", "0.6")
    assert marked_specks(later) == [True, True, False]
    later.run("Ctrl+Shift+C")
    words = shlex.split(QApplication.clipboard().text())
    mask = texstudio.load(words[words.index("--mask") + 1]).pixels
    np.testing.assert_array_equal(mask > 0, later.marks())
