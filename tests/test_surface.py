"""Whatever a release has offered keeps working in every later one."""

from pathlib import Path

from tests.surface import surface

PROMISED = set(Path(__file__).with_name("surface.txt").read_text().splitlines())


def test_nothing_that_was_promised_is_lost():
    assert PROMISED - set(surface()) == set()


def test_nothing_is_offered_by_accident():
    assert set(surface()) - PROMISED == set(), "To promise these, add them to tests/surface.txt."
