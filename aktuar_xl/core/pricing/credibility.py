"""Credibility premiums by Bühlmann and Straub (1970)."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats


@dataclass(frozen=True, eq=False)
class Credibility:
    """The first four have a value for each risk. The mean of a risk with no observation is NaN."""

    means: Floats
    weights: Floats
    z: Floats
    premiums: Floats
    overall_mean: float
    collective_mean: float


def buhlmann_straub(ratios: Floats, weights: Floats) -> Credibility:
    """A risk in each row and a period in each column. A period with a weight of 0 is missing.

    The collective mean is weighted by Z. Where the variance between risks is estimated as 0 or less, every Z is 0 and
    it is weighted by exposure.
    """
    seen = weights > 0
    periods, exposure = seen.sum(axis=1), weights.sum(axis=1)
    known = periods > 0
    if known.sum() < 2:
        raise NoAnswer("credibility needs two risks or more. Put each risk in a row of its own.", "ratios")
    if periods.max() < 2:
        raise NoAnswer("no risk has two periods, so its variance is unknown. Give a column for each period.", "ratios")
    # Z depends on the units of neither, and in these the squares cannot overflow.
    unit = float(np.abs(ratios[seen]).max()) or 1.0
    x, w = np.where(seen, ratios / unit, 0.0)[known], weights[known] / exposure.sum()
    shares = w.sum(axis=1)
    means = (w * x).sum(axis=1) / shares
    overall = float(shares @ means)
    within = float((w * (x - means[:, None]) ** 2).sum() / (periods[known] - 1).sum())
    pairs = 2 * float(shares[1:] @ np.cumsum(shares)[:-1])  # 1 less the sum of squares, which could cancel
    between = (float(shares @ (means - overall) ** 2) - (shares.size - 1) * within) / pairs
    z, own = np.zeros(known.size), np.full(known.size, np.nan)
    own[known] = means * unit
    collective = overall * unit
    if between > 1e-28:  # less is the rounding of equal ratios
        z[known] = shares / (shares + within / between)
        collective = float(z[known] @ own[known] / z.sum())
    premiums = z * np.nan_to_num(own) + (1 - z) * collective
    return Credibility(own, exposure, z, premiums, overall * unit, collective)
