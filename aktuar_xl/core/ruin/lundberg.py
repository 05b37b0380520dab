"""The adjustment coefficient R, and the approximations to ruin that bear the names of Cramér and Lundberg."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.errors import NoAnswer, blaming
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.types import Floats

Form: TypeAlias = Literal["asymptotic", "bound", "small_loading"]

_INSTEAD = "Use RUIN_PANJER for the ruin probability, or put a limit on the claims with DIST_LAYER."


@dataclass(frozen=True)
class Adjustment:
    """Ruin probabilities tend to `constant` * exp(-`coefficient` * u)."""

    coefficient: float
    constant: float


def _require_profit(theta: float) -> None:
    if theta <= 0:
        raise NoAnswer(
            "ruin is certain when the loading is not above 0, so there is no adjustment coefficient. "
            "Enter a loading above 0.",
            "theta",
        )


def adjustment(theta: float, claims: Claims) -> Adjustment:
    """The positive root of M(r) = 1 + (1 + theta) m r, and the constant theta m / (M'(R) - (1 + theta) m)."""
    _require_profit(theta)
    if claims.law.mgf_limit == 0:
        raise NoAnswer(f"these claims have a heavy tail, so no adjustment coefficient exists. {_INSTEAD}", "claims")
    return _by_series(theta, claims) or _by_root(theta, claims)


def _by_series(theta: float, claims: Claims) -> Adjustment | None:
    """At a tiny loading the two sides of the equation agree in most of their digits, but four moments are enough."""
    k1, k2, k3, k4 = (np.float64(k) / np.float64(claims.mean) ** n for n, k in enumerate(claims.law.cumulants, 1))
    a = (k2 + k1**2) / 2
    b = (k3 + 3 * k2 * k1 + k1**3) / 6
    c = (k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4) / 24
    r = theta / a
    if not (0 < r * c / b < 1e-4 and r < 1e-3 * claims.law.mgf_limit * claims.mean):
        return None
    for _ in range(4):
        r = theta / (a + r * (b + r * c))
    return Adjustment(float(r / claims.mean), float(theta / (r * (a + r * (2 * b + 3 * r * c)))))


def _by_root(theta: float, claims: Claims) -> Adjustment:
    law, mean = claims.law, claims.mean

    def gap(r: float) -> float:
        """Negative below the root and positive above it, for r per mean claim."""
        budget.spend(20 * law.atoms.amounts.size + 1e5, "Ask for fewer values at once.")
        return min(law.cgf(min(r / mean, law.mgf_limit)) - math.log1p((1 + theta) * r), 1e3)

    limit = law.mgf_limit * mean
    high = min(2 * theta, claims.share, limit / 2)
    while gap(high) <= 0:
        if high == limit:
            raise NoAnswer(
                "the claims' moment generating function ends before it meets the premium line, so no adjustment "
                f"coefficient exists at this loading. {_INSTEAD}",
                "claims",
            )
        high = min(2 * high, limit)
    low = high / 2
    while not gap(low) < 0:
        low, high = low / 2, low
        if low < 1e-200:
            raise NoAnswer("the adjustment coefficient is too small to find. Check the loading and the claims.")
    r = scipy.optimize.brentq(gap, low, high, xtol=1e-300, rtol=1e-15, maxiter=500)
    slope = (1 + (1 + theta) * r) * law.tilted_mean(r / mean) / mean
    return Adjustment(r / mean, theta / (slope - 1 - theta))


def approximation(form: Form, u: Floats, theta: float, claims: Claims) -> Floats:
    """C exp(-Ru), the bound exp(-Ru), or exp(-2 theta m u / E X²), which needs only a variance."""
    if form == "small_loading":
        _require_profit(theta)
        with blaming("claims"):
            rate, constant = 2 * theta / (claims.mean + claims.law.variance / claims.mean), 1.0
    else:
        found = adjustment(theta, claims)
        rate, constant = found.coefficient, found.constant if form == "asymptotic" else 1.0
    return np.where(u < 0, 1.0, constant * np.exp(-rate * u))
