import os

import pytest

from texstudio.analysis.objects import weights


@pytest.fixture(scope="session")
def network():
    """The real network, from the user's cache. Only CI downloads it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv(weights.FOLDER_VARIABLE)
        patch.delenv("HF_HUB_OFFLINE")
        path = weights.weights_path()
        if not path.exists():
            if os.environ.get("CI") != "true":
                pytest.skip("The selection network has not been downloaded.")
            list(weights.download(path))
    return weights.load_network(path)
