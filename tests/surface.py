"""Lists all that is promised. After adding to it: python -m tests.surface > tests/surface.txt"""

import contextlib
import dataclasses
import inspect
import io
import re

import texstudio
from texstudio.__main__ import main
from texstudio.tasks.registry import TASKS


def surface():
    return sorted({*_python(), *_commands(), *_parameters()})


def _python():
    for name in texstudio.__all__:
        thing = getattr(texstudio, name)
        yield name
        if dataclasses.is_dataclass(thing):
            members = [*dir(thing), *(field.name for field in dataclasses.fields(thing))]
            yield from (f"{name}.{member}" for member in members if not member.startswith("_"))
        elif inspect.isfunction(thing):
            for position, each in enumerate(inspect.signature(thing).parameters.values()):
                place = position if each.kind is each.POSITIONAL_OR_KEYWORD else each.kind.name
                default = "" if each.default is each.empty else f"={each.default!r}"
                yield f"{name}({each.name}{default}) {place}"


def _commands():
    for command in ["--help", "methods --help", *(f"{name} --help" for name in TASKS)]:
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
