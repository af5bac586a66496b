"""Layered files, read back by OpenImageIO and by the zip and XML modules."""

import io
import zipfile
from xml.etree import ElementTree

import imagecodecs
import numpy as np
import OpenImageIO
import pytest
from PIL import Image

from tests.files.builders import PROFILE
from texstudio import InputError, Picture, load, save
from texstudio.files.layers import LAYERED_SUFFIXES, PixelLayer, on_transparency, save_layers
from texstudio.records.picture import has_alpha, white


def noise(shape, channels, dtype, seed):
    values = np.random.default_rng(seed).random((*shape, channels)).squeeze()
    if channels in (2, 4):
        values[..., -1] = 1
    return (values * white(np.zeros(1, dtype))).astype(dtype)


def retouched(base, count=3):
    """Return overlapping layers, some faded or hidden, and their mix by the plain formula."""
    channels, layers, flat = np.atleast_3d(base).shape[2], [], base.astype(float)
    for number in range(count):
        pixels = noise((9, 13), channels, base.dtype, number + 1)
        alpha = np.linspace(-0.5, 1.5, 9 * 13, dtype="f4").clip(0, 1).reshape(9, 13)
        top, left, opacity = 4 * number % 20, 5 * number % 26, (1, 0.6)[number % 2]
        layers.append(PixelLayer(f"Heal {number}", top, left, pixels, alpha, opacity, number != 2))
        under = np.atleast_3d(flat)[top : top + 9, left : left + 13]
        under += (np.atleast_3d(pixels) - under) * (alpha * opacity * (number != 2))[..., None]
    return layers, (flat if base.dtype.kind == "f" else flat.round()).astype(base.dtype)


def openraster_layers(path):
    with zipfile.ZipFile(path) as archive:
        for each in reversed(ElementTree.fromstring(archive.read("stack.xml"))[0]):
            pixels = imagecodecs.png_decode(archive.read(each.get("src")))
            strength = float(each.get("opacity")) * (each.get("visibility") == "visible")
            yield each.get("name"), int(each.get("y")), int(each.get("x")), pixels, strength


def composite(stored, shape):
    """Lay each layer over the last. Returns premultiplied colours, then alpha."""
    canvas = np.zeros((*shape, 4))
    for _, top, left, pixels, strength in stored:
        values = np.atleast_3d(pixels) / white(pixels)
        alpha = strength * (values[..., -1:] if has_alpha(pixels) else 1)
        under = canvas[top : top + len(values), left : left + values.shape[1]]
        under *= 1 - alpha
        under[..., :3] += alpha * values[..., : 3 if values.shape[2] >= 3 else 1]
        under[..., 3:] += alpha
    return canvas


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_openraster_layers_add_up_to_the_flat_picture(dtype, channels, tmp_path):
    base = noise((30, 40), channels, dtype, 0)
    layers, flat = retouched(base)
    assert save_layers(tmp_path / "a.ora", Picture(base), layers, flat) == ()
    expected = composite([("", 0, 0, flat, 1)], (30, 40))
    error = abs(composite(openraster_layers(tmp_path / "a.ora"), (30, 40)) - expected)
    assert error.max() < 1.5 / white(base)
    np.testing.assert_array_equal(load(tmp_path / "a.ora").pixels, flat, strict=True)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_photoshop_layers_keep_their_pixels_and_places(dtype, channels, tmp_path):
    base, path = noise((30, 40), channels, dtype, 0), tmp_path / "a.psd"
    layers, flat = retouched(base)
    assert save_layers(path, Picture(base), layers, flat) == ()
    np.testing.assert_array_equal(load(path).pixels, flat, strict=True)
    hints = OpenImageIO.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)
    file = OpenImageIO.ImageInput.open(str(path), hints)
    for number, layer in enumerate(layers, start=2):
        assert file.seek_subimage(number, 0)
        assert (file.spec().y, file.spec().x) == (layer.top, layer.left)
        if channels >= 3:  # OpenImageIO cannot decode grey layers.
            stored = file.read_image(dtype.removesuffix("32"))
            np.testing.assert_array_equal(stored[..., :3], layer.pixels[..., :3])
            np.testing.assert_allclose(stored[..., 3] / white(base), layer.alpha, atol=0.002)
    file.close()


