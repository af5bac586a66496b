"""What a run made, and what from."""

from dataclasses import dataclass, field

from texstudio.records.marks import PackedMarks
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step


@dataclass(frozen=True, eq=False)
class SavedResult:
    """The part of a result that a project file holds."""

    recipe: Recipe
    marks: PackedMarks
    """The marks at the time of the run."""
    step: Step
    """The step, without its base if that is the project's picture."""
    seconds: float
    finished: bool
    retouched: bool = field(default=False, kw_only=True)
    """Whether it was changed by hand, so that its recipe no longer reproduces it."""
