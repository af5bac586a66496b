"""The former home of the feature pyramid."""

from texstudio.analysis.features import FeaturePyramid

__all__ = ["FeaturePyramid"]
