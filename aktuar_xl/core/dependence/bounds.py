"""The best possible bounds on the sum of two losses whose copula is known only to lie above a floor.

Numbers in brackets are the equations of Szkutnik (2011). Each bound is an extreme along a curve of ranks. With atoms
it is reached at one of them, so they are searched on their own and the bounds for observed data are exact.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.base import Comonotonic, Dependence
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin, rounding
from aktuar_xl.core.dependence.search import least
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats, Ints

_LOGIT_RANGE = 40.0  # ranks nearer to the end of a curve than e^-40 of its length are the end itself
_POINT_OPERATIONS = 500
_GRID_BATCH = 65_536


class VarBounds(NamedTuple):
    lower: Floats
    upper: Floats
    comonotonic: Floats


def var_bounds(
    first: Margin, second: Margin, levels: Floats, floor: Dependence, survival_floor: Dependence, grid: int | None
) -> VarBounds:
    """The least and the greatest VaR of the sum: exactly, or by Williamson and Downs' scheme on `grid` points."""
    level = Chance.of(levels)
    together = first.quantile(level) + second.quantile(level)
    if grid is None:
        lower, upper = _lower_var(first, second, level, survival_floor), _upper_var(first, second, level, floor)
    else:
        remedy = "Ask for fewer levels, or for a smaller grid."
        budget.afford(
            levels.size * grid * (_POINT_OPERATIONS + 2 * min(floor.cost, survival_floor.cost)), remedy, "grid"
        )
        budget.spend(levels.size * (grid * _POINT_OPERATIONS + 1e6), remedy, "grid")
        lower, upper = np.transpose([_on_grid(first, second, one, floor, survival_floor, grid) for one in levels])
    return VarBounds(np.minimum(lower, together), np.maximum(upper, together), together)


def _lower_partner(survival_floor: Dependence, u: Chance, level: Chance) -> Chance:
    """The greatest v with C1(1 - u, 1 - v) = 1 - level [23]."""
    return survival_floor.partner(u.flipped, level.flipped).flipped


def _upwards(level: Chance, logit: Floats) -> Chance:
    """Ranks from the level to 1, crowded towards both ends."""
    share = Chance.from_logit(logit)
    return Chance(level.below + level.above * share.below, level.above * share.above)


def _with_atoms(first: Margin, second: Margin) -> Iterator[tuple[Margin, Margin]]:
    """Each margin whose atoms must be searched, and the other one. A discrete margin leaves nothing else to search."""
    pairs = [(one, other) for one, other in ((first, second), (second, first)) if one.atoms.size]
    discrete = [pair for pair in pairs if pair[0].is_discrete]
    yield from [min(discrete, key=lambda pair: pair[0].atoms.size)] if discrete else pairs


def _least_sum(
    parts: Callable[[Ints, Floats], tuple[Floats, Floats]],
    known: Floats,
    size: Floats,
    atoms: tuple[Ints, Ints] | None = None,
) -> Floats:
    """The least of a rising amount plus a falling one, over a range of atoms or else over the logit of a rank."""

    def survey(problem: Ints, points: Floats) -> tuple[Floats, Floats]:
        rising, falling = parts(problem, points)
        return rising + falling, rising[:, :-1] + falling[:, 1:]

    if atoms is None:
        return least(survey, _whole_curve(known.size), known, size, _POINT_OPERATIONS)
    return least(survey, (atoms[0].astype(float), atoms[1].astype(float)), known, size, _POINT_OPERATIONS, whole=True)


def _whole_curve(problems: int) -> tuple[Floats, Floats]:
    return np.full(problems, -_LOGIT_RANGE), np.full(problems, _LOGIT_RANGE)


def _upper_var(first: Margin, second: Margin, level: Chance, floor: Dependence) -> Floats:
    """The infimum of q1(u) + q2(v) over C0(u, v) = level [17]."""
    at_first, at_second = first.quantile(level), second.quantile(level)
    if isinstance(floor, Comonotonic):
        return at_first + at_second
    best = np.minimum(at_first + second.greatest, first.greatest + at_second)
    size = first.size(level) + second.size(level)
    # Between its ends the curve lies strictly above the level, even where that is lost to rounding.
    above = {margin: margin.quantile_above(level) for margin in (first, second)}

    def beside(u: Chance, other: Margin, problem: Ints) -> Floats:
        return np.maximum(other.quantile(floor.partner(u, level[problem])), above[other][problem])

    def along_curve(problem: Ints, logit: Floats) -> tuple[Floats, Floats]:
        u = _upwards(level[problem], logit)
        return np.maximum(first.quantile(u), above[first][problem]), beside(u, second, problem)

    def among_atoms(one: Margin, other: Margin) -> Floats:
        def parts(problem: Ints, points: Floats) -> tuple[Floats, Floats]:
            atom = points.astype(np.intp)
            return one.atoms[atom], beside(one.tops[atom], other, problem)

        start = np.searchsorted(one.atoms, above[one])
        return _least_sum(parts, best, size, (start, np.full_like(start, one.atoms.size - 1)))

    for one, other in _with_atoms(first, second):
        best = among_atoms(one, other)
    return best if first.is_discrete or second.is_discrete else _least_sum(along_curve, best, size)


