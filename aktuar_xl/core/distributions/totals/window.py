"""Where the total lies: the stretch of amounts that a grid has to cover."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.counts import Count
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

NEGLIGIBLE = 1e-17  # a probability that may be ignored

_DEPTH = 36.0  # the total falls below a window with a probability of at most exp(-36)
_SKETCH_LEVELS = np.concatenate([np.geomspace(1e-14, 0.01, 12), np.linspace(0.03, 0.5, 12)])


@dataclass(frozen=True)
class Window:
    """The amounts from `low` to `high`. The transform's period is twice as long: its far half is only noise.

    Attributes:
        upper: Whether the upper tail is the one whose small probabilities must be right.
    """

    low: float
    high: float
    upper: bool

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def tilt(self) -> float:
        """By how many powers of e the probabilities are damped over a period, so that they do not wrap round.

        What wraps round is the tail beyond the period, which is smaller than any upper tail that is asked for, but
        may dwarf a lower one. Undoing the tilt magnifies rounding errors, so it is no stronger than it need be.
        """
        return 18.0 if self.upper else 28.0


def _out_of_range() -> NoAnswer:
    return NoAnswer("these amounts are too large or too small for a total to be found. Check their units.")


def mean_survival(claim: Distribution, knots: Floats, steps: Floats | float) -> Floats:
    """The mean of P(X > x) between each knot and the next.

    These are the tail probabilities of a claim that is moved to the knots on either side of it so as to keep its mean.
    """
    mean = claim.cumulants[0]
    split = min(int(np.searchsorted(knots, mean)), knots.size - 1)  # each difference is taken where it is the smaller
    below = np.diff(claim.limited_mean(knots[: split + 1])) if split else np.empty(0)
    above = -np.diff(claim.excess(knots[split:])) if split < knots.size - 1 else np.empty(0)
    return np.concatenate([below, above]) / steps


@dataclass(frozen=True)
class Reach:
    """How far a claim and the total extend, but for a negligible probability."""

    claim: Distribution
    count: Count

    @cached_property
    def least_claim(self) -> float:
        return float(self.claim.quantile(np.array(NEGLIGIBLE / max(self.count.expected, 1))))

    @cached_property
    def greatest_claim(self) -> float:
        return self.largest_of_all(NEGLIGIBLE / 1000)

    @cached_property
    def median_claim(self) -> float:
        return float(self.claim.quantile(np.array(0.5)))

    def largest_of_all(self, tail: float) -> float:
        """Roughly the amount that some claim exceeds with probability `tail`."""
        tail = min(tail / self.count.expected, float(self.claim.sf(np.array(0.0))) / 2 or 0.5)
        return float(self.claim.isf(np.array(tail)))

    @cached_property
    def _floor(self) -> tuple[float, float]:
        """An amount that the total stays above, and the distance over which the tail below it falls by a factor e.

        This is Chernoff's bound for claims spread to a few quantiles, which can only loosen it.
        """
        if self.least_claim >= 0 and self.count.contagion >= 0 and self.count.expected < 128:
            return 0.0, 0.0
        tails = np.append(_SKETCH_LEVELS, np.geomspace(0.2, 0.01 / max(self.count.expected, 1), 24))
        inner = np.concatenate([self.claim.quantile(_SKETCH_LEVELS), self.claim.isf(tails), [self.least_claim]])
        knots = np.unique(np.clip(inner, self.least_claim, 1e250))
        gaps = np.diff(knots)
        survival = np.clip(mean_survival(self.claim, knots, gaps), 0, 1)
        # A fixed count is measured from the median claim, so that a narrow total far from 0 does not underflow.
        centre = self.median_claim if self.count.support[0] else 0.0
        sizes = np.abs(knots - centre)
        if not sizes.any():
            return self.count.expected * centre, 0.0
        masses = -np.diff(np.concatenate([[1.0], survival, [0.0]]))
        least, most = 0.1 / (sizes.max() * max(self.count.expected, 1)), 100 / np.median(sizes[sizes > 0])
        least, most = least / (1 + max(self.count.contagion, 0)), min(most, 1e299)
        if not 1e-300 < least < most < 1e300:
            raise _out_of_range()
        rates = np.geomspace(least, most, min(int(3 * (math.log(most) - math.log(least))) + 1, 2000))
        shifts = np.expm1(np.minimum(-np.outer(rates, knots - centre), 600)) @ masses
        exists = (self.count.contagion * self.count.expected * shifts < 0.9) & (shifts > -1 + 1e-9)
        exists &= rates * (centre - knots[0]) < 600
        bounds = -(_DEPTH + self.count.log_pgf(shifts[exists] + 0j).real) / rates[exists]
        if not bounds.size or not np.isfinite(bounds.max()):
            raise _out_of_range()
        best = int(np.argmax(bounds))
        floor = float(bounds[best]) + self.count.expected * centre
        return (0.0, 0.0) if floor <= 0 <= self.least_claim else (floor, 1 / float(rates[exists][best]))

    @property
    def floor(self) -> float:
        return self._floor[0]

    def rough_quantile(self, tail: float) -> float:
        """A first guess: the mean of the ordinary claims, one large claim, and the spread of the count."""
        large = self.largest_of_all(tail)
        ordinary = self.count.expected * float(self.claim.limited_mean(np.array(large)))
        spread = math.sqrt(-2 * math.log(tail) * max(self.count.contagion, 0))
        one_more = large - self.median_claim if self.count.support[0] else large
        return ordinary + spread * abs(ordinary) + abs(one_more)

    def window(self, high: float, upper: bool) -> Window:
        """A window that reaches `high`, and starts so low that tilting does not raise what lies under it into view."""
        floor, decay = self._floor
        width = max(high - floor, 30 * decay, 1e-9 * abs(floor))
        if not 1e-300 < width < 1e300:
            raise _out_of_range()
        low = floor - width / 6  # room for the spread that a coarse grid adds
        if self.least_claim >= 0 and low < width / 6:
            return Window(0.0, high, upper)
        return Window(low, floor + width, upper)

    def coarsest_step(self, window: Window) -> float:
        """A step at which rounding every claim blurs the total by no more than a sixtieth of the window."""
        blur, claims = window.width / 60, self.count.expected
        step = 2 * blur / math.sqrt(claims)
        if self.least_claim >= 0 and claims > 4000:  # claims far below the step are mostly rounded to 0
            size = float(self.claim.limited_mean(np.array(blur)))
            step = max(step, blur / claims * (blur / size)) if size > 0 else step
        return step
