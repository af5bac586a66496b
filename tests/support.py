"""Pictures, masks and measures that many tests share."""

import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import ndimage

from texstudio.cli.main import COMMANDS
from texstudio.tasks.registry import SUMMARIES

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
MARKUP = "&lt;b&gt;" if sys.platform == "win32" else "<b>"
"""Rich text to put in a file's name. Windows forbids angle brackets there."""
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")


def grain(shape, channels=3, seed=0):
    """A random uint8 texture whose channels are correlated but differ."""
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(*shape, channels)) * 0.4 + rng.normal(size=(*shape, 1))
    smooth = ndimage.gaussian_filter(noise, (1, 1, 0), mode="wrap")
    return (128 + 90 * smooth).round().clip(0, 255).astype(np.uint8)


def square(shape, top, left, side):
    mask = np.zeros(shape[:2], bool)
    mask[top : top + side, left : left + side] = True
    return mask


def seam_ratio(image, axis):
    """The mean jump across the wrap-around, over the mean jump between other neighbours."""
    values = image.astype(float)
    across = np.abs(values.take(0, axis) - values.take(-1, axis)).mean()
    return across / np.abs(np.diff(values, axis=axis)).mean()


def result_of(work):
    """What a generator of progress returns."""
    while True:
        try:
            next(work)
        except StopIteration as finished:
            return finished.value


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_example(page, number=1):
    """Run a Python example on a page of the docs, and return the names that it defines."""
    text = text_of(f"docs/{page}.md")
    names = {"__name__": __name__}
    exec(text.split("```python")[number].split("```")[0], names)
    return names


def register_example_task(monkeypatch):
    """Add the task that the docs teach from, as they say to: one module and one line."""
    task = run_example("architecture", 2)["TASK"]
    monkeypatch.setitem(sys.modules, f"texstudio.tasks.{task.name}", SimpleNamespace(TASK=task))
    for listing in (SUMMARIES, COMMANDS):
        monkeypatch.setitem(listing, task.name, "Reduce a picture to a few levels.")
    return task
