"""The public functions.

Images are ``(height, width)`` or ``(height, width, channels)`` arrays of uint8, uint16 or float.
Results keep their dtype and layout, and inputs are never changed. ``parameters`` are those that
``texstudio methods`` lists; ``preset="As published"`` starts them from the paper's. Bad input
raises :class:`texstudio.InputError`.
"""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from texstudio.errors import InputError
from texstudio.fill.filling import EMPTY_MASK
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.records.checks import as_picture
from texstudio.records.findings import FoundMask, Labels, Model, Texton
from texstudio.records.inputs import Inputs
from texstudio.records.picture import Picture
from texstudio.records.step import Step
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

Image = Array | Picture
"""A Picture also says if its fourth channel is transparency, and which value marks no-data."""
Plane = ArrayLike | None
"""The four (row, column) corners of a rectangle on a plane, in order round it; or "auto"."""


def inpaint(
    image: Image,
    mask: Array,
    method: str = "auto",
    *,
    source: Array | None = None,
    plane: Plane = "auto",
    guides: Sequence[ArrayLike] = (),
    offset: tuple[int, int] | None = None,
    wrap: bool = False,
    seed: int = 0,
    **parameters: object,
) -> Array:
    """Fill the pixels where ``mask`` is True. All others stay bit-identical.

    ``source`` marks the pixels to learn and copy from: by default, all but the hole. ``plane``
    gives the surface's perspective, which the method "auto" looks for unless it is None. Each of
    ``guides`` is a line of (row, column) points that an edge must follow. ``offset`` copies the
    hole from that many rows and columns away. With ``wrap``, opposite edges are neighbours.
    An empty mask returns a copy of the image, with a warning.
    """
    inputs = _hole(image, mask, source=source, plane=plane, guides=guides, offset=offset, wrap=wrap)
    result = result_of("inpaint", inputs, parameters, method, seed)
    if result.note == EMPTY_MASK:
        warnings.warn(EMPTY_MASK, stacklevel=2)
    return result.image


def inpaint_steps(
    image: Image,
    mask: Array,
    method: str = "auto",
    *,
    source: Array | None = None,
    plane: Plane = "auto",
    guides: Sequence[ArrayLike] = (),
    offset: tuple[int, int] | None = None,
    wrap: bool = False,
    seed: int = 0,
    **parameters: object,
) -> Iterator[Step]:
    """:func:`inpaint`, one iteration at a time. The last step's image is its result."""
    inputs = _hole(image, mask, source=source, plane=plane, guides=guides, offset=offset, wrap=wrap)
    return run(TASKS["inpaint"].recipe(method, parameters, seed), inputs)


def _hole(image: Image, mask: Array | None, **others: Any) -> Inputs:
    if mask is None:
        raise InputError("The mask is None. Pass booleans that are True in the hole.")
    return inputs_of(image, mask=mask, **others)


def synthesize(
    image: Image,
    shape: tuple[int, int],
    method: str = "auto",
    *,
    source: Array | None = None,
    frames: Sequence[Array] = (),
    plane: Plane = None,
    seed: int = 0,
    **parameters: object,
) -> Array:
    """Make a picture of the same texture that tiles seamlessly, in ``shape`` (height, width).

    ``source`` marks the part to learn from. ``frames`` are more pictures of the texture, for
    ``reciprocal``. With the corners of a ``plane``, the texture is made square-on.
    """
    inputs = inputs_of(image, source=source, frames=tuple(frames), plane=plane)
    return result_of("synthesize", inputs, parameters | size_of(shape), method, seed).image


def make_tileable(
    image: Image,
    method: str = "auto",
    *,
    size: tuple[int, int] | None = None,
    source: Array | None = None,
    plane: Plane = None,
    seed: int = 0,
    **parameters: object,
) -> Array:
    """Redraw a band along the edges so that opposite ones join. The middle is kept.

    With a ``size`` (height, width), the picture is cropped to whole periods and resized to that.
    ``crop=True`` only crops, and ``even_lighting=True`` takes out slow changes of light. With the
    corners of a ``plane``, or "auto" to look for them, the tile is made square-on.
    """
    given = parameters if size is None else parameters | size_of(size, "size")
    inputs = inputs_of(image, source=source, plane=plane)
    return result_of("tile", inputs, given, method, seed).image


