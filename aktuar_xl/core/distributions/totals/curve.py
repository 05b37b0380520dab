"""The distribution function of a total over a window, as one grid gives it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core.distributions.base import Atoms
from aktuar_xl.core.distributions.totals.atoms import SAME
from aktuar_xl.core.distributions.totals.transform import Lattice
from aktuar_xl.core.distributions.totals.window import Window
from aktuar_xl.core.types import Floats

_NEIGHBOURS = np.array([[-1], [1], [2]])
_CUBIC = np.array([[0, 0, 0], [-2, 6, -1], [3, 3, 0], [-1, -3, 1]]) / 6  # from the neighbours' rises to powers of t


def _within(values: Floats, least: Floats | float, most: Floats | float) -> Floats:
    """`np.clip` without its overhead, which would be a third of the time for one quantile."""
    return np.minimum(np.maximum(values, least), most)


def _horner(t: Floats, coefficients: Floats) -> Floats:
    return np.asarray(coefficients[0] + t * (coefficients[1] + t * (coefficients[2] + t * coefficients[3])))


@dataclass(frozen=True, eq=False)
class Jumps:
    """A step function: `heights[0]` below the first of the rising `amounts`, and `heights[k]` from the k-th on."""

    amounts: Floats
    heights: Floats

    @classmethod
    def of(cls, atoms: Atoms, upper: bool) -> "Jumps":
        if upper:
            return cls(atoms.amounts, np.append(-np.cumsum(atoms.masses[::-1])[::-1], 0.0))
        return cls(atoms.amounts, np.append(0.0, np.cumsum(atoms.masses)))

    def at(self, x: Floats) -> Floats:
        return self.heights[self.amounts.searchsorted(x + SAME * np.abs(x), side="right")]


@dataclass(frozen=True, eq=False)
class Smooth:
    """A function known half a step above each node of a lattice, and in between by cubic interpolation.

    P(rounded total <= node) is the mean of the true distribution function over the step above that node.
    """

    lattice: Lattice
    heights: Floats

    @property
    def nodes(self) -> Floats:
        """Those inside the window. The heights lie midway between them."""
        return (self.lattice.start + np.arange(1, self.lattice.nodes - 2, dtype=np.float64)) * self.lattice.step

    def _cubic(self, x: Floats) -> tuple[Floats, Floats]:
        """The place of x within its cell, and the coefficients of the cubic through the four nearest heights."""
        place = x / self.lattice.step - (self.lattice.start + 0.5)
        cell = _within(np.floor(place), 1, self.heights.size - 3).astype(np.intp)
        here = self.heights[cell]
        coefficients = _CUBIC @ (self.heights[cell + _NEIGHBOURS] - here)
        coefficients[0] = here
        return _within(place - cell, -2, 2), coefficients

    def at(self, x: Floats) -> Floats:
        return _horner(*self._cubic(x))

    def slope(self, x: Floats) -> Floats:
        t, (_, first, second, third) = self._cubic(x)
        return np.asarray((first + t * (2 * second + 3 * t * third)) / self.lattice.step)

    @cached_property
    def _rising(self) -> Floats:
        return np.maximum.accumulate(self.heights)

    def cell_end(self, height: Floats) -> Floats:
        """The first of the known places at which the function has this height."""
        return (self._rising.searchsorted(height) + (self.lattice.start + 0.5)) * self.lattice.step

    def reach(self, height: Floats) -> Floats:
        """The least x at which the function has this height. Infinite where it never has."""
        rising, step = self._rising, self.lattice.step
        found = rising.searchsorted(height)
        cell = np.minimum(np.maximum(found, 1), rising.size - 1)
        left, rise = (cell + (self.lattice.start - 0.5)) * step, np.maximum(rising[cell] - rising[cell - 1], 1e-300)
        middle, coefficients = self._cubic(left + step / 2)
        t = _within((height - rising[cell - 1]) / rise, 0, 1)
        for _ in range(3):
            t = _within(t + (height - _horner(middle - 0.5 + t, coefficients)) / rise, 0, 1)
        return np.where(found == 0, -math.inf, np.where(found == rising.size, math.inf, left + t * step))


@dataclass(frozen=True, eq=False)
class Curve:
    """P(S <= x) in a lower window and -P(S > x) in an upper one, so that either tail keeps its digits.

    Attributes:
        jumps: The part from the atoms that are known exactly.
        smooth: The rest, if there is any.
        rounding: The rounding error at the start of the window. Undoing the tilt makes it grow from there.
        ripple: How far amounts may be out by detail that no comparison of grids would show.
        blur: The standard deviation that the grid adds to the total.
    """

    window: Window
    jumps: Jumps
    smooth: Smooth | None = None
    rounding: float = 0.0
    ripple: float = 0.0
    blur: float = 0.0

    @property
    def step(self) -> float:
        return self.smooth.lattice.step if self.smooth else 0.0

    def at(self, x: Floats) -> Floats:
        return self.jumps.at(x) + self.smooth.at(x) if self.smooth else self.jumps.at(x)

    def slope(self, x: Floats) -> Floats:
        return self.smooth.slope(x) if self.smooth else np.zeros(x.shape)

    def tail(self, x: Floats) -> Floats:
        return _within((not self.window.upper) - self.at(x), 0, 1)

    @cached_property
    def _wrapped(self) -> float:
        """What may have wrapped round: the tail beyond the window in an upper one, and else anything up to 1."""
        if not self.rounding:
            return 0.0
        tail = abs(self.jumps.at(np.array(self.window.high))) + (abs(self.smooth.heights[-1]) if self.smooth else 0.0)
        return math.exp(-self.window.tilt) * (float(tail) if self.window.upper else 1.0)

    def noise(self, x: Floats) -> Floats:
        """The error in `at` that no finer grid would remove: rounding, and what has wrapped round."""
        window = self.window
        share = _within((x - window.low) / window.width, 0, 1)
        return self.rounding * np.exp(window.tilt / 2 * share) + self._wrapped

    @cached_property
    def _at_jumps(self) -> Floats:
        amounts = self.jumps.amounts[: np.searchsorted(self.jumps.amounts, self.window.high, side="right")]
        heights = self.jumps.heights[1 : amounts.size + 1] + (self.smooth.at(amounts) if self.smooth else 0.0)
        return np.maximum.accumulate(heights + self.noise(amounts) + 1e-13 * np.abs(heights))  # a tie counts

    def reach(self, height: Floats) -> Floats:
        """The least x at which the curve has this height. Above the window where it has not."""
        passed = np.searchsorted(self._at_jumps, height - 2e-16 * self.window.upper)
        ends = np.concatenate([[self.window.low], self.jumps.amounts[: self._at_jumps.size], [math.inf]])
        if self.smooth is None:
            return ends[passed + 1]
        rest = height - self.jumps.heights[passed]
        between = self.smooth.reach(rest - self.noise(self.smooth.cell_end(rest)))
        return _within(between, ends[passed], ends[passed + 1])

    def limited_mean(self, x: Floats) -> Floats:
        """E min(S, x). The two parts are integrated apart, so that the grid keeps the mean to the last digit."""
        low, base = self.window.low, float(not self.window.upper)
        area = _integral(lambda y: base - self.jumps.at(y), low, self._jump_amounts, x)
        return low + area - (_integral(self.smooth.at, low, self.smooth.nodes, x) if self.smooth else 0.0)

    def distorted_area(self, x: Floats, distort: Callable[[Floats], Floats]) -> Floats:
        """The window's start, plus the integral of the distorted tail from there to x."""
        edges = np.concatenate([self.smooth.nodes, self._jump_amounts]) if self.smooth else self._jump_amounts
        low = self.window.low
        return low + _integral(lambda y: distort(self.tail(y)), low, np.sort(edges, kind="stable"), x)

    @property
    def _jump_amounts(self) -> Floats:
        amounts = self.jumps.amounts
        return amounts[(amounts > self.window.low) & (amounts < self.window.high)]


def _integral(function: Callable[[Floats], Floats], low: float, edges: Floats, x: Floats) -> Floats:
    """From `low` to each x, by the midpoint rule between the edges."""
    edges = np.append(low, edges)
    pieces = np.diff(edges) * function((edges[:-1] + edges[1:]) / 2)
    areas = np.append(0.0, np.cumsum(pieces, dtype=np.longdouble)).astype(np.float64)
    cell = np.maximum(edges.searchsorted(x, side="right") - 1, 0)
    return np.asarray(areas[cell] + (x - edges[cell]) * function((edges[cell] + x) / 2))
