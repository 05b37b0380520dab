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
        return self.heights[np.searchsorted(self.amounts, x + SAME * np.abs(x), side="right")]


@dataclass(frozen=True, eq=False)
class Smooth:
    """A function known half a step above each node of a lattice, and in between by cubic interpolation.

    P(rounded total <= node) is the mean of the true distribution function over the step above that node.
    """

    lattice: Lattice
    heights: Floats

    def _cubic(self, x: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        place = x / self.lattice.step - self.lattice.start - 0.5
        cell = np.clip(np.floor(place), 1, self.heights.size - 3).astype(np.intp)
        before, here, after, beyond = (self.heights[cell + offset] for offset in (-1, 0, 1, 2))
        second, third = (before + after) / 2 - here, (beyond - before) / 6 - (after - here) / 2
        return np.clip(place - cell, -2, 2), here, after - here - second - third, second, third

    def at(self, x: Floats) -> Floats:
        t, constant, first, second, third = self._cubic(x)
        return constant + t * (first + t * (second + t * third))

    def slope(self, x: Floats) -> Floats:
        t, _, first, second, third = self._cubic(x)
        return (first + t * (2 * second + 3 * t * third)) / self.lattice.step

    def reach(self, height: Floats) -> Floats:
        """The least x at which the function has this height. Infinite where it never has."""
        rising = np.maximum.accumulate(self.heights)
        found = np.searchsorted(rising, height)
        cell = np.clip(found, 1, rising.size - 1)
        step, rise = self.lattice.step, np.maximum(rising[cell] - rising[cell - 1], 1e-300)
        left = (cell + (self.lattice.start - 0.5)) * step
        x = left + step * np.clip((height - rising[cell - 1]) / rise, 0, 1)
        for _ in range(3):
            x = np.clip(x + step * np.clip((height - self.at(x)) / rise, -1, 1), left, left + step)
        return np.where(found == 0, -math.inf, np.where(found == rising.size, math.inf, x))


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
        return np.clip((not self.window.upper) - self.at(x), 0, 1)

    def noise(self, x: Floats) -> Floats:
        """The error in `at` that no finer grid would remove: rounding, and what has wrapped round."""
        window = self.window
        share = np.clip((x - window.low) / window.width, 0, 1)
        wrapped = math.exp(-window.tilt) * (float(self.tail(np.array([window.high]))[0]) if window.upper else 1.0)
        return self.rounding * np.exp(window.tilt / 2 * share) + (wrapped if self.rounding else 0.0)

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
        between = self.smooth.reach(rest - self.noise(self.smooth.reach(rest)))
        return np.clip(between, ends[passed], ends[passed + 1])

    def area(self, x: Floats, distort: Callable[[Floats], Floats] | None = None) -> Floats:
        """The window's start, plus the integral of the (distorted) tail from there to x: E min(S, x) undistorted."""
        low, high = self.window.low, self.window.high
        edges = self.jumps.amounts[(self.jumps.amounts > low) & (self.jumps.amounts < high)]
        if self.smooth:
            lattice = self.smooth.lattice
            nodes = np.arange(lattice.start + 1, lattice.start + lattice.nodes - 2) * lattice.step
            edges = np.sort(np.concatenate([nodes, edges]), kind="stable")
        edges = np.append(low, edges)

        def between(left: Floats, right: Floats) -> Floats:
            tail = self.tail((left + right) / 2)
            return (right - left) * (distort(tail) if distort else tail)

        areas = np.append(0.0, np.cumsum(between(edges[:-1], edges[1:]), dtype=np.longdouble)).astype(np.float64)
        cell = np.maximum(np.searchsorted(edges, x, side="right") - 1, 0)
        return np.asarray(low + areas[cell] + between(edges[cell], x))
