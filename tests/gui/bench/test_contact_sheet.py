import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.bench.boards import titles
from texstudio import load
from texstudio.gui.bench.contact_sheet import ContactSheet


@pytest.fixture
def sheet(masked):
    masked.run("Ctrl+K")
    sheet = masked.window.findChild(ContactSheet)
    yield sheet
    for each in masked.window.findChildren(ContactSheet):
        each.reject()


def vary(user, sheet, axis, name, values=None):
    user.choose(sheet.settings[axis], name)
    if values:
        sheet.values[axis].selectAll()
        QTest.keyClicks(sheet.values[axis], values)
        QTest.keyClick(sheet.values[axis], Qt.Key.Key_Return)
    user.settle()
    return [card.title for card in sheet.grid.cards]


def test_the_sheet_fills_in_and_a_click_adopts_a_result_with_its_timeline(masked, sheet):
    assert vary(masked, sheet, 0, "method") == ["Puppet, Default", "Chooser, Default"]
    assert vary(masked, sheet, 0, "ending") == ["ending well", "ending badly"]
    assert "the puppet fell" in sheet.grid.cards[1].detail
    assert vary(masked, sheet, 0, "level", "0.3, 1") == ["level 0.3", "level 1"]
    assert all(card.image for card in sheet.grid.cards)
    masked.click_card(sheet.grid, 1)
    assert masked.studio.tuning.value("level") == 1
    assert masked.colour_at(50, 40) == (255, 255, 255)
    assert masked.bottom.timeline.slider.maximum() == 3


def test_a_bad_value_is_explained_and_leaves_the_sheet_as_it_was(masked, sheet):
    before = vary(masked, sheet, 0, "level")
    assert vary(masked, sheet, 0, "level", "0.5, 7") == before
    assert "from 0 to 1" in sheet.message.text()


def test_two_settings_make_a_table_that_can_be_saved_and_compared(masked, sheet, answers, tmp_path):
    vary(masked, sheet, 0, "level", "0.2 0.6")
    assert vary(masked, sheet, 1, "steps", "2, 3")[1] == "level 0.6, steps 2"
    places = [sheet.grid.visualItemRect(sheet.grid.item(index)) for index in range(4)]
    assert places[0].y() == places[1].y() < places[2].y() == places[3].y()
    answers["file_to_write"] = tmp_path / "sheet.png"
    masked.click(sheet.export)
    masked.settle()
    pixels = load(tmp_path / "sheet.png").pixels
    assert [(pixels == grey).all(axis=2).sum() // 60**2 for grey in (51, 153)] == [2, 2]
    masked.click(sheet.compare)
    assert titles(masked)[-1] == "Level 0.6, steps 3"


@pytest.mark.parametrize("size", [(1000, 800), (1920, 1080)])
def test_every_cell_is_in_view(masked, sheet, size):
    sheet.resize(*size)
    masked.settle()
    last = sheet.grid.visualItemRect(sheet.grid.item(sheet.grid.count() - 1))
    assert sheet.grid.viewport().rect().contains(last)
