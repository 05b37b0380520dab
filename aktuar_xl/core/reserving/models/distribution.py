"""The one interface to the distribution of a reserve, whichever model gave it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

TOTAL = -1
DEFAULT_LEVELS = (0.75, 0.95, 0.995)

_WILD = 2  # widths of the 90% interval; a normal law's standard deviation is 0.3 of one


class ReserveDistribution(ABC):
    """The reserve of each origin, and their total. These are its parts: one for each origin, and then `TOTAL`."""

    @property
    @abstractmethod
    def means(self) -> Floats:
        """By part."""

    @property
    @abstractmethod
    def errors(self) -> Floats:
        """The standard deviation of each part."""

    @abstractmethod
    def quantile(self, levels: Floats, part: int = TOTAL) -> Floats:
        """The smallest x with P(reserve <= x) >= level. It is NaN for an origin to which the model gives no law."""

    @abstractmethod
    def cdf(self, amounts: Floats) -> Floats:
        """P(total reserve <= amount)."""

    @abstractmethod
    def sample(self) -> Floats:
        """Draws of the total reserve."""

    def with_means(self, reserves: Floats) -> "ReserveDistribution":
        """The same spread about other reserves, given by origin."""
        return _Shifted(self, np.append(reserves, reserves.sum()))


@dataclass(frozen=True, eq=False)
class Draws(ReserveDistribution):
    """Simulated reserves, by part and draw, taken as their empirical distribution."""

    values: Floats

    @property
    def means(self) -> Floats:
        self._check_moments()
        means: Floats = self.values.mean(axis=1)
        return means

    @property
    def errors(self) -> Floats:
        self._check_moments()
        return np.array([part.std() for part in self.values])  # one at a time, since each makes a copy

    def quantile(self, levels: Floats, part: int = TOTAL) -> Floats:
        return self._law(part).quantile(levels)

    def cdf(self, amounts: Floats) -> Floats:
        return self._law(TOTAL).cdf(amounts)

    def sample(self) -> Floats:
        totals: Floats = self.values[TOTAL]
        return totals

    def _check_moments(self) -> None:
        """Quantiles survive a tail so heavy that a few draws make the mean, but the moments would be mere noise."""
        low, high = self.quantile(np.array([0.05, 0.95]))
        if self.values[TOTAL].std() > _WILD * (high - low) > 0:
            raise NoAnswer(
                "a few extreme draws decide the mean and the standard error, so both would change with the seed. This "
                "happens when some amounts are close to zero. Read quantiles, without reserves, or use the model mack.",
                "triangle",
            )

    def _law(self, part: int) -> Empirical:
        budget.spend(50 * self.values.shape[1], "Ask for fewer draws.", "n_sims")
        return Empirical(self.values[part])


@dataclass(frozen=True, eq=False)
class _Shifted(ReserveDistribution):
    base: ReserveDistribution
    selected: Floats

    @property
    def means(self) -> Floats:
        return self.selected

    @property
    def errors(self) -> Floats:
        return self.base.errors

    def quantile(self, levels: Floats, part: int = TOTAL) -> Floats:
        return self.base.quantile(levels, part) + float(self._shifts[part])

    def cdf(self, amounts: Floats) -> Floats:
        # Taking the shift off again may round an amount to just below the draw that it came from.
        shift = self._shifts[TOTAL]
        return self.base.cdf(amounts - shift + 2 * np.spacing(np.abs(amounts) + abs(shift)))

    def sample(self) -> Floats:
        return self.base.sample() + float(self._shifts[TOTAL])

    @cached_property
    def _shifts(self) -> Floats:
        return self.selected - self.base.means
