"""The least surplus, or the least loading, that holds the ruin probability to a target."""

import math
from functools import cache

import numpy as np
import scipy

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.ruin.claims import FARTHEST, Claims
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.ruin.ultimate import BAND, UltimateRuin
from aktuar_xl.core.types import Floats


def _too_small(target: float) -> NoAnswer:
    return NoAnswer(f"a ruin probability of {target:g} is too small to find accurately. Enter a larger one.", "target")


def least_capital(targets: Floats, loadings: Loadings, claims: Claims) -> Floats:
    """By bisection, all targets together on the same grids."""
    if loadings.above <= 0:
        raise NoAnswer(
            "ruin is certain from any surplus when the loading on large surpluses is not above 0. Enter one above 0.",
            "theta_above" if loadings.barrier else "theta",
        )
    ruin = UltimateRuin(loadings, claims)
    marks = [ruin.floor]
    reached = [ruin(np.array(marks))[0]]
    while reached[-1] > targets.min():
        marks.append(ruin.floor + claims.unit * float(BAND) ** (len(marks) - 1))
        if not marks[-1] / claims.unit < FARTHEST:
            raise NoAnswer("no surplus that a cell can hold is enough. Enter a larger target or loading.", "target")
        reached.append(min(ruin(np.array(marks[-1:]))[0], reached[-1]))
    first = np.searchsorted(-np.array(reached), -targets)
    low, high = np.array(marks)[np.maximum(first - 1, 0)], np.array(marks)[first]
    for _ in range(40):
        middle = (low + high) / 2
        enough = ruin(middle) <= targets
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    if (missed := (first > 0) & (ruin(high) < targets * (1 - 1e-3))).any():
        raise _too_small(targets[missed][0])
    return high


def least_loading(target: float, u: float, claims: Claims) -> float:
    """With no surplus the ruin probability is 1 / (1 + theta) for any claims, so the search goes down from there."""
    if u < 0:
        raise NoAnswer("a surplus below 0 is ruin already, whatever the loading. Enter 0 or more.", "u")
    if target < 1e-100:
        raise _too_small(target)
    most = (1 - target) / target

    @cache
    def gap(log_theta: float) -> float:
        ruin = UltimateRuin(Loadings.of(math.exp(log_theta)), claims)(np.array([u]))[0]
        return math.log(max(ruin, 1e-300) / target)

    high = math.log(most)
    if u == 0 or gap(high) >= 0:
        return most
    # The start is about right for exponential claims, and each stride is longer than the last.
    point, stride = min(math.log(-math.log(target)) + math.log(claims.unit) - math.log(u), high), 1.0
    short = gap(point) > 0
    while (gap(other := min(point + (stride if short else -stride), high)) > 0) == short:
        point, stride = other, 1.5 * stride
    root: float = scipy.optimize.brentq(gap, point, other, xtol=1e-9)
    if abs(gap(root)) > 1e-3:
        raise _too_small(target)
    return math.exp(root)
