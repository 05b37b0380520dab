"""The least value of a function with a rising and a falling part, by branch and bound.

On any cell, the rising part at its left end and the falling part at its right end bound the function from below. So
no dip is missed, however narrow, and nothing is assumed about smoothness.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.types import Floats, Ints

# From a column of problems and a row of points for each: the function at the points, and a bound on each cell between.
Survey: TypeAlias = Callable[[Ints, Floats], tuple[Floats, Floats]]

_PARTS = np.arange(9) / 8
_TOLERANCE = 1e-10
_CLOSE = 1e-4
_CROWD = 32
_FINEST = 1e-14
_PROBLEMS = 64  # at a time, and
_ROWS = 4096  # rows of points at a time, to bound the memory
_ROUND_OPERATIONS = 3e5
_REMEDY = "Ask for fewer rows."


def least(
    survey: Survey, ends: tuple[Floats, Floats], known: Floats, size: Floats, cost: float, *, whole: bool = False
) -> Floats:
    """The least value of each of several problems.

    Among whole numbers, every cell that might hold a better value is examined. Among real numbers that would take
    ever more cells about a smooth minimum. So once they crowd, a row of cells that can gain less than 1e-4 follows
    its best point only.

    Args:
        survey: The function and its bounds.
        ends: The first and the last point of each problem.
        known: A value that each problem is known to reach, or infinity.
        size: Added to the size of the least value, to give what the tolerances are shares of.
        cost: The operations that one point takes.
        whole: Whether the points are whole numbers.
    """
    best = known.copy()
    problems = np.flatnonzero(ends[0] <= ends[1])
    budget.afford(problems.size * 200 * cost, _REMEDY)
    for start in range(0, problems.size, _PROBLEMS):
        chosen = problems[start : start + _PROBLEMS]
        cells = np.column_stack([chosen, ends[0][chosen], ends[1][chosen]])
        before = budget.spent()
        while cells.size:
            budget.spend(_ROUND_OPERATIONS + len(cells) * _PARTS.size * cost, _REMEDY)
            batches = (cells[row : row + _ROWS] for row in range(0, len(cells), _ROWS))
            cells = np.concatenate([_split(survey, batch, best, size, whole) for batch in batches])
        budget.afford((budget.spent() - before) * ((problems.size - start - 1) // _PROBLEMS) / 2, _REMEDY)
    return best


def _split(survey: Survey, cells: Floats, best: Floats, size: Floats, whole: bool) -> Floats:
    """Survey cells, given as rows of problem, left end and right end. Lower `best`, and return the parts still open."""
    problem, left, right = cells[:, :1].astype(np.intp), cells[:, 1:2], cells[:, 2:]
    points = left + (right - left) * _PARTS
    points = np.rint(points) if whole else points
    values, bounds = survey(problem, points)
    np.fmin.at(best, problem[:, 0], np.fmin.reduce(values, axis=1))
    gain = (best[problem] - bounds) / (np.abs(best[problem]) + size[problem])
    if whole:
        is_open = (gain > 0) & (np.diff(points) > 1)
    else:
        is_open = (gain > _TOLERANCE) & (np.diff(points) > _FINEST * (1 + np.abs(left)))
    crowded = np.bincount(problem[:, 0])[problem[:, 0]] >= (np.inf if whole else _CROWD)
    close = crowded & is_open.any(axis=1) & (gain.max(axis=1) < _CLOSE)
    rows, parts = np.nonzero(is_open & ~close[:, None])
    followed = np.flatnonzero(close)
    lowest = values[followed].argmin(axis=1)
    first, last = np.append(parts, np.maximum(lowest - 1, 0)), np.append(parts, np.minimum(lowest, _PARTS.size - 2)) + 1
    rows = np.append(rows, followed)
    return np.column_stack([problem[rows, 0], points[rows, first], points[rows, last]])
