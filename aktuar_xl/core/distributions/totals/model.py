"""From a claim and a count to the curve of their total on one grid."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.totals import transform
from aktuar_xl.core.distributions.totals.atoms import Sums, aligned_step, common_span, list_sums
from aktuar_xl.core.distributions.totals.curve import Curve, Jumps, Smooth
from aktuar_xl.core.distributions.totals.panjer import panjer
from aktuar_xl.core.distributions.totals.ripple import hidden_ripple, rounding_variance
from aktuar_xl.core.distributions.totals.transform import FEWER, MOST_NODES, Lattice
from aktuar_xl.core.distributions.totals.window import Reach, Window
from aktuar_xl.core.types import Complexes

Method: TypeAlias = Literal["fft", "panjer"]

_MOST_FIRST_NODES = 2**19  # two halvings must remain


@dataclass(frozen=True)
class Model:
    """What every grid for one total has in common."""

    reach: Reach
    method: Method

    @cached_property
    def sums(self) -> Sums:
        return list_sums(self.reach.claim, self.reach.count)

    @cached_property
    def _span(self) -> float:
        """The step of the lattice on which every claim lies, or 0."""
        amounts = self.sums.parts.amounts
        return common_span(amounts) if self.reach.claim.is_discrete and amounts.size else 0.0

    @property
    def listed(self) -> bool:
        """Whether the listed atoms are the whole total."""
        return self.reach.claim.is_discrete and not self.sums.unlisted

    @property
    def grainy(self) -> bool:
        """Whether the total has atoms that are not listed, which only a grid as fine as the tolerance can place."""
        return self.sums.unlisted > 1e-9

    def first_step(self, window: Window, nodes: int) -> float:
        """A step for at least so many nodes, whose halves lead to the finest grid allowed with little to spare."""
        wanted = max(window.width / self.reach.coarsest_step(window), nodes)
        nodes = min(2 ** math.ceil(math.log2(min(wanted, MOST_NODES)) - 1e-9), _MOST_FIRST_NODES)
        return aligned_step(self.sums.parts, window.width / nodes)

    def exact(self, window: Window, most_nodes: float) -> Curve | None:
        """The curve with no error of rounding the claims, where they are discrete and their totals few enough."""
        on_lattice = window.width < self._span * most_nodes
        if self.listed and not (on_lattice and self.method == "panjer"):
            return Curve(window, Jumps.of(self.sums.atoms, window.upper))
        if not on_lattice:
            return None
        lattice = Lattice(window, self._span)
        heights, rounding = transform.invert(lattice, self._compound(lattice)[0])
        nodes = np.arange(lattice.start, lattice.start + lattice.nodes, dtype=np.float64)
        whole = round(1 / self._span) if 1e-15 < self._span < 1 else 0
        amounts = nodes / whole if whole and 1 / whole == self._span else nodes * self._span  # 0.3, not 3 times 0.1
        return Curve(window, Jumps(amounts, np.append(-float(window.upper), heights)), rounding=rounding)

    def curve(self, window: Window, step: float) -> Curve:
        """The listed atoms as they are, and the rest of the total from claims rounded to this step."""
        lattice = Lattice(window, step)
        whole, shift = self._compound(lattice)
        listed = transform.compound_sums(lattice, self.sums, self.reach)
        heights, rounding = transform.invert(lattice, whole - listed)
        if self.sums.count is not None or not window.upper:  # the subtraction rounds like its terms, not its result
            rounding += 1e-16 * float(self.sums.weights.sum() if window.upper else np.abs(listed).max())
        variance = rounding_variance(self.reach.claim, step)
        ripple = max(hidden_ripple(lattice, shift, self.reach, variance), step * self.grainy)
        blur = step * math.sqrt(1 + self.reach.count.expected * variance)
        return Curve(window, Jumps.of(self.sums.atoms, window.upper), Smooth(lattice, heights), rounding, ripple, blur)

    def _compound(self, lattice: Lattice) -> tuple[Complexes, Complexes]:
        """The transforms of the total and of one claim."""
        budget.spend(200 * lattice.period + 1e6, FEWER)
        claim, count = transform.round_claim(self.reach, lattice), self.reach.count
        shift = lattice.transform(claim, lattice.centre(count))
        if self.method == "panjer":
            part, parts = panjer(claim, count, lattice)
            return transform.compound(lattice, lattice.transform(part, lattice.centre(parts)), parts), shift
        return transform.compound(lattice, shift, count), shift
