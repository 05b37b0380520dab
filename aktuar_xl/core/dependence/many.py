"""The best and the worst VaR of many risks whose dependence is unknown."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.base import Countermonotonic
from aktuar_xl.core.dependence.bounds import VarBounds, var_bounds
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin
from aktuar_xl.core.dependence.packing import pack
from aktuar_xl.core.dependence.rearrangement import cell_floors, cell_means, cut_tails, least_sum
from aktuar_xl.core.dependence.tails import Tail, ceiling
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.types import Floats

MOST_VALUES = 2**24  # risks times grid points

_TOLERANCE = 5e-4
_LARGEST = 1e280
_FIRST_GRID = 256
_LAST_GRID = 2**20
_SETTLED_VALUES = 2**18  # two coarser grids may agree by chance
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
    if len(margins) == 1:
        return VarBounds(together, together, together)
    if not np.abs(together).max() < _LARGEST or any((np.abs(margin.atoms) > _LARGEST).any() for margin in margins):
        raise NoAnswer("these losses are too large to add. Check their parameters and their units.", "losses")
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
        return least_sum(cut_tails(tails, grid, cell_floors), rng)
    limit = ceiling(tails)
    if limit.is_attained:
        return limit.value
    size = 1e-3 * sum(float(margin.size(level)) for margin in margins) if min(m.least for m in margins) < 0 else 0.0
    if all(margin.is_discrete for margin in margins):
        return _on_atoms(tails, limit.value, rng)
    return _refined(tails, limit.value, size, rng)


def _refined(tails: list[Tail], limit: float, size: float, rng: np.random.Generator) -> float:
    """Rearrange on ever finer grids, until the result reaches the ceiling or stops moving."""
    points, previous = _FIRST_GRID, -math.inf
    while points <= min(_LAST_GRID, MOST_VALUES // len(tails)):
        enough = limit - _TOLERANCE * max(abs(limit), size)
        result = least_sum(cut_tails(tails, points, cell_means), rng, enough + _TOLERANCE * abs(limit) / 2)
        if result >= enough:
            return limit
        if points * len(tails) >= _SETTLED_VALUES and abs(result - previous) <= _TOLERANCE * max(abs(result), size):
            return result
        points, previous = 4 * points, result
    raise NoAnswer(
        "the rearrangement does not settle to 0.05% for these risks. Give a grid, for the bounds that it reaches.",
        "losses",
    )


def _on_atoms(tails: list[Tail], limit: float, rng: np.random.Generator) -> float:
    """The best of several arrangements of observed data. Each is a real joint law, so none can overshoot."""
    best = -math.inf
    for points in _grids(tails):
        best = max(best, least_sum(cut_tails(tails, points, cell_floors), rng, limit))
        if best >= limit - 1e-4 * abs(limit):
            return min(best, limit)
    return pack(tails, best, limit)


def _grids(tails: list[Tail]) -> list[int]:
    """Ever finer grids, on which every observation takes a whole number of points where that is affordable."""
    shares = {float(tail.margin.law.atoms.masses.min()) / tail.mass for tail in tails}
    unit = math.lcm(*(Fraction(share).limit_denominator(2**20).denominator for share in shares))
    most = min(2**16, 2**21 // len(tails))
    first = unit if unit <= most else 1024
    return [first << doublings for doublings in range((most // first).bit_length())]
