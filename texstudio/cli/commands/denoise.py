"""Take white noise out of a texture.

examples:
  texstudio denoise photo.jpg -o clean.png
  texstudio denoise photo.jpg --set sigma=12 -o clean.png
"""

from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_task("denoise")
