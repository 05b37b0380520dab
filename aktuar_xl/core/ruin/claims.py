"""A claim law as ruin theory needs it: by its ladder heights, and free of the currency."""

import math
from functools import cached_property

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Atoms, Distribution
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.types import Floats

FARTHEST = 1e100  # mean claims: no grid reaches further

_NEGLIGIBLE_REFUNDS = 1e-7  # of the mean claim, so that a normal law five sds above 0 passes
_CORNERS = 5000
_GAUSS_POINT = 1 / math.sqrt(12)  # the two-point rule, in widths from the middle of a piece


class Claims:
    """The claims above zero, in units of their mean. The others never move the surplus.

    A ladder height is the amount by which a new lowest surplus undercuts the last one. Its density is P(X > x).

    Attributes:
        share: The probability that a claim is above zero.
        unit: The mean of such a claim, in money.
    """

    def __init__(self, law: Distribution) -> None:
        with blaming("claims"):
            law.cumulant(1)
            zero = np.zeros(1)
            self.law, self.share, self.mean = law, float(law.sf(zero)[0]), float(law.excess(zero)[0])
            if law.support[0] < 0 and -law.limited_mean(zero)[0] > _NEGLIGIBLE_REFUNDS * self.mean:
                raise BadInput(
                    f"a claim is below 0 with probability {law.cdf(np.nextafter(zero, -1))[0]:.3g}, and ruin theory "
                    "needs claims of 0 or more. Leave out negative amounts, or floor a law with DIST_LAYER(claims, 0)."
                )
            if not (self.share > 0 and self.mean > 0):
                raise BadInput("every claim is 0, so there is no premium and no risk. Give claims above 0.")
        self.unit = self.mean / self.share
        self._lattices: dict[tuple[float, int], Floats] = {}

    def scaled(self, money: Floats) -> Floats:
        return np.minimum(money / self.unit, FARTHEST)

    @cached_property
    def atoms(self) -> Atoms:
        amounts, masses = self.law.atoms
        return Atoms(amounts[amounts > 0] / self.unit, masses[amounts > 0] / self.share)

    @cached_property
    def _corners(self) -> Floats:
        """The atoms that bend the ladder tail. In a large sample, all but the heavy and the highest blend together."""
        amounts, masses = self.atoms
        return amounts[(masses > 1 / _CORNERS) | (np.arange(amounts.size) >= amounts.size - _CORNERS)]

    def ladder_tail(self, x: Floats) -> Floats:
        """The probability that a ladder height exceeds x >= 0."""
        return np.clip(self.law.excess(np.minimum(x * self.unit, np.finfo(float).max)) / self.mean, 0, 1)

    def cell_moments(self, edges: Floats) -> tuple[Floats, Floats]:
        """The means over each cell of the ladder tail, and of the tail times s - 1/2, where s runs from 0 to 1.

        The cells are split at the atoms, which makes the rule exact for data, and ever more finely towards 0, where
        most claims lie when the cells are much wider than a mean claim.
        """
        first, top = edges[1], edges[-1]
        spacing = min(32 / edges.size, 0.05)
        graded = np.exp(np.arange(math.log(1e-3 * min(first, 1)), math.log(min(first / spacing, top)), spacing))
        amounts = self._corners
        knots = np.sort(np.concatenate([edges, graded[graded < top], amounts[amounts < top]]), kind="stable")
        budget.spend(250 * knots.size, "Ask for fewer values at once.")
        cells = np.minimum(np.searchsorted(edges, knots[:-1], side="right"), edges.size - 1) - 1
        pieces, widths = np.diff(knots), np.diff(edges)[cells]
        means, slants = np.zeros(edges.size - 1), np.zeros(edges.size - 1)
        for point in (0.5 - _GAUSS_POINT, 0.5 + _GAUSS_POINT):
            x = knots[:-1] + point * pieces
            parts = self.ladder_tail(x) * (pieces / widths / 2)
            means += np.bincount(cells, parts, means.size)
            slants += np.bincount(cells, parts * ((x - edges[cells]) / widths - 0.5), means.size)
        return means, slants

    def ladder_lattice(self, step: float, size: int) -> Floats:
        """P(L > k step) for k below `size`, where L is a lattice law with the ladder height's first two moments."""
        if (step, size) not in self._lattices:
            self._lattices[step, size] = matched_tail(*self.cell_moments(step * np.arange(size + 1.0)))
        return self._lattices[step, size]


def matched_tail(means: Floats, slants: Floats) -> Floats:
    """The tail of a lattice law, from the `cell_moments` of a tail.

    Each cell's probability goes to three points so that its mean and variance are kept. The error of a sum of many
    terms then does not grow with their number. The price is that a weight can be slightly negative.
    """
    tail = means - slants
    tail[1:] += slants[:-1]
    return tail
