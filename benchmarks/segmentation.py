"""Pixels labelled right in Peyré's patchwork, for random sets of five of a folder's textures.

python -m benchmarks.segmentation FOLDER [--trials 30] [--preset "As published"] [--unlevelled]
"""

import numpy as np

import texstudio
from benchmarks.folders import folder_parser, read_photos
from tests.patterns import patchwork


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--preset")
    parser.add_argument("--unlevelled", action="store_true", help="keep means and contrasts")
    options = parser.parse_args()
    photos = {
        name: each for name, each in read_photos(options).items() if min(each.shape[:2]) >= 512
    }
    if len(photos) < 5:
        parser.error("It takes five pictures of at least 512×512.")
    rng, shares = np.random.default_rng(0), []
    for _ in range(options.trials):
        names = rng.choice(list(photos), 5, replace=False)
        picture, exemplars, truth = patchwork(
            [photos[name] for name in names], levelled=not options.unlevelled
        )
        shares.append(
            np.mean(texstudio.segment(picture, exemplars, preset=options.preset) == truth)
        )
        print(f"{shares[-1]:.1%}", *names, flush=True)
    print(f"mean {np.mean(shares):.1%}, median {np.median(shares):.1%}, worst {min(shares):.1%}")
    print(f"{np.count_nonzero(np.array(shares) >= 0.9)} of {len(shares)} reach 90%")


if __name__ == "__main__":
    main()
