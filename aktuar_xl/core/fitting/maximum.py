"""The maximum of a likelihood, and the proof that it is one.

A general optimiser stops happily on a ridge that rises for ever. So its answer only starts Newton's method, whose
steps shrink at a true maximum and do not on a ridge.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy

from aktuar_xl.core.types import Floats

# The mean log-likelihood of a claim, or minus infinity outside the family. A unit step should change the law markedly.
Objective: TypeAlias = Callable[[Floats], float]

_STEP = 2e-3  # of the differences, in units in which the curvature is 1
_FLATTEST = 1e-8  # a curvature below this is lost in rounding
_LONGEST_AXIS = 15.0


class Summit(NamedTuple):
    point: Floats
    proven: bool


def maximise(objective: Objective, rough: Objective, starts: Sequence[Floats]) -> Summit:
    """Search `rough`, a cheaper likeness of `objective`, from each start, and finish the best point on `objective`."""
    usable = [start for start in starts if math.isfinite(rough(start))]
    if not usable:
        return Summit(starts[0], False)
    return _newton(objective, max((_search(rough, start) for start in usable), key=rough))


def _search(objective: Objective, start: Floats) -> Floats:
    def depth(point: Floats) -> float:
        return -objective(point)

    simplex = np.vstack([start, start + 0.3 * np.eye(start.size)])
    found = scipy.optimize.fmin(
        depth,
        start,
        xtol=1e-3,
        ftol=1e-9,
        maxfun=200 * start.size,
        disp=False,
        initial_simplex=simplex,
    )
    return np.asarray(found, dtype=np.float64)


def _newton(objective: Objective, point: Floats) -> Summit:
    axes = np.eye(point.size)
    for turn in range(25):
        height = objective(point)
        slope, curvature = _derivatives(objective, point, height, axes * _STEP)
        if not np.isfinite(curvature).all() or not np.isfinite(slope).all():
            if turn > 3:
                break
            axes = axes / 10
            continue
        bends, rotation = np.linalg.eigh(-curvature)
        directions = axes @ rotation
        lengths = np.linalg.norm(directions, axis=0)
        if not abs(np.linalg.det(directions / lengths)) > 1e-9:  # on a ridge the axes close up, and prove nothing
            break
        step = directions @ (rotation.T @ slope / np.maximum(np.abs(bends), 1e-300))
        tuned = np.all((np.abs(np.log(np.abs(bends) + 1e-300)) < 2) | (lengths > _LONGEST_AXIS / 2))
        if tuned and np.all(bends > _FLATTEST * lengths**2) and np.abs(step).max() < 1e-5:
            return Summit(point + step, True)
        axes = directions * np.minimum(1 / np.sqrt(np.abs(bends) + 1e-300), _LONGEST_AXIS / lengths)
        step /= max(1.0, np.abs(step).max())
        tries = (point + step / 4**k for k in range(6))
        better = next((other for other in tries if objective(other) > height - 1e-14), None)
        if better is None and tuned:
            break
        point = point if better is None else better
    return Summit(point, False)


def _derivatives(objective: Objective, point: Floats, height: float, steps: Floats) -> tuple[Floats, Floats]:
    """The gradient, to the fourth order, and the Hessian along the columns of `steps`."""
    around = np.array([[objective(point + k * step) for step in steps.T] for k in (-2, -1, 1, 2)]) - height
    slope = (around[0] - 8 * around[1] + 8 * around[2] - around[3]) / 12
    curvature = np.diag(around[1] + around[2])
    for i, j in itertools.combinations(range(point.size), 2):
        both = steps[:, i] + steps[:, j]
        along = objective(point + both) + objective(point - both) - 2 * height
        curvature[i, j] = curvature[j, i] = (along - curvature[i, i] - curvature[j, j]) / 2
    return slope / _STEP, curvature / _STEP**2
