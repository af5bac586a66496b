"""Ways to run the command line."""

import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from texstudio import load
from texstudio.__main__ import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")

QUICK = "--method gaussian"
"""It compiles nothing, so a new process starts at once."""
ENDLESS = "--method gaussian --preset as-published --set iterations=10000 --set tolerance=1e-12"


def texstudio(line):
    return main(shlex.split(line))


def start(line, **options):
    """As a terminal would: in a process group of its own."""
    command = [sys.executable, "-m", "texstudio", *shlex.split(line)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen(command, text=True, start_new_session=True, **options)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def assert_holds(path, pixels):
    np.testing.assert_array_equal(load(path).pixels, pixels, strict=True)


def names_in(folder):
    return sorted(path.name for path in Path(folder).iterdir())
