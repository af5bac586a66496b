"""Synthesis beside G'MIC's syntexturize_matchpatch: a whole picture from its top left quarter.

python -m benchmarks.synthesis FOLDER --images 'micro_*' 'periodic_*' --sheet made.jpg

Each figure is our look over G'MIC's, against the whole picture. Lower is better.
"""

from collections import defaultdict
from statistics import geometric_mean

import gmic
import numpy as np
from PIL import Image

import texstudio
from benchmarks.folders import folder_parser, read_photos
from benchmarks.quality.visibility import Visibility
from texstudio.numerics.arrays import Array

SIDE = 512


def by_gmic(exemplar: Array) -> Array:
    stack = gmic.ImageList([gmic.Image.from_yxc(np.float32(exemplar))])
    gmic.Gmic().run(f"verbose -99 syntexturize_matchpatch {SIDE},{SIDE}", stack)
    return np.uint8(stack[0].to_numpy()[:, :, 0].swapaxes(0, 1).round().clip(0, 255))


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--sheet", help="save each picture beside G'MIC's result and ours")
    options = parser.parse_args()
    ratios, rows = defaultdict(list), []
    for name, photo in read_photos(options).items():
        truth, exemplar = photo[:SIDE, :SIDE], photo[: SIDE // 2, : SIDE // 2]
        theirs, ours = by_gmic(exemplar), texstudio.synthesize(exemplar, (SIDE, SIDE))
        judge = Visibility(truth, np.ones((SIDE, SIDE), bool))
        ratio = judge.look(ours) / judge.look(theirs)
        print(f"{name}: {ratio:.2f}", flush=True)
        ratios[name.partition("_")[0]].append(ratio)
        rows.append(np.hstack([truth, theirs, ours]))
    for kind, each in ratios.items():
        ahead = sum(ratio < 1 for ratio in each)
        print(f"{kind}: {geometric_mean(each):.2f}, ahead on {ahead} of {len(each)}")
    if options.sheet:
        Image.fromarray(np.vstack(rows)).save(options.sheet)


if __name__ == "__main__":
    main()
