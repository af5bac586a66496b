"""Converts between a material's maps, each in its own dtype, and the floats that methods see."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pixelwise import merge_channels
from texstudio.numerics.regions import dilate
from texstudio.records.picture import Picture, discrete_channels

_FAINTEST_UNIT_SPAN = 1 / 64
_NORMAL_LENGTH_ERROR = 0.08
_ROUNDING_OF_A_NORMAL = 0.006
_PIXELS_TO_TEST_FOR_NORMALS = 2000
_MEAN_TILT_OF_NORMALS = 0.1
_HDR_RATIO = 32
"""A picture whose peak is this many times its median is filled in logarithms."""
_HEADROOM = 4
"""Its light is clipped at this many times the upper quartile of the hole's border."""
_PIXELS_TO_SNAP_TO = 100_000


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
    knee: float = 0.0
    """If not 0, values above it are compressed to their logarithm."""
    ceiling: float = np.inf
    """The level at which compressed colours are clipped."""

    @classmethod
    def fit(cls, pixels: Array, source: Mask, *, in_material: bool) -> Self:
        if pixels.dtype.kind == "u":
            offset, span = 0.0, float(np.iinfo(pixels.dtype).max)
            limits = (0.0, span)
        else:
            offset, span, limits = _float_range(pixels, source)
        is_normal_map = pixels.shape[2:] in ((3,), (4,)) and _are_normals(
            (some_colours(pixels, source, _PIXELS_TO_TEST_FOR_NORMALS)[:, :3] - np.float64(offset))
            / span,
            in_material,
        )
        return cls(pixels.dtype, pixels.shape[2:], offset, span, limits, is_normal_map)

    def for_light(self, pixels: Array, source: Mask, known: Mask) -> Self:
        """Compress a high dynamic range, in which a blend would spread the sun over the hole."""
        if self.dtype.kind != "f" or self.limits[1] <= 1:
            return self
        light = np.atleast_3d(pixels)[..., :3].max(axis=2).astype(np.float64)
        darkest, median, peak = np.percentile(light[source], [0, 50, 100]).tolist()
        if not (0 < _HDR_RATIO * median < peak and darkest > -median):
            return self
        if not known.all() and (border := dilate(~known, 1) & source).any():
            peak = min(peak, _HEADROOM * max(float(np.percentile(light[border], 75)), median))
        span = float(np.arcsinh(peak / median))
        return replace(self, offset=0.0, span=span, knee=median, ceiling=peak)

    def to_floats(self, pixels: Array) -> Floats:
        """The pixels as floats, in the shape ``(channels, height, width)``."""
        planes = np.moveaxis(np.atleast_3d(pixels), 2, 0)
        if self.dtype.kind == "u":
            return np.multiply(planes, np.float32(1 / self.span), order="C")
        with np.errstate(invalid="ignore", over="ignore"):  # The hole may hold anything.
            values = planes.astype(np.float64) - self.offset
            if self.knee:
                values[:3] = values[:3].clip(max=self.ceiling)
                values = np.arcsinh(values / self.knee)
            return (values / self.span).astype("f4", order="C")

    def from_floats(self, values: Floats) -> Array:
        if self.is_normal_map:
            vectors = 2 * values[..., :3] - 1
            vectors[..., 2] = np.maximum(vectors[..., 2], 1e-3)
            vectors /= np.linalg.norm(vectors, axis=-1, keepdims=True)
            values = np.concatenate([(vectors + 1) / 2, values[..., 3:]], axis=-1)
        if self.dtype.kind == "u":
            scaled = np.rint(values * self.span)
        elif self.knee:
            scaled = self.knee * np.sinh((values.astype(np.float64) * self.span).clip(-99, 99))
            scaled[..., :3] = scaled[..., :3].clip(max=self.ceiling)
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


