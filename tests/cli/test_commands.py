import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import texstudio as api
from tests.cli.support import QUICK, assert_holds, names_in, start, texstudio
from tests.support import grain, square, text_of
from texstudio import Picture, load, save
from texstudio.cli.main import COMMANDS, build_parser
from texstudio.cli.task_command import recipe_from
from texstudio.methods.registry import METHODS
from texstudio.tasks.registry import TASKS

PHOTO, HOLE = grain((64, 80)), square((64, 80), 20, 30, 12)


def test_inpaint_equals_the_api_and_prints_no_progress(capsys):
    assert texstudio("inpaint photo.png --mask mask.png -o out.png") == 0
    assert_holds("out.png", api.inpaint(PHOTO, HOLE))
    assert capsys.readouterr().err == ""


def test_each_option_of_a_fill_reaches_it():
    source = square((64, 80), 0, 0, 50)
    save(source, "source.png")
    save(~HOLE, "keep.png")
    options = "--seed 5 --preset as-published --set iterations=4 --source source.png"
    assert (
        texstudio(f"inpaint photo.png --mask keep.png --invert {QUICK} {options} -o out.tif") == 0
    )
    expected = api.inpaint(
        PHOTO, HOLE, "gaussian", source=source, seed=5, preset="As published", iterations=4
    )
    assert_holds("out.tif", expected)


def test_an_erased_hole_comes_back_opaque_with_depth_and_metadata():
    pixels = np.dstack([PHOTO, ~HOLE * np.uint8(255)]) * np.uint16(257)
    save(Picture(pixels, dpi=(300, 300), text={"Title": "Wall"}), "erased.png")
    assert texstudio(f"inpaint erased.png --mask-from-alpha {QUICK} -o out.png") == 0
    result = load("out.png")
    assert (result.pixels[..., 3] == 65535).all()
    np.testing.assert_array_equal(result.pixels[~HOLE], pixels[~HOLE])
    assert (result.dpi, result.text) == ((300, 300), {"Title": "Wall"})


def test_an_empty_mask_and_a_loss_are_told(capsys):
    save(HOLE & False, "mask.png")
    save(PHOTO * np.uint16(257), "photo.png")
    assert texstudio("inpaint photo.png --mask mask.png -o out.bmp") == 0
    assert_holds("out.bmp", PHOTO)
    printed = capsys.readouterr()
    assert "empty" in printed.out
    assert "8 bits" in printed.err


def test_a_mask_that_looks_inverted_is_pointed_out(capsys):
    save(square((64, 80), 0, 0, 56), "mask.png")
    assert texstudio(f"inpaint photo.png --mask mask.png {QUICK} -o out.png") == 0
    assert "invert" in capsys.readouterr().err


def test_size_is_width_by_height():
    assert texstudio(f"synthesize photo.png --size 48x32 {QUICK} -o out.png") == 0
    assert_holds("out.png", api.synthesize(PHOTO, (32, 48), "gaussian"))


def test_tile_equals_the_api():
    assert texstudio(f"tile photo.png --set band=0.1 {QUICK} -o out.png") == 0
    assert_holds("out.png", api.make_tileable(PHOTO, "gaussian", band=0.1))


def test_a_side_that_is_set_overrules_by():
    assert texstudio(f"extend photo.png --by 4 --set left=10 {QUICK} -o out.png") == 0
    np.testing.assert_array_equal(load("out.png").pixels[4:-4, 10:-4], PHOTO)


def test_texton_saves_the_tile_and_tells_the_period(capsys):
    pattern = np.tile(grain((11, 14)), (6, 6, 1))
    save(pattern, "pattern.png")
    assert texstudio("texton pattern.png -o out.png") == 0
    assert_holds("out.png", api.find_texton(pattern).tile)
    assert {"11", "14"} <= set(re.findall(r"\d+", capsys.readouterr().out))


def test_denoise_equals_the_api():
    assert texstudio("denoise photo.png --set sigma=9 -o out.png") == 0
    assert_holds("out.png", api.denoise(PHOTO, 9))


