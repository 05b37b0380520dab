"""Premiums that are the mean under a distorted tail: the integral of g(P(X > x))."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.totals.curve import Curve
from aktuar_xl.core.distributions.totals.questions import DistortedArea, Reading
from aktuar_xl.core.distributions.totals.total import Total
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.quadrature import integrate
from aktuar_xl.core.types import Floats

Distortion: TypeAlias = Callable[[Floats], Floats]

_LEVELS = np.concatenate([np.geomspace(1e-17, 0.01, 16), np.linspace(0.02, 0.98, 25)])
_TAILS = np.geomspace(1e-2, 1e-290, 97)
_CUTS = (1e-4, 1e-7, 1e-9, 1e-11)  # tails of a total, down to the last that a grid can tell from its noise
_LISTED_CUTS = (*_CUTS, 1e-13, 1e-15)  # a total whose every amount is listed needs no grid


def wang(shift: float) -> Distortion:
    return lambda tail: scipy.special.ndtr(scipy.special.ndtri(tail) + shift)


def proportional_hazard(power: float) -> Distortion:
    return lambda tail: tail**power


def distorted_mean(loss: Distribution, distort: Distortion) -> float:
    """For a concave distortion, under which the caller knows the mean to exist."""
    if isinstance(loss, Total):
        try:
            return _of_total(loss, distort)
        except NoAnswer as error:  # the grids' own remedies are about levels, which this caller does not choose
            raise _too_far() from error
    if loss.is_discrete:
        amounts = loss.atoms.amounts
        return float(amounts[0] + np.diff(amounts) @ distort(loss.sf(amounts[:-1])))
    edges = np.concatenate([loss.quantile(_LEVELS), loss.isf(_TAILS), loss.atoms.amounts])
    return float(edges.min()) + _area(lambda x: distort(loss.sf(x)), edges, loss.support[1], 1e-10)


def _too_far() -> NoAnswer:
    return NoAnswer(
        "this premium rests on probabilities too small to compute. Use a milder parameter, or put a limit on the loss.",
        "parameter",
    )


def _area(height: Distortion, edges: Floats, greatest: float, tolerance: float) -> float:
    """The integral of a falling function from the first edge to `greatest`. The edges mark its features."""
    edges = np.unique(edges[edges <= min(greatest, 1e290)])
    if edges.size < 2:
        raise _too_far()
    start, gaps = edges[0], edges[1:] - edges[0]
    least = max(gaps[0], 1e-30 * gaps[gaps.size // 4])
    steps = int(min(math.log(gaps[-1]) - math.log(least), 1000)) + 2
    body = integrate(height, np.union1d(edges, start + np.geomspace(least, gaps[-1], steps)[:-1]), tolerance)
    far = gaps[-1] * np.exp([-0.2, -0.1, 0.0])
    heights = far * height(start + far)
    if edges[-1] >= greatest or heights[-1] == 0:
        return body
    # A power tail leaves a remainder that falls at a steady rate. Two estimates of the rate must agree on it.
    rates = np.log(heights[:-1] / heights[1:]) / 0.1
    rests = heights[-1] / rates
    if math.isfinite(greatest):
        rests = np.array([0.0, heights[-1] / far[-1] * (greatest - edges[-1])])
    if not (rests.min() >= 0 and abs(rests[1] - rests[0]) * max(1, 10 / rates[1]) <= 1e-8 * (body + rests[1])):
        raise _too_far()
    return body + float(rests[1])


@dataclass(frozen=True)
class _FarArea(DistortedArea):
    """The integral beyond x, under a model of the tail: one large claim, and a rest that falls exponentially."""

    loss: Total

    def read(self, curve: Curve, points: Floats) -> Reading:
        values = np.array([self._beyond(curve, float(x)) for x in points])
        return Reading(values, points, 0.0, 0.0, values + self.size, values + self.size)

    def _beyond(self, curve: Curve, x: float) -> float:
        claim, count = self.loss.claim, self.loss.count
        others = min(max(self.loss.mean * (1 + count.contagion), curve.window.low), x)

        def one_large(y: Floats) -> Floats:
            return count.expected * claim.sf(y - others)

        tail = max(float(curve.tail(np.array([x]))[0]), 1e-300)
        back = curve.reach(-np.minimum(tail * np.exp([1.0, 2.0]), 0.5))
        near, far = max(x - back[0], 1e-3 * (x - back[1]), 1e-9 * curve.window.width), back[0] - back[1]
        # The next fall by a factor e takes as much longer than the last as that took longer than the one before.
        decay = near * (min(max(near / far, 0.9), 2) if far > 0 else 1) ** 2
        large = float(one_large(np.array(x)))
        share = min(2 * tail / large, 1) if large else 1.0

        def height(y: Floats) -> Floats:
            return self.distort(np.maximum(share * one_large(y) + (tail - share * large) * np.exp((x - y) / decay), 0))

        edges = np.concatenate([x + decay * np.array([0, 1, 10, 100, 600]), others + claim.isf(_TAILS)])
        return _area(height, edges[edges >= x], self.loss.support[1], 1e-8)


def _of_total(loss: Total, distort: Distortion) -> float:
    """Integrate on grids up to a cut, model the rest, and move the cut out until the result no longer moves."""
    rough, size = replace(loss, accuracy=0.02), abs(loss.mean)
    start: float | None = None
    body, previous = 0.0, math.nan
    for tail in _LISTED_CUTS if loss.model.listed else _CUTS:
        cut = float(rough.isf(np.array(tail)))
        if cut <= (loss.model.reach.floor if start is None else start):
            continue
        body += float(loss.ask(DistortedArea(loss.model, distort, start, size / 4), np.array([cut]))[0])
        if cut >= loss.support[1]:
            return body
        start, size = cut, max(size, abs(body))
        premium = body + float(loss.ask(_FarArea(loss.model, distort, cut, size, loss), np.array([cut]))[0])
        if abs(premium - previous) <= loss.accuracy / 2 * max(size, abs(premium)):
            return premium
        previous = premium
    raise _too_far()
