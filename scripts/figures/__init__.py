"""The pictures of the README and the docs. Each module's ``draw`` writes some in ``FOLDER``."""

from pathlib import Path

FOLDER = Path(__file__).parents[2] / "docs" / "images"
