"""The Clayton, Gumbel and Frank copulas.

The textbook formulas cancel as tau nears 0 and overflow as it nears 1. These are arranged to do neither.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.dependence.base import Copula, Symmetric
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.types import Floats


@dataclass(frozen=True)
class Archimedean(Copula):
    theta: float

    @property
    def parameter(self) -> float:
        return self.theta

    @abstractmethod
    def log_density(self, u: Chance, v: Chance) -> Floats:
        """The logarithm of the density, for u and v inside (0, 1)."""


def _corner(u: Chance, v: Chance, log_joint: Floats, log_lift: Floats) -> Floats:
    """The smaller corner, from ln C and ln(C / uv). The upper one is (1 - u)(1 - v) + C - uv."""
    upper = u.above * v.above + u.below * v.below * np.expm1(log_lift)
    return np.where(u.minus(v.flipped) <= 0, np.exp(log_joint), upper)


def _ordered(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    return np.minimum(first, second), np.maximum(first, second)


class Clayton(Archimedean):
    """C = (u^-theta + v^-theta - 1)^(-1/theta), for theta above -1 other than 0. Small losses come together."""

    @property
    def tau(self) -> float:
        return self.theta / (self.theta + 2)

    @property
    def tail_dependence(self) -> tuple[float, float]:
        return 2 ** (-1 / self.theta) if self.theta > 0 else 0.0, 0.0

    @property
    def fills_square(self) -> bool:
        return self.theta > 0

    def _log_share(self, log_u: Floats, log_v: Floats) -> Floats:
        """ln(C / u), which is minus infinity in the corner that a negative theta leaves empty."""
        theta = self.theta
        if theta > 0:
            term = -np.exp(theta * (log_u - log_v)) * np.expm1(theta * log_v)
        else:
            term = np.maximum(np.exp(theta * log_u) * np.expm1(-theta * log_v), -1)
        share: Floats = -np.log1p(term) / theta
        return share

    def corner(self, u: Chance, v: Chance) -> Floats:
        low, high = _ordered(u.log, v.log)
        share = self._log_share(low, high)
        product = np.expm1(self.theta * low) * np.expm1(self.theta * high)
        return _corner(u, v, low + share, np.where(product < 0.5, -np.log1p(-product) / self.theta, share - high))

    def conditional(self, u: Chance, v: Chance) -> Chance:
        return Chance.from_log((1 + self.theta) * self._log_share(u.log, v.log))

    def log_density(self, u: Chance, v: Chance) -> Floats:
        low, high = _ordered(u.log, v.log)
        share = self._log_share(low, high)
        density = math.log1p(self.theta) + self.theta * (low - high) - high + (1 + 2 * self.theta) * share
        return np.where(np.isfinite(share), density, -np.inf)

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        theta = self.theta
        x = rng.standard_exponential(size)
        term = np.expm1(theta / (1 + theta) * rng.standard_exponential(size))  # the conditional law, inverted
        power = np.logaddexp(0, theta * x + np.log(term)) if theta > 0 else np.log1p(np.exp(theta * x) * term)
        return np.exp(-x), np.exp(-power / theta)


@dataclass(frozen=True)
class Gumbel(Archimedean):
    """C = exp(-(x^theta + y^theta)^(1/theta)) with x = -ln u, y = -ln v and theta > 1. Large losses come together."""

    beyond_one: float  # theta - 1, which a tau near 0 gives more exactly than theta can hold it

    @property
    def tau(self) -> float:
        return self.beyond_one / self.theta

    @property
    def tail_dependence(self) -> tuple[float, float]:
        return 0.0, -2 * math.expm1(-self.tau * math.log(2))

    def _log_stretch(self, x: Floats, y: Floats) -> Floats:
        """ln(-ln C / x)."""
        return np.logaddexp(0, self.theta * np.log(y / x)) / self.theta

    def corner(self, u: Chance, v: Chance) -> Floats:
        y, x = _ordered(-u.log, -v.log)
        extra = x * np.expm1(self._log_stretch(x, y))
        if self.theta > 2:
            return _corner(u, v, -x - extra, y - extra)
        total, beyond_one = x + y, self.beyond_one
        shortfall = x * np.expm1(-beyond_one * np.log1p(y / x)) + y * np.expm1(beyond_one * np.log(y / total))
        return _corner(u, v, -x - extra, -total * np.expm1(np.log1p(shortfall / total) / self.theta))

    def conditional(self, u: Chance, v: Chance) -> Chance:
        x = -u.log
        stretch = self._log_stretch(x, np.abs(v.log))
        return Chance.from_log(-x * np.expm1(stretch) - self.beyond_one * stretch)

    def log_density(self, u: Chance, v: Chance) -> Floats:
        y, x = _ordered(-u.log, -v.log)
        stretch = self._log_stretch(x, y)
        norm, beyond_one = x * np.exp(stretch), self.beyond_one
        return x + y - norm + beyond_one * (np.log(y / x) - 2 * stretch) + np.log1p(beyond_one / norm)

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        # -ln C(U, V) is a mixture of two gamma laws, and U's share of the generator is uniform (Genest and Rivest).
        norm = rng.standard_gamma(1.0 + (rng.random(size) < 1 / self.theta))
        share = rng.random(size)
        return np.exp(-norm * share ** (1 / self.theta)), np.exp(-norm * (1 - share) ** (1 / self.theta))


class Frank(Archimedean, Symmetric):
    """C = -ln(1 + (e^(-theta u) - 1)(e^(-theta v) - 1) / (e^-theta - 1)) / theta, for theta other than 0.

    Changing the sign of theta turns U into 1 - U.
    """

    @property
    def tau(self) -> float:
        return math.copysign(float(_frank_tau(abs(self.theta)).below), self.theta)

    def _rise(self, x: Floats | float) -> Floats:
        """1 - e^(-|theta| x)."""
        rise: Floats = -np.expm1(-abs(self.theta) * x)
        return rise

    def _log_spread(self, u: Chance, v: Chance) -> Floats:
        """|theta| (min(u, v) - C), for the copula with theta made positive."""
        gap = u.minus(v)
        high = u.where(gap > 0, v)
        terms = self._rise(high.below) + np.exp(-np.abs(self.theta * gap)) * self._rise(high.above)
        return np.log(terms / self._rise(1.0))

    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        product = self._rise(u.below) / self._rise(1.0) * self._rise(v.below)
        if self.theta < 0:
            return np.log1p(product * np.exp(-self.theta * u.minus(v.flipped))) / -self.theta
        strong = np.minimum(u.below, v.below) - self._log_spread(u, v) / self.theta
        return np.where(product < 0.5, -np.log1p(-product) / self.theta, strong)

    def conditional(self, u: Chance, v: Chance) -> Chance:
        gap = v.minus(u if self.theta > 0 else u.flipped)
        return Chance.from_logit(abs(self.theta) * gap + np.log(self._rise(v.below) / self._rise(v.above)))

    def log_density(self, u: Chance, v: Chance) -> Floats:
        u = u if self.theta > 0 else u.flipped
        return (
            math.log(abs(self.theta) / float(self._rise(1.0)))
            - np.abs(self.theta * u.minus(v))
            - 2 * self._log_spread(u, v)
        )

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        theta = abs(self.theta)
        u, w = rng.random(size), rng.random(size)
        if theta < 1:
            v = -np.log1p(-w * self._rise(1.0) / (w + (1 - w) * np.exp(-theta * u))) / theta
        else:
            odds = scipy.special.logit(w) + theta * u
            v = (np.logaddexp(0, odds) - np.logaddexp(0, odds - theta)) / theta
        return (u if self.theta > 0 else 1 - u), v


def _frank_tau(theta: float) -> Chance:
    """Kendall's tau, 1 - 4 (1 - D(theta)) / theta with Debye's function D, for theta >= 0."""
    if theta < 2:
        k = np.arange(1, 20)
        terms = scipy.special.zeta(2.0 * k) / (2 * k + 1) * (-((theta / (2 * math.pi)) ** 2)) ** (k - 1)
        return Chance.of(2 * theta / math.pi**2 * float(terms.sum()))
    rise = -math.expm1(-theta)
    debye = (math.pi**2 / 6 - float(scipy.special.spence(rise))) / theta + math.log(rise)
    return Chance.of(4 * (1 - debye) / theta).flipped


def frank_theta(tau: float) -> float:
    """The parameter of the Frank copula with this tau, which lies strictly between -1 and 1."""
    size = abs(tau)
    if size < 1e-9:
        return 9 * tau
    wanted = Chance.of(size)
    bracket = 8 * size, 5 / (1 - size)
    theta = scipy.optimize.brentq(lambda theta: float(_frank_tau(theta).minus(wanted)), *bracket, xtol=1e-300)
    return math.copysign(theta, tau)
