"""What a saved copy lacks is named, and nothing in it shows the picture as it was."""

import base64
import io
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
import tifffile
from PIL import Image, PngImagePlugin
from PIL.ExifTags import IFD, Base

from tests.files.builders import GEO_TAGS, packet, write_geotiff
from tests.support import grain
from texstudio import Picture, load, save

COLOUR = grain((24, 32))


def small_jpeg():
    stream = io.BytesIO()
    Image.fromarray(COLOUR[::2, ::2]).save(stream, "JPEG")
    return stream.getvalue()


PREVIEW = base64.b64encode(small_jpeg()).decode()
ITEM = '<Container:Directory><rdf:Seq><rdf:li Item:Semantic="{}"/></rdf:Seq></Container:Directory>'
THUMBNAIL = (
    f"<{{0}}><rdf:Alt><rdf:li><xapGImg:image>{PREVIEW}</xapGImg:image></rdf:li></rdf:Alt></{{0}}>"
)
STALE = [
    ("thumbnail", "", THUMBNAIL.format("xmp:Thumbnails")),
    ("thumbnail", "", THUMBNAIL.format("xap:Thumbnails")),
    ("thumbnail", "", f'<xmp:PageInfo xapGImg:image="{PREVIEW}"/>'),
    ("second picture", f'GImage:Data="{PREVIEW}"', ""),
    ("gain map", 'hdrgm:Version="1.0"', ITEM.format("GainMap")),
    ("motion video", "GCamera:MicroVideo='1' GCamera:MicroVideoOffset='9'", ""),
    ("motion video", "", "<Camera:MotionPhoto>1</Camera:MotionPhoto>" + ITEM.format("MotionPhoto")),
]


@pytest.mark.parametrize("suffix", [".jpg", ".png"])
@pytest.mark.parametrize(("part", "attributes", "elements"), STALE, ids=range(len(STALE)))
def test_stale_xmp_is_named_and_removed_and_the_rest_stays(
    part, attributes, elements, suffix, tmp_path
):
    Image.fromarray(COLOUR).save(tmp_path / "a.jpg", xmp=packet(attributes, elements))
    picture = load(tmp_path / "a.jpg")
    (notice,) = picture.notices
    assert part in notice
    save(picture, tmp_path / f"b{suffix}")
    with Image.open(tmp_path / f"b{suffix}") as image:
        xmp = image.info["xmp"]
    assert ElementTree.canonicalize(xmp) == ElementTree.canonicalize(packet())
    assert b"hdrgm" not in xmp


def test_a_thumbnail_that_an_older_project_holds_is_not_saved(tmp_path):
    (notice,) = save(Picture(COLOUR, xmp=packet(*STALE[0][1:])), tmp_path / "a.tif")
    assert "thumbnail" in notice
    assert PREVIEW.encode() not in (tmp_path / "a.tif").read_bytes()


@pytest.mark.parametrize(
    "xmp", [packet(*STALE[0][1:])[:-60], b"<!DOCTYPE a><xmp:Thumbnails/>"], ids=len
)
def test_xmp_that_cannot_be_cleaned_is_left_out(xmp, tmp_path):
    assert "damaged" in save(Picture(COLOUR, xmp=xmp), tmp_path / "a.png")[0]
    assert load(tmp_path / "a.png").xmp is None


def test_a_preview_in_a_makers_note_is_blanked(tmp_path):
    exif = Image.Exif()
    exif[IFD.Exif] = {Base.MakerNote: b"maker" + small_jpeg() + b"note"}
    Image.fromarray(COLOUR).save(tmp_path / "a.jpg", exif=exif)
    save(load(tmp_path / "a.jpg"), tmp_path / "b.jpg")
    with Image.open(tmp_path / "b.jpg") as image:
        note = image.getexif().get_ifd(IFD.Exif)[Base.MakerNote]
    assert note == b"maker\xff" + bytes(len(small_jpeg()) - 1) + b"note"


def test_a_thumbnail_in_imagemagicks_hex_text_is_not_saved(tmp_path):
    chunks, xmp = PngImagePlugin.PngInfo(), packet(*STALE[0][1:])
    chunks.add_text("Raw profile type xmp", f"\nxmp\n{len(xmp)}\n{xmp.hex()}")
    Image.fromarray(COLOUR).save(tmp_path / "a.png", pnginfo=chunks)
    picture = load(tmp_path / "a.png")
    assert not picture.text
    assert ElementTree.canonicalize(picture.xmp) == ElementTree.canonicalize(packet())


def test_attachments_that_no_xmp_declares_are_named(tmp_path):
    path, image = tmp_path / "a.jpg", Image.fromarray(COLOUR)
    path.write_bytes(small_jpeg() + b"\0\0\0\x18ftypmp42" + bytes(40))
    assert "motion video" in load(path).notices[0]
    image.save(path, "MPO", save_all=True, append_images=[image.convert("L")])
    assert "gain map" in load(path).notices[0]


def test_photoshops_layers_and_paths_in_a_tiff_are_named(tmp_path):
    path = b"8BIM" + struct.pack(">H2xI", 2000, 6) + bytes(6)
    tags = [(34377, 1, len(path), path), (37724, 7, 8, bytes(8))]
    tifffile.imwrite(tmp_path / "a.tif", COLOUR, extratags=tags)
    paths, layers = load(tmp_path / "a.tif").notices
    assert "paths" in paths
    assert "layers" in layers


@pytest.mark.parametrize("order", "<>")
def test_geotiff_tags_survive_while_they_are_true(order, tmp_path):
    write_geotiff(tmp_path / "a.tif", COLOUR[..., 0].astype(np.float32), order)
    picture = load(tmp_path / "a.tif")
    assert save(picture, tmp_path / "b.tif") == ()
    with tifffile.TiffFile(tmp_path / "b.tif") as file:
        for tag, (kind, value) in GEO_TAGS.items():
            assert (file.pages[0].tags[tag].dtype, file.pages[0].tags[tag].value) == (kind, value)
    assert "GeoTIFF tags; no-data value" in save(picture, tmp_path / "c.exr")[0]
    (notice,) = save(picture.with_pixels(picture.pixels[4:]), tmp_path / "d.tif")
    assert "another size" in notice
    assert (load(tmp_path / "d.tif").geo_tags, load(tmp_path / "d.tif").no_data) == (None, -9999)


@pytest.mark.parametrize("suffix", [".jpg", ".png"])
def test_panorama_fields_go_when_the_size_changes(suffix, tmp_path):
    xmp = packet('GPano:ProjectionType="equirectangular" GPano:CroppedAreaTopPixels="32"')
    Image.fromarray(COLOUR).save(tmp_path / "a.jpg", xmp=xmp)
    picture, path = load(tmp_path / "a.jpg"), tmp_path / f"b{suffix}"
    assert save(picture, path) == ()
    assert load(path).xmp == xmp
    assert "GPano" in save(picture.with_pixels(np.vstack([COLOUR, COLOUR])), path)[0]
    assert b"GPano" not in load(path).xmp
    assert b"Rating" in load(path).xmp
