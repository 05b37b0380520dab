"""Tail factors, from a curve fitted to the development factors."""

from typing import Literal, TypeAlias

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.lines import fit_line, positive_log
from aktuar_xl.core.types import Floats

Curve: TypeAlias = Literal["exponential", "inverse_power", "weibull"]

_ROUNDING = 1e-12  # a factor this close to 1 is 1, and its logarithm would be noise


def fitted_tail(factors: Floats, curve: Curve, periods: int) -> float:
    """The product of the curve's next `periods` factors. It is a least-squares line through those above 1.

    With k the number of the step, the line is ln(f - 1) on k for `exponential`, the same on ln k for `inverse_power`
    (Sherman 1984), and ln ln(f / (f - 1)) on ln k for `weibull`.
    """
    excess = np.where(factors - 1 > _ROUNDING, factors - 1, np.nan)
    steps = np.arange(1.0, factors.size + periods + 1)
    x = steps if curve == "exponential" else np.log(steps)
    intercept, slope = fit_line(x[: factors.size], positive_log(np.log1p(1 / excess) if curve == "weibull" else excess))
    if np.isnan(slope).any():
        raise NoAnswer("a curve needs two or more factors above 1. Select a tail by judgement instead.", "factors")
    if not (slope > 0 if curve == "weibull" else slope < 0):
        raise NoAnswer("the factors do not fall with age, so the curve has no end. Fit it to later ones.", "factors")
    line = np.exp(intercept + slope * x[factors.size :])
    return float(np.exp(np.log1p(1 / np.expm1(line) if curve == "weibull" else line).sum()))
