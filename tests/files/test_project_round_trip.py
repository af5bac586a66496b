from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from texstudio import Picture
from texstudio.files.project.contents import Contents
from texstudio.files.project.reader import read_project
from texstudio.files.project.writer import ProjectWriter
from texstudio.records.marks import PackedMarks
from texstudio.records.recipe import Recipe
from texstudio.records.saved_result import SavedResult
from texstudio.records.step import Change, Step

SHAPES = st.tuples(st.integers(1, 3), st.integers(1, 3))
DTYPES = st.sampled_from(["u1", "u2", "f2", "f4", "f8"])
CHANNELS = st.sampled_from([(), (2,), (3,), (4,), (5,)])


@settings(max_examples=150)
@given(st.data(), SHAPES, DTYPES, CHANNELS)
def test_any_project_comes_back_bit_for_bit(tmp_path_factory, data, shape, dtype, channels):
    pixels, filled = (data.draw(arrays(dtype, shape + channels)) for _ in range(2))
    hole = data.draw(arrays(bool, shape).filter(np.any))
    marks, patch = PackedMarks.of(hole.astype(np.uint8)), Change(*np.nonzero(hole), (filled[hole],))
    result = SavedResult(Recipe("inpaint", "auto", {}, 0), marks, Step((), (patch,)), 1.0, True)
    path = tmp_path_factory.getbasetemp() / "any.texstudio"
    ProjectWriter().write(Contents(("a.tif",), (Picture(pixels),), marks, results=(result,)), path)
    project = read_project(path)
    (change,) = project.results[0].step.changes
    rows, columns, (values,) = change.rows, change.columns, change.values
    for read, written in ((project.pictures[0].pixels, pixels), (values, filled[hole])):
        assert (read.dtype, read.shape) == (written.dtype, written.shape)
        assert read.tobytes() == written.tobytes()
    np.testing.assert_array_equal((rows, columns), np.nonzero(hole))


def test_a_project_that_version_0_1_saved_but_could_not_reopen_opens_whole():
    project = read_project(Path(__file__).parent / "data" / "one-row-of-doubles.texstudio")
    assert project.pictures[0].pixels.tolist() == [[2**31 - 1, -7, 0.1]]
    assert project.results[0].step.changes[0].values[0].tolist() == [1 / 3]
