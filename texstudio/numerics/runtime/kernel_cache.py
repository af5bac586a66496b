"""Keeps compiled kernels on disk. This is the only module that relies on numba's internals."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, event
from numba.core.runtime.nrt import rtsys

from texstudio.errors import can_allocate
from texstudio.numerics.runtime.compiled import compilation_watchers

_COMPILER_BYTES = 40 << 20


class KernelCache(caching.FunctionCache):
    """numba's cache, except that a damaged file or a full disk only costs a compilation.

    It also reads the kernels that lie beside their source in a read-only install. They are keyed
    to the source's content, so they stay valid when the install is packed, signed or moved.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source = Path(inspect.getfile(function))
        stamp = hashlib.sha256(source.read_bytes()).digest()
        self._cache_file, self._installed = (
            caching.IndexDataCacheFile(folder, self._impl.filename_base, stamp)
            for folder in (self.cache_path, source.with_name("__pycache__"))
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not can_allocate(_COMPILER_BYTES):  # LLVM would abort the process, window and all.
            raise MemoryError
        # numba would also import its whole compiler here, which a cached kernel does not need.
        rtsys.initialize(context)
        key = self._index_key(signature, context.codegen())
        for file in (self._cache_file, self._installed):
            try:
                if (kernel := file.load(key)) is not None:
                    return self._impl.rebuild(context, kernel)
            except Exception:  # Unpickling raises many exception types for a damaged file.
                with suppress(OSError):
                    file.flush()
        return None

    def save_overload(self, *entry: Any) -> None:
        with suppress(Exception):
            super().save_overload(*entry)


class _Announcer(event.Listener):
    """Tells the watchers of each outermost compilation. numba compiles on one thread at a time."""

    _depth = 0

    def on_start(self, _: object) -> None:
        self._move(+1)

    def on_end(self, _: object) -> None:
        self._move(-1)

    def _move(self, change: int) -> None:
        was_compiling, self._depth = self._depth > 0, self._depth + change
        if was_compiling != (self._depth > 0):
            for watcher in list(compilation_watchers):
                watcher(self._depth > 0)


event.register("numba:compile", _Announcer())
