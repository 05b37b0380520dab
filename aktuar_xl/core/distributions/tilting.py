"""Exponential moments that have no closed form, taken in logarithms so that no amount overflows them."""

import math

import numpy as np

from aktuar_xl.core.distributions.continuous import Continuous
from aktuar_xl.core.quadrature import integrate
from aktuar_xl.core.types import Floats

_TAILS = np.concatenate([1 - np.logspace(-15, -1, 8), np.exp(-np.geomspace(0.3, 690, 20))])
_NEGLIGIBLE = 80.0  # how far below its peak the logarithm of the integrand is followed
_FARTHEST = 1e300


def layer_cgf(law: Continuous, attachment: float, limit: float, t: float) -> tuple[float, float]:
    """ln E exp(tY) and its slope in t, for Y = min(max(X - attachment, 0), limit), where they are known to exist.

    E exp(tY) = 1 + t times the integral of exp(ty) P(Y > y), which is scaled by its highest value.
    """

    def exponent(y: Floats) -> Floats:
        return t * y + law.log_sf(attachment + y)

    with np.errstate(all="ignore"):
        end = min(limit, _FARTHEST, _FARTHEST / t)
        edges = np.concatenate([law.isf(_TAILS), [law.lowest]]) - attachment
        doubling = np.exp2(np.arange(-12.0, 1000.0)) / t
        edges = np.unique(np.clip(np.concatenate([[0.0, end], edges, doubling, end - doubling[:24]]), 0, end))
        heights = exponent(edges)
        for _ in range(14):  # close in on a narrow peak
            best = int(heights.argmax())
            around = slice(max(best - 1, 0), best + 2)
            if heights[best] - heights[around].min() < 2:
                break
            edges = np.union1d(edges, np.linspace(edges[around][0], edges[around][-1], 33))
            heights = exponent(edges)
        best = int(heights.argmax())
        peak, at = float(heights[best]), float(edges[best])
        if at == end < limit:
            return math.inf, math.inf
        if peak == -math.inf:
            return 0.0, 0.0
        if t * at > 1e13:  # the peak is all there is, to the last digits
            return peak, at
        matter = np.flatnonzero(heights > peak - _NEGLIGIBLE)
        edges = edges[max(matter[0] - 1, 0) : matter[-1] + 2]
        tolerance = max(1e-12, 4e-15 * t * at)  # the two terms of the exponent are rounded before they cancel
        area = integrate(lambda y: np.exp(exponent(y) - peak), edges, tolerance)
        moment = integrate(lambda y: (1 + t * y) * np.exp(exponent(y) - peak), edges, tolerance)
        gain = peak + np.log(t * area)
        cgf = np.logaddexp(0, gain)
        return float(cgf), float(moment * np.exp(peak - cgf) if gain < 0 else moment / (t * area) / (1 + np.exp(-gain)))