def _lower_var(first: Margin, second: Margin, level: Chance, survival_floor: Dependence) -> Floats:
    """The supremum of q1(u) + q2(v) over C1(1 - u, 1 - v) = 1 - level [18], as the least of its negative."""
    at_first, at_second = first.quantile(level), second.quantile(level)
    if isinstance(survival_floor, Comonotonic):
        return at_first + at_second
    best = -np.maximum(at_first + second.least, first.least + at_second)
    size = first.size(level) + second.size(level)

    def beside(u: Chance, other: Margin, problem: Ints) -> Floats:
        return other.quantile(_lower_partner(survival_floor, u, level[problem]))

    def along_curve(problem: Ints, logit: Floats) -> tuple[Floats, Floats]:
        u = _upwards(level[problem].flipped, logit).flipped
        return -first.quantile(u), -beside(u, second, problem)

    def among_atoms(one: Margin, other: Margin) -> Floats:
        def parts(problem: Ints, points: Floats) -> tuple[Floats, Floats]:
            atom = points.astype(np.intp)
            return -beside(one.bottoms[atom], other, problem), -one.atoms[atom]

        end = np.searchsorted(one.bottoms.below, level.below - rounding(level)) - 1
        return _least_sum(parts, best, size, (np.zeros_like(end), end))

    for one, other in _with_atoms(first, second):
        best = among_atoms(one, other)
    return -(best if first.is_discrete or second.is_discrete else _least_sum(along_curve, best, size))


def _on_grid(
    first: Margin, second: Margin, level: float, floor: Dependence, survival_floor: Dependence, grid: int
) -> tuple[float, float]:
    """Both bounds with u on the points l / N [19, 20]. A coarser grid can only make them wider."""
    wanted = Chance.of(level)
    lower, upper = -np.inf, np.inf
    for start in range(0, grid + 1, _GRID_BATCH):
        steps = np.arange(start, min(start + _GRID_BATCH, grid + 1))
        u = Chance(steps / grid, (grid - steps) / grid)
        u = u.where(np.abs(u.minus(wanted)) > rounding(wanted), wanted)
        low, high = u[u.minus(wanted) <= 0], u[u.minus(wanted) >= 0]
        sums = first.quantile(low) + second.quantile(_lower_partner(survival_floor, low, wanted))
        lower = sums.max(initial=lower)
        upper = (first.quantile(high) + second.quantile(floor.partner(high, wanted))).min(initial=upper)
    if np.isfinite(first.quantile(wanted) + second.quantile(wanted)) and not np.isfinite(upper - lower):
        raise BadInput(
            f"a grid of {grid:,} has no point between the level {level:.15g} and {int(np.isinf(upper))}, so a bound "
            "is infinite. Use a finer grid, or leave it out.",
            "grid",
        )
    return lower, upper


def cdf_bounds(first: Margin, second: Margin, amounts: Floats, floor: Dependence) -> tuple[Floats, Floats]:
    """The least and the greatest P(X1 + X2 <= s).

    They are the supremum of C0(u, v) [15] and the infimum of its dual [16], where v = F2(s - q1(u)).
    """

    def lower(u: Chance, v: Chance) -> tuple[Floats, Floats]:
        return floor.joint(u, v).above, floor.joint(u[:, 1:], v[:, :-1]).above

    def upper(u: Chance, v: Chance) -> tuple[Floats, Floats]:
        return floor.dual(u, v).below, floor.dual(u[:, :-1], v[:, 1:]).below

    cost = _POINT_OPERATIONS + 2 * floor.cost
    low = 1 - _least_chance(first, second, amounts, lower, lambda margin: margin.tops, cost)
    high = _least_chance(first, second, amounts, upper, lambda margin: margin.bottoms, cost)
    return low, np.maximum(high, low)


def _least_chance(
    first: Margin,
    second: Margin,
    amounts: Floats,
    chances: Callable[[Chance, Chance], tuple[Floats, Floats]],
    atom_ranks: Callable[[Margin], Chance],
    cost: float,
) -> Floats:
    """The least of a probability over the ways to split each amount between the two losses."""
    size = np.full(amounts.size, 1e-6)

    def given(u: Chance, x: Floats, other: Margin, total: Floats) -> tuple[Floats, Floats]:
        return chances(u, other.rank(other.remainder(total, x)))

    def along_curve(problem: Ints, logit: Floats) -> tuple[Floats, Floats]:
        u = Chance.from_logit(logit)
        return given(u, first.quantile(u), second, amounts[problem])

    def among_atoms(one: Margin, other: Margin) -> Floats:
        def survey(problem: Ints, points: Floats) -> tuple[Floats, Floats]:
            atom = points.astype(np.intp)
            return given(atom_ranks(one)[atom], one.atoms[atom], other, amounts[problem])

        atoms = np.zeros(amounts.size), np.full(amounts.size, one.atoms.size - 1.0)
        return least(survey, atoms, best, size, cost, whole=True)

    best = np.ones(amounts.size)
    for one, other in _with_atoms(first, second):
        best = among_atoms(one, other)
    if first.is_discrete or second.is_discrete:
        return best
    return least(along_curve, _whole_curve(amounts.size), best, size, cost)
