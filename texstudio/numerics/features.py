"""The former home of the features."""

from typing import Any


def with_histograms(*arguments: Any) -> Any:
    from texstudio.analysis import features

    return features.with_histograms(*arguments)
