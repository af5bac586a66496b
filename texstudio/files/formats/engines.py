"""Writes DDS textures for game engines."""

from typing import BinaryIO

from PIL import Image

from texstudio.files.formats import pillow
from texstudio.records.picture import Picture, has_alpha


def write_dds(picture: Picture, stream: BinaryIO) -> None:
    image = Image.fromarray(picture.pixels).convert("RGBA" if has_alpha(picture.pixels) else "RGB")
    stream.write(pillow.encode(image, "DDS"))
