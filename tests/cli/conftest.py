import pytest

from tests.support import grain, square
from texstudio import save


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with a photo and its mask."""
    monkeypatch.chdir(tmp_path)
    save(grain((64, 80)), "photo.png")
    save(square((64, 80), 20, 30, 12), "mask.png")
    return tmp_path


@pytest.fixture
def frames(folder):
    (folder / "frames").mkdir()
    for number in range(4):
        save(grain((64, 80), seed=number), f"frames/{number}.png")
    return folder / "frames"
