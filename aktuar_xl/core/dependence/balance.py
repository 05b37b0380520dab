"""How far P(X1 + X2 <= s) lies above a level, under a known copula.

With U the rank of the first loss and S the sum, that is the gain P(U > level, S <= s) less the loss
P(U <= level, S > s). Both are small where the level is extreme or the dependence is strong, and each is found to
relative accuracy, so nothing is lost by subtracting numbers near 1.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.base import Copula
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin, rounding
from aktuar_xl.core.types import Floats

REMEDY = "Ask for fewer levels, or describe a loss by fewer observations."

_TOLERANCE = 1e-10
_LOGIT_RANGE = 100.0
_KNOTS = np.sinh(np.linspace(-1, 1, 33) * math.asinh(_LOGIT_RANGE))
_ORDER = 12
_MOST_CELLS = 2048
_MOST_ROUNDS = 24
_POINT_OPERATIONS = 600
_ROUND_OPERATIONS = 3e5


class Balance(NamedTuple):
    """P(S <= s) - level, and how far that may be out."""

    surplus: float
    error: float


def by_atoms(first: Margin, second: Margin, level: Chance, copula: Copula, s: float) -> Balance:
    """The balance when the first loss is discrete: a sum of the copula's masses on rectangles."""
    budget.spend(_ROUND_OPERATIONS + first.atoms.size * _POINT_OPERATIONS / 4, REMEDY)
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
    return Balance(gain - loss, 1e-13 * (gain_terms + loss_terms) + ties)


def _strips(joint: Callable[[Chance, Chance], Chance], edges: Chance, v: Chance, cost: float) -> tuple[float, float]:
    """The sum of P(edge i < U <= edge i + 1, V <= v i), and the size of the terms that were subtracted to find it."""
    starts = np.flatnonzero(np.append(True, (np.diff(v.below) != 0) | (np.diff(v.above) != 0)))  # join equal neighbours
    left, right, v = edges[starts], edges[np.append(starts[1:], v.below.size)], v[starts]
    filled = (v.below > 0) & (right.minus(left) > 0)
    budget.spend(2 * cost * np.count_nonzero(filled), REMEDY)
    outer, inner = joint(right[filled], v[filled]), joint(left[filled], v[filled])
    return float(outer.minus(inner).sum()), float(outer.nearer_tail.sum() + inner.nearer_tail.sum())


def by_quadrature(first: Margin, second: Margin, level: Chance, copula: Copula, s: float) -> Balance:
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
        budget.spend(_ROUND_OPERATIONS + left.size * nodes.size * _POINT_OPERATIONS, REMEDY)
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
    return Balance(settled[0], settled[2] + 1e-13 * settled[1])


def _kinks(first: Margin, second: Margin, s: float) -> Floats:
    """The logits at which the integrand is known to jump or bend."""
    amounts = s - np.append(second.atoms, [second.least, second.greatest])
    logits: Floats = np.concatenate([first.tops.logit, first.bottoms.logit, first.rank(amounts).logit])
    return np.compress(np.abs(logits) < _LOGIT_RANGE, logits)


@functools.cache
def _nested_rules() -> tuple[Floats, Floats, Floats]:
    """Chebyshev points on [0, 1], with the Clenshaw-Curtis weights for all of them and for every second one."""

    def weights(points: Floats) -> Floats:
        moments = [1 / (1 - k * k) if k % 2 == 0 else 0.0 for k in range(points.size)]
        return np.asarray(np.linalg.solve(np.polynomial.chebyshev.chebvander(points, points.size - 1).T, moments))

    points = -np.cos(np.pi * np.arange(_ORDER + 1) / _ORDER)
    coarse = np.zeros(points.size)
    coarse[::2] = weights(points[::2])
    return (points + 1) / 2, weights(points), coarse
