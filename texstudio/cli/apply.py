"""``texstudio apply``: makes a project's retouches afresh in other photos."""

from argparse import Namespace
from pathlib import Path

from texstudio.cli.outputs import add_output_arguments, run_jobs
from texstudio.cli.parser import Parser
from texstudio.jobs.job import open_to_apply
from texstudio.jobs.paths import Paths

_EXAMPLES = """\
The photos must have the size of the project's picture. Where one was taken with the camera turned,
each retouch keeps its place on the sensor. With --format psd or ora, the retouches stay layers.

examples:
  texstudio apply spots.texstudio photos -o cleaned
  texstudio apply spots.texstudio photo.jpg -o cleaned.psd"""


def add_arguments(parser: Parser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a .texstudio file")
    add_output_arguments(parser, "the retouched picture")


def execute(options: Namespace) -> int:
    open_to_apply(options.project)  # A bad project is one mistake, not one for every photo.
    return run_jobs(options.project, Paths(), options)
