"""Does the chain ladder suit a triangle? Mack's two tests (Mack 1994), and actual against expected."""

import dataclasses
import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.factors import develop
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Floats

_DIGITS = 12  # ratios that agree this far are ties, whatever the currency unit


@dataclass(frozen=True)
class Verdict:
    """A test statistic, and the range in which it lies if the chain ladder's assumption holds."""

    statistic: float
    lower: float
    upper: float

    @classmethod
    def normal(cls, statistic: float, mean: float, variance: float, level: float) -> "Verdict":
        margin = NormalDist().inv_cdf((1 + level) / 2) * math.sqrt(variance)
        return cls(statistic, mean - margin, mean + margin)

    @property
    def passed(self) -> bool:
        return self.lower <= self.statistic <= self.upper


def calendar_test(triangle: Triangle) -> Verdict | None:
    """Do high or low ratios gather on some diagonals? Appendix H, at 95%. None if no diagonal has two to compare."""
    ratios = triangle.link_ratios.round(_DIGITS)
    steps = ~np.isnan(ratios).all(axis=0)
    ratios, diagonals = ratios[:, steps], triangle.calendar[:, 1:][:, steps]
    if not ratios.size:
        return None
    medians = np.nanmedian(ratios, axis=0)
    large, small = (np.bincount(diagonals.ravel(), side.ravel()) for side in (ratios > medians, ratios < medians))
    mean = variance = 0.0
    for n in (large + small)[large + small > 1].astype(int).tolist():
        central = math.comb(n - 1, (n - 1) // 2) * n / 2**n
        expected = n / 2 - central
        mean += expected
        variance += n * (n - 1) / 4 - central * (n - 1) + expected - expected**2
    return Verdict.normal(float(np.minimum(large, small).sum()), mean, variance, 0.95) if variance else None


def correlation_test(triangle: Triangle) -> Verdict | None:
    """Do an origin's ratios at neighbouring ages rank alike? Appendix G, at 50%. None if no two ages can be ranked."""
    ratios = triangle.link_ratios.round(_DIGITS)
    total = weight = 0.0
    for step in range(ratios.shape[1] - 1):
        pairs = ratios[:, step : step + 2]
        pairs = pairs[~np.isnan(pairs).any(axis=1)]
        first, second = map(_centred_ranks, pairs.T)
        if spread := math.sqrt((first @ first) * (second @ second)):
            total += (len(pairs) - 1) * float(first @ second) / spread
            weight += len(pairs) - 1
    return Verdict.normal(total / weight, 0.0, 1 / weight, 0.5) if weight else None


def _centred_ranks(values: Floats) -> Floats:
    """Ranks less their mean. Ties share the average of theirs."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right") - values.size) / 2


def actual_and_expected(triangle: Triangle, diagonals: int) -> tuple[Floats, Floats]:
    """The increments of each of the latest diagonals, newest first, and their forecast from the diagonals before it.

    Both leave out what could not be forecast: a new origin's first amount, and a step for which no factor was known.
    """
    budget.spend(diagonals * triangle.cumulative.size * 40, "Test fewer diagonals.", "diagonals")
    calendar = triangle.calendar
    newest = int(calendar[triangle.observed].max())
    actual, expected = np.zeros((2, diagonals))
    for back in range(diagonals):
        known = np.where(calendar < newest - back, triangle.cumulative, np.nan)
        development = develop(dataclasses.replace(triangle, cumulative=known))
        factors = np.where(development.outside, np.nan, development.factors)
        origins, steps = np.nonzero(triangle.paired & (calendar[:, 1:] == newest - back) & ~np.isnan(factors))
        if not origins.size:
            if back:
                raise BadInput(f"only {back} of the diagonals can be forecast. Enter {back} or fewer.", "diagonals")
            raise NoAnswer("without its latest diagonal it has no factor to forecast from. Use more ages.", "triangle")
        start = triangle.cumulative[origins, steps]
        actual[back] = (triangle.cumulative[origins, steps + 1] - start).sum()
        expected[back] = (start * (factors[steps] - 1)).sum()
    return actual, expected
