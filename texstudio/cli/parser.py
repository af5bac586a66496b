"""The options that commands share."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from texstudio.errors import InputError


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, and ends a task's help with its methods and options."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**options, formatter_class=formatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See {self.prog} --help.")

    def format_help(self) -> str:
        if not (task := self.get_default("task")):
            return super().format_help()
        from texstudio.cli.catalogue import describe_task

        return "\n".join([super().format_help(), *describe_task(task), ""])

    def add_task(self, task: str, *, writes: str = "the result") -> None:
        """Make this the command of ``task``, with the options that every task takes."""
        self.set_defaults(run=_run_task, task=task, method=None, seed=0, mask=None, source=None)
        self.set_defaults(invert=False, maps=[], frames=[], exemplars=[], scribbles=[], fixed={})
        self.add_argument(
            "images",
            nargs="+",
            type=Path,
            metavar="IMAGE",
            help="a picture; for a batch, several or a folder",
        )
        self.add_argument(
            "-o", "--output", required=True, metavar="OUT", help=f"a file for {writes}, or a folder"
        )
        self.add_argument(
            "--set",
            action="append",
            default=[],
            type=parse_setting,
            dest="settings",
            metavar="KEY=VALUE",
            help="set a parameter; may be repeated",
        )
        self.add_argument(
            "--preset", metavar="NAME", help="start from a preset, such as as-published"
        )
        self.add_argument("--overwrite", action="store_true", help="allow replacing an input file")
        folders = self.add_argument_group("when OUT is a folder")
        folders.add_argument(
            "--format", metavar="SUFFIX", help="write png, tif... (default: as read)"
        )
        folders.add_argument(
            "--redo", action="store_true", help="do not skip what a batch has done"
        )
        folders.add_argument(
            "--scheduler", metavar="ADDRESS", help="run a batch on this Dask cluster"
        )

    def add_seed(self) -> None:
        self.add_argument(
            "--seed", type=int, metavar="N", help="another number gives another result"
        )

    def add_drawing(self) -> None:
        """The options of the tasks that draw new texture."""
        self.add_argument("--method", metavar="NAME", help="one of the methods below")
        self.add_seed()
        self.add_argument(
            "--source",
            type=Path,
            metavar="MASK",
            help="learn and copy only from where this is white",
        )
        self.add_files("--with", "maps", "MAP", "the material's other maps, to keep aligned")

    def add_files(self, flag: str, name: str, metavar: str, help: str) -> None:
        self.add_argument(
            flag, action="extend", nargs="+", type=Path, dest=name, metavar=metavar, help=help
        )


def parse_setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key.strip().replace("-", "_"), value


def parse_size(text: str) -> dict[str, int]:
    if not (match := re.fullmatch(r"([0-9]{1,12})[xX×]([0-9]{1,12})", text.strip())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a width and a height, such as 512x256")
    return {"width": int(match[1]), "height": int(match[2])}


def _run_task(options: argparse.Namespace) -> int:
    from texstudio.cli.execute import execute

    return execute(options)
