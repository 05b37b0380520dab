"""A loss as one margin of a pair: amounts to ranks and back, with ties settled in spite of rounding.

With 100 observations, the level 0.95 falls exactly on a step of the distribution function, and a bound then moves by
a whole observation on the last bit of a probability. So what differs only by rounding is taken as equal.
"""

from functools import cached_property

import numpy as np

from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.types import Flags, Floats, Ints

_AMOUNT_ROUNDING = 1e-15


def rounding(level: Chance) -> Floats:
    """How far a probability may lie from this level and still count as equal to it."""
    return 1e-11 * level.nearer_tail + 5e-16 * level.below


class Margin:
    def __init__(self, law: Distribution) -> None:
        self.law = law
        self.least, self.greatest = law.support
        self.atoms = law.atoms.amounts
        self.is_discrete = law.is_discrete

    @cached_property
    def tops(self) -> Chance:
        """P(X <= x) at each atom."""
        return self.rank(self.atoms)

    @cached_property
    def bottoms(self) -> Chance:
        """P(X < x) at each atom."""
        if self.is_discrete:
            return Chance(np.append(0.0, self.tops.below[:-1]), np.append(1.0, self.tops.above[:-1]))
        masses = self.law.atoms.masses
        inner = Chance(np.maximum(self.tops.below - masses, 0), np.minimum(self.tops.above + masses, 1))
        return inner.where(self.atoms > self.least, Chance.of(0.0))

    @cached_property
    def _reaches(self) -> Floats:
        """The greatest level whose quantile is each atom."""
        return self.tops.below + rounding(self.tops)

    def rank(self, x: Floats) -> Chance:
        """P(X <= x)."""
        return Chance(self.law.cdf(x), self.law.sf(x))

    def atom_at(self, level: Chance) -> Ints:
        """The position of the first atom at which the distribution function has reached the level."""
        return np.minimum(np.searchsorted(self._reaches, level.below), self.atoms.size - 1)

    def steps_at(self, level: Chance) -> Flags:
        """Whether the level is the top of an atom."""
        if not self.atoms.size:
            return np.zeros(np.shape(level.below), dtype=bool)
        return np.abs(self.tops[self.atom_at(level)].minus(level)) <= rounding(level)

    def quantile(self, level: Chance) -> Floats:
        """The smallest x with P(X <= x) >= level."""
        if self.is_discrete:
            return self.atoms[self.atom_at(level)]
        amounts = np.empty(np.shape(level.below))
        low = level.below < 0.5
        for part, inverse, chance in ((low, self.law.quantile, level.below), (~low, self.law.isf, level.above)):
            if part.any():
                amounts[part] = inverse(chance[part])
        if not self.atoms.size:
            return amounts
        return np.where(self.steps_at(level) & (level.above > 0), self.atoms[self.atom_at(level)], amounts)

    def quantile_above(self, level: Chance) -> Floats:
        """The limit of the quantiles as they come down to the level. It differs from the quantile at a gap."""
        step = np.minimum(np.where(self.steps_at(level), 4 * rounding(level), 0), level.above)
        return self.quantile(Chance(level.below + step, level.above - step))

    def remainder(self, total: Floats | float, other: Floats) -> Floats:
        """What this loss may be if the two are to add up to `total`. 0.3 less 0.1 reaches an atom at 0.2."""
        rest = total - other
        if not self.atoms.size:
            return rest
        slack = _AMOUNT_ROUNDING * np.where(np.isfinite(other), np.abs(total) + np.abs(other), 0)
        atom = self.atoms[np.maximum(np.searchsorted(self.atoms, rest + slack, side="right") - 1, 0)]
        return np.where(np.abs(atom - rest) <= slack, atom, rest)

    def size(self, level: Chance) -> Floats:
        """An amount against which errors are judged, since negative losses can bring a sum to zero."""
        return np.abs(self.quantile(level)) - np.minimum(self.quantile(Chance.of(np.minimum(level.below, 0.5) / 2)), 0)
