"""Adaptive integration of an array function. SciPy's `quad` would call it once for each point, 100 times slower."""

from collections.abc import Callable

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_MOST_PANELS = 4000
_MOST_ROUNDS = 60


def gauss(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The ten-point Gauss-Legendre rule on each interval."""
    half = (high - low) / 2
    values = function((low + half)[..., None] + half[..., None] * _NODES)
    return np.asarray(values @ _WEIGHTS * half, dtype=np.float64)


def integrate(function: Callable[[Floats], Floats], edges: Floats, tolerance: float = 1e-12) -> float:
    """The integral from the first of the rising `edges` to the last, halving panels until the rule agrees with itself.

    The edges must be close enough for the rule to notice every feature of the function. The tolerance is relative to
    the integral of its absolute value. Where rounding noise hides that, 1,000 times as much is accepted.
    """
    low, high = edges[:-1], edges[1:]
    coarse = gauss(function, low, high)
    total = size = 0.0
    for remaining in reversed(range(_MOST_ROUNDS)):
        middle = low + (high - low) / 2
        halves = gauss(function, np.stack([low, middle]), np.stack([middle, high]))
        fine = halves.sum(axis=0)
        errors = np.abs(fine - coarse)
        allowed = tolerance * (size + np.abs(halves).sum())
        last = not remaining or low.size > _MOST_PANELS or not np.isfinite(allowed)
        if errors.sum() <= allowed * (1000 if last else 1) and np.isfinite(allowed):
            return float(total + fine.sum())
        if last:
            break
        rough = errors > allowed / (4 * low.size)
        total += fine[~rough].sum()
        size += np.abs(halves[:, ~rough]).sum()
        low, high = np.concatenate([low[rough], middle[rough]]), np.concatenate([middle[rough], high[rough]])
        coarse = halves[:, rough].ravel()
    raise NoAnswer("an integral over this loss does not settle. Check its parameters, or put a limit on it.")
