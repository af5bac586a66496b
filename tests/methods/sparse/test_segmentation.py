import numpy as np
import pytest
from skimage import data

from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run


@pytest.mark.parametrize(("preset", "size"), [(None, 3), (None, 11), ("As published", 6)])
def test_takes_a_patch_size_and_reports_each_exemplars_error_map(preset, size):
    photos = data.gravel(), data.brick() // 2
    picture = np.hstack([photo[:70, :64] for photo in photos])
    inputs = Inputs((picture,), exemplars=tuple(photo[-96:, -96:] for photo in photos))
    found, other = (
        finish(run(TASKS["segment"].recipe(None, {"preset": preset} | each), inputs)).finding
        for each in ({"patch_size": size}, {})
    )
    assert found.errors.shape == (2, 70, 128)
    assert not np.array_equal(found.errors, other.errors)
    for labels in (found.indices, found.errors.argmin(axis=0)):
        assert np.mean(labels == (np.arange(128) >= 64)) > 0.9
