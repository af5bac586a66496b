"""Make a picture's opposite edges join.

examples:
  texstudio tile photo.jpg -o tile.png
  texstudio tile photo.jpg --set crop=true --set even_lighting=true -o tile.png
  texstudio tile rock_colour.png --with rock_normal.png rock_height.png -o tiled
"""

from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_task("tile")
    parser.add_drawing()
