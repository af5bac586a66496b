"""What a task is given, and how it declares itself to the window and the command line."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, Flag, auto
from typing import Any, NamedTuple

from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.methods.contract import Method
from texstudio.methods.parameters import Parameter, Settings
from texstudio.methods.registry import METHODS
from texstudio.numerics.arrays import Shape
from texstudio.records.geometry import Geometry
from texstudio.records.recipe import Recipe, Value
from texstudio.records.step import Steps

Margins = tuple[tuple[int, int], tuple[int, int]]
"""Pixels at the top and bottom, then at the left and right, as ``numpy.pad`` takes them."""


class Takes(Flag):
    """What a task reads besides the picture. Each has its flag, and its tool in the window."""

    NOTHING = 0
    HOLE = auto()
    """A mask to fill, which the task requires."""
    EXCLUSION = auto()
    """An optional mask of pixels not to learn from."""
    SOURCE = auto()
    MAPS = auto()
    """The other maps of a material."""
    EXEMPLARS = auto()
    """Two or more textures, as pictures or as scribbles."""
    LAYOUT = auto()
    """Where each of the exemplars goes."""
    FRAMES = auto()
    SEED = auto()
    PLANE = auto()
    GUIDES = auto()
    OFFSET = auto()
    WRAP = auto()
    GEOMETRY = PLANE | GUIDES | OFFSET | WRAP


class Gives(Enum):
    """What a task's last step holds. The value names it for the user."""

    PATCHES = "the filled picture"
    PICTURE = "the result"
    TEXTURE = "the texture"
    """A whole picture that is best judged close up."""
    TILE = "the tile"
    LABELS = "the labels"
    MASK = "the mask"
    MODEL = "the model (.npz)"
    MAP = "the map"
    """A float picture of some measure, in place of the picture itself."""

    @property
    def has_maps(self) -> bool:
        """Whether the result is the picture itself, with any other maps of its material."""
        return self in (Gives.PATCHES, Gives.PICTURE, Gives.TEXTURE)


class Shorthand(NamedTuple):
    """A command-line flag that sets several of a task's options at once."""

    flag: str
    metavar: str
    """Empty for a switch, which takes no value."""
    help: str
    parse: Callable[[str], Mapping[str, Value]]
    spelling: str = ""
    """How a copied command writes the flag's value from the options, as in "{width}x{height}"."""


@dataclass(frozen=True, kw_only=True)
class Task:
    """One thing that a user can ask for. Its command and its panel follow from these fields."""

    name: str
    label: str
    icon: str
    """The name of a Material Design icon."""
    hint: str
    """The sentence that tells a user of the window what to do."""
    ending: str
    """The word that is added to the name of an exported file."""
    examples: str
    """The end of the command's help."""
    takes: Takes = Takes.NOTHING
    gives: Gives = Gives.PICTURE
    gives_if: Mapping[str, Gives] = field(default_factory=dict)
    """What it gives instead, when the switch of that name is on."""
    makes: tuple[str, ...] = ()
    """The roles of the maps that it makes of one photo, if those replace the material's own."""
    proposes_plane: bool = False
    """Whether a plane of "auto" makes it look for one rectangle in the whole picture."""
    is_live: bool = False
    """Whether it is so quick that the window runs it again whenever a parameter changes."""
    is_view: bool = False
    """Whether the window offers it through a view or a tool, and not in its task list."""
    needs: str = ""
    """The generator that a method must have to do this task. Empty if it uses no method."""
    start: Callable[[Run], Steps]
    options: type[Settings] = Settings
    """Parameters of the task itself, whatever the method."""
    good_for: Mapping[str, str] = field(default_factory=dict)
    """What a method is good for in this task, where its own sentence is about filling holes."""
    sweepable: tuple[str, ...] = ()
    """The options that are worth comparing on a contact sheet."""
    shorthands: tuple[Shorthand, ...] = ()
    margins: Callable[[Mapping[str, Value], Shape], Margins] | None = None
    """For a task that only adds a border: the pixels that it adds on each side of a picture."""
    function: str = ""
    """The public function that does this task, if there is one."""
    keywords: Callable[[Mapping[str, Value]], Mapping[str, object]] = dict
    """Turns a recipe's parameters into keyword arguments of that function."""

    @property
    def methods(self) -> dict[str, Method[Any]]:
        """The methods that can do this task, the default first.

        Recipes and presets name a method. So a task that needs none stands in for one, under its
        own name and with its options as the settings.
        """
        if not self.needs:
            own = Method(
                name=self.name,
                label=self.label,
                good_for=self.hint,
                settings=self.options,
                learns_from_frames=Takes.FRAMES in self.takes,
            )
            return {self.name: own}
        return {name: each for name, each in METHODS.items() if getattr(each, self.needs, None)}

    def gives_with(self, values: Mapping[str, Value]) -> Gives:
        return next((kind for name, kind in self.gives_if.items() if values.get(name)), self.gives)

    def method(self, name: str | None = None) -> Method[Any]:
        methods = self.methods
        if name is None:
            return next(iter(methods.values()))
        if not isinstance(name, str) or name not in methods:
            raise InputError(
                f"There is no method {name!r} for {self.name}. Choose from {', '.join(methods)}."
            )
        return methods[name]

    def taken_from(self, geometry: Geometry) -> Geometry:
        """``geometry`` without the parts that this task does not take."""
        return Geometry(
            plane=geometry.plane if Takes.PLANE in self.takes else "auto",
            guides=geometry.guides if Takes.GUIDES in self.takes else (),
            offset=geometry.offset if Takes.OFFSET in self.takes else None,
            wrap=geometry.wrap and Takes.WRAP in self.takes,
        )

    def describe(self, method: Method[Any]) -> str:
        return self.good_for.get(method.name, method.good_for)

    def parameters(self, method: Method[Any]) -> dict[str, Parameter]:
        """The task's own options, then the method's parameters."""
        declared = self.options.parameters(self.name) + method.settings.parameters(self.needs)
        return {each.name: each for each in declared}

    def parameter(self, method: Method[Any], name: str) -> Parameter:
        declared = self.parameters(method)
        if name not in declared:
            advice = f"Choose from {', '.join(declared)}." if declared else "It takes none."
            raise InputError(f"{method.name} has no parameter {name!r} for {self.name}. {advice}")
        return declared[name]

    def preset(self, method: Method[Any], name: object) -> dict[str, Value]:
        """The preset's values that affect this task. Case and hyphens do not matter."""
        for title, values in method.presets.items():
            if title.lower() == str(name).lower().replace("-", " ").replace("_", " "):
                declared = self.parameters(method)
                return {key: value for key, value in values.items() if key in declared}
        titles = ", ".join(map(repr, method.presets))
        advice = f"Choose from {titles}." if titles else "It has none."
        raise InputError(f"{method.name} has no preset {name!r}. {advice}")

    def recipe(
        self,
        method: str | None = None,
        parameters: Mapping[str, object] | None = None,
        seed: object = 0,
    ) -> Recipe:
        """A checked recipe. A ``preset`` among the parameters supplies those not given."""
        chosen = self.method(method)
        given = dict(parameters or {})
        if (preset := given.pop("preset", None)) is not None:
            given = self.preset(chosen, preset) | given
        values = {name: self.parameter(chosen, name).check(value) for name, value in given.items()}
        if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
            raise InputError(f"seed is {seed!r}, but must be a whole number, 0 or more.")
        return Recipe(self.name, chosen.name, values, int(seed))