def find_texton(
    image: Image, *, source: Array | None = None, plane: Plane = None, **parameters: object
) -> Texton:
    """Find the period of a repeating pattern on both axes, and the tile that it repeats."""
    finding = result_of("texton", inputs_of(image, source=source, plane=plane), parameters).finding
    assert isinstance(finding, Texton)
    return finding


def find_dust(image: Image, *, frames: Sequence[Array] = (), **parameters: object) -> Mask:
    """Find the specks, hairs and scratches on a scan, as a mask for :func:`inpaint`.

    ``sensitivity`` runs from 0 to 1, and ``size`` is the width of the thickest dust in pixels.
    ``frames`` are more photos from the same camera, which help to find its sensor dust.
    """
    if TASKS["dust"].recipe(None, parameters).parameters.get("clean"):
        raise InputError("find_dust returns a mask. To clean the scan, pass that mask to inpaint.")
    finding = result_of("dust", inputs_of(image, frames=tuple(frames)), parameters).finding
    assert isinstance(finding, FoundMask)
    return finding.mask


def select(image: Image, mark: Array) -> Mask:
    """Find the whole object that a dot, a scribble, a loop or a box in ``mark`` means.

    The result is a mask for :func:`inpaint`, with the object's blur and contact shadow. The first
    call downloads a network of 156 MB. If it cannot, it goes by colour alone, with a warning.
    """
    step = result_of("select", inputs_of(image, mask=mark), {})
    if step.note:
        warnings.warn(step.note, stacklevel=2)
    assert isinstance(step.finding, FoundMask)
    return step.finding.mask


def segment(
    image: Image, exemplars: Sequence[Array], *, seed: int = 0, **parameters: object
) -> Ints:
    """The index of the exemplar that each pixel looks most like, as ``(height, width)``.

    An exemplar is a picture of one texture, or a boolean scribble over that texture in ``image``.
    """
    inputs = inputs_of(image, exemplars=tuple(exemplars))
    finding = result_of("segment", inputs, parameters, seed=seed).finding
    assert isinstance(finding, Labels)
    return finding.indices


def denoise(
    image: Image, sigma: float | None = None, *, frames: Sequence[Array] = (), **parameters: object
) -> Array:
    """Remove white noise of standard deviation ``sigma``, in the image's own units.

    Without ``sigma`` the noise is estimated. ``frames`` are more pictures of the same texture,
    with noise of the same strength, to learn the model from.
    """
    given = parameters if sigma is None else parameters | {"sigma": sigma}
    recipe = TASKS["denoise"].recipe(None, given)
    if recipe.parameters.get("sigma") == 0:  # In a recipe, 0 asks for an estimate.
        return as_picture(image).copy()
    return finish(run(recipe, inputs_of(image, frames=tuple(frames)))).image


def learn(
    image: Image,
    method: str,
    *,
    source: Array | None = None,
    frames: Sequence[Array] = (),
    seed: int = 0,
    **parameters: object,
) -> dict[str, Array]:
    """The model that ``method`` learns from the image. Its page in the docs lists the arrays."""
    inputs = inputs_of(image, source=source, frames=tuple(frames))
    finding = result_of("learn", inputs, parameters, method, seed).finding
    assert isinstance(finding, Model)
    return dict(finding.arrays)


def uncertainty(
    image: Image,
    mask: Array,
    method: str = "gaussian",
    *,
    source: Array | None = None,
    seed: int = 0,
    **parameters: object,
) -> Floats:
    """The standard deviation of the fill at each pixel, in the image's shape, where white is 1."""
    inputs = inputs_of(image, mask=mask, source=source)
    return result_of("uncertainty", inputs, parameters, method, seed).image


def result_of(
    task: str,
    inputs: Inputs,
    parameters: Mapping[str, object],
    method: str | None = None,
    seed: int = 0,
) -> Step:
    """Check and run a task, and return its last step."""
    return finish(run(TASKS[task].recipe(method, parameters, seed), inputs, previews=False))


def size_of(shape: Any, name: str = "shape") -> dict[str, object]:
    """Return a user's (height, width) as the parameters of a recipe."""
    try:
        height, width = shape
    except (TypeError, ValueError):
        raise InputError(f"{name} is {shape!r}, but must be (height, width).") from None
    return {"height": height, "width": width}


def inputs_of(image: Image, **unchecked: Any) -> Inputs:
    """Inputs as the user gave them. ``run`` checks them, and makes arrays of their points."""
    if isinstance(image, Picture):
        return Inputs((image.pixels,), metadata=(image,), **unchecked)
    return Inputs((image,), **unchecked)
