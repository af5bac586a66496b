"""Compiles pixel loops. numba takes half a second to load, so import kernels only when needed."""

from collections.abc import Callable
from functools import partial
from typing import ParamSpec, TypeVar

import numba

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# These flags let sums vectorise but, unlike full fastmath, keep infinity and NaN meaningful.
_FAST_MATHS = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compile ``function`` on first call, to run serially without the GIL.

    Keep a kernel in one file with the kernels it calls: the cache watches only that file.
    """
    compile_ = partial(numba.njit, nogil=True, fastmath=_FAST_MATHS, error_model="numpy")
    try:
        return compile_(cache=True)(function)
    except RuntimeError:  # No folder to cache in: a read-only install and a read-only home.
        return compile_()(function)
