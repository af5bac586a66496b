"""Every tool, grouped as on the tool bar. The first is the default."""

from texstudio.gui.tools.brushes import BRUSH, ERASER, SOURCE_BRUSH
from texstudio.gui.tools.copy_from import COPY_FROM
from texstudio.gui.tools.crop import CROP
from texstudio.gui.tools.geometry import GUIDE, PLANE
from texstudio.gui.tools.heal import HEAL
from texstudio.gui.tools.selections import LASSO, PICK_SEGMENT, RECTANGLE, WAND

TOOLS = (
    (BRUSH, SOURCE_BRUSH, ERASER),
    (HEAL, COPY_FROM),
    (LASSO, RECTANGLE, WAND, PICK_SEGMENT),
    (PLANE, GUIDE, CROP),
)
