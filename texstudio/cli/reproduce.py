"""The text of "Copy as command" and "Copy as Python", which give a result again exactly."""

import os
import shlex
from collections.abc import Iterable
from pathlib import Path

from texstudio.cli.catalogue import as_typed
from texstudio.cli.job import Paths
from texstudio.files.recipe import Recipe
from texstudio.tasks.synthesize import SynthesisOptions

_DRAWING = {"inpaint", "synthesize", "tile", "extend"}
_FUNCTIONS = {"tile": "make_tileable", "texton": "find_texton"}


def as_command(recipe: Recipe, paths: Paths) -> str:
    """For a POSIX shell, or on Windows for PowerShell."""
    quote = _quote_for_powershell if os.name == "nt" else shlex.quote
    return " ".join(["texstudio", *map(quote, as_arguments(recipe, paths))])


def as_arguments(recipe: Recipe, paths: Paths) -> list[str]:
    """Inputs that the task has no use for are left out."""
    task, parameters = recipe.task, dict(recipe.parameters)
    words = [task, _name(paths.maps[0])]
    if task in ("inpaint", "synthesize"):
        words += _files("--mask", [paths.mask])
    if task == "inpaint":
        words += ["--mask-from-alpha"] * (paths.mask is None) + ["--invert"] * paths.invert
    if task == "synthesize":
        words += _files("--frame", paths.frames)
        if {"width", "height"} <= parameters.keys():
            words += ["--size", f"{parameters.pop('width')}x{parameters.pop('height')}"]
    if task == "segment":
        words += _files("--exemplar", paths.exemplars) + _files("--scribble", paths.scribbles)
    if task in _DRAWING:
        words += _files("--with", paths.maps[1:]) + _files("--source", [paths.source])
        words += ["--method", recipe.method]
    if task in _DRAWING or task == "segment":
        words += ["--seed", str(recipe.seed)]
    for name, value in parameters.items():
        words += ["--set", f"{name}={as_typed(value)}"]
    return [*words, "-o", _name(paths.output)]


def _files(flag: str, paths: Iterable[Path | None]) -> list[str]:
    names = [_name(path) for path in paths if path]
    return [flag, *names] if names else []


def _name(path: Path) -> str:
    """A name that begins with a hyphen would be taken for an option."""
    return f".{os.sep}{path}" if str(path).startswith("-") else str(path)


def _quote_for_powershell(word: str) -> str:
    if word == shlex.quote(word) and not {*word} & {*"@,"}:
        return word
    # It takes curly quotes for straight ones.
    return (
        "'"
        + "".join(2 * each if each in "'\u2018\u2019\u201a\u201b" else each for each in word)
        + "'"
    )


def as_python(recipe: Recipe, paths: Paths) -> str:
    """A script that uses only what is promised. Masks are grey files, as the window saves them.

    What the public functions cannot say, such as a material, it hands to the command line.
    """
    is_material = recipe.task in _DRAWING and len(paths.maps) > 1
    is_odd_fill = recipe.task == "inpaint" and (paths.mask is None or paths.invert)
    if recipe.task == "extend" or is_material or is_odd_fill:
        words = "".join(f"    {word!r},\n" for word in as_arguments(recipe, paths))
        return (
            f"import subprocess\nimport sys\n\narguments = [\n{words}]\n"
            'subprocess.run([sys.executable, "-m", "texstudio", *arguments], check=True)\n'
        )
    arguments = "".join(f"    {each},\n" for each in _python_arguments(recipe, paths))
    result = "picture.with_pixels(result.tile)" if recipe.task == "texton" else None
    if recipe.task == "segment":
        steps = max(len(paths.exemplars) + len(paths.scribbles) - 1, 1)
        result = f'(result.astype(int) * 255 // {steps}).astype("uint8")'
    return (
        f"import texstudio\n\npicture = texstudio.load({str(paths.maps[0])!r})\n"
        f"result = texstudio.{_FUNCTIONS.get(recipe.task, recipe.task)}(\n{arguments})\n"
        f"texstudio.save({result or 'picture.with_pixels(result)'}, {str(paths.output)!r})\n"
    )


def _python_arguments(recipe: Recipe, paths: Paths) -> list[str]:
    task, parameters = recipe.task, dict(recipe.parameters)
    arguments = ["picture.pixels"]
    sources = [_mask(paths.source)] if paths.source else []
    if task == "inpaint" and paths.mask:
        arguments.append(_mask(paths.mask))
    if task == "synthesize":
        size = SynthesisOptions.pick(parameters)
        arguments.append(f"({size.height}, {size.width})")
        parameters = {key: value for key, value in parameters.items() if key not in vars(size)}
        sources += [f"~{_mask(paths.mask)}"] if paths.mask else []
        if paths.frames:
            arguments.append(f"frames=[{', '.join(map(_pixels, paths.frames))}]")
    if task == "segment":
        exemplars = [*map(_pixels, paths.exemplars), *map(_mask, paths.scribbles)]
        arguments.append(f"[{', '.join(exemplars)}]")
    if task == "denoise" and not parameters.get("sigma"):  # To a recipe, 0 means "estimate it".
        parameters.pop("sigma", None)
    if task in _DRAWING:
        arguments.append(f"method={recipe.method!r}")
        arguments += [f"source={' & '.join(sources)}"] if sources else []
    if task in _DRAWING or task == "segment":
        arguments.append(f"seed={recipe.seed}")
    return arguments + [f"{name}={value!r}" for name, value in parameters.items()]


def _pixels(path: Path) -> str:
    return f"texstudio.load({str(path)!r}).pixels"


def _mask(path: Path) -> str:
    return f"({_pixels(path)} > 127)"
