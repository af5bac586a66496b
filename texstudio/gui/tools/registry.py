"""Every tool, grouped as on the tool bar. The first is the default."""

from texstudio.gui.tools.brushes import AVOID_BRUSH, BRUSH, ERASER, SAMPLE_BRUSH, SOURCE_BRUSH
from texstudio.gui.tools.copy_from import COPY_FROM
from texstudio.gui.tools.crop import CROP
from texstudio.gui.tools.geometry import GUIDE, PLANE
from texstudio.gui.tools.heal import CLONE, HEAL
from texstudio.gui.tools.move import MOVE
from texstudio.gui.tools.objects import REMOVE, SELECT_OBJECT
from texstudio.gui.tools.selections import LASSO, PICK_SEGMENT, RECTANGLE, WAND

TOOLS = (
    ((BRUSH,), (SOURCE_BRUSH, AVOID_BRUSH, SAMPLE_BRUSH), (ERASER,)),
    ((REMOVE,), (HEAL,), (CLONE, COPY_FROM), (MOVE,)),
    ((LASSO, RECTANGLE), (SELECT_OBJECT, WAND, PICK_SEGMENT)),
    ((PLANE, GUIDE), (CROP,)),
)
