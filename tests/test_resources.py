import pytest
from PySide6.QtSvg import QSvgRenderer

from texstudio import load
from texstudio.files.masks import load_mask
from texstudio.resources import ICON, SAMPLES


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_each_sample_has_a_mask_that_leaves_most_of_it(sample):
    mask, notices = load_mask(sample.mask, load(sample.picture))
    assert 0.005 < mask.mean() < 0.1
    assert not notices


def test_qt_can_draw_the_icon():
    assert QSvgRenderer(str(ICON)).isValid()
