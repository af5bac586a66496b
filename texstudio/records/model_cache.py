"""Keeps the last few learned models, so that moving a slider need not learn again."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Generator, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np

from texstudio.numerics.arrays import Array

_Yielded = TypeVar("_Yielded")
_Model = TypeVar("_Model")


class ModelCache:
    """Safe to share between threads."""

    def __init__(self, capacity: int = 6) -> None:
        self._capacity = capacity
        self._models: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def fetch(
        self,
        key: Hashable,
        data: Iterable[Array],
        learn: Callable[[], Generator[_Yielded, None, _Model]],
    ) -> Generator[_Yielded, None, _Model]:
        """The model kept for ``key`` and ``data``, or else the one that ``learn`` returns."""
        key = (key, *(_fingerprint(array) for array in data))
        with self._lock:
            if key in self._models:
                self._models.move_to_end(key)
                return self._models[key]
        model = yield from learn()
        with self._lock:
            self._models[key] = model
            if len(self._models) > self._capacity:
                self._models.popitem(last=False)
        return model


def _fingerprint(array: Array) -> Hashable:
    return array.shape, hashlib.sha256(np.ascontiguousarray(array).data).digest()
