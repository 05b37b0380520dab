"""The rearrangement algorithm (Embrechts, Puccetti and Rüschendorf 2013).

Each tail is cut into equally likely values. Ordering one risk after another against the sum of the others evens out
the sums, and the least of them approaches the worst VaR.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.tails import Tail
from aktuar_xl.core.types import Floats

_EXACT_CELLS = 16  # at each end of a tail, where it is steep, a cell's middle is too far from its mean
_MOST_SWEEPS = 60
_PATIENCE = 3
_REMEDY = "Ask for fewer levels, or give a smaller grid."


def cell_floors(tail: Tail, points: int) -> Floats:
    """The least value in each of the equally likely cells, from the top down."""
    ends = np.arange(1, points + 1)
    return tail.value(Chance(ends / points, (points - ends) / points))


def cell_means(tail: Tail, points: int) -> Floats:
    """The mean of each cell. The last keeps its least value, since that alone can decide the least sum."""
    if tail.margin.is_discrete:
        return cell_floors(tail, points)
    middles = np.append(np.arange(points - 1) + 0.5, points)
    values = tail.value(Chance(middles / points, (points - middles) / points))
    steep = np.r_[:_EXACT_CELLS, points - _EXACT_CELLS : points - 1]
    values[steep] = tail.mean(steep / points, (steep + 1) / points)
    return values


def cut_tails(tails: Sequence[Tail], points: int, cut: Callable[[Tail, int], Floats]) -> Floats:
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
