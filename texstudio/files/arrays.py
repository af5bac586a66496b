"""Named arrays in numpy's .npz format."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write
from texstudio.numerics.arrays import Array

ARRAYS_SUFFIX = ".npz"


def check_arrays_name(path: Path) -> None:
    if path.suffix.lower() != ARRAYS_SUFFIX:
        raise InputError(f"{path.name} cannot hold a model's arrays. End its name with .npz.")


def save_arrays(arrays: Mapping[str, Array], path: Path) -> None:
    check_arrays_name(path)
    named: dict[str, Any] = dict(arrays)
    with atomic_write(path) as file:
        np.savez_compressed(file, **named)
