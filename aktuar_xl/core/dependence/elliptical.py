"""The Gaussian and t copulas.

Both come from one integral. The slope of C in rho is g(q) / (2 pi sqrt(1 - rho^2)), where q is the quadratic form of
the two scores and g(q) is exp(-q/2) or (1 + q/df)^(-df/2) (Plackett 1954; Genz 2004). Integrating from rho = -1 adds
only positive terms, so the tails keep their relative accuracy. With rho = tanh y, the integrand is smooth and
log-concave in y however near rho is to -1 or 1.
"""

import functools
import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.dependence.base import Symmetric
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.types import Floats

_DEPTH = 34.0  # the integrand is dropped where its logarithm is this far below the peak
_PANEL_WIDTH = 2.5
_LEAST_PANELS = 4
_BATCH = 512  # points at a time, so that their nodes stay in the processor's cache
_FAR = math.log(1e20)  # beyond this score, the tail of the t law is a pure power


@dataclass(frozen=True)
class Correlation:
    """Rho, Kendall's tau and sqrt(1 - rho^2). Rho alone would round to 1 long before tau does."""

    rho: float
    tau: float
    spread: float

    @classmethod
    def from_rho(cls, rho: float) -> "Correlation":
        return cls(rho, 2 * math.asin(rho) / math.pi, math.sqrt((1 - rho) * (1 + rho)))

    @classmethod
    def from_tau(cls, tau: float) -> "Correlation":
        return cls(math.sin(math.pi / 2 * tau), tau, math.sin(math.pi / 2 * (1 - abs(tau))))

    def residual(self, h: Floats, k: Floats) -> Floats:
        """(k - rho h) / sqrt(1 - rho^2)."""
        aligned = math.copysign(1, self.rho) * h
        return (k - aligned) / self.spread + aligned * (self.spread / (1 + abs(self.rho)))


