import csv
from pathlib import Path

import numpy as np
import pytest

import texstudio as api
from tests.cli.support import texstudio
from tests.support import grain, square
from texstudio.jobs.sweeps import METHOD, Axis, nearest_preset, suggest, sweep
from texstudio.tasks.registry import TASKS

PICTURE, HOLE = grain((80, 80)), square((80, 80), 32, 32, 16)
SWEEP = "sweep photo.png --mask mask.png -o sheet.png"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    api.save(PICTURE, "photo.png")
    api.save(HOLE * np.uint8(255), "mask.png")


def holds(sheet, tile):
    """Whether ``tile`` lies somewhere in ``sheet``, pixel for pixel."""
    rows, columns = np.nonzero((sheet == tile[0, 0]).all(axis=2))
    parts = (
        sheet[r : r + len(tile), c : c + len(tile)] for r, c in zip(rows, columns, strict=True)
    )
    return any(np.array_equal(part, tile) for part in parts)


def test_the_sheet_holds_each_fill_with_its_error(capsys):
    line = f"{SWEEP} --method gaussian --vary border=1,10 --vary seed=2,3 --metrics runs.csv"
    assert texstudio(line) == 0
    sheet, told = api.load("sheet.png").pixels, capsys.readouterr().out
    with Path("runs.csv").open(newline="") as stream:
        runs = {row["run"] for row in csv.DictReader(stream)}
    for border, seed in ((1, 2), (1, 3), (10, 2), (10, 3)):
        fill = api.inpaint(PICTURE, HOLE, "gaussian", border=border, seed=seed)
        assert holds(sheet, fill[32:48, 32:48].repeat(4, 0).repeat(4, 1))
        error = np.sqrt(np.square(fill[HOLE] / 255 - PICTURE[HOLE] / 255).mean())
        assert f"border {border}, seed {seed}: RMS error {error:.1%}" in told
        assert f"border {border}, seed {seed}" in runs


def test_the_five_papers_can_be_compared_as_published():
    fill = TASKS["inpaint"]
    axis = suggest(fill.recipe(), METHOD, "as-published")
    (row,) = sweep(fill.recipe(), [axis], {"preset": "as-published"})
    assert axis.values == ("gaussian", "autoregressive", "hankel", "reciprocal", "sparse")
    assert [cell.recipe for cell in row] == [
        fill.recipe(name, {"preset": "As published"}) for name in axis.values
    ]
    assert row[0].title == "Gaussian, As published"


def test_a_sweep_of_methods_gives_each_its_defaults_and_says_so():
    tuned = TASKS["inpaint"].recipe("gaussian", {"preset": "As published"})
    (row,) = sweep(tuned, [Axis(METHOD, ("gaussian", "hankel"))])
    assert [(cell.title, cell.recipe.parameters) for cell in row] == [
        ("Gaussian, Default", {}),
        ("Hankel, Default", {}),
    ]


def test_every_suggestion_is_a_valid_sweep_that_includes_the_present_value():
    for task in TASKS.values():
        for method in task.methods.values():
            for name, parameter in task.parameters(method).items():
                recipe = task.recipe(method.name)
                cells = [cell for row in sweep(recipe, [suggest(recipe, name)]) for cell in row]
                values = [cell.recipe.parameters[name] for cell in cells]
                assert len(values) > 1
                assert parameter.default in values
    assert suggest(TASKS["inpaint"].recipe("gaussian"), "border").values[:5] == (*"1235", "10")


def test_a_recipe_is_named_by_its_nearest_preset_and_what_differs():
    recipe = TASKS["inpaint"].recipe("autoregressive", {"preset": "As published", "sweeps": 24})
    assert nearest_preset(recipe) == ("As published", ["sweeps 24"])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--vary border=0,3", "must be a whole number from 1"),
        ("--vary border=", "no values for border"),
        ("--vary colour", "no parameter 'colour'"),
        ("--vary seed=-1", "seed is '-1'"),
        ("--vary seed=1 --vary seed=2", "two different ones"),
        ("--vary seed --vary border --vary delta", "two different ones"),
        ("--vary seed=1,2,3,4,5,6,7,8,9 --vary border=1,2,3,4,5,6,7,8", "72 results"),
        ("--vary seed -o photo.png", "is an input"),
        ("--vary seed -o sheet.txt", "sheet.txt"),
    ],
)
def test_bad_input_is_refused_in_one_line(capsys, flags, message):
    assert texstudio(f"{SWEEP} --method gaussian {flags}") == 2
    assert message in capsys.readouterr().err
