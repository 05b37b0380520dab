"""A loss that follows one of several laws, each with a given probability."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Atoms, Cumulants, Distribution
from aktuar_xl.core.distributions.empirical import log_mean_exp
from aktuar_xl.core.distributions.inversion import Inverter
from aktuar_xl.core.distributions.moments import from_central
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats

_KNOT_TAILS = np.concatenate([[0.0], np.exp(-np.geomspace(4, 700, 24)), np.linspace(0.03, 0.5, 12)])
_WEIGHT_SLACK = 2e-6  # three weights typed as 0.333333 pass


@dataclass(frozen=True)
class Mixture(Distribution):
    """Build it with `mix`. No part is a mixture itself, and every weight is above 0."""

    parts: tuple[Distribution, ...]
    weights: tuple[float, ...]

    def _average(self, method: str, x: Floats) -> Floats:
        budget.spend(30 * (np.size(x) + 500) * (len(self.parts) - 1), "Mix fewer distributions.")
        total = np.zeros(np.shape(x))
        for part, weight in zip(self.parts, self.weights, strict=True):
            total += weight * getattr(part, method)(x)
        return total

    @cached_property
    def support(self) -> tuple[float, float]:
        return min(part.support[0] for part in self.parts), max(part.support[1] for part in self.parts)

    @cached_property
    def atoms(self) -> Atoms:
        found = [part.atoms for part in self.parts]
        amounts, places = np.unique(np.concatenate([atoms.amounts for atoms in found]), return_inverse=True)
        masses = np.concatenate([weight * atoms.masses for atoms, weight in zip(found, self.weights, strict=True)])
        return Atoms(amounts, np.bincount(places, masses, amounts.size).astype(np.float64))

    @property
    def is_discrete(self) -> bool:
        return all(part.is_discrete for part in self.parts)

    def cdf(self, x: Floats) -> Floats:
        return np.where(x >= self.support[1], 1.0, np.minimum(self._average("cdf", x), 1.0))

    def sf(self, x: Floats) -> Floats:
        return np.where(x < self.support[0], 1.0, np.minimum(self._average("sf", x), 1.0))

    def pdf(self, x: Floats) -> Floats:
        return self._average("pdf", x)

    def excess(self, x: Floats) -> Floats:
        return self._average("excess", x)

    def limited_mean(self, x: Floats) -> Floats:
        return self._average("limited_mean", x)

    @cached_property
    def _inverter(self) -> Inverter:
        knots = [side(_KNOT_TAILS) for part in self.parts for side in (part.quantile, part.isf)]
        return Inverter(self, np.concatenate(knots))

    def quantile(self, level: Floats) -> Floats:
        return self._inverter.solve(np.asarray(level), np.asarray(1 - level))

    def isf(self, tail: Floats) -> Floats:
        return self._inverter.solve(np.asarray(1 - tail), np.asarray(tail))

    @cached_property
    def cumulants(self) -> Cumulants:
        weights = np.array(self.weights)
        means, second, third, fourth = np.array([part.cumulants for part in self.parts]).T
        with np.errstate(all="ignore"):
            mean = means[0] + weights @ (means - means[0])
            gap = means - mean
            return from_central(
                mean,
                weights @ (second + gap**2),
                weights @ (third + 3 * second * gap + gap**3),
                weights @ (fourth + 3 * second**2 + 4 * third * gap + 6 * second * gap**2 + gap**4),
            )

    @property
    def tail_index(self) -> float:
        return min(part.tail_index for part in self.parts)

    @property
    def mgf_limit(self) -> float:
        return min(part.mgf_limit for part in self.parts)

    def cgf(self, t: float) -> float:
        return log_mean_exp(np.array([part.cgf(t) for part in self.parts]), np.array(self.weights))

    def tilted_mean(self, t: float) -> float:
        logs, means = np.array([(part.cgf(t), part.tilted_mean(t)) for part in self.parts]).T
        if not np.isfinite(logs + means).all():
            return math.inf
        weights = np.array(self.weights) * np.exp(logs - logs.max())
        return float(weights @ means / weights.sum())

    def expect(self, function: Callable[[Floats], Floats]) -> float:
        return sum(weight * part.expect(function) for part, weight in zip(self.parts, self.weights, strict=True))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        counts = rng.multinomial(size, self.weights).tolist()
        draws = np.concatenate([part.sample(count, rng) for part, count in zip(self.parts, counts, strict=True)])
        rng.shuffle(draws)
        return draws


def mix(parts: Sequence[Distribution], weights: Sequence[float]) -> Distribution:
    """The mixture, with any mixture among its parts opened up, and equal parts joined."""
    if min(weights) < 0 or max(weights) > 1 + _WEIGHT_SLACK:
        raise BadInput(f"a weight is {min(weights) if min(weights) < 0 else max(weights):g}. Each must be from 0 to 1.")
    total = math.fsum(weights)
    if abs(total - 1) > _WEIGHT_SLACK:
        raise BadInput(f"the weights add up to {total:.10g}. They must add up to 1: divide each by their sum.")
    shares: dict[Distribution, float] = {}
    for part, weight in zip(parts, weights, strict=True):
        inner = zip(part.parts, part.weights, strict=True) if isinstance(part, Mixture) else [(part, 1.0)]
        for law, share in inner:
            if weight * share > 0:
                shares[law] = shares.get(law, 0.0) + weight * share / total
    return Mixture(tuple(shares), tuple(shares.values())) if len(shares) > 1 else next(iter(shares))
