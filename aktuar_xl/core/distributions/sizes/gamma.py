"""The gamma law, with its exponential case and its shifted form."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous, require_between, require_positive
from aktuar_xl.core.distributions.moments import from_shape
from aktuar_xl.core.distributions.sizes.normal import Normal
from aktuar_xl.core.distributions.sizes.shifted import Shifted
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats

_MOST_SHAPE = 1e6  # beyond it SciPy's incomplete gamma function loses the lower tail


@dataclass(frozen=True)
class Gamma(Continuous):
    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)
        if self.shape > _MOST_SHAPE:
            raise BadInput(f"the shape is {self.shape:g}, and the limit is {_MOST_SHAPE:g}. Use normal(mean, sd).")
        require_between("the shape", self.shape, 1e-12, _MOST_SHAPE)

    @property
    def cumulants(self) -> Cumulants:
        root = math.sqrt(self.shape)
        return from_shape(self.shape * self.scale, root * self.scale, 2 / root, 6 / self.shape)

    @property
    def mgf_limit(self) -> float:
        return 1 / self.scale

    def _log_pdf(self, x: Floats) -> Floats:
        z = x / self.scale
        return scipy.special.xlogy(self.shape - 1, z) - z - math.lgamma(self.shape) - math.log(self.scale)

    def _sf(self, x: Floats) -> Floats:
        return np.asarray(scipy.special.gammaincc(self.shape, x / self.scale), dtype=np.float64)

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(scipy.special.gammainc(self.shape, x / self.scale), dtype=np.float64)

    def _log_sf(self, x: Floats) -> Floats:
        tail = self._sf(x)
        if not (tail < 1e-280).any():
            return np.log(tail)
        z = x / self.scale
        fraction = z  # Legendre's continued fraction, which this far out needs few terms
        for k in range(20, 0, -1):
            fraction = z + 2 * k - 1 - self.shape - k * (k - self.shape) / fraction
        far = self._log_pdf(x) + np.log(x / fraction)
        return np.where(tail < 1e-280, np.where(np.isinf(z), -np.inf, far), np.log(tail))

    def _excess(self, x: Floats) -> Floats:
        return self.shape * self.scale * scipy.special.gammaincc(self.shape + 1, x / self.scale) - x * self._sf(x)

    def _limited_mean(self, x: Floats) -> Floats:
        return self.shape * self.scale * scipy.special.gammainc(self.shape + 1, x / self.scale) + x * self._sf(x)

    def _quantile(self, level: Floats) -> Floats:
        return self.scale * np.asarray(scipy.special.gammaincinv(self.shape, level), dtype=np.float64)

    def _isf(self, tail: Floats) -> Floats:
        return self.scale * np.asarray(scipy.special.gammainccinv(self.shape, tail), dtype=np.float64)

    def _cgf(self, t: float) -> tuple[float, float]:
        if t >= self.mgf_limit or t * self.scale >= 1:
            return math.inf, math.inf
        return -self.shape * math.log1p(-t * self.scale), self.shape * self.scale / (1 - t * self.scale)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.gamma(self.shape, self.scale, size)


class Exponential(Gamma):
    """Every form of a gamma or Weibull law of shape 1 gives this class."""

    @classmethod
    def from_mean(cls, mean: float) -> "Exponential":
        require_positive(mean=mean)
        return cls(1.0, mean)

    @classmethod
    def from_rate(cls, rate: float) -> "Exponential":
        require_positive(rate=rate)
        return cls(1.0, 1 / rate)

    def _log_sf(self, x: Floats) -> Floats:
        return -x / self.scale

    def _sf(self, x: Floats) -> Floats:
        return np.exp(-x / self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-x / self.scale)

    def _excess(self, x: Floats) -> Floats:
        return self.scale * self._sf(x)

    def _limited_mean(self, x: Floats) -> Floats:
        return self.scale * self._cdf(x)

    def _quantile(self, level: Floats) -> Floats:
        return -self.scale * np.log1p(-level)

    def _isf(self, tail: Floats) -> Floats:
        return -self.scale * np.log(tail)


def from_scale(shape: float, scale: float) -> Gamma:
    return (Exponential if shape == 1 else Gamma)(shape, scale)


def from_rate(shape: float, rate: float) -> Gamma:
    require_positive(rate=rate)
    return from_scale(shape, 1 / rate)


def from_moments(mean: float, sd: float) -> Gamma:
    require_positive(mean=mean, sd=sd)
    ratio = mean / sd
    return from_scale(ratio * ratio, sd / ratio)


def shifted(mean: float, sd: float, skew: float) -> Continuous:
    if skew == 0:
        return Normal(mean, sd)
    require_positive(sd=sd, skew=skew)
    least = 2 / math.sqrt(_MOST_SHAPE)
    if skew < least:
        raise BadInput(f"skew is {skew:g}. It must be at least {least:g}: for less, use normal(mean, sd).")
    require_between("mean", mean, -1e9 * sd, 1e9 * sd)
    return Shifted(Gamma(min(4 / skew / skew, _MOST_SHAPE), sd * skew / 2), mean - 2 * sd / skew)
