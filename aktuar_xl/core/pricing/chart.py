"""A loss at evenly spaced amounts, for drawing."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.totals.total import Total
from aktuar_xl.core.types import Floats

_TAIL = 1e-3
_GRAINY_ACCURACY = 1e-3  # placing every atom of such a total would take seconds, and no chart would show it


class Chart(NamedTuple):
    amounts: Floats
    density: Floats
    cdf: Floats


def chart(loss: Distribution, points: int) -> Chart:
    """Over all but the outer tails. A discrete loss gets a histogram's density: the probability nearby, per unit."""
    if isinstance(loss, Total) and loss.model.grainy:
        loss = replace(loss, accuracy=_GRAINY_ACCURACY)
    amounts, step = np.linspace(*_ends(loss), points, retstep=True)
    cdf = np.maximum.accumulate(loss.cdf(amounts))
    density = np.full(points, math.inf) if loss.is_discrete else loss.pdf(amounts)
    if (coarse := ~np.isfinite(density)).any():
        below, above = loss.cdf(amounts[coarse] + np.array([[-0.5], [0.5]]) * step)
        density[coarse] = np.maximum(above - below, 0) / step
    return Chart(amounts, density, cdf)


def _ends(loss: Distribution) -> tuple[float, float]:
    least, greatest = loss.support
    high = float(loss.isf(np.array(_TAIL)))
    if high == least < greatest:  # a rare loss: show what happens when there is one
        high = float(loss.isf(max(float(loss.sf(np.array(least))) / 20, 1e-300) * np.ones(())))
    low = least
    if math.isinf(least) or loss.cdf(np.array(least + (high - least) / 8)) < _TAIL / 10:
        low = float(loss.quantile(np.array(_TAIL / 10)))
    if high - low <= 1e-12 * abs(high):
        return low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    return low, high
