"""Writes docs/reference.md from the declarations: python -m scripts.make_reference"""

from argparse import Action
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from texstudio.cli.main import COMMANDS, declare_command
from texstudio.cli.parser import Parser
from texstudio.gui.commands.menus import menus
from texstudio.gui.dialogs.shortcuts import _POINTER
from texstudio.gui.tools.registry import TOOLS
from texstudio.methods.parameters import Parameter, as_typed
from texstudio.methods.registry import METHODS
from texstudio.tasks.registry import TASKS

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
_INTRODUCTION = """\
# Reference

Every [command](#commands), [flag](#flags), [task's parameter](#parameters-of-tasks),
[method's parameter and preset](#parameters-of-methods) and [key](#keys). This page is made from
the code by `python -m scripts.make_reference`. The [glossary](glossary.md) explains its words.

A parameter is `--set name=value` on the command line, `name=value` in Python, and has its label in
the window."""


def reference() -> str:
    return "\n\n".join([_INTRODUCTION, *_commands(), *_tasks(), *_methods(), *_keys()]) + "\n"


def _commands() -> Iterator[str]:
    rows, users = [], {}
    for name, summary in COMMANDS.items():
        declare_command(name, parser := Parser(add_help=False))
        # argparse has no public list of a parser's arguments.
        needed = [each for each in parser._actions if each.required or not each.option_strings]
        rows.append([f"`{' '.join([name, *map(_usage, needed)])}`", summary])
        for flag in (each for each in parser._actions if each.option_strings):
            help = "a file, or for a batch a folder" if flag.dest == "output" else flag.help
            help = (
                "one of the task's [methods](#parameters-of-methods)"
                if flag.dest == "method"
                else help
            )
            users.setdefault((_usage(flag), help), []).append(name)
    yield "## Commands"
    yield _table(["`texstudio`", "what it does"], rows)
    yield "## Flags"
    flags = [[f"`{usage}`", help, _some(names)] for (usage, help), names in sorted(users.items())]
    yield _table(["flag", "meaning", "commands"], flags)


def _usage(argument: Action) -> str:
    value = str(argument.metavar or argument.dest.upper())
    value = {0: "", "+": f"{value}...", "?": f"[{value}]"}.get(argument.nargs, value)
    return " ".join([*argument.option_strings[:1], value]).strip()


def _some(commands: Sequence[str]) -> str:
    others = [name for name in COMMANDS if name not in commands]
    return f"all but {', '.join(others)}" if len(others) < len(commands) else ", ".join(commands)


def _tasks() -> Iterator[str]:
    yield "## Parameters of tasks"
    for task in TASKS.values():
        if parameters := task.options.parameters(task.name):
            yield f"### {task.label}: `{task.name}`"
            yield _table(_COLUMNS, map(_row, parameters))


def _methods() -> Iterator[str]:
    yield "## Parameters of methods"
    for method in METHODS.values():
        tasks = [task for task in TASKS.values() if task.needs and method.name in task.methods]
        yield f"### {method.label}: `{method.name}`"
        yield f"{method.good_for} Tasks: {', '.join(task.name for task in tasks)}."
        users: dict[Parameter, list[str]] = {}
        for task in tasks:
            for parameter in method.settings.parameters(task.needs):
                users.setdefault(parameter, []).append(task.name)
        rows = [
            [*_row(parameter), "all" if len(names) == len(tasks) else ", ".join(names)]
            for parameter, names in users.items()
        ]
        if rows:
            yield _table([*_COLUMNS, "tasks"], rows)
        for title, values in method.presets.items():
            settings = ", ".join(f"`{name}={as_typed(value)}`" for name, value in values.items())
            yield f"Preset “{title}”: {settings}."


_COLUMNS = ["parameter", "label", "default", "values", "effect"]


def _row(parameter: Parameter) -> list[str]:
    values = parameter.allowed.rpartition(" from ")[2].removeprefix("one of ")
    default = as_typed(parameter.default)
    return [f"`{parameter.name}`", parameter.label, default, values, parameter.help]


def _keys() -> Iterator[str]:
    yield "## Keys"
    yield "On macOS, Ctrl is the Command key, and Next Map is Shift+Command+M. F1 shows these keys."
    tools = [tool for group in TOOLS for slot in group for tool in slot]
    for title, items in menus(tools).items():
        rows = []
        for item in filter(None, items):
            text, _, held = item.text.replace("&", "").partition("\t")
            keys = item.keys.replace("Return", "Enter").split() or [held]
            if keys != [""]:
                spelled = " or ".join(f"`{each}`" for each in dict.fromkeys(keys))
                rows.append([text.removesuffix("…"), spelled, item.tip])
        yield f"### {title.replace('&', '')} menu"
        yield _table(["command", "key", "note"], rows)
    yield "### Pointer"
    yield _table(["action", "gesture"], _POINTER)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    cells = ([" ".join(cell.replace("|", r"\|").split()) for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
