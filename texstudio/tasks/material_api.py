"""The public functions for materials. They follow the conventions of :mod:`texstudio.tasks.api`."""

from texstudio.numerics.arrays import Array
from texstudio.tasks.api import Image, inputs_of, result_of, size_of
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
