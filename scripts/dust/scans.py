"""Simulates crops of dusty scans. docs/restore-film.md credits the photos."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image
from scipy import ndimage

from dust.shapes import draw_cover, draw_pattern, log_uniform

SIDE = 128
_COVERS = 5000
_PLASMA = "BytheWater ColorfulCups DarkestHour FallenLeaf Grey Kite OneStandsOut Path summer_1am"
_LOMIRI = "Dragonfly Kleiber Picture_0B Picture_1A free greentock seeding"
_DEBIAN_PHOTOS = (
    "backgrounds/mate/nature/*.jpg",
    "palapeli/collection/*.jpg",
    "tuxpaint/templates/*.jpg",
    *(f"backgrounds/{name}_by_*.jpg" for name in _LOMIRI.split()),
    *(f"wallpapers/{name}/contents/images/2560x1600.jpg" for name in _PLASMA.split()),
)
_SKIMAGE_PHOTOS = (
    "astronaut.png brick.png camera.png chelsea.png coffee.png grass.png gravel.png "
    "motorcycle_left.png page.png rocket.jpg"
)
_GCOMPRIS_ACTIVITIES = "clickgame erase explore_farm_animals explore_monuments explore_world_music"
_SMALLEST_PHOTO = 380


class Scans:
    """An endless supply of training examples."""

    def __init__(self, share: Path, rng: np.random.Generator) -> None:
        paths = [path for pattern in _DEBIAN_PHOTOS for path in sorted(share.glob(pattern))]
        paths += [Path(skimage.data.data_dir, name) for name in _SKIMAGE_PHOTOS.split()]
        photos = [*map(Image.open, paths), *_gcompris_photos(share)]
        print(f"{len(photos)} photos")
        self._photos = [_at_several_sizes(photo) for photo in photos]
        self._covers = [draw_cover(SIDE, rng) for _ in range(_COVERS)]
        self._patterns = [draw_pattern(SIDE, rng) for _ in range(_COVERS // 4)]
        self._noise = rng.standard_normal((3, 512, 512), np.float32)
        self._rng = rng

    def example(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return RGB planes, the masks of bright and of dark dust, and each pixel's weight."""
        rng = self._rng
        clean = self._photo()
        if rng.random() < 0.1:
            pattern = self._turn(self._patterns[rng.integers(len(self._patterns))][None])
            clean = clean + pattern * (rng.beta(0.4, 0.4) - clean)
        if rng.random() < 0.5:
            clean = clean + self._grain(0.07)
        scan, masks = clean, np.zeros((2, SIDE, SIDE), np.float32)
        fringe = np.zeros((SIDE, SIDE), bool)
        for dark in np.flatnonzero(rng.random(2) < 0.55):
            cover = self._turn(self._covers[rng.integers(_COVERS)][None])[0]
            tint = rng.normal(0, 0.04 if rng.random() < 0.9 else 0.12, 3)
            tone = np.abs(rng.normal(0, 0.12) + tint * (np.ptp(clean[:, 0, 0]) > 0))
            tone = (tone if dark else 1 - tone).astype(np.float32)[:, None, None]
            scan = scan + cover * (tone - scan)
            masks[dark] = cover > 0.08
            fringe |= (cover > 0.02) & (cover < 0.16)
        # Dust that hardly shows, such as white on white, is neither demanded nor forbidden.
        contrast = ndimage.maximum_filter(np.abs(scan - clean).max(axis=0), 5)
        weight = np.where(masks.any(axis=0), ((contrast - 0.03) / 0.15).clip(0, 2.5), 1)
        # Finding the dust matters more than the exact course of its outline.
        weight[fringe] *= 0.4
        return self._digitise(scan), masks, weight[None].astype(np.float32)

    def _photo(self) -> np.ndarray:
        rng = self._rng
        sizes = self._photos[rng.integers(len(self._photos))]
        photo = sizes[rng.integers(len(sizes))]
        # Busy crops hold the glints and details that must be spared.
        crops = [self._crop(photo) for _ in range(rng.integers(1, 4))]
        planes = self._turn(max(crops, key=_busyness)) / np.float32(255)
        if rng.random() < 0.25:
            planes = ndimage.gaussian_filter(planes, rng.uniform(0.4, 1.5), axes=(1, 2))
        if rng.random() < 0.3:
            planes = planes[rng.permutation(3)]
        grey = planes.mean(axis=0)
        saturation = 0 if rng.random() < 0.2 else rng.uniform(0.3, 1.2)
        planes = (grey + saturation * (planes - grey)) * log_uniform(rng, 0.8, 1.35)
        planes = planes.clip(1e-4, 1) ** log_uniform(rng, 0.65, 1.4)
        return 1 - planes if rng.random() < 0.1 else planes

    def _digitise(self, scan: np.ndarray) -> np.ndarray:
        """Add what follows the dust: sharpening, faded levels, the sensor's noise and JPEG."""
        rng = self._rng
        if rng.random() < 0.15:
            scan = scan + rng.uniform(0.3, 1.2) * (scan - ndimage.gaussian_filter(scan, (0, 1, 1)))
        if rng.random() < 0.25:
            cast = rng.uniform(0, 0.08, (3, 1, 1)).astype(np.float32)
            scan = rng.uniform(0, 0.1) + scan * (rng.uniform(0.6, 0.95) - cast)
        if rng.random() < 0.4:
            scan = scan + self._grain(0.035)
        pixels = np.rint(scan.clip(0, 1) * 255).astype(np.uint8)
        if rng.random() < 0.2:
            file = io.BytesIO()
            Image.fromarray(pixels.transpose(1, 2, 0)).save(
                file, "JPEG", quality=int(rng.integers(70, 96))
            )
            pixels = np.asarray(Image.open(file)).transpose(2, 0, 1)
        return pixels / np.float32(255)

    def _grain(self, strongest: float) -> np.ndarray:
        rng = self._rng
        grain = self._crop(self._noise)[: rng.choice([1, 3])]
        grain = ndimage.gaussian_filter(grain, rng.uniform(0.2, 1.3), axes=(1, 2))
        return grain * (log_uniform(rng, 0.005, strongest) / grain.std())

    def _crop(self, planes: np.ndarray) -> np.ndarray:
        top, left = (self._rng.integers(side - SIDE + 1) for side in planes.shape[1:])
        return planes[:, top : top + SIDE, left : left + SIDE]

    def _turn(self, planes: np.ndarray) -> np.ndarray:
        flipped = planes[..., :: self._rng.choice([1, -1])]
        return np.ascontiguousarray(np.rot90(flipped, self._rng.integers(4), (1, 2)))


def _gcompris_photos(share: Path) -> Iterator[Image.Image]:
    """Yield the photos of animals and buildings, which lie as WebP files in Qt resource bundles."""
    for activity in _GCOMPRIS_ACTIVITIES.split():
        bundle = (share / "gcompris-qt" / "rcc" / f"{activity}.rcc").read_bytes()
        for header in re.finditer(rb"RIFF(....)WEBP", bundle, re.DOTALL):
            end = header.end(1) + int.from_bytes(header[1], "little")
            photo = Image.open(io.BytesIO(bundle[header.start() : end]))
            if photo.mode == "RGB" and min(photo.size) >= _SMALLEST_PHOTO:
                yield photo


def _at_several_sizes(photo: Image.Image) -> list[np.ndarray]:
    photo, sizes = photo.convert("RGB"), []
    photo.thumbnail((2600, 2600))
    while not sizes or min(photo.size) >= 340:
        sizes.append(np.asarray(photo).transpose(2, 0, 1).copy())
        photo = photo.resize([int(side * 0.7) for side in photo.size], Image.Resampling.LANCZOS)
    return sizes


def _busyness(crop: np.ndarray) -> float:
    return float(np.abs(np.diff(crop[1, ::4, ::2].astype(np.int16))).mean())
