"""Size limits for every picture that is read, made or written."""

from texstudio.errors import InputError

MAX_PIXELS = 250_000_000
MAX_SIDE = 65_535
MAX_COORDINATE = 16 * MAX_SIDE
MAX_WHOLE_PICTURE_PIXELS = 2048**2
"""The limit for settings that model the whole picture, and so cost with its size."""


def check_size(height: int, width: int, what: str) -> None:
    """Raise InputError for a size over the limits. Call it before allocating the pixels."""
    if height * width > MAX_PIXELS or max(height, width) > MAX_SIDE:
        raise InputError(
            f"{what} is {width}×{height}. The limits are {MAX_PIXELS // 10**6} megapixels "
            f"and {MAX_SIDE} pixels a side: make it smaller."
        )
