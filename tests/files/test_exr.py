"""EXR files as renderers write them, built and checked with OpenImageIO alone."""

import os
import sys

import numpy as np
import OpenImageIO
import pytest

from tests.support import grain
from texstudio import load, save

RANDOM = np.random.default_rng(0)


def spec_of(names, height=6, width=8, **attributes):
    spec = OpenImageIO.ImageSpec(width, height, len(names), "half")
    spec.channelnames = tuple(names)
    for key, value in attributes.items():
        spec.attribute(key, *value if isinstance(value, tuple) else (value,))
    return spec


def write(path, *parts):
    file = OpenImageIO.ImageOutput.create("exr")
    assert file.open(str(path), tuple(spec for spec, _ in parts))
    for number, (spec, pixels) in enumerate(parts):
        assert not number or file.open(str(path), spec, "AppendSubimage")
        assert file.write_image(pixels)
    file.close()
    return path


def channels_of(path):
    file = OpenImageIO.ImageInput.open(str(path))
    spec = file.spec(0, 0)
    planes = {
        name: file.read_image(number, number + 1, spec.channelformat(number))[..., 0]
        for number, name in enumerate(spec.channelnames)
    }
    file.close()
    return spec, planes


def noise(channels):
    return RANDOM.random((6, 8, channels)).astype("f2")


def test_windows_and_attributes_are_kept(tmp_path):
    attributes = {
        "PixelAspectRatio": 2.0,
        "worldToCamera": ("matrix", tuple(map(float, range(16)))),
        "smpte:TimeCode": ("timecode", (0x01020304, 0)),
        "FramesPerSecond": ("rational", (24000, 1001)),
    }
    spec = spec_of("RGB", **attributes)
    spec.x, spec.y, spec.full_width, spec.full_height = -2, -1, 4, 4
    picture = load(write(tmp_path / "in.exr", (spec, noise(3))))
    assert picture.notices == save(picture, tmp_path / "out.exr") == ()
    again, _ = channels_of(tmp_path / "out.exr")
    assert (again.roi, again.roi_full) == (spec.roi, spec.roi_full)
    assert [again[key] for key in attributes] == [spec[key] for key in attributes]
    assert "PixelAspectRatio" in save(picture, tmp_path / "out.tif")[0]

    (notice,) = save(picture.with_pixels(picture.pixels[1:]), tmp_path / "crop.exr")
    again, _ = channels_of(tmp_path / "crop.exr")
    assert "windows" in notice
    assert (again.roi, again["PixelAspectRatio"]) == (again.roi_full, 2)


@pytest.mark.parametrize(
    ("main", "others"),
    [
        ("View Layer.Combined.", ["View Layer.AO.", "View Layer.DiffCol."]),
        ("Composite.Combined.", ["A.Albedo.", "Scene.Normal."]),
        ("beauty.", ["albedo."]),
        ("", ["Albedo.", "diffuse."]),
        ("V.Combined.", [f"V.AO{number}." for number in range(15)]),
    ],
)
def test_the_finished_pass_is_the_picture_and_the_others_are_kept(main, others, tmp_path):
    names = [layer + each for layer in others for each in "RGBA"] + [main + each for each in "RGB"]
    pixels = noise(len(names))
    picture = load(write(tmp_path / "in.exr", (spec_of(names), pixels)))
    np.testing.assert_array_equal(picture.pixels[..., :3], pixels[..., -3:])
    save(picture, tmp_path / "out.png")
    assert load(tmp_path / "out.png").pixels.shape == (6, 8, 3)  # Not another pass's alpha.
    save(picture, tmp_path / "out.exr")
    _, planes = channels_of(tmp_path / "out.exr")
    np.testing.assert_array_equal(np.dstack([planes[name] for name in names]), pixels)


def test_of_too_many_passes_only_the_finished_one_is_read(tmp_path):
    names = [f"V.{layer}.{each}" for layer in (*range(30), "Combined") for each in "RGB"]
    pixels = noise(len(names))
    picture = load(write(tmp_path / "in.exr", (spec_of(names), pixels)))
    np.testing.assert_array_equal(picture.pixels, pixels[..., -3:])
    assert "passes" in picture.notices[0]


@pytest.mark.parametrize("prefix", ["", "V.{}."])
def test_the_finished_part_is_read(prefix, tmp_path):
    parts = [
        (spec_of([prefix.format(name) + each for each in letters], name=name), noise(len(letters)))
        for name, letters in {"Depth": "Z", "AO": "RGB", "Combined": "RGB"}.items()
    ]
    picture = load(write(tmp_path / "in.exr", *parts))
    np.testing.assert_array_equal(picture.pixels, parts[2][1])
    assert "parts" in picture.notices[0]


@pytest.mark.parametrize("largest", [7, 2**32 - 1])
def test_integer_channels_keep_their_values_and_type(largest, tmp_path):
    spec = spec_of(["R", "G", "B", "Z", "id"])
    spec.channelformats = ("half", "half", "half", "float", "uint")
    numbers = RANDOM.integers(0, largest, (6, 8), endpoint=True)
    _, planes = channels_of(
        write(tmp_path / "in.exr", (spec, np.dstack([noise(4), numbers / (2**32 - 1)])))
    )
    assert planes["id"].max() > largest / 2
    picture = load(tmp_path / "in.exr")
    np.testing.assert_array_equal(picture.pixels[..., 4], planes["id"])
    picture.pixels[0, 0, 4] = planes["id"][0, 0] = largest - 1
    assert save(picture, tmp_path / "out.exr") == ()
    for name, plane in channels_of(tmp_path / "out.exr")[1].items():
        np.testing.assert_array_equal(plane, planes[name], strict=True)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux allows such names.")
@pytest.mark.parametrize("suffix", [".exr", ".jxl", ".dpx", ".hdr", ".dds", ".tif"])
def test_a_folder_whose_name_is_not_utf8(suffix, tmp_path):
    folder = tmp_path / os.fsdecode(b"caf\xe9?")
    folder.mkdir()
    for place in (tmp_path, folder):
        save(grain((16, 16)), place / f"plain{suffix}")
    saved = [load(place / f"plain{suffix}").pixels for place in (tmp_path, folder)]
    np.testing.assert_array_equal(*saved)
    assert len(list(folder.iterdir())) == 1
