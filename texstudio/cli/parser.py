"""The commands and their flags. A task's command is built from the task's declaration."""

import argparse
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from texstudio.errors import InputError
from texstudio.tasks.registry import TASKS

if TYPE_CHECKING:
    from texstudio.tasks.contract import Task


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line. A task's flags are added only when its command is used."""

    def __init__(self, task: str = "", **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**options, formatter_class=formatter, allow_abbrev=False)
        self._task = task
        # So that a point left of the picture, such as -20,35, is not taken for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d[\d.,e+-]*$")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See {self.prog} --help.")

    def parse_known_args(self, *arguments: Any, **options: Any) -> Any:
        if self._task and not self.get_default("task"):
            self._add_task(TASKS[self._task])
        return super().parse_known_args(*arguments, **options)

    def _add_task(self, task: "Task") -> None:
        from texstudio.cli.catalogue import describe_task
        from texstudio.cli.execute import execute

        self.epilog = "\n".join([task.examples, "", *describe_task(task)])
        self.set_defaults(run=execute, task=task.name, method=None, seed=0, mask=None, source=None)
        self.set_defaults(invert=False, maps=[], frames=[], exemplars=[], scribbles=[], fixed={})
        self.set_defaults(plane=["auto"], guides=[], offset=None, wrap=False)
        add = self.add_argument
        many = "a picture; for a batch, several or a folder"
        add("images", nargs="+", type=Path, metavar="IMAGE", help=many)
        output = f"a file for {task.gives.value}, or a folder"
        add("-o", "--output", required=True, metavar="OUT", help=output)
        self._add_inputs(task)
        if len(task.methods) > 1:
            add("--method", metavar="NAME", help="one of the methods below")
        for flag, metavar, help, parse in task.shorthands:
            if metavar:
                add(flag, type=_flag_type(parse), dest="fixed", metavar=metavar, help=help)
            else:
                add(flag, action="store_const", const=parse(""), dest="fixed", help=help)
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
        quality = "1 to 100, for JPEG, WebP, AVIF or JPEG XL (default: keep the file's size)"
        add("--quality", type=int, metavar="N", help=quality)
        add("--overwrite", action="store_true", help="allow replacing an input file")
        add = self.add_argument_group("when OUT is a folder").add_argument
        add("--format", metavar="SUFFIX", help="write png, tif... (default: as read)")
        add("--redo", action="store_true", help="run again the files that a batch has done")
        add("--workers", type=int, metavar="N", help="use N processes (default: one a core)")
        add("--scheduler", metavar="ADDRESS", help="run a batch on this Dask cluster")

    def _add_inputs(self, task: "Task") -> None:
        from texstudio.tasks.contract import Takes

        add = self.add_argument
        add_mask = partial(add, type=Path, metavar="MASK")
        add_files = partial(add, action="extend", nargs="+", type=Path, metavar="FILE")
        if Takes.HOLE in task.takes:
            either = self.add_mutually_exclusive_group(required=True).add_argument
            either("--mask", type=Path, help="white is the hole; or a folder, one mask a picture")
            either("--mask-from-alpha", action="store_true", help="fill the transparent pixels")
            add("--invert", action="store_true", help="fill what is outside the mask instead")
        if Takes.EXCLUSION in task.takes:
            add_mask("--mask", help="learn nothing from where this is white")
        if Takes.SOURCE in task.takes:
            add_mask("--source", help="learn and copy only from where this is white")
        if Takes.MAPS in task.takes:
            add_files("--with", dest="maps", help="the material's other maps, to keep aligned")
        if Takes.EXEMPLARS in task.takes:
            add_files("--exemplar", dest="exemplars", help="a picture of each texture")
            add_files("--scribble", dest="scribbles", help="a mask over some of each texture")
        if Takes.FRAMES in task.takes:
            add_files("--frame", dest="frames", help="more pictures of the texture, to learn from")
        if Takes.PLANE in task.takes:
            corners = "the four corners of a rectangle on a slanted surface; or auto, or none"
            add("--plane", nargs="+", metavar="X,Y", help=corners)
        if Takes.GUIDES in task.takes:
            line = "points of a line that an edge must follow; may be repeated"
            add("--guide", action="append", nargs="+", dest="guides", metavar="X,Y", help=line)
        if Takes.OFFSET in task.takes:
            add("--offset", metavar="X,Y", help="copy the hole from this far to the right and down")
        if Takes.WRAP in task.takes:
            add("--wrap", action="store_true", help="the picture is a tile: fill across its edges")
        if Takes.SEED in task.takes:
            add("--seed", type=int, metavar="N", help="another number gives another result")


def parse_setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key.strip().replace("-", "_"), value


def _flag_type(parse: Callable[[str], object]) -> Callable[[str], object]:
    """``parse``, with its message kept: argparse replaces the message of a ValueError."""

    def convert(text: str) -> object:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).removesuffix(".")) from error

    return convert
