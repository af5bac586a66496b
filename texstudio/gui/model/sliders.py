"""Maps parameters to slider positions, and back."""

import math

from texstudio.methods.parameters import Parameter
from texstudio.records.recipe import Value


def value_at(parameter: Parameter, place: float) -> Value:
    """The value at a slider position from 0 to 1, rounded to three digits."""
    low, high = parameter.limits
    if place in (0, 1):
        return parameter.check(high if place else low)
    if parameter.logarithmic:
        unit = _unit(parameter)
        value = low + unit * math.expm1(place * math.log1p((high - low) / unit))
    else:
        value = low + place * (high - low)
    rounded = round(value) if isinstance(parameter.default, int) else float(f"{value:.3g}")
    return parameter.check(min(max(round(rounded, 15), low), high))


def place_of(parameter: Parameter, value: float) -> float:
    low, high = parameter.limits
    if not parameter.logarithmic:
        return (value - low) / (high - low)
    unit = _unit(parameter)
    return math.log1p((value - low) / unit) / math.log1p((high - low) / unit)


def _unit(parameter: Parameter) -> float:
    """Where a logarithmic scale that starts at zero turns linear."""
    if parameter.limits[0] > 0:
        return parameter.limits[0]
    return 1 if isinstance(parameter.default, int) else float(parameter.default) / 10 or 0.01
