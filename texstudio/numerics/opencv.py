"""Stands in for ``cv2``, and loads it on first use so that the start stays quick."""

from typing import Any


def __getattr__(name: str) -> Any:
    import cv2

    globals()[name] = getattr(cv2, name)
    return globals()[name]
