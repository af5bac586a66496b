import numpy as np
import pytest

import texstudio
from tests.model_server import CONTENT, serving
from texstudio import InputError
from texstudio.analysis.objects import weights


def test_download_reports_progress_and_leaves_only_the_checked_file(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path / "new") as requests:
        path = weights.weights_path()
        fractions = [each.fraction for each in weights.download(path)]
    assert requests == ["/facebook/sam2.1-hiera-tiny/resolve/main/model.safetensors"]
    assert len(fractions) > 2
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    assert list(path.parent.iterdir()) == [tmp_path / "new" / "model.safetensors"]
    assert weights.load_network(path) is weights.load_network(path)


def test_a_stopped_download_leaves_nothing(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path):
        download = weights.download(weights.weights_path())
        next(download)
        assert list(tmp_path.iterdir())
        download.close()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"body": CONTENT[::-1]}, "wrong hash"),
        ({"body": CONTENT[:1000]}, "cut short"),
        ({"status": 404}, "Not Found"),
    ],
    ids=["altered", "short", "missing"],
)
def test_after_a_bad_download_select_goes_by_colour_and_says_why(
    monkeypatch, tmp_path, fault, message
):
    image, mark = np.zeros((60, 60), np.uint8), np.zeros((60, 60), bool)
    image[20:40, 20:40], mark[13:47, 13:47] = 200, True
    with (
        serving(monkeypatch, tmp_path, **fault),
        pytest.warns(UserWarning, match=f"by colour alone.*{message}"),
    ):
        mask = texstudio.select(image, mark)
    assert mask[20:40, 20:40].all()
    assert not mask[13, 13]
    assert not list(tmp_path.iterdir())


def test_offline_nothing_is_asked_for(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path) as requests:
        monkeypatch.setenv("HF_HUB_OFFLINE", "1")
        with pytest.raises(InputError, match="HF_HUB_OFFLINE"):
            next(weights.download(weights.weights_path()))
    assert not requests


def test_another_file_in_the_users_folder_is_refused_and_kept(tmp_path):
    path = tmp_path / "model.safetensors"
    path.write_bytes(CONTENT)
    with pytest.raises(InputError, match="is not that of facebook/"):
        weights.load_network(path)
    assert path.read_bytes() == CONTENT
