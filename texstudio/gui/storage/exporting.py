"""Writes an animation of a run."""

from collections.abc import Sequence
from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write
from texstudio.gui.display.snapshots import snapshot
from texstudio.gui.display.surface import Scene
from texstudio.gui.model.playback import frame_milliseconds
from texstudio.numerics.arrays import Box

ANIMATIONS = {"GIF": (".gif",), "WebP": (".webp",), "PNG": (".png", ".apng")}
_ANIMATION_SIDE = 720
_LAST_FRAME_MILLISECONDS = 1500


def export_animation(scenes: Sequence[Scene], box: Box, path: Path) -> None:
    kind = next((name for name, ends in ANIMATIONS.items() if path.suffix.lower() in ends), None)
    if kind is None:
        raise InputError(f"Cannot tell a format from {path.name}. End it in .gif, .webp or .png.")
    first, *others = (_as_pillow(snapshot(scene, box, _ANIMATION_SIDE)) for scene in scenes)
    durations = [frame_milliseconds(len(scenes))] * len(others) + [_LAST_FRAME_MILLISECONDS]
    with atomic_write(path) as stream:
        first.save(
            stream,
            kind,
            save_all=True,
            append_images=others,
            duration=durations if others else durations[0],
            loop=0,
            quality=90,
        )


def _as_pillow(image: QImage) -> Image.Image:
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    frame = Image.frombytes("RGBA", (image.width(), image.height()), bytes(image.constBits()))
    return frame if frame.getchannel("A").getextrema() != (255, 255) else frame.convert("RGB")
