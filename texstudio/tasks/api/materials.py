"""The public functions that make, mix and resize materials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.errors import InputError
from texstudio.numerics.arrays import Array
from texstudio.records.inputs import Inputs
from texstudio.tasks.api.pictures import Image, inputs_of, result_of, size_of
from texstudio.tasks.material import ROLES, light_parameter


def resize(image: Image, size: tuple[int, int]) -> Array:
    """Resize to (height, width), where a 0 keeps the proportions. A tile stays seamless."""
    return result_of("resize", inputs_of(image), size_of(size, "size")).image


def make_material(
    image: Image, light: float | None = None, **parameters: object
) -> dict[str, Array]:
    """Return the "colour", "height", "normal", "roughness" and "occlusion" of a surface's photo.

    ``light`` is the direction that the light comes from, in degrees: 0 is the right and 90 the top.
    Without it, it is estimated. The colour has the image's dtype, the height is uint16 and the rest
    are uint8. Normals are OpenGL's, with green up. If the photo tiles, so does every map.
    """
    given = parameters if light is None else parameters | light_parameter(light)
    return dict(zip(ROLES, result_of("material", inputs_of(image), given).maps, strict=True))


def mix(
    exemplars: Sequence[Image] | Sequence[Mapping[str, Array]],
    layout: Array,
    method: str = "auto",
    *,
    image: Image | Mapping[str, Array] | None = None,
    wrap: bool = False,
    seed: int = 0,
    **parameters: object,
) -> Any:
    """Make a picture in which each pixel has the texture ``exemplars[layout[row, column]]``.

    An exemplar is a picture, or a boolean mask of a part of ``image``. Scribbles are grown by
    :func:`segment`. Where the layout is -1, ``image`` stays. With ``wrap``, the result tiles.
    If the exemplars are materials, as :func:`make_material` returns them, so is the result.
    """
    given: list[Any] = list(exemplars) if np.iterable(exemplars) else []
    if not given or (image is None and (any(map(_is_mask, given)) or np.isin(layout, -1).any())):
        raise InputError(
            "Mixing needs a list of exemplars. If they are masks, or the layout holds -1, "
            "also pass the picture that these refer to as image."
        )
    first = given[0] if image is None else image
    roles = sorted(first, key=lambda role: role != "colour") if isinstance(first, Mapping) else []

    def maps_of(each: Any) -> list[Any]:
        if _is_mask(each) or not (roles or isinstance(each, Mapping)):
            return [each]
        if not (roles and isinstance(each, Mapping) and {*roles} <= each.keys()):
            raise InputError("Mix pictures with pictures, or materials that have the same maps.")
        return [each[role] for role in roles]

    picture, *others = maps_of(first)
    inputs = replace(
        Inputs((picture, *others)) if roles else inputs_of(picture),
        exemplars=tuple(maps_of(each)[0] for each in given),
        exemplar_maps=tuple(tuple(maps_of(each)[1:]) for each in given),
        layout=layout,
        wrap=wrap,
    )
    maps = result_of("mix", inputs, parameters, method, seed).maps
    return dict(zip(roles, maps, strict=True)) if roles else maps[0]


def _is_mask(exemplar: object) -> bool:
    return isinstance(exemplar, np.ndarray) and exemplar.dtype == bool
