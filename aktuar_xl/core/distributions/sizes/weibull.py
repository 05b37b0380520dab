"""The Weibull law, with survival function exp(-(x / scale)^shape)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous, require_between, require_positive
from aktuar_xl.core.distributions.moments import from_ratios
from aktuar_xl.core.distributions.sizes.gamma import Exponential
from aktuar_xl.core.distributions.tilting import layer_cgf
from aktuar_xl.core.types import Floats

_LEAST_SHAPE, _MOST_SHAPE = 0.02, 1e6


def _log_ratio(order: int, shape: float) -> float:
    """ln(E X^order / mean^order)."""
    return float(scipy.special.gammaln(1 + order / shape) - order * scipy.special.gammaln(1 + 1 / shape))


@dataclass(frozen=True)
class Weibull(Continuous):
    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)
        require_between("shape", self.shape, _LEAST_SHAPE, _MOST_SHAPE)

    @property
    def _mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    @cached_property
    def cumulants(self) -> Cumulants:
        return from_ratios(self, self._mean, *(math.exp(_log_ratio(order, self.shape)) for order in (2, 3, 4)))

    @property
    def mgf_limit(self) -> float:
        return math.inf if self.shape > 1 else 0.0

    def _log_sf(self, x: Floats) -> Floats:
        return -((x / self.scale) ** self.shape)

    def _log_pdf(self, x: Floats) -> Floats:
        return math.log(self.shape / self.scale) + scipy.special.xlogy(self.shape - 1, x / self.scale) + self._log_sf(x)

    def _excess(self, x: Floats) -> Floats:
        z = -self._log_sf(x)
        return np.where(z < 1e-17, self._mean - x, self._mean * scipy.special.gammaincc(1 / self.shape, z))

    def _limited_mean(self, x: Floats) -> Floats:
        z = -self._log_sf(x)
        return np.where(z < 1e-17, x, self._mean * scipy.special.gammainc(1 / self.shape, z))

    def _quantile(self, level: Floats) -> Floats:
        return self.scale * (-np.log1p(-level)) ** (1 / self.shape)

    def _isf(self, tail: Floats) -> Floats:
        return self.scale * (-np.log(tail)) ** (1 / self.shape)

    def _cgf(self, t: float) -> tuple[float, float]:
        return layer_cgf(self, 0.0, math.inf, t)


def from_scale(shape: float, scale: float) -> Continuous:
    return (Exponential if shape == 1 else Weibull)(shape, scale)


def from_moments(mean: float, sd: float) -> Continuous:
    require_positive(mean=mean, sd=sd)
    require_between("sd / mean", sd / mean, 1e-4, 1e12)
    target = math.log1p((sd / mean) ** 2)
    shape = 1.0
    if sd != mean:
        shape = scipy.optimize.brentq(lambda k: _log_ratio(2, k) - target, _LEAST_SHAPE, _MOST_SHAPE, xtol=1e-300)
    return from_scale(shape, mean / math.gamma(1 + 1 / shape))
