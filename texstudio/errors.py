"""The exception for bad input."""

OUT_OF_MEMORY = "There is not enough memory. Close other programs, or use a smaller picture."


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and says what to do."""
