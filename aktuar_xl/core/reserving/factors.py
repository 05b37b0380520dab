"""Development factors: which link ratios count, and their average at each age."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from aktuar_xl.core.reserving.triangle import Triangle, over_origins
from aktuar_xl.core.types import Flags, Floats

Average: TypeAlias = Literal["volume", "simple", "regression"]

# The three averages are one regression through the origin, a ratio being weighted by this power of its earlier amount.
POWERS: dict[Average, int] = {"volume": 1, "simple": 0, "regression": 2}


@dataclass(frozen=True, eq=False)
class Selection:
    """The actuary's choice of link ratios and of their average.

    Attributes:
        average: How the ratios of an age are weighted.
        last_n: Keep only so many of the newest origins at each age.
        drop_high: Of the ratios then left, drop so many of the highest.
        drop_low: And so many of the lowest. Neither acts at an age where together they would leave no ratio.
        excluded: Single ratios to leave out, shaped (..., origins, ages - 1).
    """

    average: Average = "volume"
    last_n: int | None = None
    drop_high: int = 0
    drop_low: int = 0
    excluded: Flags | None = None


ALL_BY_VOLUME = Selection()


@dataclass(frozen=True, eq=False)
class Development:
    """The estimated factors.

    Attributes:
        factors: Shaped (..., ages - 1), with NaN where the data give none.
        outside: The steps beyond the oldest origin with any business, whose factor is 1 by convention.
        weights: Shaped (..., origins, ages - 1): the weight of each ratio, 0 for one left out or from a zero.
        volume: The sum of the weights at each age.
    """

    factors: Floats
    outside: Flags
    weights: Floats
    volume: Floats


def develop(triangle: Triangle, selection: Selection = ALL_BY_VOLUME) -> Development:
    """Weighted average of the chosen link ratios at each age. A step from zero counts only in the volume average."""
    chosen = _chosen(triangle, selection)
    earlier = np.where(chosen, triangle.cumulative[..., :-1], 0.0)
    later = np.where(chosen, triangle.cumulative[..., 1:], 0.0)
    if selection.average == "volume":
        weights, weighted = earlier, later
    elif selection.average == "regression":
        weights, weighted = earlier * earlier, earlier * later
    else:
        weights, weighted = (earlier != 0).astype(np.float64), later / np.where(earlier == 0, np.inf, earlier)
    volume, total = over_origins(weights), over_origins(weighted)
    empty = np.abs(volume) <= 1e-14 * over_origins(np.abs(weights))  # both signs may cancel but for rounding
    if not np.count_nonzero(empty):
        return Development(total / volume, empty, weights, volume)
    outside = _outside(triangle)
    factors = np.where(outside, 1.0, total / np.where(empty, np.nan, volume))
    return Development(factors, outside, weights, volume)


def _outside(triangle: Triangle) -> Flags:
    """The steps from which on the triangle holds only origins with nothing in them."""
    business = triangle.observed & (triangle.cumulative != 0)
    moves = (business[..., 1:] | (business[..., :-1] & triangle.paired)).any(axis=-2)
    return ~np.logical_or.accumulate(moves[..., ::-1], axis=-1)[..., ::-1]


def _chosen(triangle: Triangle, selection: Selection) -> Flags:
    chosen = triangle.paired
    if selection.last_n is not None:
        newest_first = np.argsort(-triangle.periods)
        recency = np.cumsum(chosen[..., newest_first, :], axis=-2)[..., np.argsort(newest_first), :]
        chosen = chosen & (recency <= selection.last_n)
    if selection.excluded is not None:
        chosen = chosen & ~selection.excluded
    if selection.drop_high or selection.drop_low:
        ratios = np.where(chosen, triangle.link_ratios, np.nan)
        ranked = ~np.isnan(ratios)
        # Equal ratios rank by volume, so that the order of the rows decides nothing. NaN sorts last.
        rank = np.lexsort((triangle.cumulative[..., :-1], ratios), axis=-2).argsort(axis=-2)
        count = ranked.sum(axis=-2, keepdims=True)
        extreme = ranked & ((rank < selection.drop_low) | (rank >= count - selection.drop_high))
        chosen = chosen & ~(extreme & (count > selection.drop_high + selection.drop_low))
    return chosen


def to_ultimate(factors: Floats, tail: float = 1.0) -> Floats:
    """Shaped (..., ages): the product of all the factors from each age on, and of the tail."""
    steps = np.empty((*factors.shape[:-1], factors.shape[-1] + 1))
    steps[..., 0] = tail
    steps[..., 1:] = factors[..., ::-1]
    return steps.cumprod(axis=-1)[..., ::-1]
