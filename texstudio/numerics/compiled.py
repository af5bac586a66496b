"""Compiles pixel loops. numba takes half a second to load, so import kernels only when needed."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

import numba
from numba.core.caching import FunctionCache

from texstudio.errors import can_allocate

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_COMPILER_BYTES = 40 << 20

# These flags let sums vectorise but, unlike full fastmath, keep infinity and NaN meaningful.
_FAST_MATHS = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compile ``function`` on first call, to run serially without the GIL.

    Keep a kernel in one file with the kernels it calls: the cache watches only that file.
    """
    compiled: Any = numba.njit(nogil=True, fastmath=_FAST_MATHS, error_model="numpy")(function)
    with suppress(RuntimeError):  # No folder to cache in: a read-only install and home.
        compiled._cache = _OptionalCache(function)
    return compiled


class _OptionalCache(FunctionCache):
    """numba's cache, except that a damaged file or a full disk only costs a compilation."""

    def load_overload(self, *key: Any) -> Any:
        if not can_allocate(_COMPILER_BYTES):  # LLVM would abort the process, window and all.
            raise MemoryError
        try:
            return super().load_overload(*key)
        except Exception:  # Unpickling raises many exception types for a damaged file.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *entry: Any) -> None:
        with suppress(Exception):
            super().save_overload(*entry)
