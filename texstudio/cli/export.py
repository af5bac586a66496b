"""``texstudio export``: writes a material as a game engine expects it."""

from argparse import Namespace
from pathlib import Path

from texstudio.cli import terminal
from texstudio.cli.parser import Parser
from texstudio.errors import InputError
from texstudio.files.atomic import prepare_folder
from texstudio.files.engines import ENGINES, engine_paths, export_material, standard_maps
from texstudio.files.loading import load_maps
from texstudio.files.materials import find_maps
from texstudio.jobs.paths import identity

_EXAMPLES = """\
The material's other maps are found beside MAP by their names.

examples:
  texstudio export rock_colour.png --engine unreal -o unreal/Rock
  texstudio export rock_colour.png --engine gltf -o stone.gltf"""


def add_arguments(parser: Parser) -> None:
    parser.epilog, add = _EXAMPLES, parser.add_argument
    add("map", type=Path, metavar="MAP", help="any map of the material")
    add("--engine", required=True, type=str.lower, choices=ENGINES, help="whose conventions to use")
    add(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="NAME",
        help="the files are named after it",
    )
    add("--overwrite", action="store_true", help="allow replacing an input file")


def execute(options: Namespace) -> int:
    paths, output = find_maps(options.map), options.output
    maps = standard_maps(paths, load_maps(paths))
    output = output / paths[0].stem if output.is_dir() else output
    inputs = set() if options.overwrite else {*map(identity, paths)}
    for path in engine_paths(maps, output, options.engine).values():
        if identity(path) in inputs:
            raise InputError(
                f"{path} is an input. Choose another name, or allow it with --overwrite."
            )
    prepare_folder(output.parent)
    terminal.tell(f"Written: {', '.join(map(str, export_material(maps, output, options.engine)))}")
    return 0
