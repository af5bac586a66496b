import struct

import numpy as np
import OpenImageIO
import pytest
from PIL import Image

from tests.files.builders import by_pillow, opened
from texstudio import InputError, Picture, load, save

RANDOM = np.random.default_rng(0)


def dds(
    data, *, code=b"", dxgi=None, masks=(0, 0, 0, 0), bits=0, flags=4, caps=0, extra=(0, 1), width=8
):
    """``extra`` holds the flags and the number of slices of the extended header."""
    code = b"DX10" if dxgi else code
    header = struct.pack(
        "<4s4I56x2I4s5I", b"DDS ", 124, 0x1007, 4, width, 32, flags, code, bits, *masks
    )
    extension = struct.pack("<5I", dxgi, 3, *extra, 0) if dxgi else b""
    return header + struct.pack("<2I12x", 0x1008, caps) + extension + bytes(data)


def values(dtype, channels):
    scale = np.iinfo(dtype).max if dtype[0] == "u" else 9
    return (RANDOM.random((4, 8, channels)) * scale).astype(dtype).squeeze()


@pytest.mark.parametrize(
    ("dtype", "channels", "header"),
    [
        ("u1", 1, {"dxgi": 61}),
        ("u2", 1, {"dxgi": 56}),
        ("f2", 1, {"dxgi": 54}),
        ("f4", 1, {"dxgi": 41}),
        ("f4", 3, {"dxgi": 6}),
        ("u1", 4, {"dxgi": 29}),
        ("u2", 4, {"dxgi": 11}),
        ("f2", 4, {"dxgi": 10}),
        ("f4", 4, {"dxgi": 2}),
        ("u2", 4, {"code": b"\x24"}),
        ("f2", 4, {"code": b"\x71"}),
        ("f4", 1, {"code": b"\x72"}),
        ("u2", 1, {"flags": 0x20000, "bits": 16, "masks": (0xFFFF, 0, 0, 0)}),
        ("u1", 1, {"flags": 0x2, "bits": 8, "masks": (0, 0, 0, 0xFF)}),
    ],
    ids=str,
)
def test_uncompressed_values_are_exact(dtype, channels, header):
    pixels = values(dtype, channels)
    np.testing.assert_array_equal(opened(dds(pixels, **header)).pixels, pixels, strict=True)


@pytest.mark.parametrize(
    ("word", "header", "expected"),
    [
        (np.uint16(0xF800 | 21 << 5), {"dxgi": 85}, [255, 85, 0]),
        (np.uint32(0x04030201), {"dxgi": 87}, [3, 2, 1, 4]),
        (np.uint32(0x04030201), {"dxgi": 88}, [3, 2, 1]),
        (np.uint32(1 << 30 | 341 << 10 | 1023), {"dxgi": 24}, [65535, 21845, 0, 21845]),
    ],
)
def test_packed_channels_are_ordered_and_scaled(word, header, expected):
    assert opened(dds(np.full(32, word), **header)).pixels[1, 2].tolist() == expected


@pytest.mark.parametrize(
    "header",
    [
        {"flags": 0x41, "bits": 32, "masks": (0xFF, 0xFF00, 0xFF0000, 0xFF << 24), "caps": 0xFE00},
        {"dxgi": 28, "extra": (4, 1)},
        {"dxgi": 28, "extra": (0, 6)},
    ],
)
def test_the_first_face_or_slice_is_read_with_a_notice(header):
    faces = np.stack([values("u1", 4) for _ in range(6)])
    picture = opened(dds(faces, **header))
    np.testing.assert_array_equal(picture.pixels, faces[0])
    assert "only the first" in picture.notices[0]


def test_the_first_face_of_a_compressed_cube_is_read():
    red, blue = (struct.pack("<2HI", colour, 0, 0) for colour in (0xF800, 0x001F))
    picture = opened(dds(red + 5 * blue, code=b"DXT1", caps=0xFE00, width=4))
    np.testing.assert_array_equal(picture.pixels, np.full((4, 4, 3), (255, 0, 0)))


@pytest.mark.parametrize(
    ("dxgi", "name"), [(26, "R11G11B10_FLOAT"), (42, "R32_UINT"), (999, "999")]
)
def test_a_format_that_is_not_read_is_named(dxgi, name):
    with pytest.raises(InputError, match=f"{name}.*not read"):
        opened(dds(bytes(128), dxgi=dxgi))


@pytest.mark.parametrize("is_compressed", [True, False])
def test_the_z_of_a_two_channel_normal_map_is_derived(is_compressed):
    x, y = np.meshgrid(np.linspace(-0.6, 0.6, 8), np.linspace(0.2, 0.5, 4))
    normals = np.rint(127.5 * (1 + np.dstack([x, y, np.sqrt(1 - x**2 - y**2)]))).astype("u1")
    file = by_pillow(normals, "DDS", pixel_format="BC5")
    picture = opened(file if is_compressed else dds(normals[..., :2].copy(), dxgi=49))
    assert abs(picture.pixels - normals.astype(int)).mean() < (8 if is_compressed else 0.2)
    assert "derived" in picture.notices[0]


@pytest.mark.parametrize("dtype", ["u1", "u2", "f2", "f4"])
@pytest.mark.parametrize("channels", [1, 4])
def test_a_texture_is_written_at_its_depth(dtype, channels, tmp_path):
    pixels = values(dtype, channels)
    assert save(pixels, tmp_path / "a.dds") == ()
    np.testing.assert_array_equal(load(tmp_path / "a.dds").pixels, pixels, strict=True)


@pytest.mark.parametrize(("name", "grey"), [("wall_colour.dds", 186), ("wall_roughness.dds", 128)])
def test_mipmaps_average_colours_as_light_and_data_as_numbers(name, grey, tmp_path):
    stripes = np.zeros((4, 8, 3), "u1")
    stripes[:, ::2] = 255
    save(Picture(stripes), tmp_path / name)
    with Image.open(tmp_path / name) as image:
        np.testing.assert_array_equal(image, stripes)
    file = OpenImageIO.ImageInput.open(str(tmp_path / name))
    for level, shape in enumerate([(2, 4, 3), (1, 2, 3), (1, 1, 3)], start=1):
        np.testing.assert_array_equal(
            file.read_image(0, level, 0, 3, "uint8"), np.full(shape, grey)
        )
    file.close()


def test_a_texture_without_mipmaps_gains_none(tmp_path):
    file = dds(values("u2", 1), dxgi=56)
    save(opened(file), tmp_path / "a.dds")
    assert (tmp_path / "a.dds").stat().st_size == len(file)
