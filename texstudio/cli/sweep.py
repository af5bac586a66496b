"""The sweep command: fills one hole with several settings, and saves a captioned sheet."""

from argparse import Namespace
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from texstudio.cli import terminal
from texstudio.cli.methods import describe_task
from texstudio.cli.parser import Parser
from texstudio.cli.task_command import add_task_arguments, paths_from
from texstudio.errors import InputError
from texstudio.files import Picture, save
from texstudio.jobs.job import check_outputs, load_inputs
from texstudio.jobs.metrics import save_metrics
from texstudio.jobs.paths import check_inputs_are_kept
from texstudio.jobs.sheets import Tile, as_image, draw_sheet, heading, hole_error, outlined
from texstudio.jobs.sweeps import METHOD, PRESET, Axis, Cell, suggest, sweep, varied
from texstudio.numerics.regions import bounding_box, box_shape, grow_box
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.records.step import Step
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run

_LEAST_MARGIN = 24
_EXAMPLES = """\
Each result is captioned with its error against the pixels that the hole held.

examples:
  texstudio sweep photo.jpg --mask mask.png --method gaussian --vary border=1,3,5,10 -o sheet.png
  texstudio sweep photo.jpg --mask mask.png --method sparse --vary atoms --vary seed=1,2 -o s.png
  texstudio sweep photo.jpg --mask mask.png --vary method --preset as-published -o papers.png"""


def add_arguments(parser: Parser) -> None:
    task, add = TASKS["inpaint"], parser.add_argument
    parser.epilog = "\n".join([_EXAMPLES, "", *describe_task(task)])
    add("image", type=Path, metavar="IMAGE", help="a picture")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help="a file for the sheet")
    vary = "a parameter, seed, method or preset; may be given twice; KEY alone suggests values"
    add("--vary", action="append", required=True, metavar="KEY=A,B,...", help=vary)
    add("--overwrite", action="store_true", help="allow replacing an input file")
    add_task_arguments(parser, task)


def execute(options: Namespace) -> int:
    axes, rows = _sweep_from(options)
    recipe, paths = rows[0][0].recipe, paths_from(options)
    paths = replace(paths, maps=(options.image, *paths.maps), output=options.output)
    check_outputs(recipe, replace(paths, maps=paths.maps[:1]))
    if not options.overwrite:
        check_inputs_are_kept(recipe, [paths])
    inputs, notices = load_inputs(recipe, paths)
    if inputs.mask is None or not inputs.mask.any():
        raise InputError("The mask is empty, so there is nothing to compare. Mark a hole first.")
    steps = _run_all([cell for row in rows for cell in row], inputs)
    hole, picture = bounding_box(inputs.mask), inputs.metadata[0]
    box = grow_box(hole, max(_LEAST_MARGIN, max(box_shape(hole)) // 3), inputs.mask.shape)

    def tile(title: str) -> Tile:
        if (step := steps.get(title)) is None:
            return Tile(title, "failed", None)
        terminal.tell(f"{title}: {hole_error(step) or 'done'}")
        return Tile(title, hole_error(step), as_image(picture, step.image[box]))

    original = outlined(as_image(picture, picture.pixels[box]), inputs.mask[box])
    tiles = [[tile(cell.title) for cell in row] for row in rows]
    sheet = draw_sheet(heading(recipe, axes), tiles, Tile("Original", "", original))
    profile = picture.icc_profile if picture.pixels.shape[2:] in ((3,), (4,)) else None
    notices += save(Picture(sheet, icc_profile=profile), paths.output)
    if paths.metrics:
        save_metrics(steps, paths.metrics)
    for notice in notices:
        terminal.warn(notice)
    return int(any(cell.title not in steps for row in rows for cell in row))


def _sweep_from(options: Namespace) -> tuple[list[Axis], list[list[Cell]]]:
    recipe = TASKS[options.task].recipe(options.method, None, options.seed)
    fixed = dict(options.settings) | ({PRESET: options.preset} if options.preset else {})
    axes = []
    for name, equals, values in (each.partition("=") for each in options.vary):
        name = name.strip().replace("-", "_")
        if equals:
            axes.append(Axis.parse(name, values))
        else:
            around = recipe if name == METHOD else varied(recipe, fixed)
            axes.append(suggest(around, name, options.preset or ""))
    return axes, sweep(recipe, axes, fixed)


def _run_all(cells: list[Cell], inputs: Inputs) -> dict[str, Step]:
    """A cell that cannot run leaves a gap in the sheet. If none can, that is bad input."""
    steps, errors, models = {}, {}, ModelCache()
    with terminal.progress_bar() as show:
        for done, (title, recipe) in enumerate(cells):
            try:
                with closing(run(recipe, inputs, models=models)) as running:
                    for step in running:
                        show((done + step.fraction) / len(cells), title)
                steps[title] = replace(step, live=None)
            except InputError as error:
                errors[title] = error
    if not steps:
        raise next(iter(errors.values()))
    for title, cause in errors.items():
        terminal.warn(f"texstudio: {title} failed: {cause}")
    return steps
