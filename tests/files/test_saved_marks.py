"""Every kind of mark survives in a project file."""

import numpy as np

from tests.support import grain
from texstudio import Picture
from texstudio.files.project.contents import Contents
from texstudio.files.project.reader import read_project
from texstudio.files.project.writer import ProjectWriter
from texstudio.records.marks import Bits, PackedMarks


def test_every_bit_of_the_marks_is_read_back(tmp_path):
    bits = (1 << np.arange(16)).astype(Bits).reshape(4, 4)
    contents = Contents(("a.png",), (Picture(grain((4, 4))),), PackedMarks.of(bits))
    ProjectWriter().write(contents, tmp_path / "a.texstudio")
    np.testing.assert_array_equal(read_project(tmp_path / "a.texstudio").marks.unpack(), bits)
