"""The normal and lognormal laws."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous, require_between, require_positive
from aktuar_xl.core.distributions.moments import from_shape
from aktuar_xl.core.types import Floats

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


def _standard_excess(z: Floats) -> Floats:
    """E max(Z - |z|, 0) for a standard normal Z."""
    z = np.minimum(np.abs(z), 40)
    return np.exp(-z * z / 2) * (1 / math.sqrt(2 * math.pi) - z * scipy.special.erfcx(z / math.sqrt(2)) / 2)


@dataclass(frozen=True)
class _Gaussian(Continuous):
    """A law under which `_z` of the amount is standard normal."""

    mu: float
    sigma: float

    @abstractmethod
    def _z(self, x: Floats) -> Floats: ...

    def _log_sf(self, x: Floats) -> Floats:
        return scipy.special.log_ndtr(-self._z(x))

    def _sf(self, x: Floats) -> Floats:
        return scipy.special.ndtr(-self._z(x))

    def _cdf(self, x: Floats) -> Floats:
        return scipy.special.ndtr(self._z(x))


@dataclass(frozen=True)
class Normal(_Gaussian):
    def __post_init__(self) -> None:
        require_positive(sd=self.sigma)
        require_between("mean", self.mu, -1e12 * self.sigma, 1e12 * self.sigma)

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> "Normal":
        return cls(mean, sd)

    @property
    def lowest(self) -> float:
        return -math.inf

    @property
    def cumulants(self) -> Cumulants:
        return self.mu, self.sigma * self.sigma, 0.0, 0.0

    @property
    def mgf_limit(self) -> float:
        return math.inf

    def _z(self, x: Floats) -> Floats:
        return (x - self.mu) / self.sigma

    def _log_pdf(self, x: Floats) -> Floats:
        return -(self._z(x) ** 2) / 2 - _LOG_ROOT_TWO_PI - math.log(self.sigma)

    def _excess(self, x: Floats) -> Floats:
        return np.maximum(self.mu - x, 0) + self.sigma * _standard_excess(self._z(x))

    def _limited_mean(self, x: Floats) -> Floats:
        return np.minimum(self.mu, x) - self.sigma * _standard_excess(self._z(x))

    def _quantile(self, level: Floats) -> Floats:
        return self.mu + self.sigma * scipy.special.ndtri(level)

    def _isf(self, tail: Floats) -> Floats:
        return self.mu - self.sigma * scipy.special.ndtri(tail)

    def _cgf(self, t: float) -> tuple[float, float]:
        drift = t * self.sigma * self.sigma
        return t * (self.mu + drift / 2), self.mu + drift

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.normal(self.mu, self.sigma, size)


@dataclass(frozen=True)
class Lognormal(_Gaussian):
    def __post_init__(self) -> None:
        require_positive(sigma=self.sigma)
        require_between("sigma, the sd of the logarithm,", self.sigma, 1e-7, 25)
        require_between("mu, the mean of the logarithm,", self.mu, -300, 300)

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> "Lognormal":
        require_positive(mean=mean, sd=sd)
        variance = math.log1p(sd / mean * (sd / mean))
        return cls(math.log(mean) - variance / 2, math.sqrt(variance))

    @property
    def _mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    @property
    def cumulants(self) -> Cumulants:
        c = math.expm1(self.sigma**2)  # the squared coefficient of variation
        root = math.sqrt(c)
        return from_shape(self._mean, self._mean * root, (c + 3) * root, c * (16 + c * (15 + c * (6 + c))))

    def _z(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu) / self.sigma

    def _log_pdf(self, x: Floats) -> Floats:
        return -(self._z(x) ** 2) / 2 - _LOG_ROOT_TWO_PI - np.log(x * self.sigma)

    def _excess(self, x: Floats) -> Floats:
        z = self._z(x)
        return self._mean * scipy.special.ndtr(self.sigma - z) - x * scipy.special.ndtr(-z)

    def _limited_mean(self, x: Floats) -> Floats:
        z = self._z(x)
        return self._mean * scipy.special.ndtr(z - self.sigma) + x * scipy.special.ndtr(-z)

    def _quantile(self, level: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * scipy.special.ndtri(level))

    def _isf(self, tail: Floats) -> Floats:
        return np.exp(self.mu - self.sigma * scipy.special.ndtri(tail))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.lognormal(self.mu, self.sigma, size)
