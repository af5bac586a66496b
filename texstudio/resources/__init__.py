"""Paths of the icon and the sample textures. ``scripts/make_samples.py`` makes the samples."""

from dataclasses import dataclass
from pathlib import Path

_FOLDER = Path(__file__).parent

ICON = _FOLDER / "icon.svg"


@dataclass(frozen=True)
class Sample:
    """A texture with a blemish, and a mask that covers it."""

    name: str
    title: str
    blemish: str

    @property
    def picture(self) -> Path:
        return _FOLDER / "samples" / f"{self.name}.jpg"

    @property
    def mask(self) -> Path:
        return _FOLDER / "samples" / f"{self.name}_mask.png"


SAMPLES = (
    Sample("bricks", "Brick wall", "Spray paint"),
    Sample("pebbles", "Pebbles", "A bottle cap"),
    Sample("wood", "Oak boards", "A mug's ring"),
    Sample("cloth", "Tweed", "A wine stain"),
    Sample("sand", "Rippled sand", "A footprint"),
    Sample("film", "Film frame", "Scratches and dust"),
)
