"""An argument parser that reports a mistake in one line, and declares its flags only when used."""

import argparse
import re
from collections.abc import Callable
from typing import Any, NoReturn

from texstudio.errors import InputError


class Parser(argparse.ArgumentParser):
    """``declare`` adds the flags. It may import numpy, which ``texstudio --help`` does without."""

    def __init__(self, declare: Callable[["Parser"], None] | None = None, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**options, formatter_class=formatter, allow_abbrev=False)
        self._declare = declare
        # So that a point left of the picture, such as -20,35, is not taken for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d[\d.,e+-]*$")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See {self.prog} --help.")

    def parse_known_args(self, *arguments: Any, **options: Any) -> Any:
        if declare := self._declare:
            self._declare = None
            declare(self)
        return super().parse_known_args(*arguments, **options)


def parse_setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key.strip().replace("-", "_"), value


def flag_type(parse: Callable[[str], object]) -> Callable[[str], object]:
    """Wrap ``parse`` to keep its message, since argparse replaces that of a ValueError."""

    def convert(text: str) -> object:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).removesuffix(".")) from error

    return convert
