"""List each method's tasks, presets and parameters.

examples:
  texstudio methods
  texstudio methods gaussian
"""

from argparse import Namespace

from texstudio.cli import terminal
from texstudio.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add_argument("name", nargs="?", metavar="METHOD", help="list only this one")
    parser.set_defaults(run=_run)


def _run(options: Namespace) -> int:
    from texstudio.cli.catalogue import describe_methods

    for line in describe_methods(options.name):
        terminal.tell(line)
    return 0
