"""The one interface to a loss, shared by pricing, ruin and dependence."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

_MOMENT_NAMES = ("mean", "variance", "skewness", "kurtosis")

Cumulants: TypeAlias = tuple[float, float, float, float]


class Atoms(NamedTuple):
    """The amounts that have a probability of their own, in rising order, and those probabilities."""

    amounts: Floats
    masses: Floats


class Distribution(ABC):
    """The law of an amount X. Instances never change.

    Methods on amounts and levels take arrays of any shape, and are right for every real amount, inside the support or
    not. Each tail has methods of its own, so that small probabilities keep their relative accuracy.
    """

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The least and the greatest possible amount. Either may be infinite."""

    @property
    def atoms(self) -> Atoms:
        return Atoms(np.empty(0), np.empty(0))

    @property
    def is_discrete(self) -> bool:
        """Whether the atoms hold all the probability."""
        return bool(self.atoms.masses.sum() > 1 - 1e-12)

    @abstractmethod
    def cdf(self, x: Floats) -> Floats:
        """P(X <= x)."""

    @abstractmethod
    def sf(self, x: Floats) -> Floats:
        """P(X > x)."""

    @abstractmethod
    def pdf(self, x: Floats) -> Floats:
        """The density of the part that is not in atoms."""

    @abstractmethod
    def quantile(self, level: Floats) -> Floats:
        """The smallest x with P(X <= x) >= level. Levels 0 and 1 give the ends of the support."""

    @abstractmethod
    def isf(self, tail: Floats) -> Floats:
        """The quantile at level 1 - tail."""

    @abstractmethod
    def excess(self, x: Floats) -> Floats:
        """E max(X - x, 0), which is infinite where the mean is."""

    @abstractmethod
    def limited_mean(self, x: Floats) -> Floats:
        """E min(X, x), which is finite even where the mean is not."""

    @property
    @abstractmethod
    def cumulants(self) -> Cumulants:
        """The first four, with infinity for each that does not exist."""

    @property
    @abstractmethod
    def tail_index(self) -> float:
        """The order from which moments are infinite: P(X > x) falls like x to minus this power. May be infinite."""

    @property
    @abstractmethod
    def mgf_limit(self) -> float:
        """The supremum of the t for which E exp(tX) is finite: 0 for a heavy tail, infinite for a bounded loss."""

    @abstractmethod
    def cgf(self, t: float) -> float:
        """ln E exp(tX) for t >= 0, without overflow. Infinite where that mean is."""

    @abstractmethod
    def tilted_mean(self, t: float) -> float:
        """E X exp(tX) / E exp(tX) for t >= 0, the slope of `cgf`. Infinite where it does not exist."""

    @abstractmethod
    def expect(self, function: Callable[[Floats], Floats]) -> float:
        """E function(X), for a smooth function whose mean the caller knows to exist. NoAnswer where it is not found."""

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Independent draws."""
        return self.isf(1 - rng.random(size))

    def cumulant(self, order: int) -> float:
        """The cumulant of order 1 to 4, or NoAnswer where it does not exist."""
        value = self.cumulants[order - 1]
        if math.isfinite(value):
            return value
        name = _MOMENT_NAMES[order - 1]
        if order < self.tail_index:
            raise NoAnswer(f"the {name} of this loss is too large to compute. Check its parameters and their units.")
        raise NoAnswer(f"this loss has an infinite {name}: its tail is too heavy. Put a limit on it with DIST_LAYER.")

    @cached_property
    def mean(self) -> float:
        return self.cumulant(1)

    @property
    def variance(self) -> float:
        return self.cumulant(2)

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def skewness(self) -> float:
        return self._standardised(3)

    @property
    def excess_kurtosis(self) -> float:
        return self._standardised(4)

    def tvar(self, level: Floats) -> Floats:
        """The average of the quantiles above `level`. This form is right on atoms too."""
        self.cumulant(1)
        value_at_risk = self.quantile(level)
        return value_at_risk + self.excess(value_at_risk) / (1 - level)

    def _standardised(self, order: int) -> float:
        if self.variance == 0:
            raise NoAnswer(f"this loss never varies, so it has no {_MOMENT_NAMES[order - 1]}. Give one that does.")
        return self.cumulant(order) / self.sd**order
