"""Laws of the number of claims N. All are of Panjer's class: P(N = k) = (a + b/k) P(N = k - 1)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.families import Families
from aktuar_xl.core.types import Complexes, Floats, Ints

_MOST_CLAIMS = 1e12


@dataclass(frozen=True)
class Count(ABC):
    """A claim count. Its generating function is (1 - c mean (z - 1))^(-1/c), for the contagion c."""

    @property
    @abstractmethod
    def expected(self) -> float:
        """E N."""

    @property
    @abstractmethod
    def contagion(self) -> float:
        """The c in Var N = E N + c (E N)^2: 0 for Poisson, above for negative binomial, below for binomial counts."""

    @property
    def support(self) -> tuple[float, float]:
        """The least and the greatest possible count."""
        return 0.0, math.inf

    @abstractmethod
    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        """Independent draws."""

    def __post_init__(self) -> None:
        if not 0 < self.expected <= _MOST_CLAIMS:
            raise BadInput(f"the mean count is {self.expected:g}. It must be above 0 and at most {_MOST_CLAIMS:g}.")

    @property
    def cumulants(self) -> Cumulants:
        mean, odds = self.expected, self.contagion * self.expected
        variance = mean * (1 + odds)
        return mean, variance, variance * (1 + 2 * odds), variance * (1 + 6 * odds * (1 + odds))

    def log_pgf(self, shift: Complexes) -> Complexes:
        """ln E (1 + shift)^N. Taking z - 1 in place of z keeps the digits that a large count multiplies."""
        if self.contagion == 0:
            return self.expected * shift
        logarithm: Complexes = scipy.special.log1p(-self.contagion * self.expected * shift)
        return -logarithm.real / self.contagion - 1j * (logarithm.imag / self.contagion)

    @abstractmethod
    def log_pmf(self, k: Floats) -> Floats:
        """ln P(N = k), for whole k in the support."""

    def at_least(self, k: Floats) -> Floats:
        """P(N >= k), for whole k from 1 to the greatest count."""
        odds = self.contagion * self.expected
        if odds == 0:
            tail = scipy.special.gammainc(k, self.expected)
        elif odds > 0:
            tail = scipy.special.betainc(k, 1 / self.contagion, odds / (1 + odds))
        else:
            tail = scipy.special.betainc(k, self.support[1] - k + 1, min(-odds, 1.0))
        return np.asarray(tail, dtype=np.float64)


@dataclass(frozen=True)
class Poisson(Count):
    mean: float

    @property
    def expected(self) -> float:
        return self.mean

    @property
    def contagion(self) -> float:
        return 0.0

    def log_pmf(self, k: Floats) -> Floats:
        return k * math.log(self.mean) - self.mean - scipy.special.gammaln(k + 1)

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        return rng.poisson(self.mean, size)


@dataclass(frozen=True)
class NegativeBinomial(Count):
    mean: float
    size: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.mean / _MOST_CLAIMS < self.size < math.inf:
            raise BadInput(f"the size is {self.size:g}. It must be above 0, and above 1e-12 times the mean.")

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> "NegativeBinomial":
        if sd <= 0 or sd * sd <= mean:
            raise BadInput("the sd must be above the square root of the mean. For less spread use poisson or binomial.")
        return cls(mean, mean * mean / (sd * sd - mean))

    @property
    def expected(self) -> float:
        return self.mean

    @property
    def contagion(self) -> float:
        return 1 / self.size

    def log_pmf(self, k: Floats) -> Floats:
        ways = -np.log(self.size + k) - scipy.special.betaln(self.size, k + 1)
        return ways - self.size * math.log1p(self.mean / self.size) - k * math.log1p(self.size / self.mean)

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        return rng.poisson(rng.gamma(self.size, self.mean / self.size, size))


@dataclass(frozen=True)
class Binomial(Count):
    """With a probability of 1, this is a fixed number of claims."""

    trials: float
    prob: float

    def __post_init__(self) -> None:
        if not 1 <= self.trials <= _MOST_CLAIMS or self.trials != math.floor(self.trials):
            raise BadInput(f"{self.trials:g} is no number of claims or trials. Enter a whole number from 1 to 1e+12.")
        if not 0 < self.prob <= 1:
            raise BadInput(f"prob is {self.prob:g}. It must be above 0 and at most 1.")

    @property
    def expected(self) -> float:
        return self.trials * self.prob

    @property
    def contagion(self) -> float:
        return -1 / self.trials

    @property
    def support(self) -> tuple[float, float]:
        return self.trials if self.prob == 1 else 0.0, self.trials

    @property
    def cumulants(self) -> Cumulants:
        spread = self.prob * (1 - self.prob)  # exactly 0 for a fixed count, which the general form would miss
        variance = self.trials * spread
        return self.expected, variance, variance * (1 - 2 * self.prob), variance * (1 - 6 * spread)

    def log_pmf(self, k: Floats) -> Floats:
        ways = -math.log1p(self.trials) - scipy.special.betaln(self.trials - k + 1, k + 1)
        failures = scipy.special.xlog1py(self.trials - k, -self.prob)
        return np.asarray(ways + k * math.log(self.prob) + failures, dtype=np.float64)

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        return rng.binomial(int(self.trials), self.prob, size)


COUNT_FAMILIES: Families[Count] = {
    "poisson": (Poisson,),
    "negative_binomial": (NegativeBinomial, NegativeBinomial.from_moments),
    "binomial": (Binomial,),
}
