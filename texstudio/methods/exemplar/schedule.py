"""The former home of the schedule."""

from typing import Any

from texstudio.methods.exemplar.grid import NO_ROOM, coarsest_octave, stride

__all__ = ["NO_ROOM", "coarsest_octave"]


class Schedule:
    def __init__(self, settings: Any, side: int, top: int) -> None:
        self.settings, self.stride = settings, lambda octave: stride(side, octave, top)


def new_field(pyramid: Any, octave: int, *arguments: Any) -> Any:
    from texstudio.methods.exemplar.field import Field

    return Field(pyramid[octave], *arguments)


def paint(field: Any, pixels: Any, schedule: Schedule) -> Any:
    return field.paint(pixels, schedule.settings.crispness)