class _AllowedValues:
    """Gives channels that must not be blended the values of the most similar source pixel."""

    def __init__(self, pixels: Array, floats: Floats, source: Mask, channels: list[int]) -> None:
        """``floats`` are the coded ``pixels``, as ``(height, width, channels)``."""
        from scipy.spatial import KDTree

        self._channels, self._compared = channels, sorted({*range(floats.shape[2])[:3], *channels})
        points = some_colours(floats, source, _PIXELS_TO_SNAP_TO)[:, self._compared]
        points, firsts = np.unique(points, axis=0, return_index=True)
        self._tree = KDTree(points)
        self._values = some_colours(np.atleast_3d(pixels), source, _PIXELS_TO_SNAP_TO)[firsts]

    def snap(self, pixels: Array, floats: Floats) -> None:
        nearest = self._tree.query(np.nan_to_num(floats[..., self._compared]))[1]
        pixels[..., self._channels] = self._values[:, self._channels][nearest]


def _ranked(pixels: Array, channels: list[int]) -> Array:
    """Replace object numbers by their ranks from 0 to 1, since their size means nothing."""
    if pixels.dtype.kind != "f" or not channels:
        return pixels
    pixels = pixels.copy()
    for plane in (np.atleast_3d(pixels)[..., channel] for channel in channels):
        numbers, ranks = np.unique(plane, return_inverse=True)
        plane[:] = ranks.reshape(plane.shape) / len(numbers)
    return pixels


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
    allowed: tuple[_AllowedValues | None, ...] = ()

    @classmethod
    def for_drawing(
        cls, pictures: Sequence[Picture], source: Mask, known: Mask
    ) -> tuple[Self, Floats]:
        """:meth:`encode` for drawing new pixels, which minds palettes, labels and the sun."""
        discrete = [discrete_channels(each) for each in pictures]
        maps = [_ranked(each.pixels, own) for each, own in zip(pictures, discrete, strict=True)]
        coding, stack = cls.encode(maps, source, known, compress=True)
        allowed = tuple(
            _AllowedValues(picture.pixels, np.moveaxis(scale.to_floats(coded), 0, 2), source, own)
            if own
            else None
            for picture, scale, coded, own in zip(
                pictures, coding.scales, maps, discrete, strict=True
            )
        )
        return replace(coding, allowed=allowed), stack

    @classmethod
    def encode(
        cls, maps: Sequence[Array], source: Mask, known: Mask, *, compress: bool = False
    ) -> tuple[Self, Floats]:
        """The coding fitted to ``maps``, and their stack, which is zero where not ``known``."""
        scales = tuple(_ValueRange.fit(each, source, in_material=len(maps) > 1) for each in maps)
        if compress:
            scales = tuple(
                scale.for_light(each, source, known)
                for scale, each in zip(scales, maps, strict=True)
            )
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
        stack = merge_channels(kept) if kept else np.zeros((*known.shape, 0), np.float32)
        constants = tuple(np.atleast_1d(pixels[anchor]).copy() for pixels in maps)
        return cls(scales, tuple(origins), constants), stack

    def decode(self, values: Floats) -> tuple[Array, ...]:
        """Split ``(..., channels)`` stacked values into each map's own dtype and channels."""
        maps = []
        origins = iter(self.origins)
        for scale, constant, allowed in zip_longest(self.scales, self.constants, self.allowed):
            own = [next(origins) for _ in constant]
            flat = scale.to_floats(constant[None, None]).ravel()
            floats = np.empty((*values.shape[:-1], len(own)), np.float32)
            for channel, origin in enumerate(own):
                floats[..., channel] = flat[channel] if origin is None else values[..., origin]
            pixels = scale.from_floats(floats)
            fixed = [channel for channel, origin in enumerate(own) if origin is None]
            pixels[..., fixed] = constant[fixed]
            if allowed:
                allowed.snap(pixels, floats)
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
        slope = scale.span * (np.sqrt(2) * scale.knee or 1)  # If compressed, that at the median.
        return (padded[:, origins] * np.float32(slope)).reshape(-1, *scale.channels)
