"""How the window speaks of each task."""

from typing import NamedTuple


class TaskWords(NamedTuple):
    icon: str
    guide: str
    ending: str
    """For the name of an exported file."""


TASK_WORDS = {
    "inpaint": TaskWords("auto-fix", "Paint over what should go, then run.", "filled"),
    "synthesize": TaskWords(
        "texture-box", "Makes more of this texture, or of the part that you paint.", "synthesized"
    ),
    "tile": TaskWords(
        "view-grid-outline", "Redraws the edges so that opposite ones join.", "tileable"
    ),
    "extend": TaskWords("arrow-expand-all", "Adds a border and fills it.", "extended"),
    "texton": TaskWords("grid", "Finds the tile that a pattern repeats.", "tile"),
    "segment": TaskWords(
        "shape-outline", "Scribble on each texture in a colour of its own, then run.", "segments"
    ),
    "denoise": TaskWords("blur", "Takes out noise and keeps the texture.", "denoised"),
}