@pytest.mark.parametrize("suffix", LAYERED_SUFFIXES)
def test_the_profile_and_metadata_are_kept(suffix, tmp_path):
    base = Picture(noise((30, 40), 3, "u2", 0), PROFILE, xmp=b"<x/>", dpi=(300.0, 150.0))
    assert save_layers(tmp_path / f"a{suffix}", base, *retouched(base.pixels)) == ()
    again = load(tmp_path / f"a{suffix}")
    assert (again.icc_profile, again.xmp, again.dpi) == (PROFILE, b"<x/>", (300, 150))
    assert "layers" in again.notices[0]


def test_300_layers_keep_their_names_as_text(tmp_path):
    base = noise((30, 40), 3, "u1", 0)
    layers, flat = retouched(base, 300)
    name = '修复 <b>&"Zoë" 🩹' + "x" * 300
    layers[7] = PixelLayer(name + "\0\udcff", 0, 0, layers[7].pixels, layers[7].alpha)
    for suffix in (".ora", ".psd"):
        save_layers(tmp_path / f"é{suffix}", Picture(base), layers, flat)
    names = [each[0] for each in openraster_layers(tmp_path / "é.ora")]
    assert (len(names), names[8]) == (301, name + "\ufffd\ufffd")
    data = (tmp_path / "é.psd").read_bytes()
    assert name.encode("utf-16-be") in data
    with Image.open(io.BytesIO(data)) as image:
        assert [each[0] for each in image.layers][-2:] == ["Heal 298", "Heal 299"]


def test_a_retouch_that_is_transparent_hides_what_it_removed(tmp_path):
    base = noise((30, 40), 4, "u1", 0)
    fill = np.full((9, 13, 4), (9, 9, 9, 0), "u1")
    fill[:, 6:, 3] = 100
    flat = base.copy()
    flat[5:14, 7:20] = fill
    save_layers(
        tmp_path / "a.ora", Picture(base), [PixelLayer("", 5, 7, fill, np.ones((9, 13)))], flat
    )
    stored = list(openraster_layers(tmp_path / "a.ora"))
    expected = composite([("", 0, 0, flat, 1)], (30, 40))
    np.testing.assert_allclose(composite(stored, (30, 40)), expected, atol=0.004)
    np.testing.assert_array_equal(stored[0][3], base)


def test_a_channel_that_layers_cannot_hold_is_named(tmp_path):
    base = Picture(noise((30, 40), 4, "u2", 0), channel_names=(*"RGB", "infrared"))
    layers, flat = retouched(base.pixels)
    assert "infrared" in save_layers(tmp_path / "a.psd", base, layers, flat)[0]
    np.testing.assert_array_equal(load(tmp_path / "a.psd").pixels, flat[..., :3])


@pytest.mark.parametrize(
    ("name", "width", "cause"),
    [("a.png", 9, "cannot hold layers"), ("a.psd", 30_001, "OpenRaster")],
)
def test_what_cannot_be_layered_is_refused_and_leaves_nothing(name, width, cause, tmp_path):
    base = np.zeros((2, width), "u1")
    with pytest.raises(InputError, match=cause):
        save_layers(tmp_path / name, Picture(base), [], base)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_retouches_alone_show_nothing_of_the_rest(dtype, channels, tmp_path):
    pixels, alpha = noise((6, 8), channels, dtype, 0), np.zeros((6, 8), "f4")
    alpha[2], alpha[3] = 1, 0.4
    save(on_transparency(Picture(pixels), alpha), tmp_path / "a.png")
    again = load(tmp_path / "a.png").pixels
    again = again / white(again)
    np.testing.assert_allclose(again[..., -1], alpha, atol=1e-4)
    colours = np.atleast_3d(pixels)[..., : again.shape[2] - 1] / white(pixels)
    np.testing.assert_allclose(again[..., :-1], colours * (alpha > 0)[..., None], atol=1e-4)
