"""The recursion on one given grid (Szymańska, equations 14 to 17), with one loading or two."""

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.ruin import series
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.types import Floats

MAX_POINTS = 4_000_000
# Under a negative loading, survival falls exponentially with the distance below the barrier. Where it has fallen by
# between half this exponent and all of it, ruin is taken to be certain.
HOPELESS = 50.0


def drops(steps: Floats) -> Floats:
    """G at the last point less G at each point, from its steps, with no cancellation."""
    return np.append(np.cumsum(steps[:0:-1])[::-1], 0.0)


def below_barrier(tail: Floats, below: float, above: float) -> Floats:
    """Ruin probabilities up to a barrier at the last point.

    This is 1 - theta1 G(u) / (1 + (theta1 - theta0) G(b)), rearranged into sums of positive terms.
    """
    steps = series.renewals(tail, below)
    alone = steps @ tail[::-1]  # ruin from the barrier under the lower loading alone, which is 1 - theta0 G(b)
    ruin: Floats = (alone + above * drops(steps)) / (alone + above * steps.sum())
    return ruin


def plain_scheme(u: Floats, loadings: Loadings, claims: Claims, step: float) -> Floats:
    """Ruin probabilities with the ladder heights rounded to the nearest multiple of `step`, a sum of money."""
    u, loadings = u - loadings.floor, loadings.beyond(loadings.floor)
    if loadings.above <= 0:
        return np.ones(u.shape)
    points, barrier = np.floor(np.maximum(u, 0) / step + 1e-6), np.floor(loadings.barrier / step + 1e-6)
    size = max(points.max(), barrier) + 1
    if size > MAX_POINTS:
        raise BadInput(
            f"this grid has {size:.3g} points, and the limit is {MAX_POINTS:,}. Enter a larger step, or leave it out.",
            "step",
        )
    budget.spend(100 * size, "Enter a larger step, or leave it out.", "step")
    tail = claims.ladder_tail(np.arange(0.5, size) * (step / claims.unit))
    if loadings.barrier:
        ruin = _two_loadings(tail, int(barrier) + 1, loadings)
    else:
        ruin = series.divide(tail, tail, loadings.above)
    return np.where(u < 0, 1.0, np.clip(ruin[points.astype(np.intp)], 0, 1))


def _two_loadings(tail: Floats, count: int, loadings: Loadings) -> Floats:
    below, above = loadings.below, loadings.above
    if below < 0 and below + tail[0] <= 1e-9:
        raise BadInput(
            "this step is too coarse for so low a loading: the recursion divides by 1 + theta - f0, which is not "
            "above 0. Enter a smaller step, or leave it out.",
            "step",
        )
    kept = count
    while kept > 1 and series.decay(tail[:kept], below) < -2 * HOPELESS:
        kept //= 2
    known = below_barrier(tail[:kept], below, above)
    ruin = series.carry_on(known, tail[: tail.size - count + kept], above, max(below, above))
    return np.concatenate([np.ones(count - kept), ruin])
