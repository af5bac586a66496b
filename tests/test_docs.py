"""The docs' links lead somewhere, and their examples run."""

import re
import shlex
import shutil
import sys

import numpy as np
import pytest

from scripts.make_reference import reference
from tests.support import ROOT, run_example, text_of
from texstudio import load
from texstudio.__main__ import main
from texstudio.cli.desktop import QT_LIBRARIES, X11_LIBRARIES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SAMPLES = ROOT / "texstudio/resources/samples"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """As the page on the command line sets it up."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLES / "bricks.jpg", "photo.jpg")
    shutil.copy(SAMPLES / "bricks_mask.png", "mask.png")
    shutil.copy(SAMPLES / "sand.jpg", "sand.jpg")
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_its_heading(page):
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", text_of(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.skipif(sys.platform == "darwin", reason="one key differs there")
def test_the_reference_is_current():
    assert text_of("docs/reference.md") == reference(), "Run: python -m scripts.make_reference"


def test_the_commands_for_one_picture_each_write_their_output(folder):
    section = text_of("docs/command-line.md").split("## One picture")[1]
    for line in section.split("```")[1].splitlines()[1:]:
        words = shlex.split(line)[1:]
        assert main(words) == 0, line
        if words[-1].endswith(".npz"):
            with np.load(words[-1]) as arrays:
                assert arrays.files, line
        elif "-o" in words:
            assert load(words[-1]).pixels.std() > 0, line


@pytest.mark.parametrize(("page", "output"), [("api", "filled.png"), ("files", "mirrored.tga")])
def test_the_python_examples_write_their_output(folder, page, output):
    run_example(page)
    assert load(output).pixels.shape == load("photo.jpg").pixels.shape


@pytest.mark.parametrize("page", ["docs/install.md", "scripts/setup"])
def test_every_library_that_the_window_asks_for_is_installed(page):
    assert set((QT_LIBRARIES | X11_LIBRARIES).values()) <= set(text_of(page).split())
