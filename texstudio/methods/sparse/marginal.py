"""The paper's model: the variance and kurtosis of each atom's coefficient, per channel."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.methods.sparse.dictionary import encode, learn_atoms
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats
from texstudio.numerics.spectra import planes
from texstudio.records.progress import Progress, Working

_KURTOSIS_STEPS = 6
_ROUNDS = 40
_DARKEST = 0.001
_TINY = 1e-9


@dataclass(frozen=True)
class Moments:
    """The moments of each atom's coefficient. As in the paper, they are taken about zero."""

    variance: Floats
    kurtosis: Floats

    @classmethod
    def of(cls, codes: Floats) -> Self:
        squares = np.square(codes + _TINY)
        variance = squares.mean(axis=0)
        return cls(variance, np.square(squares / variance).mean(axis=0))

    def impose(self, codes: Floats) -> Floats:
        """Scale ``codes`` to this variance, and move them towards this kurtosis by descent."""
        codes = _unit_variance(codes)
        for _ in range(_KURTOSIS_STEPS):
            cubes = codes * codes * codes
            kurtosis = (cubes * codes).mean(axis=0)
            gradient = cubes - kurtosis * codes  # Tangent to the unit-variance sphere.
            slope = np.square(gradient).mean(axis=0) + 1e-9
            stride = (self.kurtosis - kurtosis) / (4 * slope)
            limit = 0.25 / np.sqrt(slope)
            codes = _unit_variance(np.maximum(codes + stride.clip(-limit, limit) * gradient, 0))
        return codes * np.sqrt(self.variance)


def _unit_variance(codes: Floats) -> Floats:
    return codes / (np.sqrt(np.square(codes).mean(axis=0)) + _TINY)


@dataclass(frozen=True)
class MarginalModel:
    side: int
    black: Floats
    """Each channel's darkest level, which the atoms are added to.

    Without this offset a bright texture's codes are far from zero, and their moments, which are
    taken about zero, measure its brightness and not its contrast.
    """
    dictionaries: Floats
    """``(channels, atoms, pixels)``."""
    codes: Floats
    """The codes of the training patches: ``(channels, patches, atoms)``."""
    updates: str

    @classmethod
    def learn(cls, patches: Floats, count: int, updates: str) -> Working[Self]:
        black = np.quantile(patches, _DARKEST, axis=(0, 1, 2)).astype(np.float32)
        dictionaries, codes = [], []
        for plane in planes((patches - black).clip(0)):
            dictionaries.append((yield from learn_atoms(plane[..., None], count, updates, _ROUNDS)))
            codes.append(encode(plane.reshape(len(plane), -1), dictionaries[-1], updates))
        return cls(patches.shape[1], black, np.stack(dictionaries), np.stack(codes), updates)

    @property
    def atoms(self) -> Floats:
        return self.dictionaries[-1]

    def project(self, patches: Floats) -> Working[Floats]:
        """Rebuild ``patches`` from codes that are given the exemplar's moments."""
        rebuilt = []
        for channel, plane in enumerate(planes(patches - self.black)):
            atoms, own = self.dictionaries[channel], self.codes[channel]
            codes = encode(plane.reshape(len(plane), -1), atoms, self.updates)
            codes = Moments.of(own).impose(codes)
            rebuilt.append(_limit_shades(codes @ atoms, own @ atoms.mean(axis=1)))
            yield Progress()
        return np.stack(rebuilt, axis=2).reshape(patches.shape) + self.black


def _limit_shades(rows: Floats, exemplars: Floats) -> Floats:
    """Give the means of ``rows`` the mean of the ``exemplars``, and no more than their spread.

    The kurtosis step raises each atom's largest coefficients. Only the patch's change of shade
    survives the next shift of the lattice, so shades would drift apart for ever.
    """
    shades = rows.mean(axis=1, keepdims=True)
    gain = min(exemplars.std() / (shades.std() + _TINY), 1)
    return rows - shades + exemplars.mean() + gain * (shades - shades.mean())


@dataclass(frozen=True)
class ChannelCoding:
    """Converts to non-negative channels that are modelled separately: HSV for colour."""

    floor: float
    hue: float | None
    """Hue is circular, so its zero is put opposite the exemplar's mean hue, where it is rare."""

    @classmethod
    def fit(cls, colours: Floats) -> Self:
        floor = min(float(colours.min()), 0.0)
        if colours.shape[1] != 3:
            return cls(floor, None)
        hue, saturation, _ = cls(floor, 0.0).split(colours).T
        mean = np.angle(np.sum(saturation * np.exp(2j * np.pi * hue))) / (2 * np.pi)
        return cls(floor, float(mean) - 0.5)

    def split(self, pixels: Floats) -> Floats:
        pixels = (pixels - self.floor).clip(0)
        if self.hue is None:
            return pixels
        hsv = _converted(pixels, cv2.COLOR_RGB2HSV)
        hsv[..., 0] = (hsv[..., 0] / 360 - self.hue) % 1
        return hsv

    def join(self, channels: Floats) -> Floats:
        if self.hue is None:
            return channels + self.floor
        hue, saturation, value = planes(channels)
        hsv = np.stack([(hue + self.hue) % 1 * 360, saturation.clip(0, 1), value], axis=-1)
        return _converted(hsv, cv2.COLOR_HSV2RGB) + self.floor


def _converted(colours: Floats, conversion: int) -> Floats:
    row = colours.reshape(1, -1, 3).astype(np.float32)
    return cv2.cvtColor(row, conversion).reshape(colours.shape)
