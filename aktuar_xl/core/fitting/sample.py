"""Claims as a likelihood sees them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aktuar_xl.core.distributions.continuous import Continuous
from aktuar_xl.core.types import Flags, Floats

_GROUPS = 500  # in each half of a thinned tally


class Tally(NamedTuple):
    """Distinct amounts in rising order, and how often each occurs."""

    amounts: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats) -> "Tally":
        amounts, counts = np.unique(values, return_counts=True)
        return cls(amounts, counts.astype(np.float64))

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    def sum(self, function: Callable[[Floats], Floats]) -> float:
        return float(np.sum(function(self.amounts) * self.counts)) if self.amounts.size else 0.0

    def below(self, x: Floats, inclusive: bool = False) -> Floats:
        """How many of the amounts are below each x."""
        running: Floats = np.concatenate([[0.0], np.cumsum(self.counts)])
        return running.take(np.searchsorted(self.amounts, x, side="right" if inclusive else "left"))

    def thinned(self) -> "Tally":
        """Neighbouring amounts joined at their mean, in groups that shrink to single amounts towards both ends."""
        size = self.amounts.size
        if size <= 2 * _GROUPS:
            return self
        half = np.geomspace(1, size / 2, _GROUPS).astype(np.intp)
        starts = np.unique(np.concatenate([[0], half, size - half]))
        counts = np.add.reduceat(self.counts, starts)
        return Tally(np.add.reduceat(self.amounts * self.counts, starts) / counts, counts)


@dataclass(frozen=True, eq=False)
class Sample:
    """Ground-up claims.

    Attributes:
        exact: The claims whose amounts are known.
        censored: The claims known only to have reached these amounts.
        thresholds: For each truncated claim, the amount below which it would not have been reported.
    """

    exact: Tally
    censored: Tally
    thresholds: Tally

    @classmethod
    def of(cls, claims: Floats, at_limit: Flags, truncation: Floats) -> "Sample":
        """`truncation` is NaN for a claim that has none."""
        return cls(Tally.of(claims[~at_limit]), Tally.of(claims[at_limit]), Tally.of(truncation[~np.isnan(truncation)]))

    @property
    def size(self) -> float:
        return self.exact.total + self.censored.total

    @property
    def distinct(self) -> int:
        """The work in one evaluation of the likelihood."""
        return self.exact.amounts.size + self.censored.amounts.size + self.thresholds.amounts.size

    @property
    def smallest(self) -> float:
        return float(min(self.exact.amounts[0], self.censored.amounts.min(initial=np.inf)))

    def mean_of(self, function: Callable[[Floats], Floats]) -> float:
        """The mean over all the claims as they are recorded."""
        return (self.exact.sum(function) + self.censored.sum(function)) / self.size

    def exposure(self, hazard: Callable[[Floats], Floats]) -> float:
        """The sum over the claims of a cumulative hazard, from each one's threshold to its amount."""
        return self.size * self.mean_of(hazard) - self.thresholds.sum(hazard)

    def thinned(self) -> "Sample":
        return Sample(self.exact.thinned(), self.censored.thinned(), self.thresholds.thinned())

    def log_likelihood(self, law: Continuous) -> float:
        return self.exact.sum(law.log_pdf) + self.censored.sum(law.log_sf) - self.thresholds.sum(law.log_sf)

    def distance(self, law: Continuous) -> float:
        """The Kolmogorov-Smirnov distance to the Kaplan-Meier estimate, both given that a claim is reported."""
        x = self.exact.amounts
        untruncated = self.size - self.thresholds.total
        at_risk = untruncated + self.thresholds.below(x, inclusive=True) - self.exact.below(x) - self.censored.below(x)
        survival = np.concatenate([[1.0], np.cumprod(1 - self.exact.counts / at_risk)])
        end = max(x[-1], self.censored.amounts.max(initial=-np.inf))
        start = np.array(-np.inf if untruncated else self.thresholds.amounts[0])
        fitted = np.exp(law.log_sf(np.append(x, end)) - law.log_sf(start))
        return float(max(np.abs(fitted - survival).max(), np.abs(fitted[:-1] - survival[1:]).max()))
