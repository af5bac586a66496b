"""What is copied is run, and must give what the task layer gives."""

import os
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from subprocess import PIPE

import numpy as np
import pytest

from tests.cli.support import assert_holds, posix_only
from tests.support import grain, register_example_task, square
from texstudio import save
from texstudio.__main__ import main
from texstudio.cli.main import build_parser
from texstudio.cli.task_command import geometry_from
from texstudio.jobs.paths import Paths
from texstudio.jobs.reproduce import as_arguments, as_command, as_python
from texstudio.records.geometry import Geometry
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

PHOTO = np.tile(grain((16, 20)), (4, 4, 1)) // 2 + grain((64, 80)) // 2
HOLE, SOURCE = square((64, 80), 20, 30, 16), square((64, 80), 0, 0, 60)
OTHER = grain((64, 80), seed=1)
NASTY = "-it's $HOME; `a` b,図!" + '"*\\\n' * (os.name == "posix") + ".png"
PARAMETERS = {
    "inpaint": {"delta": 0.1 / 3, "lighting": False, "output": "sample"},
    "synthesize": {"width": 40, "height": 24},
    "resize": {"width": 40},
    "tile": {"band": 0.1},
    "extend": {"left": 3, "right": 0, "top": 0, "bottom": 5},
    "denoise": {"sigma": 0.0},
}


@pytest.fixture
def paths():
    """All that a window may hold, whether or not the task uses it."""
    for name, pixels in {NASTY: PHOTO, "m.png": HOLE, "s.png": SOURCE, "o.png": OTHER}.items():
        save(pixels, name)
    return Paths(
        maps=(Path(NASTY),),
        output=Path(f"-out {NASTY}"),
        mask=Path("m.png"),
        source=Path("s.png"),
        exemplars=(Path("o.png"),),
        scribbles=(Path("s.png"),),
        layout=Path("m.png"),
    )


def recipe_for(task):
    method = "gaussian" if "gaussian" in TASKS[task].methods else None
    return TASKS[task].recipe(method, PARAMETERS.get(task), seed=7)


def assert_holds_arrays(path, arrays):
    with np.load(path) as saved:
        np.testing.assert_equal(dict(saved), dict(arrays))
    path.unlink()


@pytest.mark.filterwarnings("ignore:Selected by colour")
@pytest.mark.parametrize("task", TASKS)
def test_the_command_and_the_script_give_the_result(task, paths):
    recipe = recipe_for(task)
    inputs = Inputs((PHOTO,), HOLE, SOURCE, (OTHER, SOURCE), layout=HOLE.astype(int))
    step = finish(run(recipe, inputs))
    if task == "learn":
        paths = replace(paths, output=Path("model.npz"))
        assert main(as_arguments(recipe, paths)) == 0
        assert_holds_arrays(paths.output, step.finding.arrays)
        exec(as_python(recipe, paths), {})
        assert_holds_arrays(paths.output, step.finding.arrays)
        return
    if task == "uncertainty":
        paths = replace(paths, output=Path("deviation.tif"))
    expected = step.finding.tile if task == "texton" else step.image
    if task in ("dust", "select"):
        expected = step.finding.mask * np.uint8(255)
    if task == "segment":
        expected = (255 * step.finding.indices).astype(np.uint8)
    assert main(as_arguments(recipe, paths)) == 0
    assert_holds(paths.output, expected)
    paths.output.unlink()
    exec(as_python(recipe, paths), {})
    assert_holds(paths.output, expected)


def test_a_size_is_copied_as_it_would_be_typed(paths):
    assert "--size 1024x24 -o" in as_command(
        TASKS["synthesize"].recipe(None, {"height": 24}), paths
    )


def test_the_script_for_a_material_gives_every_map(paths):
    recipe = recipe_for("inpaint")
    paths = replace(paths, maps=(*paths.maps, Path("o.png")))
    exec(as_python(recipe, paths), {})
    maps = finish(run(recipe, Inputs((PHOTO, OTHER), HOLE, SOURCE))).maps
    for output, expected in zip(paths.outputs(recipe), maps, strict=True):
        assert_holds(output, expected)


@posix_only
def test_a_real_shell_runs_the_command(paths):
    recipe = recipe_for("inpaint")
    program = f'texstudio() {{ {shlex.quote(sys.executable)} -m texstudio "$@"; }}'
    subprocess.run(["sh", "-c", f"{program}\n{as_command(recipe, paths)}"], check=True)
    assert_holds(paths.output, finish(run(recipe, Inputs((PHOTO,), HOLE, SOURCE))).image)


def test_a_new_task_gets_its_command_and_its_copied_command(paths, monkeypatch, capsys):
    task = register_example_task(monkeypatch)
    with pytest.raises(SystemExit, match="0"):
        main([task.name, "--help"])
    assert "levels=4" in capsys.readouterr().out
    words = as_arguments(task.recipe(parameters={"levels": 2}), paths)
    assert "--mask" not in words
    assert main(words) == 0
    assert_holds(paths.output, np.where(PHOTO > 127, 255, 0).astype(np.uint8))


@pytest.mark.parametrize(
    "geometry",
    [
        Geometry(plane=((-4.5, -2), (8, 70.25), (55, 75), (70, 1))),
        Geometry(plane=None, guides=(((24, 2), (26, 38), (30, 70)), ((2, 36), (60, 40)))),
        Geometry(offset=(-3, -25)),
        Geometry(wrap=True),
    ],
)
def test_geometry_is_copied_too(geometry, paths):
    recipe, paths = recipe_for("inpaint"), replace(paths, geometry=geometry)
    expected = finish(run(recipe, Inputs((PHOTO,), HOLE, SOURCE, **vars(geometry)))).image
    options = build_parser().parse_args(as_arguments(recipe, paths))
    assert geometry_from(options) == geometry
    assert options.run(options) == 0
    assert_holds(paths.output, expected)
    paths.output.unlink()
    exec(as_python(recipe, paths), {})
    assert_holds(paths.output, expected)


@posix_only
def test_a_name_that_is_not_utf8_survives_the_clipboard():
    name = os.fsdecode(b"caf\xe9 '\xff.png")
    copied = as_command(recipe_for("texton"), Paths((Path(name),), Path("out.png"))).encode()
    echo = subprocess.run(["sh", "-c", b'texstudio() { printf %s "$2"; }\n' + copied], stdout=PIPE)
    assert echo.stdout == os.fsencode(name)


def test_tile_looks_for_a_plane_only_when_asked_and_a_copy_asks(paths):
    def plane_of(words):
        return geometry_from(build_parser().parse_args(words)).plane

    assert plane_of(["tile", "a.png", "-o", "b.png"]) is None
    assert plane_of(["inpaint", "a.png", "--mask", "m.png", "-o", "b.png"]) == "auto"
    assert plane_of(as_arguments(recipe_for("tile"), paths)) == "auto"
