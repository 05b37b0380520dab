"""The latest diagonal: how far each origin can have developed, judged from how far its row reaches."""

from typing import NamedTuple

import numpy as np

from aktuar_xl.core.reserving.triangle import origin_starts
from aktuar_xl.core.types import Ints

_FINER = (2, 3, 4, 6, 12)


class Frame(NamedTuple):
    """What is known of a triangle before its diagonal.

    Attributes:
        periods: Each origin's place in time.
        width: The number of columns with anything in them.
        stated: The stride that the labels imply, if they do.
        youngest: The row of the youngest origin that has anything in it, zeros included.
    """

    periods: Ints
    width: int
    stated: float | None
    youngest: int


class Diagonal(NamedTuple):
    """The earliest diagonal that leaves no amount in the future.

    Attributes:
        stride: The steps of age in one origin period.
        lengths: How many ages of each origin lie on or before it. This may be below 0, or beyond the last column.
    """

    stride: float
    lengths: Ints


def fit_diagonal(reach: Ints, frame: Frame) -> Diagonal:
    """Find the diagonal, and with it how much finer the ages are than the origins.

    Args:
        reach: For each origin, the number of columns up to its last amount.
        frame: The rest of what is known.
    """
    periods, width, stated, youngest = frame

    def fit(stride: float) -> Diagonal:
        starts = periods if stride == 1 else origin_starts(periods, stride)
        return Diagonal(stride, max(np.where(reach, starts + reach, 0).tolist()) - starts)

    def slack(diagonal: Diagonal) -> int:
        """The cells before the diagonal that no amount reaches, were it moved on to take in the youngest origin."""
        lengths = diagonal.lengths + max(0, 1 - int(diagonal.lengths[youngest]))
        return int((np.minimum(lengths, width) - reach)[reach > 0].sum())

    plain = fit(1)
    if stated is not None and stated != 1 and not (slack(plain) == 0 and np.count_nonzero(reach) > 1):
        labelled = fit(stated)
        if stated > 1 or labelled.lengths[youngest] <= 1:
            return labelled
    if stated == 1 or plain.lengths[youngest] <= 1:
        return plain
    finer = min(map(fit, _FINER), key=slack)
    return finer if 2 * slack(finer) < slack(plain) else plain
