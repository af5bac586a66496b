import io
import os
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image, PngImagePlugin

from tests.support import grain
from texstudio import InputError, load, save
from texstudio.files.formats import WRITABLE
from texstudio.files.loading import read
from texstudio.limits import MAX_PIXELS

SUFFIXES = [kind.suffixes[0] for kind in WRITABLE]
COLOUR = grain((20, 30))
DEEP = np.random.default_rng(0).integers(0, 65536, (20, 30, 4), np.uint16)


def png_bytes(width, height, depth, colour_type, rows, **chunks):
    stream = io.BytesIO()
    stream.write(b"\x89PNG\r\n\x1a\n")
    header = struct.pack(">IIBB3x", width, height, depth, colour_type)
    for kind, data in {"IHDR": header, **chunks, "IDAT": zlib.compress(rows), "IEND": b""}.items():
        PngImagePlugin.putchunk(stream, kind.encode(), data)
    return stream.getvalue()


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["図 ü.JPG", "no suffix", "what?a=b.tif", "frame.null"])
def test_the_format_is_told_by_content(suffix, name, tmp_path):
    if os.name == "nt" and "?" in name:
        pytest.skip("Windows allows no such name")
    save(DEEP, tmp_path / f"plain{suffix}")
    expected = load(tmp_path / f"plain{suffix}").pixels
    (tmp_path / f"plain{suffix}").rename(tmp_path / name)
    np.testing.assert_array_equal(load(tmp_path / name).pixels, expected)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize(
    "storage",
    [{"bigtiff": True}, {"bigtiff": True, "byteorder": ">"}, {"tile": (16, 16)}],
    ids=str,
)
def test_tiff_alpha_is_not_multiplied_in(dtype, storage, tmp_path):
    pixels = DEEP.astype(dtype)
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, pixels, photometric="rgb", extrasamples=["unassalpha"], **storage)
    np.testing.assert_array_equal(load(path).pixels, pixels, strict=True)


def test_a_premultiplied_tiff_opens_straight_and_saves_as_it_was(tmp_path):
    stored = DEEP.copy()
    stored[..., :3] = np.rint(DEEP[..., :3] * (DEEP[..., 3:] / 65535))
    tifffile.imwrite(tmp_path / "a.tif", stored, photometric="rgb", extrasamples=["assocalpha"])
    picture = load(tmp_path / "a.tif")
    solid = DEEP[..., 3] > 32768
    np.testing.assert_allclose(picture.pixels[solid], DEEP[solid], atol=1)
    save(picture, tmp_path / "b.tif")
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "b.tif"), stored)


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_a_tiff_whose_zero_is_white_is_inverted_once(dtype, tmp_path):
    stored = DEEP[..., 0].astype(dtype)
    tifffile.imwrite(tmp_path / "a.tif", stored, photometric="miniswhite")
    np.testing.assert_array_equal(load(tmp_path / "a.tif").pixels, ~stored)


def test_a_palette_tiff_has_exact_colours_and_is_turned_once(tmp_path):
    image = Image.fromarray(COLOUR).convert("P")
    image.save(tmp_path / "a.tif", tiffinfo={274: 6})
    expected = np.rot90(np.asarray(image.convert("RGB")), -1)
    np.testing.assert_array_equal(load(tmp_path / "a.tif").pixels, expected)


@pytest.mark.parametrize(("rows", "tile"), [(1, None), (20, (16, 16))])
@pytest.mark.parametrize("compression", [None, "lzw", "zstd", "lzma"])
def test_doubles_open_in_one_row_in_tiles_and_with_any_codec(rows, tile, compression, tmp_path):
    pixels = DEEP[:rows, :, 0] / 7
    tifffile.imwrite(tmp_path / "a.tif", pixels, tile=tile, compression=compression)
    np.testing.assert_array_equal(load(tmp_path / "a.tif").pixels, pixels, strict=True)


@pytest.mark.parametrize("bits", [1, 2, 4, 12])
def test_a_tiff_of_few_bits_is_scaled_to_white(bits, tmp_path):
    levels = np.array([[0, 1, 2**bits - 1]], np.uint16 if bits > 8 else np.uint8)
    tifffile.imwrite(tmp_path / "a.tif", levels, bitspersample=bits)
    top = np.iinfo(levels.dtype).max
    assert load(tmp_path / "a.tif").pixels.tolist() == [[0, round(top / (2**bits - 1)), top]]


@pytest.mark.parametrize(
    ("mode", "compression"),
    [("1", "group4"), ("1", "group3"), ("RGB", "jpeg"), ("YCbCr", "jpeg"), ("YCbCr", None)],
)
def test_a_fax_or_a_video_coded_tiff_has_its_colours(mode, compression, tmp_path):
    image = Image.fromarray(COLOUR).convert(mode)
    image.save(tmp_path / "a.tif", compression=compression)
    expected = np.asarray(image.convert("L" if mode == "1" else "RGB"), float)
    assert abs(load(tmp_path / "a.tif").pixels - expected).mean() <= (0 if mode == "1" else 6)


