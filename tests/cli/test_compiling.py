"""Kernels are compiled ahead of their first use, and found again wherever the install goes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT
from texstudio.jobs.warm_up import default_fills
from texstudio.tasks.run import finish, run

CALL = """
from texstudio.numerics.runtime.compiled import compilation_watchers
compilation_watchers.append(print)
import sums
print(sums.twice(1)[0])
"""
SUMS = """
import numpy as np
from texstudio.numerics.runtime.compiled import kernel
@kernel
def add(a): return a + 1
@kernel
def twice(a): return np.full(1, add(add(a)))
"""


def test_the_warm_up_takes_every_way_that_the_default_fill_can_go():
    notes = " ".join(finish(run(*each)).note for each in default_fills())
    ways = ["Patches", "Hankel", "Specks", "perspective", "edge crosses"]
    assert [way for way in ways if way not in notes] == []


def test_a_compilation_is_announced_once_and_serves_a_moved_install_that_caches_elsewhere():
    def printed(folder, cache=""):
        environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": cache}
        command = [sys.executable, "-c", CALL]
        return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()

    Path("built").mkdir()
    Path("built/sums.py").write_text(SUMS)
    assert printed("built") == ["True", "False", "3"]
    shutil.copytree("built", "installed", copy_function=shutil.copyfile)
    assert printed("installed", cache="home") == ["3"]