def test_segment_saves_the_labels_as_greys_and_names_them(capsys):
    left, right = PHOTO[:, :40], np.tile(grain((4, 4)), (16, 10, 1))
    save(np.hstack([left, right]), "both.png")
    save(left, "left.png")
    save(right, "right.png")
    assert texstudio("segment both.png --exemplar left.png right.png -o out.png") == 0
    labels = api.segment(np.hstack([left, right]), [left, right])
    assert_holds("out.png", (255 * labels).astype(np.uint8))
    assert "255 is right.png" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("output", "written"),
    [("new.png", ["new.png", "new_height.tif"]), ("out", ["out/photo.png", "out/a_height.tif"])],
)
def test_a_materials_maps_are_filled_together_at_their_own_depths(output, written):
    save(PHOTO[..., 0] * np.uint16(257), "a_height.tif")
    assert (
        texstudio(f"inpaint photo.png --with a_height.tif --mask mask.png {QUICK} -o {output}") == 0
    )
    colour, height = (load(name).pixels for name in written)
    assert height.dtype == np.uint16
    np.testing.assert_allclose(height / 257, colour[..., 0], atol=2)
    assert (colour != PHOTO).any()


def test_an_input_is_replaced_only_when_asked(capsys):
    for output in ("photo.png", "mask.png", ".", "frames/../photo.png"):
        Path("frames").mkdir(exist_ok=True)
        assert texstudio(f"inpaint photo.png --mask mask.png {QUICK} -o {output}") == 2
        assert "--overwrite" in capsys.readouterr().err
    assert_holds("photo.png", PHOTO)
    assert texstudio(f"inpaint photo.png --mask mask.png {QUICK} -o photo.png --overwrite") == 0
    assert_holds("photo.png", api.inpaint(PHOTO, HOLE, "gaussian"))
    assert names_in(".") == ["frames", "mask.png", "photo.png"]


def test_methods_lists_every_parameter_of_every_method(capsys):
    assert texstudio("methods") == 0
    listing = capsys.readouterr().out
    for task in TASKS.values():
        for method in task.methods.values():
            assert f"{method.name}: " in listing
            assert all(
                f"  {each.name}=" in listing for each in method.settings.parameters(task.needs)
            )
    first, *others = METHODS
    assert texstudio(f"methods {first}") == 0
    assert f"\n{others[0]}: " not in capsys.readouterr().out


@pytest.mark.parametrize("name", COMMANDS)
def test_each_commands_help_has_examples(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        texstudio(f"{name} --help")
    assert f"examples:\n  texstudio {name}" in capsys.readouterr().out


def test_every_example_in_the_help_and_the_manual_is_understood():
    texts = [text_of("docs/command-line.md"), build_parser().epilog]
    texts += [task.examples for task in TASKS.values()]
    examples = re.findall(rf"^ *texstudio ((?:{'|'.join(TASKS)}) .*-o .*)", "\n".join(texts), re.M)
    assert len(examples) > 20
    for example in examples:
        assert recipe_from(build_parser().parse_args(example.split())).task == example.split()[0]


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", ["numba", "PySide6", "scipy", "numpy"]),
        (f"inpaint photo.png --mask mask.png {QUICK} -o out.png", ["PySide6", "distributed"]),
    ],
)
def test_nothing_is_imported_that_is_not_needed(line, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "texstudio", *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {each.rpartition("|")[2].strip() for each in log.splitlines()}
    assert "texstudio.cli.main" in imported
    assert not imported & set(unwanted)


def test_a_command_that_loads_openimageio_exits_without_a_word_about_leaks():
    """Its bindings print pages of warnings if their objects are not collected at exit."""
    pytest.importorskip("OpenImageIO")
    save(PHOTO / np.float32(255), "photo.exr")
    with start("resize photo.exr --size 8x8 -o small.exr") as process:
        assert process.communicate()[1] == ""


def test_a_command_with_no_choice_of_method_lists_all_its_parameters(capsys):
    with pytest.raises(SystemExit):
        texstudio("dust --help")
    assert "shade=both" in capsys.readouterr().out


def test_a_point_or_a_rough_mark_removes_the_whole_object(capsys):
    save(np.where(HOLE[..., None], np.uint8([255, 0, 0]), PHOTO), "spot.png")
    save(square((64, 80), 25, 35, 1), "dot.png")
    assert texstudio(f"inpaint spot.png --at 35,25 {QUICK} -o at.png") == 0
    assert "by colour" in capsys.readouterr().err
    assert load("at.png").pixels[HOLE, 1].min() > 0
    assert texstudio(f"inpaint spot.png --mask dot.png --select {QUICK} -o marked.png") == 0
    assert_holds("marked.png", load("at.png").pixels)
    assert texstudio("select spot.png --at 80,25 -o found.png") == 2
    assert "outside the picture" in capsys.readouterr().err
