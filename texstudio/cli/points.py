"""The flags that give geometry. Points are typed as X,Y, and kept as (row, column)."""

from argparse import Namespace
from collections.abc import Sequence

from texstudio.cli.parser import Parser
from texstudio.errors import InputError
from texstudio.limits import MAX_COORDINATE
from texstudio.records.geometry import Geometry, Polyline
from texstudio.tasks.contract import Takes


def add_geometry_arguments(parser: Parser, takes: Takes) -> None:
    parser.set_defaults(plane=["auto"], guides=[], offset=None, wrap=False)
    add = parser.add_argument
    if Takes.PLANE in takes:
        corners = "the four corners of a rectangle on a slanted surface; or auto, or none"
        add("--plane", nargs="+", metavar="X,Y", help=corners)
    if Takes.GUIDES in takes:
        line = "points of a line that an edge must follow; may be repeated"
        add("--guide", action="append", nargs="+", dest="guides", metavar="X,Y", help=line)
    if Takes.OFFSET in takes:
        add("--offset", metavar="X,Y", help="copy the hole from this far to the right and down")
    if Takes.WRAP in takes:
        add("--wrap", action="store_true", help="the picture is a tile: fill across its edges")


def geometry_from(options: Namespace) -> Geometry:
    guides = tuple(parse_points("--guide", words) for words in options.guides)
    if any(len(set(guide)) < 2 for guide in guides):
        raise InputError("--guide needs two or more different points, such as 10,200 300,210.")
    offset = None
    if options.offset is not None:
        (rows, columns), *_ = parse_points("--offset", [options.offset])
        offset = round(rows), round(columns)
    if (keyword := " ".join(options.plane).lower()) in ("auto", "none"):
        return Geometry("auto" if keyword == "auto" else None, guides, offset, options.wrap)
    if len(corners := parse_points("--plane", options.plane)) != 4:
        raise InputError(f"--plane needs four corners, not {len(corners)}. Give each as X,Y.")
    return Geometry(corners, guides, offset, options.wrap)


def parse_points(flag: str, words: Sequence[str]) -> Polyline:
    """Points may be separate arguments, or one argument with spaces, commas or semicolons."""
    text = " ".join(words)
    try:
        numbers = [float(each) for each in text.replace(",", " ").replace(";", " ").split()]
    except ValueError:
        numbers = []
    if not numbers or len(numbers) % 2 or not all(abs(each) <= MAX_COORDINATE for each in numbers):
        raise InputError(f"{flag} is {text!r}, but takes points in pixels, each as X,Y.")
    return tuple(zip(numbers[1::2], numbers[::2], strict=True))