@dataclass(frozen=True)
class Elliptical(Symmetric):
    correlation: Correlation

    @property
    def parameter(self) -> float:
        return self.correlation.rho

    @property
    def tau(self) -> float:
        return self.correlation.tau

    @abstractmethod
    def _log_kernel(self, q: Floats) -> Floats:
        """ln g(q)."""

    @abstractmethod
    def _reach(self, log_kernel: Floats) -> Floats:
        """The q at which ln g has fallen to this."""

    def _integral(self, h: Floats, k: Floats) -> Floats:
        sums, gaps = np.ravel((h + k) ** 2 / 4), np.ravel((h - k) ** 2 / 4)
        result = np.empty(sums.size)
        for start in range(0, sums.size, _BATCH):
            batch = slice(start, start + _BATCH)
            result[batch] = self._quadrature(sums[batch, None] + 1e-200, gaps[batch, None] + 1e-200)
        return result.reshape(np.shape(h + k))

    def _log_integrand(self, y: Floats, a: Floats, b: Floats) -> Floats:
        odds = np.exp(2 * y)
        return self._log_kernel((a / odds + b) * (1 + odds)) + y - np.log1p(odds)

    def _quadrature(self, a: Floats, b: Floats) -> Floats:
        """The integral of g(a (1 + e^-2y) + b (1 + e^2y)) / (2 pi cosh y), up to y = artanh rho."""
        start, end = self._window(a, b)
        nodes, weights = _panels(max(_LEAST_PANELS, math.ceil((end - start).max() / _PANEL_WIDTH)))
        values = np.exp(self._log_integrand(start + (end - start) * nodes, a, b))
        return values @ weights * (end - start)[:, 0] / math.pi

    def _window(self, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """The range of y outside which either factor alone makes the integrand negligible."""
        top = math.asinh(self.correlation.rho / self.correlation.spread)
        centre = (np.log(a) - np.log(b)) / 4  # where g peaks; the other factor peaks at 0
        trials = np.minimum(centre * np.array([0, 0.5, 1]), top)
        negligible = self._log_integrand(trials, a, b).max(axis=1, keepdims=True) - _DEPTH
        room = np.arccosh(np.maximum((self._reach(negligible) - a - b) / (2 * np.sqrt(a) * np.sqrt(b)), 1)) / 2
        span = np.minimum(self._log_kernel((np.sqrt(a) + np.sqrt(b)) ** 2) - negligible, 3 * _DEPTH)
        start = np.minimum(np.maximum(centre - room, -span), top)
        return start, np.clip(np.minimum(centre + room, span), start, top)

    def _normal_pair(self, size: int, rng: np.random.Generator) -> Floats:
        z = rng.standard_normal((2, size))
        z[1] = self.correlation.rho * z[0] + self.correlation.spread * z[1]
        return z


@functools.cache
def _panels(count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights for equal panels of (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(18)
    return (np.arange(count)[:, None] + (nodes + 1) / 2).ravel() / count, np.tile(weights / (2 * count), count)


class Gaussian(Elliptical):
    """The copula of two normal variables. Extremes do not come together, whatever the correlation."""

    cost = 1500

    def score(self, u: Chance) -> Floats:
        return np.copysign(scipy.special.ndtri(u.nearer_tail), u.below - u.above)

    def _log_kernel(self, q: Floats) -> Floats:
        return -q / 2

    def _reach(self, log_kernel: Floats) -> Floats:
        return -2 * log_kernel

    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        return self._integral(self.score(u), self.score(v))

    def conditional(self, u: Chance, v: Chance) -> Chance:
        residual = self.correlation.residual(self.score(u), self.score(v))
        return Chance(scipy.special.ndtr(residual), scipy.special.ndtr(-residual))

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        u, v = scipy.special.ndtr(self._normal_pair(size, rng))
        return u, v


@dataclass(frozen=True)
class Student(Elliptical):
    """The copula of two t variables with one denominator. Extremes come together in both tails."""

    df: float

    cost = 3500

    @property
    def tail_dependence(self) -> tuple[float, float]:
        ratio = math.tan(math.pi / 4 * (1 - self.tau))  # sqrt((1 - rho) / (1 + rho))
        both = 2 * float(scipy.special.stdtr(self.df + 1, -math.sqrt(self.df + 1) * ratio))
        return both, both

    def _log_kernel(self, q: Floats) -> Floats:
        return -self.df / 2 * np.log1p(q / self.df)

    def _reach(self, log_kernel: Floats) -> Floats:
        return self.df * np.expm1(-2 / self.df * log_kernel)

    def _log_score(self, u: Chance) -> Floats:
        """The logarithm of the score's size, which stays finite where few degrees of freedom overflow the score."""
        df, tail = self.df, np.minimum(u.nearer_tail, 0.5)
        far = math.log(df) / 2 - (np.log(tail) + math.log(df) + scipy.special.betaln(df / 2, 0.5)) / df
        scores = np.array(-scipy.special.stdtrit(df, np.where(far > _FAR, 0.25, tail)))
        central = tail > 0.49  # where stdtrit keeps only half its digits for some whole df
        share = scipy.special.betaincinv(0.5, df / 2, 1 - 2 * tail[central])
        scores[central] = np.sqrt(df * share / (1 - share))
        return np.where(far > _FAR, far, np.log(scores))

    def _scores(self, u: Chance, v: Chance) -> tuple[Floats, Floats, Floats]:
        """Both scores, shrunk alike if one is huge, and the logarithm of that shrinking."""
        first, second = self._log_score(u), self._log_score(v)
        shrink = np.maximum(np.maximum(first, second) - _FAR, 0)
        h, k = np.exp(first - shrink), np.exp(second - shrink)
        return np.copysign(h, u.below - u.above), np.copysign(k, v.below - v.above), shrink

    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        h, k, shrink = self._scores(u, v)
        return self._integral(h, k) * np.exp(-self.df * shrink)

    def conditional(self, u: Chance, v: Chance) -> Chance:
        h, k, _ = self._scores(u, v)
        residual = self.correlation.residual(h, k) * np.sqrt((self.df + 1) / (self.df + h * h))
        tail = Chance.of(np.asarray(scipy.special.stdtr(self.df + 1, -np.abs(residual))))
        return tail.where(residual < 0, tail.flipped).where(v.nearer_tail > 0, v)

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        scores = self._normal_pair(size, rng) / np.sqrt(rng.chisquare(self.df, size) / self.df)
        u, v = scipy.special.stdtr(self.df, scores)
        return u, v
