"""A real removal, and the gestures that select. This downloads the selection network."""

import cv2
import numpy as np
from PIL import Image
from skimage import data

import texstudio
from scripts.figures import FOLDER
from scripts.figures.overview import sheet
from texstudio.records.inputs import Inputs
from texstudio.tasks.select import for_removal

_TINT = np.array([255, 60, 140])


def drawn(photo: np.ndarray, *points: tuple[int, int]) -> np.ndarray:
    """Return the mark of a line through ``points``, each as (x, y)."""
    mark = np.zeros(photo.shape[:2], np.uint8)
    return cv2.polylines(mark, [np.array([*points, points[-1]])], False, 1) > 0


def shown(photo: np.ndarray, mark: np.ndarray, mask: np.ndarray) -> np.ndarray:
    pixels = np.where(mask[..., None], 0.55 * photo + 0.45 * _TINT, photo).astype(np.uint8)
    radius = 5 if mark.sum() == 1 else 1
    distance = cv2.distanceTransform((~mark).view(np.uint8), cv2.DIST_L2, 5)
    pixels[distance <= radius + 1.5] = 0
    pixels[distance <= radius] = 255
    return pixels


def removal() -> Image.Image:
    photo = data.rocket()
    click = drawn(photo, (452, 260))
    inputs, _ = for_removal(Inputs((photo,), click), lambda _: None)
    filled = texstudio.inpaint(photo, inputs.mask, source=inputs.source)
    stages = photo, shown(photo, click, inputs.mask), filled
    cells = [Image.fromarray(each[60:, 215:582]) for each in stages]
    return sheet(["before", "one click", "after"], [cells])


def gestures() -> Image.Image:
    astronaut, coins = data.astronaut(), np.dstack([data.coins()] * 3)
    turns = np.linspace(0, 6.1, 40)
    loop = np.int32([130 + 62 * np.cos(turns), 126 + 36 * np.sin(turns)]).T
    box = (162, 105), (228, 105), (228, 372), (162, 372), (162, 105)
    scenes = [
        (astronaut, [(168, 385)], (20, 230, 280, 490)),
        (astronaut, [(422, 40), (408, 120), (420, 170), (400, 222)], (232, 0, 512, 280)),
        (coins, loop, (20, 16, 240, 236)),
        (data.rocket(), box, (45, 90, 345, 390)),
    ]
    cells = []
    for photo, points, crop in scenes:
        mark = drawn(photo, *points)
        picture = Image.fromarray(shown(photo, mark, texstudio.select(photo, mark)))
        cells.append(picture.crop(crop).resize((260, 260), Image.Resampling.LANCZOS))
    return sheet(["click", "scribble", "loop", "box"], [cells])


def draw() -> None:
    removal().save(FOLDER / "removal.jpg", quality=90)
    gestures().save(FOLDER / "gestures.jpg", quality=85)
