"""Chooses the colour channels, each of which gets its own model."""

import numpy as np

from texstudio.methods.linear.workspace import component_names
from texstudio.numerics.arrays import Floats
from texstudio.numerics.colour import ColourBasis

_RGB_TO_YUV = np.array(
    [[0.299, 0.587, 0.114], [-0.14713, -0.28886, 0.436], [0.615, -0.51499, -0.10001]], np.float32
)


class _Yuv(ColourBasis):
    """The YUV axes are not orthogonal, so restoring needs their inverse, not their transpose."""

    def restore(self, components: Floats) -> Floats:
        return components @ np.linalg.inv(self.axes) + self.mean


def colour_basis(name: str, colours: Floats) -> ColourBasis:
    """Fit a basis to ``(n, channels)`` colours. YUV transforms only the first three channels."""
    if name == "decorrelated":
        return ColourBasis.fit(colours)
    axes = np.eye(colours.shape[1], dtype=np.float32)
    if len(axes) >= 3:
        axes[:3, :3] = _RGB_TO_YUV.T
    mean = colours.mean(axis=0, dtype=np.float64).astype(np.float32)
    return _Yuv(mean, axes, (colours @ axes).std(axis=0))


def names_in(name: str, count: int) -> tuple[str, ...]:
    """Name the channels of the basis ``name``."""
    names = component_names(count)
    return ("Y", "U", "V", *names[3:]) if name == "yuv" and count >= 3 else names
