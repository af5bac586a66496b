"""Find a pattern's period, and save the tile that it repeats.

examples:
  texstudio texton photo.jpg -o repeat.png
"""

from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_task("texton", writes="the tile")
