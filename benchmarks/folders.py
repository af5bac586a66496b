"""The folder of pictures that a benchmark runs on."""

import argparse
from pathlib import Path

import numpy as np
from PIL import Image

from texstudio.files.formats import SUFFIXES
from texstudio.numerics.arrays import Array


def folder_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--images", nargs="+", default=["*"], help="globs on file names")
    return parser


def read_photos(options: argparse.Namespace) -> dict[str, Array]:
    """As 8-bit RGB, by name."""
    paths = {path for glob in options.images for path in options.folder.glob(glob)}
    paths = sorted(path for path in paths if path.suffix.lower() in SUFFIXES)
    if not paths:
        raise SystemExit(f"No picture in {options.folder} matches {' '.join(options.images)}.")
    return {path.stem: np.asarray(Image.open(path).convert("RGB")) for path in paths}
