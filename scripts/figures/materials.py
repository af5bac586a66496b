"""The pictures of the page on making a material."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from skimage import data

import texstudio
from scripts.figures import FOLDER
from scripts.figures.overview import sheet
from texstudio.gui.app import create_app
from texstudio.gui.window import MainWindow
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Array
from texstudio.resources import SAMPLES

_SAMPLES = {sample.name: sample.picture for sample in SAMPLES}


def _row(pictures: dict[str, Array], side: int) -> Image.Image:
    eight_bit = (np.uint8(each >> 8 * (each.itemsize - 1)) for each in pictures.values())
    cells = [Image.fromarray(each).convert("RGB").resize((side, side)) for each in eight_bit]
    return sheet([*pictures], [cells])


def walk_through() -> Image.Image:
    """The window with the proposed plane, and then with the lit material."""
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        texstudio.save(data.brick(), photo := Path(scratch, "paving.png"))
        window = MainWindow(QSettings(f"{scratch}/a.ini", QSettings.Format.IniFormat), photo.parent)
        window.resize(1000, 720)
        window.show()
        studio, shots = window.studio, []

        def settle() -> Image.Image:
            for worker in window.findChildren(Worker) * 3:
                QApplication.processEvents()
                worker.finish()
            window.grab().save(f"{scratch}/shot.png")
            return Image.open(f"{scratch}/shot.png").convert("RGB")

        window.files.open_paths([photo])
        settle()
        studio.controller.set_task("tile")
        studio.tuning.set_value("width", 1024)
        shots.append(settle())
        studio.controller.run()
        settle()
        studio.controller.set_task("material")
        studio.tuning.set_value("crevices", -0.7)
        studio.view.set(tiled=True)
        shots.append(settle())
        window.store.close()
        window.close()
    return sheet(["Make tileable", "Make material"], [shots]).resize((1500, 561))


def draw() -> None:
    pebbles, sand = (
        texstudio.load(_SAMPLES[name]).pixels[:240, :240] for name in ("pebbles", "sand")
    )
    rows, columns = np.indices((360, 360))
    layout = abs(rows - 180 + 70 * np.sin(columns * np.pi / 180)) < 70
    mixed = texstudio.mix([pebbles, sand], layout, wrap=True, overlap=16)
    maps = texstudio.make_material(pebbles)
    _row({"photo": pebbles, **maps}, 220).save(FOLDER / "material-maps.jpg", quality=85)
    _row(
        {"pebbles": pebbles, "sand": sand, "layout": layout * np.uint8(255), "mix": mixed}, 300
    ).save(FOLDER / "material-mix.jpg", quality=85)
    walk_through().save(FOLDER / "material-window.jpg", quality=80)
