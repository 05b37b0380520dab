"""Straight lines through logarithms, with which factors and sigmas are carried past the data."""

import numpy as np

from aktuar_xl.core.types import Floats


def positive_log(values: Floats) -> Floats:
    """The logarithm, with NaN for a value that has none."""
    return np.log(np.where(values > 0, values, np.nan))


def fit_line(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Least-squares intercept and slope along the last axis, which they keep with length 1.

    Points whose y is NaN are left out. Both results are NaN where fewer than two are left.
    """
    used = ~np.isnan(y)
    count = used.sum(axis=-1, keepdims=True)
    size = np.where(count < 2, np.nan, count)
    y = np.where(used, y, 0.0)
    centre = (x * used).sum(axis=-1, keepdims=True) / size
    offsets = (x - centre) * used
    slope = (offsets * y).sum(axis=-1, keepdims=True) / (offsets**2).sum(axis=-1, keepdims=True)
    return y.sum(axis=-1, keepdims=True) / size - slope * centre, slope
