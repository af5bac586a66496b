"""The README's pictures, and the sheet of every method."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from PySide6.QtCore import QSettings
from skimage import data

import texstudio
from scripts.figures import FOLDER
from texstudio.files.masks import load_mask
from texstudio.gui.app import create_app
from texstudio.gui.window import MainWindow
from texstudio.resources import SAMPLES
from texstudio.tasks.registry import TASKS

_SAMPLES = {sample.name: sample for sample in SAMPLES}
_CAPTION, _GAP = 30, 4
_MASTS = [
    [(194, 119), (210, 119), (210, 362), (207, 376), (162, 376), (182, 215), (192, 185)],
    [(438, 119), (454, 119), (465, 190), (487, 400), (452, 400), (435, 370), (436, 190)],
]


def sheet(captions: list[str], rows: list[list[Image.Image]]) -> Image.Image:
    width, height = (side + _GAP for side in rows[0][0].size)
    size = width * len(captions) - _GAP, height * len(rows) + _CAPTION - _GAP
    page = Image.new("RGB", size, "white")
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(18)
    for column, caption in enumerate(captions):
        pen.text((width * (column + 0.5), _CAPTION / 2), caption, "black", font, "mm")
        for row, cells in enumerate(rows):
            page.paste(cells[column], (width * column, _CAPTION + height * row))
    return page


def every_method() -> Image.Image:
    methods, rows = list(TASKS["inpaint"].methods), []
    for name in ("bricks", "pebbles", "wood", "sand"):
        pixels = texstudio.load(_SAMPLES[name].picture).pixels
        mask, _ = load_mask(_SAMPLES[name].mask)
        points = np.argwhere(mask)[:, ::-1]
        centre, reach = points.mean(axis=0), np.ptp(points, axis=0).max() / 2 + 40
        box = (*(centre - reach), *(centre + reach))
        fills = [pixels, *(texstudio.inpaint(pixels, mask, method) for method in methods)]
        rows.append([Image.fromarray(each).crop(box).resize((180, 180)) for each in fills])
    return sheet(["before", *methods], rows)


def before_and_after() -> Image.Image:
    """The photos are scikit-image's. The README credits them."""
    scenes = [
        (data.rocket(), (113, 0, 540, 427), _MASTS),
        (np.dstack([data.brick()] * 3), (0, 0, 512, 512), [_circle(145, 255, 85)]),
        (data.coffee(), (150, 0, 470, 320), [_circle(395, 80, 40)]),
    ]
    columns = []
    for photo, crop, outlines in scenes:
        mask, marked = Image.new("1", photo.shape[1::-1]), Image.fromarray(photo)
        for outline in outlines:
            ImageDraw.Draw(mask).polygon(outline, 1)
            ImageDraw.Draw(marked, "RGBA").polygon(outline, (255, 46, 196, 110), "white")
        filled = Image.fromarray(texstudio.inpaint(photo, np.array(mask)))
        columns.append([each.crop(crop).resize((400, 400)) for each in (marked, filled)])
    captions = ["two masts", "a wall in perspective", "a curved edge"]
    return sheet(captions, [list(row) for row in zip(*columns, strict=True)])


def _circle(x: int, y: int, radius: int) -> list[tuple[float, float]]:
    return [(x + radius * np.cos(a), y + radius * np.sin(a)) for a in np.arange(0, 2 * np.pi, 0.1)]


def screenshot(path: Path) -> None:
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        settings = QSettings(f"{scratch}/settings.ini", QSettings.Format.IniFormat)
        window = MainWindow(settings, Path(scratch))
        window.resize(1280, 760)
        window.show()
        studio = window.studio
        window.files.open_sample(_SAMPLES["bricks"])
        window.store.worker.finish()
        for method in ("gaussian", "hankel", "auto", "exemplar"):
            studio.tuning.set_method(method)
            studio.controller.run()
            studio.runner.worker.finish()
        studio.view.set(comparing=True)
        window.drawing_worker.finish()
        window.grab().save(str(path), quality=88)
        window.store.close()
        window.close()


def draw() -> None:
    every_method().save(FOLDER / "methods.jpg", quality=88)
    before_and_after().save(FOLDER / "before-after.jpg", quality=92)
    screenshot(FOLDER / "window.jpg")