def test_a_tiff_that_lacks_strips_is_refused_and_not_padded(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", COLOUR, rowsperstrip=4, compression="zlib")
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+") as file:
        file.pages[0].tags["ImageLength"].overwrite(400)
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "a.tif")


def test_signed_heights_become_floats_exactly(tmp_path):
    heights = DEEP[..., 0].astype(np.int16)
    tifffile.imwrite(tmp_path / "a.tif", heights)
    picture = load(tmp_path / "a.tif")
    np.testing.assert_array_equal(picture.pixels, heights.astype(np.float32), strict=True)
    assert "int16" in picture.notices[0]


@pytest.mark.parametrize(
    ("depth", "row", "key", "expected"),
    [
        (4, b"\x5a", 5, [[85, 0], [170, 255]]),
        (1, b"\x80", 1, [[255, 0], [0, 255]]),
        (16, b"\x01\x02\x01\x03", 0x0102, [[0x0102, 0], [0x0103, 65535]]),
    ],
)
def test_a_grey_colour_key_becomes_alpha(depth, row, key, expected):
    data = png_bytes(2, 1, depth, 0, b"\0" + row, tRNS=struct.pack(">H", key))
    assert read(io.BytesIO(data), "key.png").pixels.tolist() == [expected]


@pytest.mark.parametrize("suffix", [".jpg", ".tif"])
def test_cmyk_is_converted_and_says_so(suffix, tmp_path):
    Image.new("CMYK", (16, 16), (0, 255, 255, 51)).save(tmp_path / f"red{suffix}")
    picture = load(tmp_path / f"red{suffix}")
    np.testing.assert_allclose(picture.pixels[8, 8], (204, 0, 0), atol=3)
    assert "CMYK" in picture.notices[0]


@pytest.mark.parametrize("suffix", [".gif", ".png", ".tif", ".webp"])
def test_only_the_first_page_is_read_and_says_so(suffix, tmp_path):
    first, second = (Image.new("RGB", (8, 8), colour) for colour in ("red", "blue"))
    first.save(tmp_path / f"a{suffix}", save_all=True, append_images=[second], lossless=True)
    picture = load(tmp_path / f"a{suffix}")
    assert picture.pixels[0, 0, :3].tolist() == [255, 0, 0]
    assert "only the first" in picture.notices[0]


def test_what_is_no_picture_is_named(tmp_path):
    (tmp_path / "empty.png").touch()
    (tmp_path / "notes.png").write_text("Some words, and more words.")
    (tmp_path / "folder.png").mkdir()
    causes = {
        "empty": "is empty",
        "notes": "not a picture",
        "folder": "a folder",
        "gone": "no such",
    }
    for stem, cause in causes.items():
        with pytest.raises(InputError, match=f"{stem}.png.*{cause}"):
            load(tmp_path / f"{stem}.png")
    with pytest.raises(InputError, match="name of a file"):
        load(None)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_a_truncated_file_is_refused_with_nothing_printed(suffix, dtype, tmp_path, capfd):
    path = tmp_path / f"cut{suffix}"
    save(DEEP.astype(dtype), path)
    whole = path.read_bytes()
    for length in (20, len(whole) // 2, len(whole) - 40):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"cut.*truncated"):
            load(path)
    assert capfd.readouterr() == ("", "")


def enlarged(suffix, folder, side):
    """A small file whose header claims ``side`` pixels each way."""
    path = folder / f"huge{suffix}"
    save(np.zeros((0x123, 0x123), np.uint8), path)
    code, old, new = {
        ".png": (">II", 0x123, side),
        ".jpg": (">HH", 0x123, side),
        ".tif": ("<I", 0x123, side),
        ".bmp": ("<II", 0x123, side),
        ".gif": ("<HH", 0x123, side),
        ".tga": ("<HH", 0x123, side),
        ".exr": ("<II", 0x122, side - 1),
        ".avif": (">II", 0x123, side),
        ".dds": ("<II", 0x123, side),
        ".dpx": (">II", 0x123, side),
        ".hdr": ("", 0, 0),
    }[suffix]
    before, after = (struct.pack(code, *[size] * (len(code) - 1)) for size in (old, new))
    data = path.read_bytes().replace(before, after)
    if suffix == ".hdr":
        data = path.read_bytes().replace(b"291", b"%d" % side)
    path.write_bytes(png_bytes(side, side, 16, 6, b"\0") if suffix == ".png" else data)
    return path


@pytest.mark.parametrize("suffix", [each for each in SUFFIXES if each not in (".webp", ".jxl")])
@pytest.mark.parametrize("side", [16_000, 65_000])
def test_a_size_over_the_limit_is_refused_from_the_header(suffix, side, tmp_path):
    with pytest.raises(InputError, match=f"{side}×{side}.*250 megapixels"):
        load(enlarged(suffix, tmp_path, side))


def test_pillows_own_limit_is_not_below_ours():
    assert Image.MAX_IMAGE_PIXELS >= MAX_PIXELS
