"""DPX frames, scanners' TIFF and DNG files, and cameras' raw files."""

import struct

import numpy as np
import pytest
import tifffile

from tests.files.builders import opened
from texstudio import InputError, load, save
from texstudio.records.picture import Picture, Storage, infrared

RANDOM = np.random.default_rng(0)
SCAN = RANDOM.integers(0, 65536, (12, 17, 3), np.uint16)
PLANE = RANDOM.integers(0, 65536, (12, 17), np.uint16)
THUMBNAIL = np.zeros((3, 4, 3), np.uint8)
DNG_VERSION = (50706, 1, 4, b"\1\4\0\0")


def dpx(levels, order=">", bits=10):
    """An RGB frame with a slate, a time code and user data, as SMPTE 268M lays it out."""
    if bits == 10:
        data = (levels.astype("u4") << np.array([22, 12, 2], "u4")).sum(axis=2).astype(order + "u4")
    else:
        data = (levels << 16 - bits).astype(order + "u2")
    header = bytearray(4096)
    total = len(header) + data.nbytes
    struct.pack_into(
        order + "2I8s5I", header, 0, 0x53445058, 4096, b"V2.0", total, 1, 1664, 384, 2048
    )
    struct.pack_into(order + "2H2I", header, 768, 0, 1, levels.shape[1], levels.shape[0])
    struct.pack_into(order + "4B2HI", header, 800, 50, 1, 1, bits, bits != 16, 0, 4096)
    struct.pack_into(order + "I", header, 1920, 0x01020304)
    header[1764:1772], header[2048:2056] = b"Scene 12", b"Lab roll"
    return bytes(header) + data.tobytes()


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("bits", [10, 12, 16])
def test_a_dpx_frame_is_saved_byte_for_byte(order, bits, tmp_path):
    levels = RANDOM.integers(0, 2**bits, (40, 64, 3), np.uint16)
    levels[0, 0] = 2**bits - 1
    picture = opened(dpx(levels, order, bits))
    np.testing.assert_array_equal(np.rint(picture.pixels / 65535 * (2**bits - 1)), levels)
    assert picture.pixels.max() == 65535
    assert save(picture, tmp_path / "a.dpx") == ()
    assert (tmp_path / "a.dpx").read_bytes() == dpx(levels, order, bits)


def test_new_dpx_pixels_are_rounded_to_the_frames_depth_under_its_header(tmp_path):
    picture = opened(dpx(np.zeros((4, 4, 3), "u2")))
    save(picture.with_pixels(SCAN), tmp_path / "a.dpx")
    assert (tmp_path / "a.dpx").read_bytes() == dpx(np.rint(SCAN / 65535 * 1023).astype("u2"))
    assert "DPX header" in save(picture, tmp_path / "a.tif")[0]


@pytest.mark.parametrize("pixels", [SCAN, PLANE, np.dstack([SCAN, PLANE]), SCAN.astype("u1")])
def test_any_picture_comes_back_from_dpx(pixels, tmp_path):
    save(pixels, tmp_path / "a.dpx")
    np.testing.assert_array_equal(load(tmp_path / "a.dpx").pixels, pixels, strict=True)


@pytest.mark.parametrize("bits", [10, 12])
@pytest.mark.parametrize("channels", [0, [0, 1, 2], [0, 1, 2, 0]])
def test_a_picture_of_fewer_bits_is_written_with_those(bits, channels, tmp_path):
    save(Picture(SCAN[..., channels], storage=Storage(bits=bits)), tmp_path / "a.dpx")
    again = load(tmp_path / "a.dpx")
    assert again.storage.bits == bits
    assert abs(again.pixels - SCAN[..., channels].astype(int)).max() <= 2 ** (15 - bits) + 1


def write_pages(path, *pages):
    with tifffile.TiffWriter(path) as file:
        for pixels, options in pages:
            file.write(pixels, metadata=None, **options)
    return path


INFRARED_PAGE = (PLANE, {"extratags": [(254, 4, 1, 4)]})


@pytest.mark.parametrize(
    "pages",
    [
        [(SCAN, {}), (SCAN[::4, ::4], {"subfiletype": 1}), INFRARED_PAGE],
        [(SCAN, {}), (PLANE, {})],
        [(SCAN[..., 0], {}), INFRARED_PAGE],
    ],
)
def test_infrared_on_a_later_page_is_read_and_goes_back_there(pages, tmp_path):
    picture = load(write_pages(tmp_path / "a.tif", *pages))
    np.testing.assert_array_equal(infrared(picture), PLANE)
    assert picture.notices == save(picture, tmp_path / "b.tif") == ()
    with tifffile.TiffFile(tmp_path / "b.tif") as file:
        np.testing.assert_array_equal(file.pages[0].asarray(), pages[0][0])
        np.testing.assert_array_equal(file.pages[1].asarray(), PLANE)
    assert "infrared" in save(picture, tmp_path / "b.png")[0]


@pytest.mark.parametrize(
    "pages",
    [
        [(PLANE, {}), (PLANE, {})],
        [(SCAN, {}), (THUMBNAIL, {"subfiletype": 1}), (SCAN, {})],
        [(SCAN, {}), (PLANE[1:], {})],
    ],
)
def test_any_other_page_is_named_in_a_notice(pages, tmp_path):
    picture = load(write_pages(tmp_path / "a.tif", *pages))
    np.testing.assert_array_equal(picture.pixels, pages[0][0])
    assert "several pages" in picture.notices[0]


def behind_thumbnail(path, pixels, photometric, *tags):
    first = {"subfiletype": 1, "subifds": 1, "extratags": tags}
    return write_pages(path, (THUMBNAIL, first), (pixels, {"photometric": photometric}))


def test_a_scanners_dng_opens_exactly_and_stays_linear(tmp_path):
    picture = load(behind_thumbnail(tmp_path / "a.dng", SCAN, 34892, DNG_VERSION))
    assert save(picture, tmp_path / "b.tif") == ()
    for each in (picture, load(tmp_path / "b.tif")):
        np.testing.assert_array_equal(each.pixels, SCAN, strict=True)
        assert each.gamma == 1


def test_a_picture_behind_its_thumbnail_is_the_one_read(tmp_path):
    np.testing.assert_array_equal(load(behind_thumbnail(tmp_path / "a", SCAN, "rgb")).pixels, SCAN)


@pytest.mark.parametrize(
    ("pixels", "photometric", "tags"),
    [(PLANE, 32803, []), (PLANE, 32803, [DNG_VERSION]), (SCAN, 34892, [])],
)
def test_a_raw_file_in_tiffs_layout_is_refused(pixels, photometric, tags, tmp_path):
    with pytest.raises(InputError, match="camera's raw file"):
        load(behind_thumbnail(tmp_path / "a.tif", pixels, photometric, *tags))


@pytest.mark.parametrize(
    "head", [b"II*\0\x10\0\0\0CR\2\0", b"\0\0\0\x18ftypcrx ", b"FUJIFILMCCD-RAW", b"IIRO", b"IIU\0"]
)
def test_another_makers_raw_file_is_refused(head):
    with pytest.raises(InputError, match="camera's raw file"):
        opened(head + bytes(99))
