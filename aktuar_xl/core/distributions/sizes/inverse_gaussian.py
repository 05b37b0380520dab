"""The inverse Gaussian law."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous, require_between, require_positive
from aktuar_xl.core.distributions.inversion import Inverter
from aktuar_xl.core.distributions.moments import from_shape
from aktuar_xl.core.types import Floats

_ROOT_HALF = math.sqrt(0.5)


@dataclass(frozen=True)
class InverseGaussian(Continuous):
    """P(X <= x) = Phi(a) + exp(2 shape / mu) Phi(-b), with a and b = sqrt(shape / x) (x / mu -+ 1)."""

    mu: float
    shape: float

    def __post_init__(self) -> None:
        require_positive(mean=self.mu, shape=self.shape)
        require_between("shape / mean, which is (mean / sd)^2,", self.shape / self.mu, 1e-6, 1e10)

    @classmethod
    def from_shape(cls, mean: float, shape: float) -> "InverseGaussian":
        return cls(mean, shape)

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> "InverseGaussian":
        require_positive(mean=mean, sd=sd)
        return cls(mean, mean * (mean / sd) * (mean / sd))

    @property
    def cumulants(self) -> Cumulants:
        variation = math.sqrt(self.mu / self.shape)
        return from_shape(self.mu, self.mu * variation, 3 * variation, 15 * variation**2)

    @property
    def mgf_limit(self) -> float:
        return self.shape / self.mu / (2 * self.mu)

    def _a(self, x: Floats) -> Floats:
        return math.sqrt(self.shape) / self.mu * ((x - self.mu) / np.sqrt(x))

    def _terms(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """a, then Phi(-|a|) and the second term of the CDF, each without their common factor exp(-a^2 / 2)."""
        a, b = self._a(x), math.sqrt(self.shape) / self.mu * ((x + self.mu) / np.sqrt(x))
        return a, scipy.special.erfcx(np.abs(a) * _ROOT_HALF) / 2, scipy.special.erfcx(b * _ROOT_HALF) / 2

    def _log_pdf(self, x: Floats) -> Floats:
        return np.asarray(math.log(self.shape / (2 * math.pi)) / 2 - 1.5 * np.log(x) - self._a(x) ** 2 / 2)

    def _log_sf(self, x: Floats) -> Floats:
        a, first, second = self._terms(x)
        upper = np.where(x > 1e12 * self.mu, 2 * self.mu / x * first, first - second)
        return np.where(a > 0, np.log(upper) - a * a / 2, np.log1p(-np.exp(-a * a / 2) * (first + second)))

    def _excess(self, x: Floats) -> Floats:
        a, first, second = self._terms(x)
        spread = (self.mu + x) * second - np.abs(x - self.mu) * first
        return np.maximum(self.mu - x, 0) + np.exp(-a * a / 2) * spread

    def _limited_mean(self, x: Floats) -> Floats:
        a, _, second = self._terms(x)
        return self.mu * (scipy.special.ndtr(a) - np.exp(-a * a / 2) * second) + x * self._sf(x)

    @cached_property
    def _inverter(self) -> Inverter:
        half = np.sinh(np.linspace(-4.4, 4.4, 301)) * math.sqrt(self.mu / self.shape) / 2
        return Inverter(self, self.mu * np.exp(2 * np.arcsinh(half)))  # the amounts at which a runs from -40 to 40

    def _quantile(self, level: Floats) -> Floats:
        return self._inverter.solve(level, np.asarray(1 - level))

    def _isf(self, tail: Floats) -> Floats:
        return self._inverter.solve(np.asarray(1 - tail), tail)

    def _cgf(self, t: float) -> tuple[float, float]:
        root = math.sqrt(1 - t / self.mgf_limit)
        return 2 * t * self.mu / (1 + root), self.mu / root if root else math.inf

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.mu * rng.wald(1.0, self.shape / self.mu, size)
