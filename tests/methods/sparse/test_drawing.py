import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import seam_ratio, square
from texstudio.records.findings import Atoms


def discs():
    rows, columns = np.indices((192, 192))
    centres = np.indices((6, 6)).reshape(2, -1).T * 32 + 16
    centres += np.random.default_rng(0).integers(-6, 7, centres.shape)
    return np.any([np.hypot(rows - y, columns - x) < 8 for y, x in centres], axis=0) * 0.6 + 0.2


def test_more_scales_keep_larger_parts_whole():
    def roundness(scales):
        made = texstudio.synthesize(discs(), (192, 192), "sparse", scales=scales) > 0.5
        core = ndimage.distance_transform_edt(made) > 6
        return ndimage.label(core)[1] / max(ndimage.label(made)[1], 1)

    assert roundness(3) > 1.5 * roundness(1)


@pytest.mark.parametrize("scales", [1, 2])
def test_the_published_synthesis_wraps_and_has_the_exemplars_tones(scales):
    exemplar = data.gravel()[:128, :128]
    made = texstudio.synthesize(exemplar, (96, 96), "sparse", preset="As published", scales=scales)
    assert made.mean() == pytest.approx(exemplar.mean(), rel=0.1)
    assert made.std() == pytest.approx(exemplar.std(), rel=0.4)
    assert max(seam_ratio(made, 0), seam_ratio(made, 1)) < 1.6


@pytest.mark.parametrize(
    "exemplar", [data.grass()[:128, :128], data.gravel()[:128, :128] // 5 + 180], ids=["", "pale"]
)
def test_the_published_synthesis_keeps_grain_and_does_not_drift(exemplar):
    made = texstudio.synthesize(exemplar, (96, 96), "sparse", preset="As published", iterations=60)
    grains = [np.hypot(*np.gradient(each.astype(float))).mean() for each in (made, exemplar)]
    assert 0.7 < grains[0] / grains[1] < 1.4
    assert made.std() == pytest.approx(exemplar.std(), rel=0.2)


@pytest.mark.parametrize(
    ("preset", "phases"),
    [("As published", ["projection"]), (None, ["projection at 1/2 scale", "projection"])],
)
def test_a_fill_counts_its_projections_and_the_published_one_has_one_scale(preset, phases):
    image = data.gravel()[:128, :128]
    settings = {"preset": preset, "scales": 2, "iterations": 3, "whole_parts": False}
    steps = texstudio.inpaint_steps(image, square(image.shape, 40, 40, 40), "sparse", **settings)
    counts = [(step.phase, step.phase_iteration) for step in steps if step.metrics]
    assert counts == [(phase, done) for phase in phases for done in (1, 2, 3)]


def test_the_atoms_stream_as_they_are_learned():
    image = data.gravel()[:128, :128]
    steps = texstudio.inpaint_steps(image, square(image.shape, 40, 40, 40), "sparse", atoms=20)
    shown = {id(step.finding): step.finding for step in steps if isinstance(step.finding, Atoms)}
    first, *_, last = (each.pictures for each in shown.values())
    assert first.shape == last.shape == (20, 8, 8, 1)
    assert not np.array_equal(first, last)
    assert 0 <= last.min() < last.max() == 1
