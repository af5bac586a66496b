"""Public test files from ../shared/formats, against Qt's decoders, which share no code of ours."""

import json
import zlib

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD, Base
from PySide6.QtGui import QImage, QImageReader

from tests.support import SHARED, needs_shared
from texstudio import load, save
from texstudio.records.picture import white

pytestmark = needs_shared

FOLDER = SHARED / "formats"
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else {}
# Qt cannot read these. Each has the CRC-32 of its pixels as ImageMagick 6 decodes them.
BEYOND_QT = {
    "tga_grey.tga": 0xAD71BFB0,
    "tga_rgba_rle.tga": 0x16D0DB55,
    "tiff_rgb16_planar.tif": 0x8AE06B8C,
    "tiff_rgb16_tiled_deflate.tif": 0x8AE06B8C,
}


def as_qt_reads(path):
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    image = reader.read().convertToFormat(QImage.Format.Format_RGBA64)
    assert not image.isNull(), reader.errorString()
    return np.array(image.constBits()).view(np.uint16).reshape(image.height(), image.width(), 4)


@pytest.mark.parametrize("name", EXPECTED)
def test_opens_with_the_right_values_and_survives_a_save(name, tmp_path):
    picture = load(FOLDER / name)
    pixels = np.atleast_3d(picture.pixels)
    assert [*pixels.shape, 8 * pixels.itemsize] == list(EXPECTED[name].values())

    if name in BEYOND_QT:
        assert zlib.crc32(pixels.tobytes()) == BEYOND_QT[name]
    else:
        channels = {1: [0], 2: [0, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[pixels.shape[2]]
        theirs = as_qt_reads(FOLDER / name)[::3, ::3, channels] / 65535
        error = abs(pixels[::3, ::3] / white(pixels) - theirs)
        if pixels.shape[2] in (2, 4):  # Qt does not keep the colour of clear pixels.
            error[..., :-1] *= theirs[..., -1:]
        is_lossy = name.startswith(("jpeg", "webp_lossy"))
        assert error.max() <= (2.01 / 255 if is_lossy else 1.01 / 65535)

    picture = picture.with_pixels(picture.pixels[:200, :200])
    for suffix in (".tif", ".exr" if pixels.dtype.kind == "f" else ".png"):
        save(picture, tmp_path / f"saved{suffix}")
        again = load(tmp_path / f"saved{suffix}")
        np.testing.assert_array_equal(again.pixels, picture.pixels, strict=True)
        assert again.icc_profile == picture.icc_profile

    own = tmp_path / name
    save(picture, own)
    error = abs(load(own).pixels.astype(float) - picture.pixels)
    assert error.mean() < 2.5 if name.startswith(("jpeg", "webp_lossy")) else not error.any()


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
def test_a_makers_note_stays_where_its_offsets_point(suffix, tmp_path):
    original = Image.open(FOLDER / "jpeg_camera.jpg")
    with original:
        block = original.info["exif"][6:]
        note = original.getexif().get_ifd(IFD.Exif)[Base.MakerNote]
    save(load(FOLDER / "jpeg_camera.jpg"), tmp_path / f"saved{suffix}")
    data = (tmp_path / f"saved{suffix}").read_bytes()
    assert data.index(note) - data.index(block[:4]) == block.index(note)
