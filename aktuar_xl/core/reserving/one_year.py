"""The standard error of next year's claims development result (Merz and Wüthrich 2008)."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.reserving.mack import Mack
from aktuar_xl.core.reserving.triangle import Outcome
from aktuar_xl.core.types import Floats


@dataclass(frozen=True, eq=False)
class OneYear(Outcome):
    """The standard error of each origin, shaped (..., origins), and that of the total."""

    se: Floats
    total_se: Floats


def one_year(errors: Mack) -> OneYear:
    """The linear approximation that the paper ends with, from Mack's fit on all ratios by volume and without a tail.

    At each step, the origins that take it within the year bring a surprise of variance sigma² D (1 + D / S), where D
    is their amount and S the volume behind the factor. It moves their own ultimates in full, and those of younger
    origins through the new factor, which divides it by S + D. With finer ages, a year is several steps.
    """
    projection, triangle = errors.projection, errors.projection.triangle
    horizon = triangle.periods_per_year or max(round(triangle.stride), 1)
    soon = np.arange(len(triangle.ages) - 1) < triangle.latest_age[..., None] + horizon
    exposed = errors.exposed[..., :-1]
    moving, waiting = exposed * soon, exposed * ~soon
    volume = projection.development.volume[..., None, :]
    volume = np.where(volume > 0, volume, np.inf)
    rate = errors.process_rate[..., None, :-1]

    arriving = moving.sum(axis=-2, keepdims=True)
    surprise = arriving * (1 + arriving / volume)
    share = waiting / (volume + arriving)
    by_origin = (rate * (moving * (1 + moving / volume) + surprise * share**2)).sum(axis=-1)
    total = (rate * surprise * (1 + share.sum(axis=-2, keepdims=True)) ** 2).sum(axis=(-2, -1))
    return OneYear(errors.reasons, np.sqrt(by_origin), np.sqrt(total))
