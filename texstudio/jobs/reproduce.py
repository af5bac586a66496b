"""The text of "Copy as command" and "Copy as Python", which reproduce a result exactly."""

import os
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from texstudio.jobs.paths import FILE_INPUTS, Paths, result_kind
from texstudio.methods.parameters import as_typed
from texstudio.records.geometry import Geometry, Point
from texstudio.records.recipe import Recipe, Value
from texstudio.tasks.contract import Gives, Takes, Task
from texstudio.tasks.registry import TASKS


def as_command(recipe: Recipe, paths: Paths) -> str:
    """The command, quoted for a POSIX shell, or for PowerShell on Windows."""
    quote = _quote_for_powershell if os.name == "nt" else _quote_for_posix
    return " ".join(["texstudio", *map(quote, as_arguments(recipe, paths))])


def as_arguments(recipe: Recipe, paths: Paths) -> list[str]:
    """The command's arguments, without the inputs that the task does not take."""
    task = TASKS[recipe.task]
    paths = paths.taken_by(task)
    words = [task.name, _name(paths.maps[0])]
    for each in FILE_INPUTS:
        files = paths.files(each.field)[each.field == "maps" :]
        if files and each.takes in task.takes:
            words += [each.flag, *map(_name, files)]
    if Takes.HOLE in task.takes:
        words += ["--mask-from-alpha"] * (paths.mask is None) + ["--invert"] * paths.invert
    words += _geometry_flags(task, paths.geometry)
    if len(task.methods) > 1:
        words += ["--method", recipe.method]
    if Takes.SEED in task.takes:
        words += ["--seed", str(recipe.seed)]
    return [*words, *_parameter_flags(task, recipe.parameters), "-o", _name(paths.output)]


def _parameter_flags(task: Task, parameters: Mapping[str, Value]) -> Iterator[str]:
    """Spell the parameters by the task's shorthands where they fit, and the rest by --set."""
    rest, options = dict(parameters), vars(task.options.pick(parameters))
    for flag, metavar, _, parse, spelling in task.shorthands:
        text = spelling.format_map(options)
        meant = parse(text) if spelling or not metavar else {}
        if meant.keys() & rest.keys() and meant.items() <= options.items():
            yield from [flag, text] if metavar else [flag]
            rest = {name: value for name, value in rest.items() if name not in meant}
    for name, value in rest.items():
        yield from ["--set", f"{name}={as_typed(value)}"]


def _geometry_flags(task: Task, geometry: Geometry) -> Iterator[str]:
    def spelled(points: Iterable[Point]) -> list[str]:
        return [",".join(str(each).removesuffix(".0") for each in point[::-1]) for point in points]

    if geometry.plane != "auto":
        yield from ["--plane", *(spelled(geometry.plane) if geometry.plane else ["none"])]
    elif task.proposes_plane:
        yield from ["--plane", "auto"]
    for guide in geometry.guides:
        yield from ["--guide", *spelled(guide)]
    if geometry.offset:
        yield from ["--offset", *spelled([geometry.offset])]
    if geometry.wrap:
        yield "--wrap"


def _name(path: Path) -> str:
    """A name that begins with a hyphen would be taken for an option."""
    return f".{os.sep}{path}" if str(path).startswith("-") else str(path)


def _quote_for_posix(word: str) -> str:
    """The clipboard holds only text, so printf writes the bytes of a name that are not UTF-8."""
    return re.sub(
        "[\udc80-\udcff]",
        lambda byte: f"""'"$(printf '\\{ord(byte[0]) & 0xFF:o}')"'""",
        shlex.quote(word),
    )


def _quote_for_powershell(word: str) -> str:
    if word == shlex.quote(word) and not {*word} & {*"@,"}:
        return word
    # PowerShell takes curly quotes for straight ones.
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"


def as_python(recipe: Recipe, paths: Paths) -> str:
    """A script that uses only the public API. Masks are grey files, as the window saves them.

    It calls the command line for a job that the functions cannot express, such as a material.
    """
    task = TASKS[recipe.task]
    paths = paths.taken_by(task)
    has_plain_mask = Takes.HOLE not in task.takes or (paths.mask and not paths.invert)
    has_function = task.function and result_kind(recipe) is task.gives
    if not (has_function and has_plain_mask and paths.outputs(recipe) == [paths.output]):
        words = "".join(f"    {word!r},\n" for word in as_arguments(recipe, paths))
        return (
            f"import subprocess\nimport sys\n\narguments = [\n{words}]\n"
            'subprocess.run([sys.executable, "-m", "texstudio", *arguments], check=True)\n'
        )
    arguments = "".join(f"    {each},\n" for each in _python_arguments(recipe, paths))
    last_label = max(len(paths.exemplars) + len(paths.scribbles) - 1, 1)
    result = {
        Gives.MASK: "result",
        Gives.TILE: "picture.with_pixels(result.tile)",
        Gives.LABELS: f'(result.astype(int) * 255 // {last_label}).astype("uint8")',
        Gives.MAP: "result",
    }.get(task.gives, "picture.with_pixels(result)")
    imports, saving = "import texstudio", f"texstudio.save({result}, {str(paths.output)!r})"
    if task.gives is Gives.MODEL:
        imports = f"import numpy\n{imports}"
        saving = f"numpy.savez({str(paths.output)!r}, **result)"
    return (
        f"{imports}\n\npicture = texstudio.load({str(paths.maps[0])!r})\n"
        f"result = texstudio.{task.function}(\n{arguments})\n{saving}\n"
    )


def _python_arguments(recipe: Recipe, paths: Paths) -> Iterator[str]:
    task = TASKS[recipe.task]
    yield "picture"
    sources = [_mask(paths.source)] if paths.source else []
    if paths.mask and Takes.HOLE in task.takes:
        yield _mask(paths.mask)
    elif paths.mask:
        sources.append(f"~{_mask(paths.mask)}")
    if exemplars := [*map(_pixels, paths.exemplars), *map(_mask, paths.scribbles)]:
        yield f"[{', '.join(exemplars)}]"
    if paths.frames:
        yield f"frames=[{', '.join(map(_pixels, paths.frames))}]"
    if len(task.methods) > 1:
        yield f"method={recipe.method!r}"
    if sources:
        yield f"source={' & '.join(sources)}"
    for name, value in vars(paths.geometry).items():
        if value != getattr(Geometry(), name) or (name == "plane" and task.proposes_plane):
            yield f"{name}={value!r}"
    if Takes.SEED in task.takes:
        yield f"seed={recipe.seed}"
    yield from (f"{name}={value!r}" for name, value in task.keywords(recipe.parameters).items())


def _pixels(path: Path) -> str:
    return f"texstudio.load({str(path)!r}).pixels"


def _mask(path: Path) -> str:
    return f"({_pixels(path)} > 127)"
