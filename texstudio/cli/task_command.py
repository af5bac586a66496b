"""A task's command. Its flags follow from the task's declaration.

Points are typed as X,Y, and kept as (row, column).
"""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from texstudio.cli.methods import describe_task
from texstudio.cli.outputs import add_output_arguments, run_jobs
from texstudio.cli.parser import Parser, flag_type, parse_setting
from texstudio.errors import InputError
from texstudio.jobs.folders import expand_wildcards
from texstudio.jobs.paths import FILE_INPUTS, Paths
from texstudio.limits import MAX_COORDINATE
from texstudio.records.geometry import Geometry, Polyline
from texstudio.records.recipe import Recipe
from texstudio.tasks.api.sequences import SEQUENCE_TASKS
from texstudio.tasks.contract import Gives, Takes, Task
from texstudio.tasks.registry import TASKS


def add_arguments(parser: Parser, task: Task) -> None:
    parser.epilog = "\n".join([task.examples, "", *describe_task(task)])
    add_task_arguments(parser, task)
    add_output_arguments(parser, task.gives.value)
    if task.name in SEQUENCE_TASKS:
        frames = "the pictures are numbered frames of a film: follow the motion between them"
        parser.add_argument("--sequence", action="store_true", help=frames)


def execute(options: Namespace) -> int:
    return run_jobs(recipe_from(options), paths_from(options), options)


def add_task_arguments(parser: Parser, task: Task) -> None:
    """Add the flags that :func:`recipe_from` and :func:`paths_from` read."""
    parser.set_defaults(task=task.name, method=None, seed=0, shorthands=[], metrics=None)
    parser.set_defaults(invert=False, select=False, at=[])
    add = parser.add_argument
    for each in FILE_INPUTS:
        if each.takes not in task.takes:
            continue
        if each.takes is Takes.HOLE:
            _add_hole_arguments(parser, task, each.help)
        else:
            kind = "FILE" if each.is_list else "MASK"
            many: dict[str, Any] = {"action": "extend", "nargs": "+"} if each.is_list else {}
            add(each.flag, dest=each.field, type=Path, metavar=kind, help=each.help, **many)
    _add_geometry_arguments(parser, task)
    if len(task.methods) > 1:
        add("--method", metavar="NAME", help="one of the methods below")
    if Takes.SEED in task.takes:
        add("--seed", type=int, metavar="N", help="another number gives another result")
    for flag, metavar, help, parse, _ in task.shorthands:
        if metavar:
            convert = flag_type(parse)
            add(flag, action="append", type=convert, dest="shorthands", metavar=metavar, help=help)
        else:
            add(flag, action="append_const", const=parse(""), dest="shorthands", help=help)
    add(
        "--set",
        action="append",
        default=[],
        type=parse_setting,
        dest="settings",
        metavar="KEY=VALUE",
        help="set a parameter; may be repeated",
    )
    add("--preset", metavar="NAME", help="start from a preset, such as as-published")
    if task.needs:
        add(
            "--metrics", type=Path, metavar="CSV", help="save each iteration's metrics in this file"
        )


def _add_hole_arguments(parser: Parser, task: Task, help: str) -> None:
    is_mark = task.gives is Gives.MASK
    either = parser.add_mutually_exclusive_group(required=True).add_argument
    mark = "white is a dot, scribble, loop or box on each object"
    either("--mask", type=Path, help=mark if is_mark else help)
    either("--mask-from-alpha", action="store_true", help="the mask is the transparent pixels")
    if is_mark or task.gives is Gives.PATCHES:
        either("--at", action="append", metavar="X,Y", help="a point on an object; may be repeated")
    add = parser.add_argument
    add("--invert", action="store_true", help="take what is outside the mask instead")
    if task.gives is Gives.PATCHES:
        add("--select", action="store_true", help="remove the whole objects that the mask touches")


def recipe_from(options: Namespace) -> Recipe:
    task = TASKS[options.task]
    method = task.method(options.method)
    parameters = {key: value for each in options.shorthands for key, value in each.items()}
    parameters |= {key: task.parameter(method, key).parse(text) for key, text in options.settings}
    return task.recipe(method.name, parameters | {"preset": options.preset}, options.seed)


def paths_from(options: Namespace) -> Paths:
    """Return the job's inputs without the picture: ``maps`` holds only those of ``--with``."""
    files: dict[str, Any] = {
        each.field: tuple(expand_wildcards(given)) if each.is_list else given
        for each in FILE_INPUTS
        if (given := getattr(options, each.field, None))
    }
    dots = _points("--at", options.at) if options.at else ()
    if dots and options.invert:
        raise InputError("--invert is for a mask. With --at, give points on what should go.")
    return Paths(
        **files,
        invert=options.invert,
        select=options.select or (bool(dots) and TASKS[options.task].gives is Gives.PATCHES),
        dots=dots,
        geometry=geometry_from(options),
        metrics=options.metrics,
    )


def _add_geometry_arguments(parser: Parser, task: Task) -> None:
    # A proposed plane changes the result's size, so it must be asked for.
    plane = "none" if task.proposes_plane else "auto"
    parser.set_defaults(plane=[plane], guides=[], offset=None, wrap=False)
    add, takes = parser.add_argument, task.takes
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
    guides = tuple(_points("--guide", words) for words in options.guides)
    if any(len(set(guide)) < 2 for guide in guides):
        raise InputError("--guide needs two or more different points, such as 10,200 300,210.")
    offset = None
    if options.offset is not None:
        (rows, columns), *_ = _points("--offset", [options.offset])
        offset = round(rows), round(columns)
    if (keyword := " ".join(options.plane).lower()) in ("auto", "none"):
        return Geometry("auto" if keyword == "auto" else None, guides, offset, options.wrap)
    if len(corners := _points("--plane", options.plane)) != 4:
        raise InputError(f"--plane needs four corners, not {len(corners)}. Give each as X,Y.")
    return Geometry(corners, guides, offset, options.wrap)


def _points(flag: str, words: Sequence[str]) -> Polyline:
    """Points may be separate arguments, or one argument with spaces, commas or semicolons."""
    text = " ".join(words)
    try:
        numbers = [float(each) for each in text.replace(",", " ").replace(";", " ").split()]
    except ValueError:
        numbers = []
    if not numbers or len(numbers) % 2 or not all(abs(each) <= MAX_COORDINATE for each in numbers):
        raise InputError(f"{flag} is {text!r}, but takes points in pixels, each as X,Y.")
    return tuple(zip(numbers[1::2], numbers[::2], strict=True))
