"""What the families with a density share. A family gives its formulas inside the support, and gets the rest."""

import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.quadrature import gauss, integrate
from aktuar_xl.core.types import Floats

_LARGEST = 1e100
# Minus the logarithm of a tail probability: where an integral over a tail is cut into panels, and where it may end.
_DEPTHS = np.array([0, 0.5, 1, 2, 3, 5, 8, 12, 18, 26, 36, 50, 70, 100, 140, 190, 250, 320, 400, 500, 600])


def require_positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if not 1 / _LARGEST <= value <= _LARGEST:
            bounds = "above 0" if value <= 0 else f"between {1 / _LARGEST:g} and {_LARGEST:g}"
            raise BadInput(f"{name} is {value:g}. It must be {bounds}.")


def require_between(name: str, value: float, least: float, most: float) -> None:
    """For the range of a parameter in which a family's formulas keep their accuracy."""
    if not least <= value <= most:
        raise BadInput(f"{name} is {value:g}. It must be from {least:g} to {most:g}.")


class Continuous(Distribution):
    """A law with a density from `lowest` upwards. By default it starts at 0, with all moments and a heavy tail."""

    @property
    def lowest(self) -> float:
        return 0.0

    @abstractmethod
    def _log_pdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _log_sf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _excess(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _limited_mean(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _quantile(self, level: Floats) -> Floats: ...

    @abstractmethod
    def _isf(self, tail: Floats) -> Floats: ...

    def _sf(self, x: Floats) -> Floats:
        return np.exp(self._log_sf(x))

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(self._log_sf(x))

    def _cgf(self, t: float) -> tuple[float, float]:
        """The cumulant generating function and its slope, for t above 0 and at most `mgf_limit`."""
        return math.inf, math.inf

    @property
    def support(self) -> tuple[float, float]:
        return self.lowest, math.inf

    @property
    def tail_index(self) -> float:
        return math.inf

    @property
    def mgf_limit(self) -> float:
        return 0.0

    def cdf(self, x: Floats) -> Floats:
        return self._everywhere(self._cdf, x, 0.0, 1.0)

    def sf(self, x: Floats) -> Floats:
        return self._everywhere(self._sf, x, 1.0, 0.0)

    def log_sf(self, x: Floats) -> Floats:
        """ln P(X > x), which stays finite where that probability underflows."""
        return self._everywhere(self._log_sf, x, 0.0, -math.inf)

    def log_pdf(self, x: Floats) -> Floats:
        x = np.asarray(x, dtype=np.float64)
        with np.errstate(all="ignore"):
            values = self._log_pdf(x)
        return np.where((x >= self.lowest) & np.isfinite(x) & ~np.isnan(values), values, -math.inf)

    def pdf(self, x: Floats) -> Floats:
        return np.exp(self.log_pdf(x))

    def excess(self, x: Floats) -> Floats:
        if self.tail_index <= 1:
            return np.full(np.shape(x), math.inf)
        return np.maximum(self._everywhere(self._excess, x, lambda x: self.cumulants[0] - x, 0.0), 0.0)

    def limited_mean(self, x: Floats) -> Floats:
        return self._everywhere(self._limited_mean, x, lambda x: x, lambda x: np.full_like(x, self.cumulants[0]))

    def quantile(self, level: Floats) -> Floats:
        return self._inverse(self._quantile, level, self.lowest, math.inf)

    def isf(self, tail: Floats) -> Floats:
        return self._inverse(self._isf, tail, math.inf, self.lowest)

    def cgf(self, t: float) -> float:
        return 0.0 if t == 0 else self._cgf(t)[0] if t <= self.mgf_limit else math.inf

    def tilted_mean(self, t: float) -> float:
        return self.cumulants[0] if t == 0 else self._cgf(t)[1] if t <= self.mgf_limit else math.inf

    def expect(self, function: Callable[[Floats], Floats]) -> float:
        return self.expect_between(function, -math.inf, math.inf)

    def expect_between(self, function: Callable[[Floats], Floats], low: float, high: float) -> float:
        """The part of E function(X) from low < X < high, integrated over each tail's probability."""
        ends = np.array([low, high])
        below, above = np.minimum(self.cdf(ends), 0.5), np.minimum(self.sf(ends), 0.5)
        with np.errstate(all="ignore"):
            lower = _over_tail(lambda p: function(np.clip(self.quantile(p), low, high)), below[1], below[0])
            upper = _over_tail(lambda p: function(np.clip(self.isf(p), low, high)), above[0], above[1])
        return lower + upper

    def area(self, start: Floats, width: Floats) -> Floats:
        """The integral of P(X > x) from `start` over `width`: the mean of a layer."""
        start, width = np.broadcast_arrays(start, width)
        end = start + width
        from_above, from_below = self.excess(start), self.limited_mean(end)
        with np.errstate(invalid="ignore"):
            size = np.minimum(from_above, np.abs(from_below) + np.abs(start) * (self.lowest < 0))
            area = np.where(from_above <= size, from_above - self.excess(end), from_below - self.limited_mean(start))
        area = np.where(np.isinf(width), from_above, area)
        thin = (area < 1e-5 * size) & (width > 0)  # either difference has lost five digits, and the curve is flat
        if thin.any():
            area[thin] = gauss(lambda y: self.sf(start[thin][:, None] + y), np.zeros(thin.sum()), width[thin])
        return area

    def _everywhere(
        self,
        formula: Callable[[Floats], Floats],
        x: Floats,
        below: float | Callable[[Floats], Floats],
        at_infinity: float | Callable[[Floats], Floats],
    ) -> Floats:
        x = np.asarray(x, dtype=np.float64)
        with np.errstate(all="ignore"):
            values = np.asarray(formula(x))
            for outside, value in ((x <= self.lowest, below), (x == math.inf, at_infinity)):
                if outside.any():
                    values = np.where(outside, value(x) if callable(value) else value, values)
        return values

    @staticmethod
    def _inverse(formula: Callable[[Floats], Floats], p: Floats, at_zero: float, at_one: float) -> Floats:
        p = np.asarray(p, dtype=np.float64)
        with np.errstate(all="ignore"):
            return np.where(p <= 0, at_zero, np.where(p >= 1, at_one, formula(p)))


def _over_tail(function: Callable[[Floats], Floats], most: float, least: float) -> float:
    """The integral of a function of a probability from `least` to `most`, taken over the probability's logarithm."""
    if most <= least or most < 1e-290:
        return 0.0

    def weighted(depth: Floats) -> Floats:
        p = most * np.exp(-depth)
        return function(p) * p

    if least > 0:
        end = math.log(most) - math.log(least) if least < most / 2 else math.log1p((most - least) / least)
        return integrate(weighted, np.append(_DEPTHS[end > _DEPTHS], end))
    edges = _DEPTHS[most * np.exp(-_DEPTHS) > 1e-305]
    heights = weighted(edges)
    count = int(np.logical_and.accumulate(np.isfinite(heights)).sum())
    edges, heights = edges[:count], heights[:count]
    if count > 8:
        matter = np.flatnonzero(np.abs(heights) > 1e-20 * np.abs(heights).max())
        if not matter.size or matter[-1] < count - 1:
            return integrate(weighted, edges[: max(8, matter[-1] + 2 if matter.size else 0)])
        # A power tail leaves a remainder that falls at a steady rate. Two estimates of the rate must agree on it.
        body = integrate(weighted, edges)
        rates = np.log(heights[-3:-1] / heights[-2:]) / np.diff(edges[-3:])
        rests = heights[-1] / rates
        if rates[1] > 0 and abs(rests[1] - rests[0]) <= 1e-9 * abs(body + rests[1]):
            return body + float(rests[1])
    raise NoAnswer("the far tail of this loss weighs too much for its mean to be found. Put a limit on it.")
