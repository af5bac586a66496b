"""Extend the canvas, and fill the new border.

examples:
  texstudio extend photo.jpg --by 32 -o larger.png
  texstudio extend photo.jpg --by 0 --set right=100 -o wider.png
"""

from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_task("extend")
    parser.add_argument(
        "--by",
        type=pixels,
        dest="fixed",
        default={},
        metavar="N",
        help="pixels to add on each side that is not --set",
    )
    parser.add_drawing()


def pixels(text: str) -> dict[str, int]:
    return dict.fromkeys(("left", "right", "top", "bottom"), int(text))
