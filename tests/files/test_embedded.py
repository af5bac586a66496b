import json
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import grain
from texstudio import InputError, Picture, save
from texstudio.files.project.embedded import (
    decode_metadata,
    decode_pixels,
    encode_metadata,
    encode_pixels,
)
from texstudio.records.picture import Lossy, Storage

PIXELS = grain((4, 5))
NAMES = [field.name for field in fields(Picture) if field.name not in ("pixels", "notices")]
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("AB=é", max_size=4),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float64"])
@pytest.mark.parametrize("channels", [2, 3, 6])
def test_pixels_come_back_exactly(dtype, channels):
    pixels = (grain((4, 5), channels) * 1.37).astype(dtype)
    np.testing.assert_array_equal(decode_pixels(encode_pixels(pixels)[1], "a"), pixels, strict=True)


def test_every_field_comes_back_through_json():
    picture = Picture(
        PIXELS,
        **dict.fromkeys(["icc_profile", "exif", "xmp", "iptc", "palette", "geo_tags"], b"\xff\0a"),
        dpi=(72.0, 96.0),
        text={"Title": "図"},
        gamma=1.0,
        chromaticities=(0.25,) * 8,
        premultiplied=True,
        no_data=-9999.0,
        orientation=6,
        is_data=True,
        storage=Storage("EXR", (4, 5), 10, (0, 128), ("id",), "{}", "windows"),
        lossy=Lossy("JPEG", 1.5, 80, (2,) * 64, 2, True),
        channel_names=("R", "G", "B"),
    )
    again = decode_metadata(PIXELS, json.loads(json.dumps(encode_metadata(picture))))
    for name in NAMES:
        assert getattr(picture, name)
        assert getattr(again, name) == getattr(picture, name)


@given(st.dictionaries(st.sampled_from(NAMES), JSON, max_size=1) | JSON)
def test_any_json_is_refused_or_can_be_saved(tmp_path_factory, metadata):
    try:
        picture = decode_metadata(PIXELS, metadata)
    except InputError:
        return
    for suffix in (".png", ".jpg", ".tif", ".gif", ".exr"):
        save(picture, tmp_path_factory.getbasetemp() / f"embedded{suffix}")
