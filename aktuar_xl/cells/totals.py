"""Totals that carry no label, known by what they add up."""

import math

import numpy as np

from aktuar_xl.core.reserving.triangle import row_lengths
from aktuar_xl.core.types import Floats

_ROUNDING = 1e-3  # printed totals are seldom the exact sums of the printed amounts


def _agree(shown: Floats, computed: Floats) -> bool:
    return bool((np.abs(np.nan_to_num(shown) - computed) <= _ROUNDING * np.abs(computed)).all())


def has_totals_row(block: Floats) -> bool:
    """Whether the last row is the sum of two or more rows above it, at two ages or more."""
    if min(block.shape) < 2 or math.isnan(block[-1, 1]):
        return False
    *others, last = block[:, 0].tolist()
    if abs(last - sum([x for x in others if x == x])) > 2 * _ROUNDING * abs(last):
        return False  # the first age alone tells, and far sooner
    above = np.nan_to_num(block[:-1])
    return above.any(axis=1).sum() > 1 and above.any(axis=0).sum() > 1 and _agree(block[-1], above.sum(axis=0))


def has_totals_column(block: Floats) -> bool:
    """Whether the last column is each origin's sum or latest amount, and stands beyond the future of the youngest."""
    if block.shape[0] < 2 or block.shape[1] < 3 or math.isnan(block[1, -1] + block[0, -1]):
        return False
    before, last = np.nan_to_num(block[:, :-1]), block[:, -1]
    if not ((before[:, -1] == 0) & (last != 0)).any():
        return False
    latest = before[np.arange(len(before)), row_lengths(before != 0) - 1]
    return _agree(last, before.sum(axis=1)) or _agree(last, latest)


def ends_in_total(values: Floats) -> bool:
    """Whether the last of a column of values is the sum of the others."""
    return bool(values[-1] != 0) and _agree(values[-1:], np.nansum(values[:-1], keepdims=True))
