import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests.gui.bench.boards import click_item, views
from texstudio import load
from texstudio.gui.bench.animation import AnimationDialog


@pytest.fixture
def export(masked, answers, tmp_path):
    masked.run()

    def export(keys, name):
        answers["file_to_write"] = tmp_path / name
        masked.run(keys)
        return tmp_path / name

    return export


def texts_in(path):
    return {each.text for each in ElementTree.parse(path).iterfind(".//{*}text")}


def test_the_figure_holds_what_is_on_view_and_no_more(masked, export):
    masked.press("F2", "F3")
    original, _, _ = views(masked)
    pixels = load(export("Ctrl+Alt+F", "figure.png")).pixels
    assert pixels[0, 0].tolist() == [255, 255, 255]
    assert all((pixels == colour).all(axis=2).sum() > 300 for colour in (128, (0, 0x72, 0xB2)))
    click_item(masked, original.close_button)
    views(masked)
    texts = texts_in(export("Ctrl+Alt+F", "figure.svg"))
    assert {"Residual", "0.5", "Result 1"} <= texts
    assert "Original" not in texts
    groups = ElementTree.parse(masked.folder / "figure.svg").iterfind(".//{*}g[@stroke='#0072b2']")
    assert {each.get("transform").split(",")[0] for each in groups if len(each)} == {"matrix(1"}
    assert not export("Ctrl+Alt+F", "figure.pdf").exists()
    assert ".png or .svg" in masked.error


def test_the_metrics_of_the_compared_runs_are_one_table(masked, export):
    masked.studio.tuning.set_value("steps", 2)
    masked.run()
    header, *rows = csv.reader(export("Ctrl+Alt+M", "runs.csv").read_text().splitlines())
    assert header == ["phase", "iteration", "residual", "run"]
    assert [float(row[2]) for row in rows] == [1, 1 / 2, 1 / 3, 1 / 4, 1, 1 / 2]


def test_a_map_is_saved_with_its_scale(masked, export):
    masked.run("Shift+U")
    masked.settle()
    assert {"0%", "2.5%", "5%"} <= texts_in(export("Ctrl+Alt+U", "map.svg"))


@pytest.mark.parametrize(("suffix", "is_plain"), [(".gif", False), (".webp", True), (".png", True)])
def test_the_run_exports_as_an_animation(masked, export, suffix, is_plain):
    path = export("Ctrl+Shift+E", f"run{suffix}")
    dialog = masked.window.findChild(AnimationDialog)
    for box in (dialog.outline, dialog.counter, dialog.curve) if is_plain else ():
        box.click()
    masked.click(dialog.export)
    masked.settle()
    with Image.open(path) as film:
        frames = [np.array(film.seek(index) or film.convert("RGB"), int) for index in range(4)]
    assert [frame[215, 215, 0] for frame in frames] == pytest.approx([32, 64, 96, 128], abs=8)
    has_outline = (np.abs(frames[0] - (255, 46, 196)).sum(axis=2) < 60).any()
    has_curve = (np.abs(frames[0] - (0, 0x72, 0xB2)).sum(axis=2) < 60).any()
    counts = not np.array_equal(frames[0][:50], frames[1][:50])
    assert (has_outline, has_curve, counts) == (not is_plain,) * 3
