"""Texture Studio: texture inpainting and synthesis. Only the names in ``__all__`` are promised."""

from importlib import import_module
from typing import TYPE_CHECKING

from texstudio.errors import InputError

if TYPE_CHECKING:
    from texstudio.files import Picture, load, save
    from texstudio.files.engines import export_material
    from texstudio.project.api import Project
    from texstudio.records.findings import Texton
    from texstudio.records.step import Step
    from texstudio.tasks.api import (
        denoise,
        find_dust,
        find_texton,
        inpaint,
        inpaint_steps,
        learn,
        make_tileable,
        segment,
        select,
        synthesize,
        uncertainty,
    )
    from texstudio.tasks.material_api import make_material, mix, resize
    from texstudio.tasks.sequence import find_dirt, inpaint_sequence

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Picture",
    "Project",
    "Step",
    "Texton",
    "denoise",
    "export_material",
    "find_dirt",
    "find_dust",
    "find_texton",
    "inpaint",
    "inpaint_sequence",
    "inpaint_steps",
    "learn",
    "load",
    "make_material",
    "make_tileable",
    "mix",
    "resize",
    "save",
    "segment",
    "select",
    "synthesize",
    "uncertainty",
]

_HOMES = {
    "Picture": "records.picture",
    "Project": "project.api",
    "Step": "records.step",
    "Texton": "records.findings",
    "export_material": "files.engines",
    "find_dirt": "tasks.sequence",
    "inpaint_sequence": "tasks.sequence",
    "load": "files",
    "make_material": "tasks.material_api",
    "mix": "tasks.material_api",
    "resize": "tasks.material_api",
    "save": "files",
}
"""The module of each name that is not in tasks.api."""


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `texstudio --help` does not wait for scipy.
    if name not in __all__:
        raise AttributeError(f"module 'texstudio' has no attribute {name!r}")
    return getattr(import_module(f"texstudio.{_HOMES.get(name, 'tasks.api')}"), name)


def __dir__() -> list[str]:
    return __all__
