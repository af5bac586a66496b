"""Fills the holes of a mask."""

from functools import partial

from texstudio.fill.filling import fill_holes
from texstudio.tasks.contract import Gives, Takes, Task

TASK = Task(
    name="inpaint",
    label="Fill",
    icon="auto-fix",
    hint="Paint over what should go, then run.",
    ending="filled",
    examples="""examples:
  texstudio inpaint photo.jpg --mask mask.png -o filled.png
  texstudio inpaint photo.jpg --mask mask.png --method gaussian --seed 7 -o filled.png
  texstudio inpaint erased.png --mask-from-alpha -o filled.png
  texstudio inpaint wall.jpg --mask mask.png --plane 40,20 600,90 600,380 40,470 -o filled.png
  texstudio inpaint photo.jpg --mask mask.png --guide 10,200 150,180 300,210 -o filled.png
  texstudio inpaint frames --mask masks -o restored""",
    takes=Takes.HOLE | Takes.SOURCE | Takes.MAPS | Takes.SEED | Takes.GEOMETRY,
    gives=Gives.PATCHES,
    needs="inpaint",
    start=partial(fill_holes, retouching=True),
    function="inpaint",
)
