"""Each paper's main experiment, set up on the project's own samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from texstudio.files import Picture, load
from texstudio.files.project.contents import Contents
from texstudio.gui.bench.comparison import Section
from texstudio.jobs.sweeps import Axis
from texstudio.methods.contract import AS_PUBLISHED
from texstudio.records.marks import MASK, SCRIBBLES, Bits, PackedMarks
from texstudio.records.recipe import Value
from texstudio.resources import SAMPLES
from texstudio.tasks.registry import TASKS

Rectangle = tuple[int, int, int, int]
"""The top, left, height and width."""


@dataclass(frozen=True, kw_only=True)
class Example:
    title: str
    note: str
    task: str = "inpaint"
    method: str
    parameters: Mapping[str, Value] = field(default_factory=dict)
    """What differs from the preset As published."""
    crops: tuple[tuple[str, Rectangle], ...]
    """Parts of the samples that have no blemish, laid side by side."""
    marks: tuple[tuple[int, Rectangle], ...] = ()
    sections: tuple[Section, ...] = (Section.PLOTS,)
    sweep: Axis | None = None

    def contents(self) -> Contents:
        paths = {sample.name: sample.picture for sample in SAMPLES}
        pixels = np.hstack([load(paths[name]).pixels[_box(*crop)] for name, crop in self.crops])
        marks = np.zeros(pixels.shape[:2], Bits)
        for bit, rectangle in self.marks:
            marks[_box(*rectangle)] = bit
        recipe = TASKS[self.task].recipe(self.method, {"preset": AS_PUBLISHED, **self.parameters})
        return Contents((f"{self.method}.png",), (Picture(pixels),), PackedMarks.of(marks), recipe)


def _box(top: int, left: int, height: int, width: int) -> tuple[slice, slice]:
    return slice(top, top + height), slice(left, left + width)


EXAMPLES = (
    Example(
        title="Galerne and Leclaire, Fig. 1: Convergence",
        note="Press Enter. The residual falls quickly, but the error against a Cholesky solve only "
        "slowly. Then set Regularization δ, under Advanced, to 0.01 and run again: the fill looks "
        "the same, and converges far sooner.",
        method="gaussian",
        parameters={"iterations": 10_000, "tolerance": 1e-12},
        crops=(("wood", (110, 100, 64, 64)),),
        marks=((MASK, (26, 26, 11, 11)),),
    ),
    Example(
        title="Galerne and Leclaire, Figs. 4 and 5: Where It Fails",
        note="Press Enter. A Gaussian field has no shapes, so the wide hole becomes a cloud of the "
        "right colours, while the thin one is bridged well. Compare iterations 100 and 1000.",
        method="gaussian",
        crops=(("pebbles", (0, 0, 128, 128)),),
        marks=((MASK, (24, 40, 44, 44)), (MASK, (96, 14, 4, 100))),
    ),
    Example(
        title="Galerne and Leclaire, Fig. 6: The Border's Width",
        note="Press Ctrl+K to fill with borders of 1, 3, 5 and 10 pixels. All four share one "
        "draw of noise. A wider border carries the ripples a little further into the hole, and "
        "needs more iterations.",
        method="gaussian",
        crops=(("sand", (20, 20, 128, 128)),),
        marks=((MASK, (40, 40, 48, 48)),),
        sections=(Section.PICTURES,),
        sweep=Axis("border", ("1", "3", "5", "10")),
    ),
    Example(
        title="Kokaram, Fig. 3: Gibbs Sampling",
        note="Press Enter, then drag the timeline. The holes start flat and have their grain after "
        "about ten sweeps. Ripples wider than the support are broken, and the difference from the "
        "original is large. Set Output to mmse for the blurred mean of the last forty.",
        method="autoregressive",
        crops=(("sand", (20, 20, 220, 310)),),
        marks=tuple((MASK, (top, 110, 17, 90)) for top in (70, 100, 130)),
        sections=(Section.MODEL, Section.PLOTS),
    ),
    Example(
        title="Kokaram, Fig. 4: Across Edges",
        note="Press Enter. Inside each brick the grain returns. Where a block holds both brick and "
        "mortar, one model serves the two, and the edge blurs.",
        method="autoregressive",
        parameters={"sweeps": 500, "block_size": 16},
        crops=(("bricks", (0, 0, 160, 224)),),
        marks=((MASK, (30, 100, 100, 12)),),
        sections=(Section.MODEL,),
    ),
    Example(
        title="Sznaier and Camps, Fig. 1: Finding the Repeat",
        note="Press Enter. The rank dips wherever the sub-image holds a whole number of periods. "
        "Compare that with the autocorrelation's peaks. Then synthesize with Hankel to expand "
        "the tile, and raise Random input for new textures of its family.",
        task="texton",
        method="hankel",
        crops=(("cloth", (0, 0, 256, 256)),),
    ),
    Example(
        title="Chiuso, Ferrante and Picci, Fig. 5: Synthesis",
        note="Press Enter to draw from the model of these rows. The streaks' statistics are kept, "
        "and their shapes are not. Ctrl+I shows the model, with the likelihood and Dempster's "
        "iterations of Figs. 1 to 4.",
        task="synthesize",
        method="reciprocal",
        parameters={"width": 160, "height": 640},
        crops=(("sand", (0, 0, 640, 160)),),
        sections=(Section.PICTURES,),
    ),
    Example(
        title="Peyré, Fig. 3: Synthesis at Two Scales",
        note="Press Enter, and watch noise take on the statistics of the atoms. Then set Scales "
        "to 1 and run again: the grain stays, but the long streaks are lost.",
        task="synthesize",
        method="sparse",
        parameters={"width": 256, "height": 256},
        crops=(("wood", (0, 0, 256, 256)),),
        sections=(Section.PICTURES, Section.PLOTS),
    ),
    Example(
        title="Peyré, Fig. 7: Segmentation",
        note="Press Enter. The picture is projected on the model of each marked texture, and each "
        "pixel takes the label of the projection that changes it least. Try Smoothing at 3 and 6.",
        task="segment",
        method="sparse",
        crops=tuple((name, (0, 0, 192, 96)) for name in ("wood", "cloth", "sand")),
        marks=tuple((SCRIBBLES[index], (8, 16 + 96 * index, 64, 64)) for index in range(3)),
        sections=(Section.MODEL,),
    ),
)
