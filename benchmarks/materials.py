"""How true Make material's relief is, how exact Mix is, and how soon a slider shows.

    python -m benchmarks.materials [MAP]

MAP is any map of a material with a colour, a height and normals. It is rendered under a side light
from twelve directions, as are two of scikit-image's photos, read as heights. With no display, set
QT_QPA_PLATFORM=offscreen.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from scipy import ndimage
from skimage import data

import texstudio
from benchmarks.measuring import colour_texture
from texstudio.files.engines import standard_maps
from texstudio.files.loading import load_maps
from texstudio.files.materials import find_maps
from texstudio.gui.app import create_app
from texstudio.gui.window import MainWindow
from texstudio.numerics.arrays import Array
from texstudio.tasks.api.pictures import inputs_of, result_of

ELEVATION, AMBIENT, GAMMA = np.radians(40), 0.1, 2.2
SLIDERS = {"depth": 0.5, "roughness": 0.4, "delight": 0.5, "crevices": 0.4, "light": 100}


def render(normals: Array, colour: Array, light: float) -> Array:
    across = np.cos(ELEVATION) * np.exp(1j * np.radians(light))
    facing = normals @ (across.real, across.imag, np.sin(ELEVATION))
    shading = AMBIENT + (facing / np.linalg.norm(normals, axis=2)).clip(0)
    return np.rint(colour * shading[..., None] ** (1 / GAMMA)).clip(0, 255).astype(np.uint8)


def detail(height: Array) -> Array:
    return np.subtract(*(ndimage.gaussian_filter(height / 1.0, s) for s in (1, 24))).ravel()


def relief(name: str, height: Array, normals: Array, colour: Array) -> None:
    for kind, paint in (("plain", np.full(3, 170)), ("coloured", colour)):
        scores, errors = [], []
        for light in range(15, 360, 30):
            photo = render(normals, paint, light)
            made = texstudio.make_material(photo, light)["height"]
            scores.append(np.corrcoef(detail(made), detail(height))[0, 1])
            found = float(result_of("material", inputs_of(photo), {}).note.split()[-1][:-2])
            errors.append(abs((found - light + 90) % 180 - 90))
        print(
            f"{name}, {kind}: correlation {np.mean(scores):.2f} (least {min(scores):.2f}), "
            f"axis within {max(errors):.0f}°"
        )


def mixing() -> None:
    """Each texture has a channel of its own, which tells where it went."""
    rows, columns = np.indices((384, 384))
    greys = data.gravel(), data.grass(), data.brick()
    textures = [
        (each[:192, :192, None] | 1) * np.eye(3, dtype="u1")[i] for i, each in enumerate(greys)
    ]
    disc = np.hypot(rows - 192, columns - 192) < 120
    for name, layout in (("disc", disc), ("squares", (rows // 64 + columns // 64) % 3)):
        share = np.mean(texstudio.mix(textures, layout).argmax(axis=2) == layout)
        print(f"mix, {name}: {share:.1%} of pixels in the right texture")


def sliders() -> None:
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        texstudio.save(
            texstudio.make_tileable(colour_texture((256, 256)), size=(1024, 1024)),
            path := Path(scratch, "tile.png"),
        )
        window = MainWindow(QSettings(f"{scratch}/a.ini", QSettings.Format.IniFormat), path.parent)
        window.resize(1280, 800)
        window.show()
        window.files.open_paths([path])
        window.store.worker.finish()

        def settle() -> None:
            for worker in (window.studio.runner.worker, window.drawing_worker):
                QApplication.processEvents()
                worker.finish()
            QApplication.processEvents()

        window.studio.controller.set_task("material")
        settle()
        for name, value in SLIDERS.items():
            times = []
            for step in range(7):
                start = np.array([time.perf_counter(), time.process_time()])
                window.studio.tuning.set_value(name, value * (1 + step / 20))
                settle()
                times.append((time.perf_counter(), time.process_time()) - start)
            print("slider {}: {:.3f} s, {:.3f} s of CPU".format(name, *np.median(times, axis=0)))
        window.store.close()
        window.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", nargs="?", type=Path)
    if path := parser.parse_args().map:
        maps = standard_maps(paths := find_maps(path), load_maps(paths))
        height, normal, colour = (maps[role].pixels for role in ("height", "normal", "colour"))
        relief(path.name, height, normal / 127.5 - 1, colour)
    for name in ("gravel", "moon"):
        height = ndimage.gaussian_filter(getattr(data, name)()[:256, :256] / 1.0, 2)
        down, across = np.gradient(height)
        normals = np.dstack(
            [-across, down, np.full_like(down, np.hypot(down.std(), across.std()) / 0.4)]
        )
        relief(name, height, normals, data.immunohistochemistry()[:256, :256])
    mixing()
    sliders()


if __name__ == "__main__":
    main()
