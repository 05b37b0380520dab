"""Pearson's chi-squared test that values come from a normal law."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.types import Floats

_LEAST_BINS = 4  # the total, the mean and the sd each take a degree of freedom
_PER_BIN = 5


class ChiSquared(NamedTuple):
    statistic: float
    freedom: int
    p_value: float


def chi_squared_test(values: Floats, bins: int | None) -> ChiSquared:
    """On bins that are equally likely under the fitted law. By default 2 n^0.4, with 5 values or more to each."""
    size = values.size
    if bins is None:
        if size < _LEAST_BINS * _PER_BIN:
            raise BadInput(f"the test needs {_LEAST_BINS * _PER_BIN} values or more, not {size}. Give more.", "values")
        bins = min(math.ceil(2 * size**0.4), size // _PER_BIN)
    if bins > size:
        raise BadInput(f"there are {bins} bins for {size} values. Enter fewer bins, or leave them out.", "bins")
    if values.min() == values.max():
        raise NoAnswer("the values are all equal, so no normal law fits them. Give values that vary.", "values")
    scaled = values / np.abs(values).max()
    scores = (scaled - scaled.mean()) / scaled.std(ddof=1)
    edges = scipy.special.ndtri(np.arange(1, bins) / bins)
    observed = np.bincount(np.searchsorted(edges, scores, side="right"), minlength=bins)
    statistic = float(np.square(observed - size / bins).sum() * bins / size)
    return ChiSquared(statistic, bins - 3, float(scipy.special.chdtrc(bins - 3, statistic)))
