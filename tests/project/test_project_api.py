"""The public Project, against ``inpaint`` and plain arithmetic."""

import io
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from tests.support import ROOT, grain, square
from texstudio import InputError, Picture, inpaint, load
from texstudio.project.api import Project

SHAPE = 64, 80
HOLES = square(SHAPE, 10, 12, 14), square(SHAPE, 18, 20, 12), square(SHAPE, 44, 60, 9)
DATA = Path(__file__).parents[1] / "files" / "data"


def retouched(image):
    project = Project(image)
    for seed, hole in enumerate(HOLES):
        project.retouch(hole, "gaussian", seed=seed)
    return project


@pytest.fixture
def image():
    return grain(SHAPE)


@pytest.mark.parametrize("kind", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("channels", [1, 3])
def test_retouches_are_fills_one_after_another(kind, channels):
    expected = image = grain(SHAPE, channels).astype(kind)
    for seed, hole in enumerate(HOLES):
        expected = inpaint(expected, hole, "gaussian", seed=seed)
    np.testing.assert_array_equal(retouched(image).render(), expected, strict=True)


def test_a_retouch_takes_what_inpaint_takes(image):
    given = {"source": square(SHAPE, 30, 0, 34), "seed": 3, "border": 2, "wrap": True}
    for extra in ({}, {"offset": (30, 5)}, {"guides": [[(15, 0), (18, 50)]]}):
        project = Project(image)
        project.retouch(HOLES[0], "gaussian", **given, **extra)
        expected = inpaint(image, HOLES[0], "gaussian", **given, **extra)
        np.testing.assert_array_equal(project.render(), expected)


def test_removing_a_retouch_after_reopening_leaves_the_others(image, tmp_path):
    project = retouched(image)
    whole = project.render()
    project.save(tmp_path / "a.texstudio")
    project = Project.open(tmp_path / "a.texstudio")
    np.testing.assert_array_equal([each.mask for each in project.retouches], HOLES)
    project.remove(0)
    kept = (HOLES[1] | HOLES[2])[..., None]
    np.testing.assert_array_equal(project.render(), np.where(kept, whole, image))


def test_the_project_shares_no_array_with_its_caller(image):
    project, before = Project(image), image.copy()
    project.retouch(HOLES[0], "gaussian")
    image[:] = project.render()[:] = 0
    project.remove(-1)
    np.testing.assert_array_equal(project.render(), before)


def test_opacity_mixes_and_feather_fades_towards_the_edge():
    image = np.where(HOLES[0], 1, 0).astype(np.float32)
    project = Project(image)
    project.retouch(HOLES[0])
    project.adjust(0, opacity=0.25)
    np.testing.assert_allclose(project.render(), 0.75 * image)
    project.adjust(0, opacity=1, feather=4)
    across = project.render()[17, 12:19]
    assert (np.diff(across[:5]) < 0).all()
    assert across[0] > 0.8
    assert not across[4:].any()
    assert not project.render()[~HOLES[0]].any()


EDITS = st.tuples(st.integers(0, 2), st.floats(0, 1), st.integers(0, 9), st.booleans())


@given(st.lists(EDITS, max_size=4))
def test_any_edits_render_as_a_reopened_project_and_as_its_layers(tmp_path_factory, edits):
    image, folder = grain(SHAPE), tmp_path_factory.getbasetemp()
    project = Project(image)
    for hole in HOLES:
        project.retouch(hole, offset=(9, -7))
    for index, opacity, feather, visible in edits:
        project.adjust(index, opacity=opacity, feather=feather, visible=visible)
    project.save(folder / "a.texstudio")
    np.testing.assert_array_equal(Project.open(folder / "a.texstudio").render(), project.render())
    if any(each.visible for each in project.retouches):
        project.export(folder / "alone.png", only_retouches=True)
        alone = Image.open(io.BytesIO((folder / "alone.png").read_bytes()))
        laid = Image.alpha_composite(Image.fromarray(image).convert("RGBA"), alone)
        np.testing.assert_allclose(np.array(laid)[..., :3], project.render(), atol=2)
        assert not np.array(alone)[~np.any(HOLES, axis=0)].any()


def test_a_layered_export_has_a_layer_for_each_retouch(image, tmp_path):
    project = retouched(image)
    project.adjust(1, visible=False)
    for name in ("a.ora", "a.psd", "a.png"):
        project.export(tmp_path / name)
        np.testing.assert_array_equal(load(tmp_path / name).pixels[..., :3], project.render())
    with zipfile.ZipFile(tmp_path / "a.ora") as archive:
        stack = archive.read("stack.xml").decode()
    assert (stack.count("<layer"), stack.count("hidden")) == (4, 1)


def held(sensor, orientation):
    """The upright picture, by Pillow's reading of the EXIF orientation."""
    image = Image.fromarray(sensor)
    image.getexif()[0x0112] = orientation
    return Picture(np.array(ImageOps.exif_transpose(image)), orientation=orientation)


@pytest.mark.parametrize("first", [1, 6, 7])
@pytest.mark.parametrize("second", range(1, 9))
def test_retouches_follow_the_sensor(first, second):
    def dusty(level, orientation):
        return held(np.where(HOLES[0], 0, level).astype(np.uint8), orientation)

    project = Project(dusty(100, first))
    project.retouch(dusty(100, first).pixels == 0)
    assert (project.applied_to(dusty(200, second)).render() == 200).all()


def test_an_offset_turns_with_the_sensor():
    sensor = grain(SHAPE)
    project = Project(sensor)
    project.retouch(HOLES[0], offset=(25, 40))
    turned = project.applied_to(held(sensor, 6)).render()
    hole = held(HOLES[0], 6).pixels
    fills = turned[hole].ravel(), held(project.render(), 6).pixels[hole].ravel()
    assert np.corrcoef(*fills)[0, 1] > 0.9


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_project_of_any_version_takes_a_retouch_and_keeps_the_rest(version, tmp_path):
    project = Project.open(DATA / f"version-{version}.texstudio")
    count = len(project.retouches)
    project.retouch(square((12, 16), 2, 2, 2), "gaussian")
    project.save(tmp_path / "a.texstudio")
    assert len(Project.open(tmp_path / "a.texstudio").retouches) == count + 1
    with zipfile.ZipFile(tmp_path / "a.texstudio") as archive:
        assert "results/2/3.tif" in archive.namelist()


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda project: project.remove(3), "no retouch 3"),
        (lambda project: project.adjust(0, opacity=2), "from 0 to 1"),
        (lambda project: project.adjust(0, feather=np.nan), "feather is nan"),
        (lambda project: project.retouch(np.zeros(SHAPE, bool)), "mask is empty"),
        (lambda project: project.retouch(HOLES[0][1:]), "same size"),
        (lambda project: project.retouch(HOLES[0], source=np.zeros(SHAPE)), "source is empty"),
        (lambda project: project.applied_to(grain((70, 80))), "same camera"),
        (lambda _: Project("photo.jpg"), "Pass an array"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(image, act, words):
    project = retouched(image)
    before = project.render()
    with pytest.raises(InputError, match=words):
        act(project)
    np.testing.assert_array_equal(project.render(), before)


def test_a_feather_does_not_bring_back_the_nan_that_was_filled():
    hole = square((64, 80), 20, 30, 12)
    project = Project(np.where(hole[..., None], np.nan, grain((64, 80)) / 255))
    project.retouch(hole, "gaussian")
    project.adjust(0, opacity=0.5, feather=3)
    assert np.isfinite(project.render()).all()


def test_each_map_of_a_material_is_exported_with_layers(tmp_path):
    Project.open(ROOT / "tests/files/data/version-3.texstudio").export(tmp_path / "a.ora")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.ora", "a_ao.ora", "a_height.ora"]


def test_a_faded_fill_of_a_clear_hole_keeps_its_colour():
    image = np.full((*SHAPE, 4), (200, 150, 100, 255), np.uint8)
    image[HOLES[0]] = 0
    project = Project(image)
    project.retouch(HOLES[0])
    project.adjust(0, opacity=0.5)
    assert (project.render()[HOLES[0]] == (200, 150, 100, 128)).all()


def test_a_feather_makes_no_colour_outside_the_palette(tmp_path, image):
    Image.fromarray(image).quantize(5).save(tmp_path / "a.png")
    project = Project(picture := load(tmp_path / "a.png"))
    project.retouch(HOLES[0])
    project.adjust(0, opacity=0.8, feather=4)
    assert (project.render() != picture.pixels).any()
    assert len(np.unique(project.render().reshape(-1, 3), axis=0)) == 5


def test_a_faded_fill_of_missing_data_has_only_real_values():
    heights = np.where(HOLES[0], -9999, grain(SHAPE)[..., 0]).astype(np.float32)
    project = Project(Picture(heights, no_data=-9999))
    project.retouch(HOLES[0])
    project.adjust(0, opacity=0.5)
    assert project.render().min() > -50


def test_a_project_can_be_sent_to_another_process(image):
    project = retouched(image)
    copy = pickle.loads(pickle.dumps(project))
    for each in (project, copy):
        each.remove(1)
    np.testing.assert_array_equal(copy.render(), project.render())
