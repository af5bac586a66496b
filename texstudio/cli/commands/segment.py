"""Label each pixel with the texture that it looks most like.

Labels are even steps of grey, from black for the first texture to white for the last.
So with two, the result is a mask of the second.

examples:
  texstudio segment photo.jpg --exemplar sand.jpg pebbles.jpg -o labels.png
"""

from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_task("segment", writes="the labels")
    parser.add_files("--exemplar", "exemplars", "FILE", "a picture of each texture")
    parser.add_files("--scribble", "scribbles", "MASK", "a mask over some of each texture")
    parser.add_seed()
