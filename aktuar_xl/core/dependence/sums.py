"""The Value-at-Risk of the sum S of two losses under a known copula: where P(S <= s) reaches the level."""

import functools
import math
from collections.abc import Callable

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.balance import REMEDY, Balance, by_atoms, by_quadrature
from aktuar_xl.core.dependence.base import Comonotonic, Copula
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

_ACCURACY = 1e-5
_TOLERANCE = 1e-10
_UNDERFLOW = 1e-290


def var_of_sum(first: Margin, second: Margin, levels: Floats, copula: Copula) -> Floats:
    if isinstance(copula, Comonotonic) or any(margin.least == margin.greatest for margin in (first, second)):
        return first.quantile(Chance.of(levels)) + second.quantile(Chance.of(levels))
    distinct, places = np.unique(levels, return_inverse=True)
    results = np.empty(distinct.size)
    before = budget.spent()
    for done, level in enumerate(distinct, 1):
        results[done - 1] = _var(first, second, Chance.of(level), copula)
        budget.afford((budget.spent() - before) / done * (distinct.size - done) / 2, REMEDY)
    return results[places]


def _var(first: Margin, second: Margin, level: Chance, copula: Copula) -> float:
    first, second = sorted((first, second), key=lambda margin: _preference(margin, level))
    low, high = _bracket(first, second, level, copula)
    if not math.isfinite(high - low):
        raise NoAnswer("these losses are too large to add at this level. Check their parameters and their units.")
    if low >= high:
        return high
    # Rectangles are exact and quick. Quadrature resolves far smaller probabilities, which a flat stretch may need.
    for method in [by_atoms, by_quadrature] if first.is_discrete else [by_quadrature]:
        balance = functools.cache(functools.partial(method, first, second, level, copula))
        if (var := _solve(first, second, level, balance, low, high)) is not None:
            return var
    raise NoAnswer(
        f"the distribution of the sum is flat at the level {float(level.below):.15g}, so rounding would decide the "
        "VaR. Ask for a level a little above it, or a little below.",
        "level",
    )


def _solve(
    first: Margin, second: Margin, level: Chance, balance: Callable[[float], Balance], low: float, high: float
) -> float | None:
    """The least amount at which the level is reached, or None if its error leaves that in doubt."""

    def reached(s: float) -> bool:
        return balance(s).surplus >= -balance(s).error - _UNDERFLOW

    if first.is_discrete and second.is_discrete:
        return low if reached(low) else _between_atoms(first, second, low, high, reached)[1]

    def surplus(s: float) -> float:
        """Where there is neither gain nor loss, only a bounded second loss rules out a loss too small to be seen."""
        return balance(s).surplus or (_UNDERFLOW if math.isfinite(second.greatest) else -_UNDERFLOW)

    if surplus(low) > 0:
        return low
    size = float(first.size(level) + second.size(level))
    root = _root(surplus, *_between_atoms(first, second, low, high, reached), 1e-12 * size)
    step = _ACCURACY / 2 * max(abs(root), 1e-3 * size)
    doubtful = root - step > low and reached(root - step)
    return None if doubtful else root


def _preference(margin: Margin, level: Chance) -> tuple[float, float]:
    """Smallest for the margin to condition on: one with few atoms and nothing else, or else the more spread out."""
    step = level.nearer_tail * np.array([-1e-3, 1e-3])
    around = margin.quantile(Chance(level.below + step, level.above - step))
    return margin.atoms.size if margin.is_discrete else math.inf, around[0] - around[1]


def _bracket(first: Margin, second: Margin, level: Chance, copula: Copula) -> tuple[float, float]:
    """Amounts on either side of the VaR: a few points on the curves that bound it under any copula."""
    shares = np.array([0, 0.01, 0.5, 0.99, 1])
    below = Chance(level.below * shares, level.above + level.below * shares[::-1])
    above = Chance(level.below + level.above * shares, level.above * shares[::-1])
    low = (first.quantile(below) + second.quantile(below[::-1])).max()
    high = (first.quantile_above(above) + second.quantile_above(above[::-1])).min()
    if copula.fills_square:  # below this there is a loss and no gain, though the loss may underflow
        low = max(low, min(first.quantile_above(level) + second.least, first.quantile(level) + second.greatest))
    return float(low), float(high)


def _between_atoms(
    first: Margin, second: Margin, low: float, high: float, reached: Callable[[float], bool]
) -> tuple[float, float]:
    """Narrow the bracket until no sum of two atoms, where the distribution may jump, lies inside it."""
    x, y = first.atoms, second.atoms
    while x.size and y.size:
        budget.spend(x.size * 200, REMEDY)
        start = np.searchsorted(y, second.remainder(low, x), side="right")
        end = np.searchsorted(y, second.remainder(high, x), side="left")
        inside = np.flatnonzero(start < end)
        sums = x[inside] + y[(start + end)[inside] // 2]
        kept = (sums > low) & (sums < high)
        if not kept.any():
            break
        order = np.argsort(sums[kept])
        counts = np.cumsum((end - start)[inside][kept][order])
        middle = float(sums[kept][order[np.searchsorted(counts, counts[-1] / 2)]])  # this rules out a quarter or more
        low, high = (low, middle) if reached(middle) else (middle, high)
    return low, high


def _root(surplus: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where the surplus turns from negative. That may be by a jump at the upper end."""
    tolerance = max(tolerance, _UNDERFLOW)
    inside = high - _TOLERANCE * abs(high) - tolerance
    if inside <= low or surplus(inside) < 0:
        return high
    return scipy.optimize.brentq(surplus, low, inside, xtol=tolerance, rtol=_TOLERANCE, maxiter=2000)
