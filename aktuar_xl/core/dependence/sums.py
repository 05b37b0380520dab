"""The Value-at-Risk of the sum of two losses under a known copula, without simulation.

The VaR is where P(S <= s) - level changes sign. With U the rank of the first loss, that difference is the gain
P(U > level, S <= s) less the loss P(U <= level, S > s). Both are small where the level is extreme or the dependence is
strong, and each is found to relative accuracy, so nothing is lost by subtracting numbers near 1.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.base import Comonotonic, Copula
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin, rounding
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

ACCURACY = 1e-5

_TOLERANCE = 1e-10
_LOGIT_RANGE = 100.0
_KNOTS = np.sinh(np.linspace(-1, 1, 33) * math.asinh(_LOGIT_RANGE))
_UNDERFLOW = 1e-290
_ORDER = 12
_MOST_CELLS = 2048
_MOST_ROUNDS = 24
_POINT_OPERATIONS = 1000
_ROUND_OPERATIONS = 4e5
_REMEDY = "Ask for fewer levels, or describe a loss by fewer observations."


class _Balance(NamedTuple):
    """P(S <= s) - level, and how far that may be out."""

    surplus: float
    error: float


def var_of_sum(first: Margin, second: Margin, levels: Floats, copula: Copula) -> Floats:
    if isinstance(copula, Comonotonic) or any(margin.least == margin.greatest for margin in (first, second)):
        return first.quantile(Chance.of(levels)) + second.quantile(Chance.of(levels))
    distinct, places = np.unique(levels, return_inverse=True)
    results = np.empty(distinct.size)
    before = budget.spent()
    for done, level in enumerate(distinct, 1):
        results[done - 1] = _var(first, second, Chance.of(level), copula)
        budget.afford((budget.spent() - before) / done * (distinct.size - done) / 2, _REMEDY)
    return results[places]


def _var(first: Margin, second: Margin, level: Chance, copula: Copula) -> float:
    first, second = sorted((first, second), key=lambda margin: _preference(margin, level))
    low, high = _bracket(first, second, level, copula)
    if not math.isfinite(high - low):
        raise NoAnswer("these losses are too large to add at this level. Check their parameters and their units.")
    if low >= high:
        return high
    # Rectangles are exact and quick. Quadrature resolves far smaller probabilities, which a flat stretch may need.
    for method in [_by_atoms, _by_quadrature] if first.is_discrete else [_by_quadrature]:
        balance = functools.cache(functools.partial(method, first, second, level, copula))
        if (var := _solve(first, second, level, balance, low, high)) is not None:
            return var
    raise NoAnswer(
        f"the distribution of the sum is flat at the level {float(level.below):.15g}, so rounding would decide the "
        "VaR. Ask for a level a little above it, or a little below.",
        "level",
    )


def _solve(
    first: Margin, second: Margin, level: Chance, balance: Callable[[float], _Balance], low: float, high: float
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
    step = ACCURACY / 2 * max(abs(root), 1e-3 * size)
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
    below, above = Chance.of(level.below * shares), Chance.of(level.above * shares).flipped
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
        budget.spend(x.size * 200, _REMEDY)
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


def _by_atoms(first: Margin, second: Margin, level: Chance, copula: Copula, s: float) -> _Balance:
    """The balance when the first loss is discrete: a sum of the copula's masses on rectangles."""
    budget.spend(_ROUND_OPERATIONS + first.atoms.size * _POINT_OPERATIONS / 4, _REMEDY)
    split = int(first.atom_at(level))
    on_step = bool(first.steps_at(level))
    v = second.rank(second.remainder(s, first.atoms))
    # The atom that straddles the level is cut in two.
    cut = first.tops[split] if on_step else level
    edges = Chance(
        np.insert(np.append(0.0, first.tops.below), split + 1, cut.below),
        np.insert(np.append(1.0, first.tops.above), split + 1, cut.above),
    )
    gain, gain_terms = _strips(copula.joint, edges[split + 1 :], v[split:], copula.cost)
    loss, loss_terms = _strips(copula.survival.joint, edges[split + 1 :: -1].flipped, v[split::-1].flipped, copula.cost)
    ties = 0.0 if on_step or not second.atoms.size else float(rounding(level))
    return _Balance(gain - loss, 1e-13 * (gain_terms + loss_terms) + ties)


