"""Converts between a material's maps, each in its own dtype, and the floats that methods see."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import some_colours

_FAINTEST_UNIT_SPAN = 1 / 64
_NORMAL_LENGTH_ERROR = 0.08
_ROUNDING_OF_A_NORMAL = 0.006
_PIXELS_TO_TEST_FOR_NORMALS = 2000
_MEAN_TILT_OF_NORMALS = 0.1


@dataclass(frozen=True)
class _ValueRange:
    """Takes one map's values to about 0..1, and back."""

    dtype: np.dtype[np.generic]
    channels: tuple[int, ...]
    """The map's shape after its height and width."""
    offset: float
    span: float
    limits: tuple[float, float]
    is_normal_map: bool

    @classmethod
    def fit(cls, pixels: Array, source: Mask, *, in_material: bool) -> Self:
        if pixels.dtype.kind == "u":
            offset, span = 0.0, float(np.iinfo(pixels.dtype).max)
            limits = (0.0, span)
        else:
            offset, span, limits = _float_range(pixels, source)
        is_normal_map = pixels.shape[2:] in ((3,), (4,)) and _are_normals(
            (some_colours(pixels, source, _PIXELS_TO_TEST_FOR_NORMALS)[:, :3] - offset) / span,
            in_material,
        )
        return cls(pixels.dtype, pixels.shape[2:], offset, span, limits, is_normal_map)

    def to_floats(self, pixels: Array) -> Floats:
        """The pixels as floats, in the shape ``(channels, height, width)``."""
        planes = np.moveaxis(np.atleast_3d(pixels), 2, 0)
        if self.dtype.kind == "u":
            return np.multiply(planes, np.float32(1 / self.span), order="C")
        with np.errstate(invalid="ignore", over="ignore"):  # The hole may hold anything.
            return ((planes.astype(np.float64) - self.offset) / self.span).astype("f4", order="C")

    def from_floats(self, values: Floats) -> Array:
        if self.is_normal_map:
            vectors = 2 * values[..., :3] - 1
            vectors[..., 2] = np.maximum(vectors[..., 2], 1e-3)
            vectors /= np.linalg.norm(vectors, axis=-1, keepdims=True)
            values = np.concatenate([(vectors + 1) / 2, values[..., 3:]], axis=-1)
        if self.dtype.kind == "u":
            scaled = np.rint(values * self.span)
        else:
            scaled = values.astype(np.float64) * self.span + self.offset
        return scaled.clip(*self.limits).astype(self.dtype)


def _float_range(pixels: Array, source: Mask) -> tuple[float, float, tuple[float, float]]:
    values = pixels[source]
    low, high = float(values.min()), float(values.max())
    largest = float(np.finfo(pixels.dtype).max)
    in_unit_range = low >= 0 and high <= 1
    limits = (0.0 if low >= 0 else -largest, 1.0 if in_unit_range else largest)
    if in_unit_range and high - low >= _FAINTEST_UNIT_SPAN:
        return 0.0, 1.0, limits
    # A lamp in an HDR picture must not squeeze all else into one grey level.
    bright = float(np.percentile(some_colours(pixels, source).astype(np.float64), 99))
    return low, max(bright - low, (high - low) * 1e-4) or 1.0, limits


def _are_normals(colours: Floats, in_material: bool) -> bool:
    """Whether colours are unit vectors. Alone, they must also differ from a photo of blue sky."""
    vectors = 2 * colours - 1
    error = np.abs(np.linalg.norm(vectors, axis=1) - 1)
    *tilt, up = np.median(vectors, axis=0)
    if not (np.median(error) < _NORMAL_LENGTH_ERROR and up > 0.5):
        return False
    is_exact = np.percentile(error, 90) < _ROUNDING_OF_A_NORMAL
    return bool(in_material or is_exact or np.hypot(*tilt) < _MEAN_TILT_OF_NORMALS)


@dataclass(frozen=True)
class Channels:
    """Stacks maps into one float picture, leaving out constant and duplicate channels.

    So opaque alpha stays opaque and grey stored as RGB stays grey, exactly and at no cost.
    """

    scales: tuple[_ValueRange, ...]
    origins: tuple[int | None, ...]
    """For each channel of the maps, the stacked channel that holds it; None if it is constant."""
    constants: tuple[Array, ...]
    """One source pixel of each map."""

    @classmethod
    def encode(cls, maps: Sequence[Array], source: Mask, known: Mask) -> tuple[Self, Floats]:
        """The coding fitted to ``maps``, and their stack, which is zero where not ``known``."""
        scales = tuple(_ValueRange.fit(each, source, in_material=len(maps) > 1) for each in maps)
        unknown = ~known
        anchor = np.unravel_index(source.argmax(), source.shape)
        kept: list[Floats] = []
        origins: list[int | None] = []
        for scale, pixels in zip(scales, maps, strict=True):
            for plane in scale.to_floats(pixels):
                plane[unknown] = 0
                twins = (i for i, other in enumerate(kept) if np.array_equal(plane, other))
                if ((plane == plane[anchor]) | unknown).all():
                    origins.append(None)
                elif (twin := next(twins, None)) is not None:
                    origins.append(twin)
                else:
                    origins.append(len(kept))
                    kept.append(plane)
        stack = np.stack(kept, axis=2) if kept else np.zeros((*known.shape, 0), np.float32)
        constants = tuple(np.atleast_1d(pixels[anchor]).copy() for pixels in maps)
        return cls(scales, tuple(origins), constants), stack

    def decode(self, values: Floats) -> tuple[Array, ...]:
        """Split ``(..., channels)`` stacked values into each map's own dtype and channels."""
        maps = []
        origins = iter(self.origins)
        for scale, constant in zip(self.scales, self.constants, strict=True):
            own = [next(origins) for _ in constant]
            flat = scale.to_floats(constant[None, None]).ravel()
            floats = np.empty((*values.shape[:-1], len(own)), np.float32)
            for channel, origin in enumerate(own):
                floats[..., channel] = flat[channel] if origin is None else values[..., origin]
            pixels = scale.from_floats(floats)
            fixed = [channel for channel, origin in enumerate(own) if origin is None]
            pixels[..., fixed] = constant[fixed]
            maps.append(pixels.reshape(values.shape[:-1] + scale.channels))
        return tuple(maps)

    @property
    def normals(self) -> list[list[int]]:
        """The stacked channels that hold the red and the green of each normal map."""
        starts = np.cumsum([0, *map(len, self.constants)])
        pairs = (
            {*self.origins[start : start + 2]} if scale.is_normal_map else set()
            for start, scale in zip(starts, self.scales, strict=False)
        )
        stacked = (sorted(each for each in pair if each is not None) for pair in pairs)
        return [pair for pair in stacked if len(pair) == 2]

    def decode_spread(self, spreads: Floats) -> Floats:
        """``(n, channels)`` standard deviations, in the first map's own units and channels."""
        scale = self.scales[0]
        padded = np.pad(spreads, [(0, 0), (0, 1)])  # A constant channel takes this last one.
        origins = [-1 if each is None else each for each in self.origins[: len(self.constants[0])]]
        return (padded[:, origins] * np.float32(scale.span)).reshape(-1, *scale.channels)
