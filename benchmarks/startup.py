"""How long the README's fill takes as a whole command, in a fresh copy of the package.

python -m benchmarks.startup
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import texstudio
from texstudio.resources import SAMPLES

_LIBRARIES = "import numpy, scipy.fft, scipy.ndimage, PIL.Image, numba"
_REPEATS = 3


def seconds(folder: str, *arguments: object) -> np.ndarray:
    """Return the wall and processor time of one Python process. Windows reports only the first."""
    environment = os.environ | {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, *map(str, arguments)]
    start = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)
    return np.subtract((time.perf_counter(), sum(os.times()[2:4])), start)


def main() -> None:
    sample = SAMPLES[0]
    fill = "-m", "texstudio", "inpaint", sample.picture, "--mask", sample.mask, "-o", "filled.png"
    with TemporaryDirectory() as folder:
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(texstudio.__file__).parent, Path(folder, "texstudio"), ignore=caches)
        set_up = seconds(folder, "-m", "compileall", "-q", "texstudio")
        set_up += seconds(folder, "-m", "texstudio", "compile", "--default-fill")
        first = seconds(folder, *fill)
        pairs = [
            (seconds(folder, *fill), seconds(folder, "-c", _LIBRARIES)) for _ in range(_REPEATS)
        ]
    later, libraries = np.median(pairs, axis=0)
    print("| what | wall | processor |\n| --- | --- | --- |")
    for name, (wall, processor) in {
        "compiling during set-up, s": set_up,
        "the fill as a whole command, s": later,
        "the first fill over a later one": first / later,
        "a later fill over importing numpy, scipy, Pillow and numba": later / libraries,
    }.items():
        print(f"| {name} | {wall:.2f} | {processor:.2f} |")


if __name__ == "__main__":
    main()
