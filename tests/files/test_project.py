import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from texstudio import InputError, Picture
from texstudio.files.project import writer as project_writer
from texstudio.files.project.contents import MANIFEST, MAX_RESULTS, Contents
from texstudio.files.project.reader import is_project, read_project
from texstudio.files.project.writer import ProjectWriter
from texstudio.records.findings import Choice
from texstudio.records.geometry import Geometry
from texstudio.records.marks import AVOID, MASK, SCRIBBLES, SOURCE, PackedMarks
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Move, Retouch, as_crops
from texstudio.records.saved_result import SavedResult
from texstudio.records.step import Change, Step

SAMPLE = Path(__file__).parent / "data" / "version-1.texstudio"
LATEST_SAMPLE = SAMPLE.with_stem("version-3")
reusing_a_file = settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150
)


def example():
    """What the saved sample holds."""
    ramp = np.arange(12 * 16).reshape(12, 16)
    colour = np.dstack([ramp, 191 - ramp, ramp // 2]).astype(np.uint8)
    maps = colour, (ramp * 341).astype(np.uint16), (ramp / 7 - 3).astype(np.float32)
    marks = np.zeros((12, 16), np.uint8)
    marks[3:6, 4:9], marks[8:, :], marks[0, 0] = MASK, SOURCE, SCRIBBLES[5]
    rows, columns = np.nonzero(marks == MASK)
    recipe = Recipe(
        "inpaint", "gaussian", {"border": 5, "delta": 0.01, "output": "mean", "lighting": False}, 7
    )
    patch = Change(rows, columns, tuple(each[rows + 4, columns] for each in maps))
    step = Step((), (patch,), note="Fine grain.", finding=Choice("gaussian", {"border": 2}))
    fill = SavedResult(recipe, PackedMarks.of(marks), step, 0.25, True)
    made = replace(
        fill,
        recipe=Recipe("synthesize", "auto", {"width": 5, "height": 4}, 0),
        finished=False,
        step=Step(tuple(each[:4, :5] for each in maps), note=step.note),
    )
    pictures = (
        Picture(colour, icc_profile=b"\0\1", dpi=(300.0, 150.0), text={"Title": "壁"}),
        Picture(maps[1]),
        Picture(maps[2], gamma=1.0),
    )
    return Contents(
        ("wall_colour.png", "wall_height.png", "wall_ao.exr"),
        pictures,
        PackedMarks.of(marks),
        recipe,
        (fill, made),
        0,
    )


def contents(project):
    """As plain values, to compare."""

    def plain(arrays):
        return [(each.dtype, each.tolist()) for each in arrays]

    def pixels(result):
        maps = [
            each.copy() for each in result.step.base or (each.pixels for each in project.pictures)
        ]
        for change in result.step.changes:
            for each, own in zip(maps, change.values, strict=True):
                each[change.rows, change.columns] = own
        return plain([*maps, result.marks.unpack()])

    def describe(retouch):
        changed, maps = as_crops(retouch.changes, retouch.box)
        erased = retouch.erased.unpack() if retouch.erased else np.zeros(0)
        arrays = plain([changed, *maps, retouch.marks.unpack(), erased])
        fields = ["name", "recipe", "move", "opacity", "feather", "visible", "box"]
        return [getattr(retouch, name) for name in fields], retouch.marks.geometry, arrays

    return (
        [each.marks.geometry for each in (project, *project.results)],
        (project.names, project.recipe, project.shown, project.marks.unpack().tolist()),
        [describe(each) for each in project.retouches],
        project.detection and project.detection.unpack().tolist(),
        [vars(each) | {"pixels": plain([each.pixels])} for each in project.pictures],
        [
            (
                each.recipe,
                each.seconds,
                each.step.note,
                each.finished,
                each.step.finding,
                pixels(each),
            )
            for each in project.results
        ],
    )


@pytest.fixture
def path(tmp_path):
    return tmp_path / "work.texstudio"


def sample_members(sample=SAMPLE):
    with zipfile.ZipFile(sample) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_altered(path, members=(), **fields):
    members = sample_members() | dict(members)
    manifest = json.loads(members.pop(MANIFEST)) | fields
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (members | {MANIFEST: json.dumps(manifest)}).items():
            if data is not None:
                archive.writestr(name, data)


def test_a_project_survives_a_save_as_json_and_images(path):
    ProjectWriter().write(example(), path)
    assert contents(read_project(path)) == contents(example())
    with zipfile.ZipFile(path) as archive:
        assert {Path(name).suffix for name in archive.namelist()} == {".json", ".png", ".tif"}


def test_the_sample_of_the_first_version_still_opens():
    assert contents(read_project(SAMPLE)) == contents(example())


def example_with_geometry():
    project = example()
    fill, made = project.results
    plane = ((0.5, -2.0), (1.0, 15.0), (11.0, 14.25), (12.0, 0.0))
    drawn = Geometry(plane, (((4.0, 0.0), (4.5, 8.0), (5.0, 15.0)),), (4, -1))
    fill = replace(fill, marks=replace(fill.marks, geometry=Geometry(None, wrap=True)))
    return replace(project, marks=replace(project.marks, geometry=drawn), results=(fill, made))


def test_geometry_survives_a_save_and_the_sample_of_the_second_version_opens(path):
    ProjectWriter().write(example_with_geometry(), path)
    for file in (path, SAMPLE.with_stem("version-2")):
        assert contents(read_project(file)) == contents(example_with_geometry())


def example_with_retouches():
    project = example_with_geometry()
    fill = project.results[0]
    marks, erased = np.zeros((2, 12, 16), np.uint16)
    marks[3:6, 4:9], marks[10, 2:5], erased[3, 4:6] = MASK, AVOID, (255, 90)
    heal = Retouch("Heal", PackedMarks.of(marks), fill.recipe, fill.step.changes)
    retouches = (
        replace(heal, opacity=0.5, feather=2.0, erased=PackedMarks.of(erased)),
        replace(heal, name="Move", move=Move((2, -3), 1.5, (False, True)), visible=False),
        Retouch("Clone", replace(heal.marks, geometry=Geometry(offset=(4, 0))), None, heal.changes),
    )
    return replace(project, retouches=retouches, detection=PackedMarks.of(marks % 7))


def test_retouches_survive_a_save_and_the_sample_of_the_third_version_opens(path):
    ProjectWriter().write(example_with_retouches(), path)
    for file in (path, LATEST_SAMPLE):
        assert contents(read_project(file)) == contents(example_with_retouches())


def test_later_patches_win_and_patches_on_new_maps_are_kept(path):
    project = example()
    fill, made = project.results
    corner = Change(
        np.array([3]), np.array([4]), tuple(each.pixels[:1, 0] for each in project.pictures)
    )
    results = tuple(
        replace(each, step=replace(each.step, changes=(*each.step.changes, corner)))
        for each in (fill, made)
    )
    project = replace(project, results=results)
    ProjectWriter().write(project, path)
    assert contents(read_project(path)) == contents(project)


def test_saving_again_encodes_only_what_is_new(path, monkeypatch):
    project, writer, encoded = example(), ProjectWriter(), []
    writer.write(project, path)
    encode = project_writer.encode_pixels
    monkeypatch.setattr(
        project_writer, "encode_pixels", lambda pixels: encoded.append(pixels) or encode(pixels)
    )
    writer.write(replace(project, marks=PackedMarks.of(np.ones((12, 16)))), path)
    assert len(encoded) == 1
    assert read_project(path).marks.unpack().all()


def test_a_failed_save_leaves_the_older_file(path):
    path.write_bytes(b"older")
    with pytest.raises(InputError):
        ProjectWriter().write(
            replace(example(), names=("a",), pictures=(Picture(np.zeros((12, 16), int)),)), path
        )
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"older"]


def test_a_project_is_told_by_content(tmp_path):
    (tmp_path / "renamed.png").write_bytes(SAMPLE.read_bytes())
    (tmp_path / "picture").write_bytes(sample_members()["marks.png"])
    assert [is_project(tmp_path / name) for name in ("renamed.png", "picture", "none", ".")] == [
        True,
        False,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 4}, "newer Texture Studio"),
        ({"format": "other"}, "not a Texture Studio project"),
        ({"width": 17}, "is not 17×12"),
        ({"width": 60_000, "height": 60_000}, "250 megapixels"),
        ({"maps": [{}] * 33}, "33 maps"),
        ({"maps": [{}] * 20, "width": 15_000, "height": 15_000}, "4500 megapixels"),
        ({"results": [{"width": 1, "height": 1}] * (MAX_RESULTS + 1)}, "25 results"),
        ({"geometry": {"plane": [[0, 0]]}}, "four corners"),
        ({"geometry": {"guides": [[[0, 1e99], [1, 1]]]}}, "not a list of points"),
        ({"shown": 2}, "does not hold"),
        ({"members": {"marks.png": None}}, "marks.png.* is missing"),
        ({"members": {"marks.png": b"junk"}}, "marks.png cannot be read"),
        ({"members": {"marks.png": bytes(2**26 + 1)}}, "would unpack to 67 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_newer_damaged_or_oversized_file_gets_a_clear_message(path, changes, words):
    write_altered(path, **changes)
    with pytest.raises(InputError, match=words):
        read_project(path)


@pytest.mark.parametrize("name", ["../../up.png", "C:\\dir\\up.png", "/up.png"])
def test_a_maps_name_cannot_lead_out_of_a_folder(path, name):
    ProjectWriter().write(replace(example(), names=(name, "..", "")), path)
    assert read_project(path).names == ("up.png", "picture.png", "picture.png")


def assert_refused_or_sound(path):
    try:
        project = read_project(path)
    except InputError:
        return
    ProjectWriter().write(project, path)
    assert repr(contents(read_project(path))) == repr(contents(project))


@reusing_a_file
@given(st.data())
def test_damaged_bytes_are_refused_or_change_nothing_that_matters(path, data):
    damaged = bytearray(SAMPLE.read_bytes())
    start = data.draw(st.integers(0, len(damaged) - 1))
    damaged[start : start + data.draw(st.sampled_from([1, 4, 10**6]))] = data.draw(
        st.binary(max_size=4)
    )
    path.write_bytes(damaged)
    try:
        project = read_project(path)
    except InputError as error:
        assert path.name in str(error)  # noqa: PT017
    else:
        assert contents(project) == contents(example())


def fields_of(node):
    for key in range(len(node)) if isinstance(node, list) else node:
        yield node, key
        if isinstance(node[key], list | dict):
            yield from fields_of(node[key])


SCALARS = (
    st.none()
    | st.booleans()
    | st.integers(-2, 20)
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
)
NAMES = st.sampled_from(
    ["marks.png", "maps/1.png", "results/1/changed.png", "results/2/1.png", MANIFEST]
)


@reusing_a_file
@given(
    st.data(),
    SCALARS
    | NAMES
    | st.lists(SCALARS, max_size=3)
    | st.dictionaries(st.text(max_size=3), SCALARS, max_size=2),
)
def test_any_value_in_any_field_is_refused_or_gives_a_sound_project(path, data, value):
    members = sample_members(data.draw(st.sampled_from([SAMPLE, LATEST_SAMPLE])))
    manifest = json.loads(members[MANIFEST])
    fields = list(fields_of(manifest))
    owner, key = fields[data.draw(st.integers(0, len(fields) - 1))]
    owner[key] = value
    write_altered(path, members, **manifest)
    assert_refused_or_sound(path)
