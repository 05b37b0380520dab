"""The best and the worst VaR of many risks, by the rearrangement algorithm (Embrechts, Puccetti and Rüschendorf 2013).

Each tail is cut into equally likely values. Ordering one risk after another against the sum of the others evens out
the sums, and the least of them approaches the worst VaR.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.base import Countermonotonic
from aktuar_xl.core.dependence.bounds import VarBounds, var_bounds
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin
from aktuar_xl.core.dependence.tails import Tail, ceiling
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.types import Floats

MOST_VALUES = 2**24  # risks times grid points

_TOLERANCE = 5e-4
_FIRST_GRID = 256
_LAST_GRID = 2**20
_EXACT_CELLS = 16  # at each end of a tail, where it is steep, a cell's middle is too far from its mean
_MOST_SWEEPS = 60
_PATIENCE = 3
_REMEDY = "Ask for fewer levels, or give a smaller grid."


def var_bounds_of_many(margins: Sequence[Margin], levels: Floats, grid: int | None) -> VarBounds:
    """The least and the greatest VaR of the sum. With `grid`, the plain algorithm on that many points."""
    if grid is not None and grid * len(margins) > MOST_VALUES:
        raise BadInput(
            f"{len(margins):,} risks on {grid:,} points pass the limit of {MOST_VALUES:,} values. Use a grid of at "
            f"most {MOST_VALUES // len(margins):,}.",
            "grid",
        )
    if len(margins) == 2 and grid is None:
        return var_bounds(margins[0], margins[1], levels, Countermonotonic(), Countermonotonic(), None)
    budget.spend(levels.size * len(margins) * 2e5, _REMEDY)
    together = np.sum([margin.quantile(Chance.of(levels)) for margin in margins], axis=0)
    if len(margins) == 1 or not np.isfinite(together).all():
        return VarBounds(together, together, together)
    lower, upper = np.empty((2, levels.size))
    before = budget.spent()
    for done, level in enumerate(levels, 1):
        lower[done - 1] = -_worst(margins, Chance.of(level), False, grid)
        upper[done - 1] = _worst(margins, Chance.of(level), True, grid)
        budget.afford((budget.spent() - before) / done * (levels.size - done) / 2, _REMEDY)
    return VarBounds(np.minimum(lower, together), np.maximum(upper, together), together)


def _worst(margins: Sequence[Margin], level: Chance, is_upper: bool, grid: int | None) -> float:
    """The most that the least sum of the tails can be made."""
    distinct = {margin: Tail(margin, level, is_upper) for margin in margins}
    tails = [distinct[margin] for margin in margins]
    rng = np.random.default_rng(1)
    if grid is not None:
        return least_sum(_matrix(tails, grid, _floors), rng)
    limit = ceiling(tails)
    if limit.is_attained:
        return limit.value
    size = 1e-3 * sum(float(margin.size(level)) for margin in margins) if min(m.least for m in margins) < 0 else 0.0
    if all(margin.is_discrete for margin in margins):
        return _on_atoms(tails, limit.value, rng)
    return _refined(tails, limit.value, size, rng)


def _refined(tails: list[Tail], limit: float, size: float, rng: np.random.Generator) -> float:
    """Rearrange on ever finer grids, until the result reaches the ceiling or stops moving."""
    points, results = _FIRST_GRID, [-math.inf]
    while points <= min(_LAST_GRID, MOST_VALUES // len(tails)):
        results.append(least_sum(_matrix(tails, points, _means), rng, limit - _TOLERANCE * abs(limit) / 2))
        tolerance = _TOLERANCE * max(abs(results[-1]), size)
        if results[-1] >= limit - tolerance:
            return limit
        if points >= 16 * len(tails) and abs(results[-1] - results[-2]) <= tolerance:
            return results[-1]
        points *= 4
    raise NoAnswer(
        "the rearrangement does not settle to 0.1% for these risks. Give a grid, for the bounds that it reaches.",
        "losses",
    )


def _on_atoms(tails: list[Tail], limit: float, rng: np.random.Generator) -> float:
    """The best of several arrangements of observed data. Each is a real joint law, so none can overshoot."""
    best = -math.inf
    for points in _grids(tails):
        best = max(best, least_sum(_matrix(tails, points, _floors), rng, limit))
        if best >= limit - _TOLERANCE * abs(limit):
            break
    return min(best, limit)


def _grids(tails: list[Tail]) -> list[int]:
    mass = float(tails[0].level.above if tails[0].is_upper else tails[0].level.below)
    unit = 1
    for share in {float(tail.margin.law.atoms.masses.min()) / mass for tail in tails}:
        unit = math.lcm(unit, Fraction(share).limit_denominator(2**20).denominator)
    most = min(2**16, 2**21 // len(tails))
    unit = unit if unit <= most else 1024
    return [unit * 2**k for k in range(17) if unit * 2**k <= most]


def _floors(tail: Tail, points: int) -> Floats:
    """The least value in each of the equally likely cells, from the top down."""
    ends = np.arange(1, points + 1)
    return tail.value(Chance(ends / points, (points - ends) / points))


def _means(tail: Tail, points: int) -> Floats:
    """The mean of each cell. The last keeps its least value, since that alone can decide the least sum."""
    if tail.margin.is_discrete:
        return _floors(tail, points)
    middles = np.append(np.arange(points - 1) + 0.5, points)
    values = tail.value(Chance(middles / points, (points - middles) / points))
    steep = np.r_[:_EXACT_CELLS, points - _EXACT_CELLS : points - 1]
    values[steep] = tail.mean(steep / points, (steep + 1) / points)
    return values


def _matrix(tails: list[Tail], points: int, cut: Callable[[Tail, int], Floats]) -> Floats:
    budget.spend(len(set(tails)) * (points * 1000 + 2e5), _REMEDY)
    rows = {tail: cut(tail, points) for tail in set(tails)}
    return np.array([rows[tail] for tail in tails])


def least_sum(values: Floats, rng: np.random.Generator, enough: float = math.inf) -> float:
    """The greatest least sum that rearranging finds, for a row of falling values of each risk.

    It stops on reaching `enough`, or when a few sweeps in a row have gained nothing.
    """
    risks, points = values.shape
    bottoms = values[:, -1:].copy()
    values -= bottoms
    # A value that makes its sum large enough alone need be no larger, and would swamp the digits of the others.
    np.minimum(values, min(enough - bottoms.sum(), np.finfo(float).max / (2 * risks)), out=values)
    arranged = rng.permuted(values, axis=1)
    best, idle = 0.0, 0
    for _ in range(_MOST_SWEEPS):
        budget.spend(risks * (points * 60 + 2e4), _REMEDY)
        sums = arranged.sum(axis=0)
        for row, falling in zip(arranged, values, strict=True):
            sums -= row
            row[np.argsort(sums)] = falling
            sums += row
        least = float(arranged.sum(axis=0).min())
        idle = 0 if least > best * (1 + 1e-6) else idle + 1
        best = max(best, least)
        if idle == _PATIENCE or best + bottoms.sum() >= enough:
            break
    return best + float(bottoms.sum())
