"""Observed amounts as a distribution. A constant is the case of one observation."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from aktuar_xl.core.cache import fingerprint
from aktuar_xl.core.distributions.base import Atoms, Cumulants, Distribution
from aktuar_xl.core.distributions.inversion import slack
from aktuar_xl.core.distributions.moments import from_central
from aktuar_xl.core.types import Floats, Ints


class Empirical(Distribution):
    """Each of the `observations`, which stay in their order, has the same probability."""

    def __init__(self, observations: Floats) -> None:
        self.observations = observations
        self._amounts, counts = np.unique(observations + 0.0, return_counts=True)
        self._masses = counts / observations.size
        reached = np.concatenate([[0], np.cumsum(counts)])
        self._below: Floats = reached / observations.size  # entry k is the probability of the k smallest amounts
        self._above: Floats = (observations.size - reached) / observations.size

    @cached_property
    def _key(self) -> object:
        return fingerprint(self.observations)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Empirical) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def support(self) -> tuple[float, float]:
        return float(self._amounts[0]), float(self._amounts[-1])

    @property
    def atoms(self) -> Atoms:
        return Atoms(self._amounts, self._masses)

    @property
    def is_discrete(self) -> bool:
        return True

    def _rank(self, x: Floats) -> Ints:
        return np.asarray(np.searchsorted(self._amounts, x, side="right"))

    def cdf(self, x: Floats) -> Floats:
        return self._below.take(self._rank(x))

    def sf(self, x: Floats) -> Floats:
        return self._above.take(self._rank(x))

    def pdf(self, x: Floats) -> Floats:
        return np.zeros(np.shape(x))

    def quantile(self, level: Floats) -> Floats:
        return self._amounts[np.searchsorted(self._below[1:-1], level - slack(level))]

    def isf(self, tail: Floats) -> Floats:
        return self._amounts[np.searchsorted(-self._above[1:-1], -tail - slack(tail))]

    @cached_property
    def _excess_at_amounts(self) -> Floats:
        steps = np.diff(self._amounts) * self._above[1:-1]
        return np.append(np.cumsum(steps[::-1])[::-1], 0.0)

    def excess(self, x: Floats) -> Floats:
        rank = self._rank(x)
        following = np.minimum(rank, self._amounts.size - 1)
        gap = np.maximum(self._amounts.take(following) - x, 0)
        return np.asarray(self._excess_at_amounts[following] + gap * self._above[rank])

    @cached_property
    def _mean_below(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self._amounts * self._masses)])

    def limited_mean(self, x: Floats) -> Floats:
        rank = self._rank(x)
        return np.asarray(self._mean_below[rank] + np.minimum(x, self._amounts[-1]) * self._above[rank])

    @cached_property
    def cumulants(self) -> Cumulants:
        mean = float(np.sum(self._amounts * self._masses))
        deviations = self._amounts - mean
        squares = deviations * deviations * self._masses
        return from_central(mean, squares.sum(), (squares * deviations).sum(), (squares * deviations**2).sum())

    @property
    def tail_index(self) -> float:
        return math.inf

    @property
    def mgf_limit(self) -> float:
        return math.inf

    def cgf(self, t: float) -> float:
        return log_mean_exp(t * self._amounts, self._masses)

    def tilted_mean(self, t: float) -> float:
        weights = self._masses * np.exp(t * (self._amounts - self._amounts[-1]))
        return float(weights @ self._amounts / weights.sum())

    def expect(self, function: Callable[[Floats], Floats]) -> float:
        return float(np.sum(function(self._amounts) * self._masses))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.observations[rng.integers(self.observations.size, size=size)]


def constant(value: float) -> Empirical:
    return Empirical(np.array([value], dtype=np.float64))


def log_mean_exp(exponents: Floats, weights: Floats) -> float:
    """The logarithm of the weighted mean of exp(exponents), with no overflow and no digit lost near 0."""
    top = float(exponents.max())
    if -1 < top < 500:
        return float(np.log1p(weights @ np.expm1(exponents)))
    return top + math.log(weights @ np.exp(exponents - top)) if math.isfinite(top) else top
