"""``texstudio compile``: for installers, so that no user's first run has to wait."""

from argparse import Namespace

from texstudio.cli.parser import Parser
from texstudio.jobs.warm_up import warm_up


def add_arguments(parser: Parser) -> None:
    parser.epilog = "examples:\n  texstudio compile\n  texstudio compile --default-fill"
    parser.add_argument(
        "--default-fill", action="store_true", help="compile only what the default fill needs"
    )


def execute(options: Namespace) -> int:
    for _ in warm_up(everything=not options.default_fill):
        pass
    return 0
