"""The total of a count of independent claims."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core.distributions.base import Atoms, Cumulants, Distribution
from aktuar_xl.core.distributions.counts import Count
from aktuar_xl.core.distributions.empirical import constant
from aktuar_xl.core.distributions.totals import questions, refine, simulation
from aktuar_xl.core.distributions.totals.model import Method, Model
from aktuar_xl.core.distributions.totals.window import Reach
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

_QUICK_SIMULATION = 1e9
_FAR = 1e250


@dataclass(frozen=True)
class Total(Distribution):
    """Build it with `total`. Moments are exact; all else is found to `accuracy`, on grids chosen for each question."""

    claim: Distribution
    count: Count
    method: Method = "fft"
    accuracy: float = refine.ACCURACY

    @cached_property
    def model(self) -> Model:
        return Model(Reach(self.claim, self.count), self.method)

    def ask(self, question: questions.Question, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return refine.answer(question, points, self.accuracy)

    @cached_property
    def support(self) -> tuple[float, float]:
        ends = [
            number * amount if number and amount else 0.0
            for number in self.count.support
            for amount in self.claim.support
        ]
        return min(ends), max(ends)

    @property
    def atoms(self) -> Atoms:
        """Those that are few enough to list. The distribution function has the others too."""
        return self.model.sums.atoms

    @property
    def is_discrete(self) -> bool:
        return self.claim.is_discrete

    @cached_property
    def _ends(self) -> tuple[float, float]:
        """The amounts outside which no grid is needed."""
        with np.errstate(all="ignore"):
            return max(self.model.reach.floor, self.support[0]), min(self.support[1], _FAR)

    @cached_property
    def _at_floor(self) -> float:
        """The probability of the least amount that matters."""
        (amounts, masses), floor = self.atoms, self._ends[0]
        return float(masses[amounts <= floor + 1e-13 * abs(floor)].sum())

    def _over_amounts(self, question: questions.Question, x: Floats, outside: Floats) -> Floats:
        x, values = np.asarray(x, dtype=np.float64), np.array(outside, dtype=np.float64)
        inside = (x > self._ends[0]) & (x < self._ends[1])
        if inside.any():
            values[inside] = self.ask(question, x[inside])
        return values

    def _cdf_outside(self, x: Floats) -> Floats:
        return np.where(x >= self._ends[1], 1.0, np.where(x == self._ends[0], self._at_floor, 0.0))

    def cdf(self, x: Floats) -> Floats:
        return np.clip(self._over_amounts(questions.Probability(self.model, False), x, self._cdf_outside(x)), 0, 1)

    def sf(self, x: Floats) -> Floats:
        return np.clip(self._over_amounts(questions.Probability(self.model, True), x, 1 - self._cdf_outside(x)), 0, 1)

    def pdf(self, x: Floats) -> Floats:
        values = np.zeros(np.shape(x))
        if self.is_discrete:
            return values
        if self._ends[0] == 0 and self._at_floor > 0:  # just above 0 lie the totals of one claim that is not 0
            zero = np.array(0.0)
            odds = self.count.expected / (1 + self.count.contagion * self.count.expected * self.claim.sf(zero))
            values = np.where(x == 0, self._at_floor * odds * self.claim.pdf(zero), 0.0)
        return np.maximum(self._over_amounts(questions.Density(self.model, False), x, values), 0)

    def quantile(self, level: Floats) -> Floats:
        return self._inverse(level, 1 - level)

    def isf(self, tail: Floats) -> Floats:
        return self._inverse(1 - tail, tail)

    def _inverse(self, level: Floats, tail: Floats) -> Floats:
        lowest = np.where(level <= 0, self.support[0], self._ends[0])
        return self._over_levels(lambda upper: questions.Quantile(self.model, upper), level, tail, lowest)

    def tvar(self, level: Floats) -> Floats:
        mean, least = self.mean, self._ends[0]
        lowest = least + (mean - least) / (1 - level)
        return self._over_levels(lambda upper: questions.TailMean(self.model, upper, mean), level, 1 - level, lowest)

    def _over_levels(
        self, question: Callable[[bool], questions.Question], level: Floats, tail: Floats, lowest: Floats
    ) -> Floats:
        """`lowest` is the answer for the levels that the least amount covers."""
        level, tail = np.asarray(level, dtype=np.float64), np.asarray(tail, dtype=np.float64)
        covered = self._at_floor * (1 + 4e-16)
        values = np.where(tail <= 0, self.support[1], lowest)
        for upper, points, side in ((True, -tail, tail <= 0.5), (False, level, tail > 0.5)):
            if (side := side & (level > covered) & (tail > 0)).any():
                values[side] = np.clip(self.ask(question(upper), points[side]), *self.support)
        return values

    def limited_mean(self, x: Floats) -> Floats:
        outside = np.where(x >= self._ends[1], self.cumulants[0], x)
        return self._over_amounts(questions.LimitedMean(self.model, None), x, outside)

    def excess(self, x: Floats) -> Floats:
        mean = self.cumulants[0]
        if math.isinf(mean):
            return np.full(np.shape(x), math.inf)
        limited = self._over_amounts(questions.LimitedMean(self.model, mean), x, np.where(x >= self._ends[1], mean, x))
        return np.maximum(mean - limited, 0)

    @cached_property
    def cumulants(self) -> Cumulants:
        n1, n2, n3, n4 = self.count.cumulants
        with np.errstate(all="ignore"):
            x1, x2, x3, x4 = np.array(self.claim.cumulants)
            values = [
                n1 * x1,
                n1 * x2 + n2 * x1**2,
                n1 * x3 + 3 * n2 * x1 * x2 + n3 * x1**3,
                n1 * x4 + n2 * (4 * x1 * x3 + 3 * x2**2) + 6 * n3 * x1**2 * x2 + n4 * x1**4,
            ]
        first, second, third, fourth = (float(value) if math.isfinite(value) else math.inf for value in values)
        return first, second, third, fourth

    @property
    def tail_index(self) -> float:
        return self.claim.tail_index

    @cached_property
    def mgf_limit(self) -> float:
        """A negative binomial count brings the limit down, to where its generating function ends."""
        low, high = 0.0, self.claim.mgf_limit
        if self.count.contagion <= 0 or high == 0 or self.claim.support[1] <= 0:
            return high
        if math.isinf(high):
            high = 1 / (abs(self.claim.mean) + self.claim.sd)
            while math.isfinite(self.cgf(high)):
                high *= 2
        while high - low > 1e-12 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if math.isfinite(self.cgf(middle)) else (low, middle)
        return high

    def _count_cgf(self, s: float) -> tuple[float, float]:
        """ln E exp(sN) and its slope."""
        mean, contagion = self.count.expected, self.count.contagion
        odds = contagion * mean
        with np.errstate(all="ignore"):
            if contagion < 0 and abs(s) > 1:  # exp(s) may overflow where the result does not
                prob = mean / self.count.support[1]
                log_base = float(np.logaddexp(np.log1p(-prob), math.log(prob) + s))
                return -log_base / contagion, mean / float(prob + np.exp(np.log1p(-prob) - s))
            shift = float(np.expm1(s))
            if math.isinf(shift) or odds * shift >= 1:
                return math.inf, math.inf
            return float(self.count.log_pgf(np.array([shift + 0j])).real[0]), mean * math.exp(s) / (1 - odds * shift)

    def cgf(self, t: float) -> float:
        inner = self.claim.cgf(t)
        return inner if math.isinf(inner) else self._count_cgf(inner)[0]

    def tilted_mean(self, t: float) -> float:
        inner = self.claim.cgf(t)
        slope = inner if math.isinf(inner) else self._count_cgf(inner)[1]
        return slope if math.isinf(slope) else slope * self.claim.tilted_mean(t)

    def expect(self, function: Callable[[Floats], Floats]) -> float:
        """By parts: the integral of the function's slope times the tail, on two sets of amounts that must agree."""
        x = np.linspace(self._ends[0], float(self.isf(np.array(1e-8))), 2**14 + 1)
        heights, areas = function(x), self.limited_mean(x)
        fine, coarse = (heights[0] + np.diff(heights[::k]) @ (np.diff(areas[::k]) / np.diff(x[::k])) for k in (1, 2))
        if not abs(fine - coarse) + 1e-8 * abs(heights[-1]) <= self.accuracy * abs(fine):
            raise NoAnswer("the far tail of this total weighs too much for its mean to be found. Put a limit on it.")
        return float(fine)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Claim by claim while that is quick, and else by the quantiles of uniform draws."""
        if simulation.work(self.claim, self.count.expected, size) <= _QUICK_SIMULATION:
            return simulation.simulate(self.claim, self.count, size, rng)
        return self.quantile(np.clip(rng.random(size), 1e-7, 1 - 1e-7))


def total(claim: Distribution, count: Count | None, method: Method = "fft") -> Distribution:
    """The total of `count` claims. Without a count it is the claim itself."""
    if count is None or count.support == (1, 1) or claim.support == (0, 0):
        return claim
    if claim.support[0] == claim.support[1] and count.support[0]:
        return constant(claim.support[0] * count.expected)
    return Total(claim, count, method)
