from pathlib import Path

import numpy as np
from skimage import data

from texstudio.analysis.objects.sam import SIDE, Hint, Role


def test_masks_and_their_quality_match_the_publishers_implementation(network):
    """scripts/make_sam_reference.py stored what transformers answers."""
    embedding = network.encode(data.astronaut()[:SIDE, :SIDE])
    with np.load(Path(__file__).with_name("sam_reference.npz")) as reference:
        for name in ("click", "clicks", "box"):
            prompt = [
                Hint((row + 0.5) / SIDE, (column + 0.5) / SIDE, Role(role))
                for row, column, role in reference[f"{name}_prompt"]
            ]
            odds, quality = network.decode(embedding, prompt)
            # The log odds span 30, and the faster GELU accounts for what differs.
            np.testing.assert_allclose(odds[:, ::3, ::3], reference[f"{name}_odds"], atol=0.15)
            np.testing.assert_allclose(quality, reference[f"{name}_quality"], atol=0.005)
