"""Renders the sample textures and their masks into texstudio/resources/samples.

Run it as ``python scripts/make_samples.py [NAME...]``.
"""

import sys
import zlib
from importlib import import_module

import numpy as np
from PIL import Image
from samples.toolkit import OVERSAMPLING, develop
from scipy import ndimage

from texstudio.files.masks import save_mask
from texstudio.resources import SAMPLES

_MARGIN = 3


def main(names: list[str]) -> None:
    for sample in SAMPLES:
        if names and sample.name not in names:
            continue
        rng = np.random.default_rng(zlib.crc32(sample.name.encode()))
        light, blemish = import_module(f"samples.{sample.name}").render(rng)
        picture = Image.fromarray(develop(light, rng))
        picture.save(sample.picture, quality=90, subsampling="4:4:4", optimize=True)
        touched = ndimage.maximum_filter(blemish, OVERSAMPLING)[::OVERSAMPLING, ::OVERSAMPLING]
        save_mask(ndimage.distance_transform_edt(~touched) <= _MARGIN, sample.mask)


if __name__ == "__main__":
    main(sys.argv[1:])
