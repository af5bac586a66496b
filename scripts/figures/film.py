"""The pictures of docs/restore-film.md: generated dirt on a photo from scikit-image."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QSettings
from skimage import data

import texstudio
from benchmarks.film import dirty, pan
from scripts.figures import FOLDER
from scripts.figures.overview import sheet
from texstudio.gui.app import create_app
from texstudio.gui.window import MainWindow


def before_and_after(frames: np.ndarray) -> Image.Image:
    masks = list(texstudio.find_dirt(frames))
    frame, cleaned = frames[2], list(texstudio.inpaint_sequence(frames, masks))[2]
    found = np.where(masks[2][..., None], np.uint8([255, 46, 196]), frame)
    cells = [Image.fromarray(each) for each in (frame, found, cleaned)]
    return sheet(["a frame", "what was found", "cleaned"], [cells])


def screenshot(frames: np.ndarray, path: Path) -> None:
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        for number, frame in enumerate(frames, start=1):
            texstudio.save(frame, f"{scratch}/coffee.{number:04}.png")
        settings = QSettings(f"{scratch}/settings.ini", QSettings.Format.IniFormat)
        window = MainWindow(settings, Path(scratch))
        window.resize(1180, 740)
        window.show()
        window.files.open_paths([Path(scratch)])
        window.store.worker.finish()
        window.commands["clean_range"].trigger()
        window.reel.worker.finish()
        window.reel.go_to(2)
        window.store.worker.finish()
        window.drawing_worker.finish()
        window.grab().save(str(path), quality=85)
        window.store.close()
        window.close()


def draw() -> None:
    frames = dirty(np.stack([*pan(data.coffee(), 9.5, 8, (320, 440))]))
    frames[:, :, 330:332] = frames[:, :, 330:332] // 2 + 120  # A line scratch.
    before_and_after(frames).save(FOLDER / "film.jpg", quality=88)
    screenshot(frames, FOLDER / "film-window.jpg")
