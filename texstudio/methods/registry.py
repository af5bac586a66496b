"""Every method, in the order that users see them. The first that can do a task is its default."""

from typing import Any

from texstudio.methods import (
    auto,
    autoregressive,
    exemplar,
    gaussian,
    graft,
    hankel,
    reciprocal,
    sparse,
)
from texstudio.methods.contract import Method

_ALL: tuple[Method[Any], ...] = (
    auto.METHOD,
    exemplar.METHOD,
    graft.METHOD,
    gaussian.METHOD,
    autoregressive.METHOD,
    hankel.METHOD,
    reciprocal.METHOD,
    sparse.METHOD,
)
METHODS = {method.name: method for method in _ALL}
