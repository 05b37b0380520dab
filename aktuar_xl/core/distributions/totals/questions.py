"""What may be asked of a curve, and how each answer feels the curve's errors."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.distributions.totals.curve import Curve
from aktuar_xl.core.distributions.totals.model import Model
from aktuar_xl.core.distributions.totals.transform import MOST_NODES
from aktuar_xl.core.distributions.totals.window import Window
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

_ROUGH_NODES = 512
_MOST_MOVES = 400
_HIGHEST = 1e290


@dataclass(frozen=True, eq=False)
class Reading:
    """Answers from one curve.

    Attributes:
        values: The answers.
        amounts: Where on the curve each was read.
        per_amount: By how much an answer moves if the curve is shifted sideways by 1.
        per_probability: By how much it moves if the curve is lifted by 1.
        scale: The size against which the promised accuracy is measured.
        aim: A smaller size, used in its place while grids are cheap.
    """

    values: Floats
    amounts: Floats
    per_amount: Floats | float
    per_probability: Floats | float
    scale: Floats
    aim: Floats


@dataclass(frozen=True)
class Question(ABC):
    """A function of a point, which is a level or an amount. A greater point lies further up the curve."""

    model: Model

    @abstractmethod
    def window(self, point: float) -> Window: ...

    @abstractmethod
    def read(self, curve: Curve, points: Floats) -> Reading: ...

    def finish(self, curve: Curve, points: Floats, values: Floats) -> Floats:
        """A last touch to answers that have passed the check."""
        return values


@dataclass(frozen=True)
class Quantile(Question):
    """The points are levels, or in the upper tail levels less 1."""

    upper: bool

    def window(self, point: float) -> Window:
        reach, height = self.model.reach, np.array([point])
        guess = reach.rough_quantile(-point if self.upper else 0.5)
        width = 1.3 * (guess - reach.floor) if guess > reach.floor else abs(reach.floor) or 1.0
        for _ in range(_MOST_MOVES):
            if not 1 / _HIGHEST < width < _HIGHEST:
                break
            window = reach.window(reach.floor + width, self.upper)
            curve = self.model.curve(window, self.model.first_step(window, _ROUGH_NODES))
            found = float(curve.reach(height)[0]) + 0.04 * window.width
            if found > window.high:
                width = 3 * (window.high - reach.floor)
                continue
            snug = reach.window(max(found + 0.04 * window.width, reach.floor + width / 16), self.upper)
            if snug.width > 0.6 * window.width:
                return snug if snug.width < window.width else window
            width = snug.high - reach.floor
        raise NoAnswer("this quantile of the total is too near 0 or too large to find. Check the level and the units.")

    def read(self, curve: Curve, points: Floats) -> Reading:
        x = np.minimum(curve.reach(points), curve.window.high + curve.window.width)
        slope, noise = np.maximum(curve.slope(x), 1e-300), curve.noise(x)
        if self.model.grainy and curve.smooth:  # a level that a blurred atom just reaches is met at its flat top
            slope = np.maximum(slope, (curve.smooth.at(x) - curve.smooth.at(x - 3 * curve.step)) / (3 * curve.step))
        jump = curve.jumps.at(x) - curve.jumps.at(x - 1e-12 * np.abs(x) - 1e-300)
        above = curve.at(x) - points
        safe = (jump > 0) & (np.minimum(above + 2 * noise, jump - above) >= slope * curve.step) & (jump > 100 * noise)
        scale = _size(curve, x)
        if curve.smooth is None:  # a step function is either right or a whole step out
            unsure = noise > 1e-4 * np.abs(points)
            return Reading(x, x, 0.0, np.where(unsure, math.inf, 0.0), scale, scale)
        aim = np.minimum(scale, curve.window.width / 3)
        return Reading(x, x, np.where(safe, 0.0, 1.0), np.where(safe, 0.0, 1 / slope), scale, aim)


@dataclass(frozen=True)
class TailMean(Quantile):
    """TVaR. The tail beyond the window comes from the exact mean."""

    mean: float

    def read(self, curve: Curve, points: Floats) -> Reading:
        x = np.minimum(curve.reach(points), curve.window.high + curve.window.width)
        tail = -points if self.upper else 1 - points
        values = x + np.maximum(self.mean - curve.limited_mean(np.minimum(x, curve.window.high)), 0) / tail
        scale = _size(curve, values)
        per_amount = np.minimum(np.abs(curve.slope(x)) * curve.blur / tail, 1)
        return Reading(values, x, per_amount, _noisy_width(curve) / tail, scale, scale)

    def finish(self, curve: Curve, points: Floats, values: Floats) -> Floats:
        """At the greatest total, extrapolation could take it a few digits below the quantile."""
        return np.maximum(values, curve.reach(points))


@dataclass(frozen=True)
class Probability(Question):
    """P(S > x) if `above`, else P(S <= x)."""

    above: bool

    def window(self, point: float) -> Window:
        reach = self.model.reach
        return reach.window(point + 0.02 * (point - reach.floor), point > reach.rough_quantile(0.5))

    def _value(self, curve: Curve, x: Floats) -> Floats:
        return (not curve.window.upper) - curve.at(x) if self.above else curve.window.upper + curve.at(x)

    def read(self, curve: Curve, points: Floats) -> Reading:
        values, slope = self._value(curve, points), np.abs(curve.slope(points))
        scale = 0.1 + self.model.grainy * slope * _size(curve, points)
        aim = np.clip(np.minimum(values, 1 - values), 1e-5, scale)
        return Reading(values, points, slope, 1.0, scale, aim)

    def finish(self, curve: Curve, points: Floats, values: Floats) -> Floats:
        """Where the grid has blurred an atom at x itself, take in all of that atom, and not half."""
        if not self.model.grainy or curve.smooth is None:
            return values
        near = np.minimum(4 * curve.blur, 8e-6 * _size(curve, points))
        close, wide = (curve.smooth.at(points + gap) - curve.smooth.at(points - gap) for gap in (near, 4 * near))
        return np.where(close > wide / 2, self._value(curve, points + near), values)


@dataclass(frozen=True)
class Density(Probability):
    """Held to a hundred times the usual tolerance, as it serves for charts. At a jump it lies between the two sides."""

    def read(self, curve: Curve, points: Floats) -> Reading:
        values, width = curve.slope(points), curve.window.width
        scale = 100 * (np.abs(values) + 0.1 / width)
        return Reading(values, points, 0.0, 1 / (curve.step or width), 100 * scale, scale)

    def finish(self, curve: Curve, points: Floats, values: Floats) -> Floats:
        return values


@dataclass(frozen=True)
class LimitedMean(Question):
    """E min(S, x). Given the `mean`, it is held to the accuracy that the stop-loss premium above x needs."""

    mean: float | None

    def window(self, point: float) -> Window:
        return self.model.reach.window(point + 0.02 * (point - self.model.reach.floor), True)

    def read(self, curve: Curve, points: Floats) -> Reading:
        values = curve.limited_mean(points)
        scale = aim = _size(curve, values)
        if self.mean is not None:
            scale, aim = np.abs(self.mean - values) + 1e-4 * scale, np.abs(self.mean - values) + 1e-6 * scale
        return Reading(values, points, np.abs(curve.slope(points)) * curve.blur, _noisy_width(curve), scale, aim)


@dataclass(frozen=True)
class DistortedArea(Question):
    """The integral of a distorted tail from `start` to x, measured against `size`. From the floor it is a mean."""

    distort: Callable[[Floats], Floats]
    start: float | None
    size: float

    def window(self, point: float) -> Window:
        return self.model.reach.window(point + 0.02 * (point - self.model.reach.floor), True)

    def read(self, curve: Curve, points: Floats) -> Reading:
        areas = curve.distorted_area(
            np.append(points, curve.window.low if self.start is None else self.start), self.distort
        )
        values = areas[:-1] - (0.0 if self.start is None else areas[-1])
        scale = np.abs(values) + self.size
        return Reading(values, points, 0.0, 0.0, scale, scale)


def _size(curve: Curve, amounts: Floats) -> Floats:
    """The size of an amount. Where the total can be negative, one near 0 is measured against the total's range.

    That is a last resort: all but the finest grid must do far better.
    """
    window = curve.window
    if not window.low < 0 < window.high:
        return np.abs(amounts)
    return np.maximum(np.abs(amounts), window.width / (4 if 2 * window.width > curve.step * MOST_NODES else 1000))


def _noisy_width(curve: Curve) -> float:
    """The integral of the curve's noise up to x, over the noise at x. Errors of rounding mostly cancel in it."""
    return curve.window.width / curve.window.tilt
