"""Fill the holes that a mask marks.

examples:
  texstudio inpaint photo.jpg --mask mask.png -o filled.png
  texstudio inpaint photo.jpg --mask mask.png --method gaussian --seed 7 -o filled.png
  texstudio inpaint erased.png --mask-from-alpha -o filled.png
  texstudio inpaint frames --mask masks -o restored
"""

from pathlib import Path

from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_task("inpaint")
    masks = parser.add_mutually_exclusive_group(required=True)
    masks.add_argument(
        "--mask", type=Path, help="white is the hole; or a folder of masks named as the pictures"
    )
    masks.add_argument(
        "--mask-from-alpha", action="store_true", help="fill what was erased to transparent"
    )
    parser.add_argument("--invert", action="store_true", help="fill the rest instead")
    parser.add_drawing()
