"""Compiles pixel loops. numba takes half a second to load, so import kernels only when needed."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# These flags let sums vectorise but, unlike full fastmath, keep infinity and NaN meaningful.
_FAST_MATHS = {"reassoc", "contract", "nsz", "arcp"}

compilation_watchers: list[Callable[[bool], object]] = []
"""Each is called with True as a compilation starts and False as it ends, on its thread."""


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compile ``function`` on first call, to run serially without the GIL.

    Keep a kernel in one file with the kernels it calls: the cache watches only that file.
    """
    import numba

    from texstudio.numerics.runtime.kernel_cache import KernelCache

    compiled: Any = numba.njit(nogil=True, fastmath=_FAST_MATHS, error_model="numpy")(function)
    with suppress(OSError, RuntimeError):  # No folder to cache in: a read-only install and home.
        compiled._cache = KernelCache(function)
    return compiled