def _strips(joint: Callable[[Chance, Chance], Chance], edges: Chance, v: Chance, cost: float) -> tuple[float, float]:
    """The sum of P(edge i < U <= edge i + 1, V <= v i), and the size of the terms that were subtracted to find it."""
    starts = np.flatnonzero(np.append(True, (np.diff(v.below) != 0) | (np.diff(v.above) != 0)))  # join equal neighbours
    left, right, v = edges[starts], edges[np.append(starts[1:], v.below.size)], v[starts]
    filled = (v.below > 0) & (right.minus(left) > 0)
    budget.spend(2 * cost * np.count_nonzero(filled), _REMEDY)
    outer, inner = joint(right[filled], v[filled]), joint(left[filled], v[filled])
    return float(outer.minus(inner).sum()), float(outer.nearer_tail.sum() + inner.nearer_tail.sum())


def _by_quadrature(first: Margin, second: Margin, level: Chance, copula: Copula, s: float) -> _Balance:
    """The balance as an integral of the conditional copula over the logit of U, refined where it is rough.

    The rule includes the ends of each cell, so it notices a step anywhere in the cell. Strong negative dependence
    could still hide a narrow bump between two nodes, so cells are also split while the copula is sharp across them.
    """
    at, above = first.quantile(level), first.quantile_above(level)
    middle = float(level.logit)
    knots = np.unique(np.concatenate([_KNOTS, [middle], _kinks(first, second, s)]))
    left, width = knots[:-1, None], np.diff(knots)[:, None]
    nodes, fine, coarse = _nested_rules()
    settled = np.zeros(3)  # surplus, gain plus loss, error
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        budget.spend(_ROUND_OPERATIONS + left.size * nodes.size * _POINT_OPERATIONS, _REMEDY)
        u, gains = Chance.from_logit(left + width * nodes), left >= middle
        x = first.quantile(u)
        v = second.rank(second.remainder(s, np.where(gains, np.maximum(x, above), np.minimum(x, at))))
        given = copula.conditional(u, v)
        density = u.below * u.above * width
        values = np.where(gains, given.below, -given.above) * density
        masses = values @ fine
        errors = np.abs(masses - values @ coarse)
        crossed = copula.conditional(u[:, [0, -1]], v[:, [-1, 0]]).below
        sharp = np.abs(crossed[:, 0] - crossed[:, 1]) > 0.9
        doubts = np.where(sharp, density @ fine, errors) if left.size < _MOST_CELLS / 4 else errors
        rough = doubts > _TOLERANCE * (settled[1] + np.abs(masses).sum())
        rough &= rounds_left > 0 and np.count_nonzero(rough) <= _MOST_CELLS
        settled += masses[~rough].sum(), np.abs(masses[~rough]).sum(), errors[~rough].sum()
        if not rough.any():
            break
        left = (left[rough] + width[rough] * np.arange(4) / 4).reshape(-1, 1)
        width = np.repeat(width[rough] / 4, 4, axis=0)
    return _Balance(settled[0], settled[2] + 1e-13 * settled[1])


def _kinks(first: Margin, second: Margin, s: float) -> Floats:
    """The logits at which the integrand is known to jump or bend."""
    amounts = s - np.append(second.atoms, [second.least, second.greatest])
    logits = np.concatenate([first.tops.logit, first.bottoms.logit, first.rank(amounts).logit])
    return logits[np.abs(logits) < _LOGIT_RANGE]


@functools.cache
def _nested_rules() -> tuple[Floats, Floats, Floats]:
    """Chebyshev points on [0, 1], with the Clenshaw-Curtis weights for all of them and for every second one."""

    def weights(points: Floats) -> Floats:
        moments = [1 / (1 - k * k) if k % 2 == 0 else 0.0 for k in range(points.size)]
        return np.linalg.solve(np.polynomial.chebyshev.chebvander(points, points.size - 1).T, moments).astype(
            np.float64
        )

    points = -np.cos(np.pi * np.arange(_ORDER + 1) / _ORDER)
    coarse = np.zeros(points.size)
    coarse[::2] = weights(points[::2])
    return (points + 1) / 2, weights(points), coarse
