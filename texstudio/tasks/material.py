"""Makes the maps of a PBR material from one photo."""

import math
import numbers
import operator
from dataclasses import dataclass

from texstudio.analysis.material import MaterialMaker
from texstudio.analysis.validity import bridged, no_data, some_valid
from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.fill.whole import while_showing
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.runtime.threads import in_parallel
from texstudio.records.checks import check_finite, size_of
from texstudio.records.picture import Picture
from texstudio.records.progress import Progress, Working
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Shorthand, Task

ROLES = ("colour", "height", "normal", "roughness", "occlusion")
_DISPLAY_GAMMA = 2.2
_SMALLEST_SIDE = 8
_SIDES = ("right", "top right", "top", "top left", "left", "bottom left", "bottom", "bottom right")


@dataclass(frozen=True)
class MaterialOptions(Settings):
    light: float = parameter(
        0.0,
        "Light in the photo",
        "Where the light comes from, in degrees: 90 is the top, 180 the left and 360 the right. "
        "0 estimates it.",
        (0, 360),
        zero="Auto",
    )
    depth: float = parameter(0.35, "Depth", "The surface's usual slope.", (0, 1.5))
    crevices: float = parameter(
        0.25,
        "Dark is deep",
        "Reads fine dark marks as crevices, as under a dull sky. Below 0, pale mortar is deep.",
        (-1, 1),
    )
    delight: float = parameter(
        0.8, "Remove shading", "How much of the shading is taken out of the colour.", (0, 1)
    )
    roughness: float = parameter(0.7, "Roughness", "0 is polished, and 1 is matt.", (0, 1))
    invert: bool = parameter(
        False, "Swap bumps and dents", "Takes the light to come from the opposite side."
    )
    largest: float = parameter(
        0.4,
        "Largest shapes",
        "The width of the widest bump, as a share of the picture. Lower it if stains become hills.",
        (0.02, 1),
        logarithmic=True,
        advanced=True,
    )


def light_parameter(degrees: object) -> dict[str, float]:
    """Return any angle as the parameter ``light``, in which 0 would ask for an estimate."""
    if isinstance(degrees, bool) or not (
        isinstance(degrees, numbers.Real) and math.isfinite(degrees)
    ):
        raise InputError(f"light is {degrees!r}, but must be an angle in degrees, such as 90.")
    return {"light": float(degrees) % 360 or 360.0}


def _parse_light(text: str) -> dict[str, float]:
    try:
        return light_parameter(float(text))
    except ValueError:
        raise InputError(f"{text!r} is not an angle in degrees, such as 90") from None


def material(run: Run) -> Steps:
    photo, options = run.inputs.pictures()[0], MaterialOptions.pick(run.values)
    if min(photo.pixels.shape[:2]) < _SMALLEST_SIDE:
        raise InputError(
            f"The picture is {size_of(photo.pixels)}, too small to show any relief. "
            f"Use one of at least {_SMALLEST_SIDE}×{_SMALLEST_SIDE}."
        )
    work = _analyse(photo)
    if run.models:
        work = run.models.fetch(("material", photo.gamma), [photo.pixels], lambda: _analyse(photo))
    maker = yield from while_showing(Step(run.inputs.maps, phase="finding the light"), work)
    light = ((options.light or maker.shading.light) + 180 * options.invert) % 360
    relief = maker.relief(light, options.crevices, options.largest)
    makers = (
        lambda: maker.colour(light, options.crevices, options.delight),
        lambda: relief.height,
        lambda: maker.normal(relief, options.depth),
        lambda: maker.roughness(options.roughness),
        lambda: maker.occlusion(relief, options.depth),
    )
    maps = tuple(in_parallel(operator.call, makers, run.threads))
    verb = "is taken to come" if options.light or options.invert else "seems to come"
    note = f"The light {verb} from the {_SIDES[round(light / 45) % 8]}, at {light:.0f}°."
    yield Step(maps, fraction=1.0, phase="making the maps", note=note)


def _analyse(photo: Picture) -> Working[MaterialMaker]:
    check_finite([photo.pixels], hole=no_data([photo]))
    yield Progress()
    gamma = 1 / photo.gamma if photo.gamma else _DISPLAY_GAMMA
    return MaterialMaker(bridged(photo), some_valid([photo]), gamma)


TASK = Task(
    name="material",
    label="Make material",
    icon="sphere",
    hint="Recovers height, normals, roughness and occlusion from the shading in the photo.",
    ending="material",
    examples="""The colour goes to OUT, and the other maps beside it, as in wall_normal.png.

examples:
  texstudio material photo.jpg -o wall.png
  texstudio material photo.jpg --light 135 --set depth=0.6 -o wall.png""",
    makes=ROLES,
    is_live=True,
    start=material,
    options=MaterialOptions,
    sweepable=("light", "depth", "crevices", "delight"),
    shorthands=(
        Shorthand(
            "--light",
            "DEGREES",
            "where the light comes from: 0 is the right, 90 the top",
            _parse_light,
        ),
    ),
    function="make_material",
)
