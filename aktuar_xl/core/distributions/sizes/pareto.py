"""The two laws called Pareto: Lomax, which starts at 0, and type I, which is a Lomax law moved up by its scale."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous, require_between, require_positive
from aktuar_xl.core.distributions.moments import from_shape
from aktuar_xl.core.distributions.sizes.shifted import Shifted
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats


@dataclass(frozen=True)
class Lomax(Continuous):
    """The survival function is (1 + x / scale)^-shape."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)
        require_between("shape", self.shape, 1e-3, 1e12)

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> "Lomax":
        require_positive(mean=mean, sd=sd)
        if sd <= mean:
            raise BadInput("the sd must be above the mean. For less spread use pareto1, gamma or lognormal.")
        require_between("sd / mean", sd / mean, 1, 1e4)
        shape = 2 * sd * sd / ((sd - mean) * (sd + mean))
        return cls(shape, mean * (shape - 1))

    @property
    def cumulants(self) -> Cumulants:
        a = self.shape
        mean = self.scale / (a - 1) if a > 1 else math.inf
        return from_shape(
            mean,
            mean * math.sqrt(a / (a - 2)) if a > 2 else math.inf,
            2 * (a + 1) / (a - 3) * math.sqrt((a - 2) / a) if a > 3 else math.inf,
            6 * (a**3 + a**2 - 6 * a - 2) / (a * (a - 3) * (a - 4)) if a > 4 else math.inf,
        )

    @property
    def tail_index(self) -> float:
        return self.shape

    def _log_base(self, x: Floats) -> Floats:
        logarithm = np.log1p(x / self.scale)
        overflowed = np.isposinf(logarithm)
        return np.where(overflowed, np.log(x) - math.log(self.scale), logarithm) if overflowed.any() else logarithm

    def _log_sf(self, x: Floats) -> Floats:
        return -self.shape * self._log_base(x)

    def _log_pdf(self, x: Floats) -> Floats:
        return math.log(self.shape / self.scale) - (self.shape + 1) * self._log_base(x)

    def _excess(self, x: Floats) -> Floats:
        return self.scale / (self.shape - 1) * np.exp((1 - self.shape) * self._log_base(x))

    def _limited_mean(self, x: Floats) -> Floats:
        logarithm = self._log_base(x)
        return self.scale * logarithm * scipy.special.exprel((1 - self.shape) * logarithm)

    def _quantile(self, level: Floats) -> Floats:
        return self.scale * np.expm1(-np.log1p(-level) / self.shape)

    def _isf(self, tail: Floats) -> Floats:
        return self.scale * np.expm1(-np.log(tail) / self.shape)


def type_one(shape: float, minimum: float) -> Continuous:
    """The survival function is (x / minimum)^-shape."""
    require_positive(minimum=minimum)
    return Shifted(Lomax(shape, minimum), minimum)


def type_one_from_moments(mean: float, sd: float) -> Continuous:
    require_positive(mean=mean, sd=sd)
    require_between("sd / mean", sd / mean, 1e-9, 1e4)
    shape = 1 + math.hypot(1, mean / sd)
    return type_one(shape, mean * (shape - 1) / shape)
