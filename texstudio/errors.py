"""How bad input is reported."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend."""
