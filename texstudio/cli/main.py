"""Parses the arguments, runs a command, and turns whatever stops it into one line and a status."""

import difflib
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path

from texstudio import __version__
from texstudio.cli import terminal
from texstudio.cli.interrupts import interruptible
from texstudio.cli.parser import Parser
from texstudio.errors import InputError, explain_known
from texstudio.tasks.registry import SUMMARIES, TASKS

BAD_INPUT, INTERRUPTED, READER_GONE = 2, 130, 141

COMMANDS = SUMMARIES | {
    "apply": "Make a project's retouches afresh in other photos.",
    "export": "Write a material for Unreal, Unity, Godot or glTF.",
    "sweep": "Fill a hole with several settings, and save the results as one sheet.",
    "methods": "List each method's tasks, presets and parameters.",
    "compile": "Compile every method for this processor now, and not on its first run.",
}
"""A command that is not a task has a module in this package, with add_arguments and execute."""

_USAGE = """\
%(prog)s [FILE...]       open the window
       %(prog)s COMMAND ...     work without it"""
_EXAMPLES = """\
examples:
  texstudio photo.jpg
  texstudio inpaint photo.jpg --mask mask.png -o filled.png
  texstudio inpaint frames --mask scratch.png -o restored
  texstudio synthesize photo.jpg --size 512x512 -o texture.png
  texstudio tile --help

exit status: 0 done, 1 some files of a batch failed, 2 bad input, 130 interrupted"""


def main(arguments: Sequence[str], open_window: Callable[[list[Path]], int]) -> int:
    """Run the command that ``arguments`` name, or else open them in the window."""
    try:
        if not arguments or not (arguments[0] in COMMANDS or arguments[0].startswith("-")):
            return open_window(_files(arguments))
        with interruptible():
            options = build_parser().parse_args(arguments)
            return options.run(options)
    except KeyboardInterrupt:
        terminal.warn("texstudio: Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # As in `texstudio methods | head`. Python flushes again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return READER_GONE
    except Exception as error:
        if not (line := explain_known(error)):
            raise
        terminal.warn(f"texstudio: {line}")
        return BAD_INPUT


def build_parser() -> Parser:
    parser = Parser(
        prog="texstudio",
        usage=_USAGE,
        description="Texture Studio fills holes in pictures, and makes textures that tile.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"Texture Studio {__version__}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", prog="texstudio", required=True
    )
    for name, summary in COMMANDS.items():
        commands.add_parser(
            name, declare=partial(declare_command, name), help=summary, description=summary
        )
    return parser


def declare_command(name: str, parser: Parser) -> None:
    module = import_module(f"texstudio.cli.{'task_command' if name in TASKS else name}")
    module.add_arguments(parser, *([TASKS[name]] if name in TASKS else []))
    parser.set_defaults(run=module.execute)


def _files(arguments: Sequence[str]) -> list[Path]:
    """The files to open. A mistyped command is reported here, before any window opens."""
    if any("*" in name or "?" in name for name in arguments):
        from texstudio.jobs.folders import expand_wildcards

        arguments = [str(path) for path in expand_wildcards([*map(Path, arguments)])]
    for name in arguments:
        if not os.path.lexists(name):
            close = difflib.get_close_matches(name, COMMANDS, n=1)
            advice = f"Did you mean {close[0]}?" if close else "See texstudio --help."
            raise InputError(f"There is no file or command named {name}. {advice}")
    return [Path(name) for name in arguments]
