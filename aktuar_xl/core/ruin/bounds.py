"""Bounds that the ruin probability is certain to lie within, from ladder heights rounded down and up."""

import math

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.ruin import series
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.ruin.refining import bands
from aktuar_xl.core.ruin.scheme import HOPELESS
from aktuar_xl.core.ruin.ultimate import BAND, in_mean_claims
from aktuar_xl.core.types import Floats

_SIZE = 2**16
_LOWER, _UPPER = -1, 1


def ruin_bounds(u: Floats, loadings: Loadings, claims: Claims) -> tuple[Floats, Floats]:
    """The lower and the upper bound at each surplus in money."""
    limits = np.ones((2, u.size))
    floor, scaled = in_mean_claims(loadings, claims)
    if scaled.above > 0:
        surplus = claims.scaled(np.maximum(u - floor, 0))
        for _, members in bands(np.maximum(surplus, scaled.barrier), max(scaled.barrier, 1), BAND):
            limits[:, members] = _band(surplus[members], scaled, claims)
        limits[:, u < floor] = 1
        if floor or scaled.barrier == 0 < loadings.barrier:  # what was neglected about the barrier
            limits[0] *= 1 - np.where(u < 0, 0, 100 * math.exp(-HOPELESS / 2))
    return limits[0], limits[1]


def _band(u: Floats, loadings: Loadings, claims: Claims) -> tuple[Floats, Floats]:
    budget.spend(200 * _SIZE, "Ask for fewer values at once.")
    step = max(u.max(), loadings.barrier, 1e-3) / _SIZE
    tail = claims.ladder_tail(step * np.arange(_SIZE + 2.0))
    tails = {_LOWER: tail[1:], _UPPER: tail[:-1]}
    cells = np.minimum(u / step, _SIZE).astype(np.intp)
    return _bound(tails, loadings, step, _LOWER)[cells], _bound(tails, loadings, step, _UPPER)[cells]


def _widened(values: Floats, side: int) -> Floats:
    """Moved outwards by more than the FFT's wrap-around and rounding."""
    return values * (1 + side * 1e-7) + side * 1e-14


def _alone(tails: dict[int, Floats], theta: float, side: int, count: int | None = None) -> Floats:
    tail = tails[side][:count]
    return np.clip(_widened(series.divide(tail, tail, theta), side), 0, 1)


def _bound(tails: dict[int, Floats], loadings: Loadings, step: float, side: int) -> Floats:
    """A bound that holds throughout each cell of the grid."""
    below, above = loadings.below, loadings.above
    # More premium never harms, so the barrier may be moved to the edge of its cell on the safe side.
    count = (math.ceil if (above - below) * side > 0 else math.floor)(loadings.barrier / step)
    if not count:
        return _alone(tails, above, side)
    # A higher loading above the barrier makes the value at the barrier count against the bound.
    at_barrier = -side if above > below else side
    if below > 1e-6:
        own = _alone(tails, below, side, count)
        shift = (below - above) * (own if at_barrier == side else _alone(tails, below, at_barrier, count))[-1]
        known = (above * own + shift) / (above + shift) if above + shift > 0 else np.full(count, np.nan)
    else:
        scale = 1 + (above - below) * _renewal_function(tails, below, at_barrier, count)[-1]
        known = 1 - above * _renewal_function(tails, below, side, count) / (scale if scale > 0 else np.nan)
    known = np.clip(_widened(np.nan_to_num(known, nan=max(side, 0)), side), 0, 1)
    return np.clip(_widened(series.carry_on(known, tails[side], above, max(below, above)), side), 0, 1)


def _renewal_function(tails: dict[int, Floats], theta: float, side: int, count: int) -> Floats:
    """The bound on G that goes with this side's bound on ruin. NaN where it grows too fast to be of use."""
    tail = tails[side][:count]
    if theta + tail[0] <= 0 or series.decay(tail, theta) <= -series.MAX_TILT:
        return np.full(count, np.nan)
    return _widened(np.cumsum(series.renewals(tail, theta)), -side)
