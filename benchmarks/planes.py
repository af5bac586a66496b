"""What the search for planes finds in a folder of pictures, and what it costs.

python -m benchmarks.planes FOLDER

A picture's class is its name up to the first underscore. Times are CPU times.
"""

import time
from collections import defaultdict

import numpy as np

import texstudio
from benchmarks.folders import folder_parser, read_photos
from benchmarks.quality.holes import KINDS, cut_hole
from texstudio.numerics.arrays import Array, Mask
from texstudio.tasks.run import finish


def timed_fill(picture: Array, hole: Mask, **options: None) -> tuple[int, float]:
    """Return the most planes found round any one hole, and the seconds that the fill took."""
    start = time.process_time()
    layouts = finish(texstudio.inpaint_steps(picture, hole, **options)).layouts
    return max((len(each.planes) for each in layouts), default=0), time.process_time() - start


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--masks", nargs="+", choices=KINDS, default=list(KINDS)[:4])
    options = parser.parse_args()
    counts, ratios = defaultdict(list), defaultdict(list)
    for name, picture in read_photos(options).items():
        for kind in options.masks:
            hole, group = cut_hole(kind, picture.shape[:2], name), name.split("_")[0]
            count, seconds = timed_fill(picture, hole)
            counts[group].append(count)
            ratios[group].append(seconds / timed_fill(picture, hole, plane=None)[1])
    print("| class | no plane | one | two | median time ÷ time with `plane=None` |")
    print("| --- " * 5 + "|")
    for group, found in counts.items():
        cells = " | ".join(map(str, np.bincount(found, minlength=3)))
        print(f"| {group} | {cells} | {np.median(ratios[group]):.2f} |")


if __name__ == "__main__":
    main()
