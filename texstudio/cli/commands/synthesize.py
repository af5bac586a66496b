"""Make a seamless picture of any size from a sample of texture.

examples:
  texstudio synthesize photo.jpg --size 512x256 -o texture.png
  texstudio synthesize photo.jpg --size 512x256 --source source.png -o texture.png
"""

from pathlib import Path

from texstudio.cli.parser import Parser, parse_size


def configure(parser: Parser) -> None:
    parser.add_task("synthesize")
    parser.add_argument(
        "--size",
        type=parse_size,
        dest="fixed",
        default={},
        metavar="WxH",
        help="width and height, in pixels",
    )
    parser.add_drawing()
    parser.add_argument("--mask", type=Path, help="learn nothing from where this is white")
    parser.add_files("--frame", "frames", "FILE", "more pictures of the texture, to learn from")
