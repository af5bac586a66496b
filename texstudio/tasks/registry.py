"""Every task, in the order that users see them."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from texstudio.tasks.contract import Task

SUMMARIES = {
    "inpaint": "Fill the holes that a mask marks.",
    "select": "Turn a rough mark into the mask of the whole object.",
    "synthesize": "Make a seamless picture of any size from a sample of texture.",
    "tile": "Make a picture's opposite edges join.",
    "extend": "Extend the canvas, and fill the new border.",
    "texton": "Find a pattern's period, and save the tile that it repeats.",
    "segment": "Label each pixel with the texture that it looks most like.",
    "denoise": "Take white noise out of a texture.",
    "learn": "Save the arrays of a method's model of a texture.",
    "uncertainty": "Map the standard deviation of a probabilistic fill.",
    "dust": "Find the dust, hairs and scratches on a scan; save their mask, or clean the scan.",
    "material": "Make the maps of a PBR material from one photo.",
    "mix": "Put each of several textures where a layout says.",
    "resize": "Resize a picture with all its maps. A tile stays seamless.",
}
"""Each key is a task's name, its command, and the module in this package that holds its TASK."""


class _Registry(Mapping[str, "Task"]):
    """Imports a task on first use, so that ``texstudio --help`` does not wait for numpy."""

    def __getitem__(self, name: str) -> "Task":
        if name not in SUMMARIES:
            raise KeyError(name)
        return import_module(f"texstudio.tasks.{name}").TASK

    def __iter__(self) -> Iterator[str]:
        return iter(SUMMARIES)

    def __len__(self) -> int:
        return len(SUMMARIES)


TASKS = _Registry()
