"""``texstudio methods``, and the help on parameters that ends each task's own."""

import textwrap
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from texstudio.cli import terminal
from texstudio.cli.parser import Parser
from texstudio.errors import InputError
from texstudio.methods.contract import Method
from texstudio.methods.parameters import Parameter, as_typed
from texstudio.methods.registry import METHODS
from texstudio.tasks.contract import Task
from texstudio.tasks.registry import TASKS

_WIDTH = 96


def add_arguments(parser: Parser) -> None:
    parser.epilog = "examples:\n  texstudio methods\n  texstudio methods gaussian"
    parser.add_argument("name", nargs="?", metavar="METHOD", help="list only this one")


def execute(options: Namespace) -> int:
    methods = METHODS | {name: each.method() for name, each in TASKS.items() if not each.needs}
    if options.name not in (None, *methods):
        raise InputError(f"There is no method {options.name!r}. Choose from {', '.join(methods)}.")
    for name in [options.name] if options.name else methods:
        for line in (*_describe_method(methods[name]), ""):
            terminal.tell(line)
    terminal.tell("Each task's own parameters are in its help, such as texstudio tile --help.")
    return 0


def describe_task(task: Task) -> Iterator[str]:
    own = task.options.parameters(task.name)
    if len(task.methods) == 1:
        own = tuple(task.parameters(task.method()).values())
    if own:
        yield "parameters, for --set:"
        for parameter in own:
            yield from _describe_parameter(parameter)
        yield ""
    if len(task.methods) > 1:
        yield "methods, the default first (texstudio methods lists their parameters):"
        for method in task.methods.values():
            yield from _wrap(f"{method.name}: {task.describe(method)}", 2)


def _describe_method(method: Method[Any]) -> Iterator[str]:
    tasks = [task for task in TASKS.values() if method.name in task.methods]
    yield from _wrap(f"{method.name}: {method.good_for}", 0)
    yield f"  tasks: {', '.join(task.name for task in tasks)}"
    if method.presets:
        yield f"  presets: {', '.join(method.presets)}"
    uses: dict[Parameter, list[str]] = {}
    for task in tasks:
        for parameter in method.settings.parameters(task.needs or task.name):
            uses.setdefault(parameter, []).append(task.name)
    for parameter, names in uses.items():
        only = f"; for {', '.join(names)}" if len(names) < len(tasks) else ""
        yield from _describe_parameter(parameter, only)


def _describe_parameter(parameter: Parameter, remark: str = "") -> Iterator[str]:
    yield f"  {parameter.name}={as_typed(parameter.default)}  ({parameter.allowed}{remark})"
    yield from _wrap(parameter.help, 6)


def _wrap(text: str, indent: int) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=" " * indent, subsequent_indent=" " * 6)
