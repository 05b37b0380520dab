"""A family moved along the axis of amounts."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous
from aktuar_xl.core.types import Floats


@dataclass(frozen=True)
class Shifted(Continuous):
    """The law of `shift` plus a loss that starts at 0."""

    loss: Continuous
    shift: float

    @property
    def lowest(self) -> float:
        return self.shift

    @property
    def cumulants(self) -> Cumulants:
        mean, second, third, fourth = self.loss.cumulants
        return self.shift + mean, second, third, fourth

    @property
    def tail_index(self) -> float:
        return self.loss.tail_index

    @property
    def mgf_limit(self) -> float:
        return self.loss.mgf_limit

    def _log_pdf(self, x: Floats) -> Floats:
        return self.loss._log_pdf(x - self.shift)

    def _log_sf(self, x: Floats) -> Floats:
        return self.loss._log_sf(x - self.shift)

    def _sf(self, x: Floats) -> Floats:
        return self.loss._sf(x - self.shift)

    def _cdf(self, x: Floats) -> Floats:
        return self.loss._cdf(x - self.shift)

    def _excess(self, x: Floats) -> Floats:
        return self.loss._excess(x - self.shift)

    def _limited_mean(self, x: Floats) -> Floats:
        return self.shift + self.loss._limited_mean(x - self.shift)

    def _quantile(self, level: Floats) -> Floats:
        return self.shift + self.loss._quantile(level)

    def _isf(self, tail: Floats) -> Floats:
        return self.shift + self.loss._isf(tail)

    def _cgf(self, t: float) -> tuple[float, float]:
        value, slope = self.loss._cgf(t)
        return t * self.shift + value, self.shift + slope

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.shift + self.loss.sample(size, rng)
