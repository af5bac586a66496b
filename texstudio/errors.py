"""The exception for bad input, and the messages for faults of the machine."""

import errno
import mmap
import re

OUT_OF_MEMORY = "There is not enough memory. Close other programs, or use a smaller picture."

_RESERVE_BYTES = 32 << 20
_NO_MEMORY = re.compile(
    r"cannot allocate memory|out of memory|bad_alloc|failed to map segment|cannot map zero-fill"
    r"|can't start new thread|paging file is too small",
    re.IGNORECASE,
)


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and says what to do."""


def can_allocate(size: int) -> bool:
    try:
        mmap.mmap(-1, size).close()
    except (OSError, OverflowError):
        return False
    return True


def is_out_of_memory(error: BaseException | None) -> bool:
    """Return True also for the other errors that libraries raise when an allocation fails."""
    while error and not isinstance(error, MemoryError) and not _NO_MEMORY.search(str(error)):
        error = error.__cause__ or error.__context__
    # With almost no memory left, an error of any kind is most likely due to that.
    return error is not None or not can_allocate(_RESERVE_BYTES)


def explain_known(error: BaseException) -> str | None:
    """Return the line to show for bad input or a fault of the machine, and None for a bug."""
    if isinstance(error, InputError):
        return str(error)
    if is_out_of_memory(error):
        return OUT_OF_MEMORY
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "The disk is full. Free some space, then try again."
    return None
