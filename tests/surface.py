"""Lists all that is promised. After adding to it: python -m tests.surface > tests/surface.txt"""

import contextlib
import dataclasses
import inspect
import io
import re

import texstudio
from texstudio.__main__ import main
from texstudio.cli.main import COMMANDS
from texstudio.tasks.registry import TASKS


def surface():
    return sorted({*_python(), *_commands(), *_parameters()})


def _python():
    for name in texstudio.__all__:
        thing = getattr(texstudio, name)
        yield name
        if inspect.isfunction(thing):
            yield from _signature(name, thing)
        elif not issubclass(thing, Exception):
            yield from _members(name, thing)


def _members(name, kind):
    members = {*dir(kind), *inspect.get_annotations(kind)}
    for member in (each for each in members if not each.startswith("_")):
        yield f"{name}.{member}"
        if not dataclasses.is_dataclass(kind) and inspect.isroutine(getattr(kind, member, None)):
            yield from _signature(f"{name}.{member}", getattr(kind, member))
    if not dataclasses.is_dataclass(kind):
        yield from _signature(name, kind)


def _signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    for position, each in enumerate(each for each in parameters if each.name != "self"):
        place = position if each.kind is each.POSITIONAL_OR_KEYWORD else each.kind.name
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({each.name}{default}) {place}"


def _commands():
    for command in ["--help", *(f"{name} --help" for name in COMMANDS)]:
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            main(command.split())
        for line in re.findall(r"^  -.*?(?=  |$)", text.getvalue(), re.M):
            for flag in re.findall(r"(?<= )--?[a-z][a-z-]*", line):
                yield f"texstudio {command.removesuffix('--help')}{flag}"


def _parameters():
    for task in TASKS.values():
        for name, method in task.methods.items():
            where = f"{task.name} by {name}"
            yield where
            yield from (f"{where}, preset {preset}" for preset in method.presets)
            for each in task.parameters(method).values():
                yield f"{where}, {type(each.default).__name__} {each.name}"
                yield from (f"{where}, {each.name}={choice}" for choice in each.choices)


if __name__ == "__main__":
    print("\n".join(surface()))
