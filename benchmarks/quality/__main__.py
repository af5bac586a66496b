"""Cuts holes in each picture of a folder, fills them, and scores how visible each fill is.

python -m benchmarks.quality FOLDER auto pypatchmatch gmic "gaussian:preset=As published"

Scores and times are geometric means of ratios to the reference peer's, which runs too. A picture's
class is its name up to the first underscore.
"""

import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from PIL import Image, ImageDraw
from tqdm import tqdm

from benchmarks.folders import folder_parser, read_photos
from benchmarks.quality.holes import KINDS, cut_hole
from benchmarks.quality.peers import PEERS, Filler, filler
from benchmarks.quality.visibility import Visibility
from texstudio.numerics.arrays import Array, Mask

_MAGENTA = np.uint8([255, 0, 255])
_THUMBNAIL = 256


@dataclass(frozen=True)
class Trial:
    picture: str
    kind: str
    error: float
    seconds: float
    thumbnail: Image.Image


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("fillers", nargs="+", help="peers, or METHOD[:KEY=VALUE,...]")
    parser.add_argument("--masks", nargs="+", choices=KINDS, default=list(KINDS)[:4])
    parser.add_argument("--against", choices=PEERS, default="resynthesizer")
    parser.add_argument("--sheet", type=Path, help="write a picture of every fill")
    options = parser.parse_args()
    fillers = {name: filler(name) for name in [*options.fillers, options.against]}
    trials = run_trials(read_photos(options), options.masks, fillers)
    print_table(trials, trials[options.against])
    if options.sheet:
        contact_sheet(trials).save(options.sheet)


def run_trials(
    photos: dict[str, Array], kinds: list[str], fillers: dict[str, Filler]
) -> dict[str, list[Trial]]:
    trials = defaultdict(list)
    for number, (picture, truth) in enumerate(tqdm(photos.items(), disable=None)):
        for kind in kinds:
            hole = cut_hole(kind, truth.shape[:2], picture)
            damaged = np.where(hole[..., None], _MAGENTA, truth)
            visibility = Visibility(truth, hole)
            for name, fill in fillers.items():
                if number == 0:
                    fill(damaged.copy(), hole)  # Keeps imports and compilation out of the times.
                start = time.perf_counter()
                filled = fill(damaged.copy(), hole)
                seconds = time.perf_counter() - start
                filled = np.where(hole[..., None], filled, truth)
                trials[name].append(
                    Trial(picture, kind, visibility.of(filled), seconds, thumbnail(filled, hole))
                )
    return trials


def thumbnail(pixels: Array, hole: Mask) -> Image.Image:
    centre = np.argwhere(hole).mean(axis=0).astype(int)
    top, left = np.minimum(centre - _THUMBNAIL // 2, np.array(hole.shape) - _THUMBNAIL).clip(0)
    return Image.fromarray(pixels[top : top + _THUMBNAIL, left : left + _THUMBNAIL])


def print_table(trials: dict[str, list[Trial]], reference: list[Trial]) -> None:
    parts = defaultdict(list)
    for index, trial in enumerate(reference):
        parts["all"].append(index)
        if "_" in trial.picture:
            parts[trial.picture.split("_")[0]].append(index)
    for index, trial in enumerate(reference):
        parts[trial.kind].append(index)
    print("| filler |", " | ".join([*parts, "worst", "lost", "seconds", "time", "slowest"]), "|")
    print("| --- " * (len(parts) + 6) + "|")
    for name, own in trials.items():
        errors = np.array([a.error / b.error for a, b in zip(own, reference, strict=True)])
        times = [a.seconds / b.seconds for a, b in zip(own, reference, strict=True)]
        cells = [f"{geometric_mean(errors[part]):.2f}" for part in parts.values()]
        cells += [f"{errors.max():.2f}", f"{(errors > 1).sum()}/{len(own)}"]
        cells += [f"{geometric_mean(trial.seconds for trial in own):.2f}"]
        cells += [f"{geometric_mean(times):.2f}", f"{max(times):.2f}"]
        print(f"| {name} |", " | ".join(cells), "|")


def contact_sheet(trials: dict[str, list[Trial]]) -> Image.Image:
    """A row for each hole and a column for each filler."""
    pitch, rows = _THUMBNAIL + 16, len(next(iter(trials.values())))
    sheet = Image.new("RGB", (pitch * len(trials), pitch * rows), "white")
    pen = ImageDraw.Draw(sheet)
    for column, (name, own) in enumerate(trials.items()):
        for row, trial in enumerate(own):
            sheet.paste(trial.thumbnail, (pitch * column, pitch * row + 14))
            caption = f"{trial.picture} {trial.kind}: {name} {trial.error:.3f}"
            pen.text((pitch * column, pitch * row), caption, "black")
    return sheet


if __name__ == "__main__":
    main()
