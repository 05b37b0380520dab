"""Quantiles of a law that has no formula for them."""

import numpy as np

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.types import Floats

_HUGE = np.finfo(np.float64).max
_NEWTON_ROUNDS = 12
_SIGN = np.int64(-(2**63))


def slack(probability: Floats) -> Floats:
    """How far a probability may miss an atom's and still be meant for it: 1 - 0.9 is not quite 0.1."""
    return np.minimum(4e-16, 1e-9 * probability)


class Inverter:
    """Brackets each quantile between knots, then closes in by Newton's method, or by halving where that fails.

    The knots must include every atom, and the ends of every stretch that holds no probability.
    """

    def __init__(self, law: Distribution, knots: Floats) -> None:
        self._law = law
        atoms = law.atoms
        self._knots = np.unique(np.clip(np.concatenate([knots, atoms.amounts, law.support]), -_HUGE, _HUGE))
        self._masses = np.zeros(self._knots.size)
        self._masses[np.searchsorted(self._knots, atoms.amounts)] = atoms.masses
        self._rising = {
            1: np.maximum.accumulate(law.cdf(self._knots)),
            -1: np.maximum.accumulate(-law.sf(self._knots)),
        }

    def solve(self, level: Floats, tail: Floats) -> Floats:
        """The smallest x with P(X <= x) >= level, which is 1 - tail. The smaller of the two is the one used."""
        least, greatest = self._law.support
        result = np.where(level <= 0, least, greatest)
        with np.errstate(all="ignore"):
            for sign, p, side in ((1, level, level <= tail), (-1, tail, level > tail)):
                if (side := side & (p > 0)).any():
                    result[side] = self._side(sign, np.asarray(p)[side])
        return result

    def _side(self, sign: int, p: Floats) -> Floats:
        rising, knots = self._rising[sign], self._knots
        found = np.searchsorted(rising, sign * p - slack(p))
        above = np.minimum(found, knots.size - 1)
        result = np.where(found == knots.size, np.inf, knots[above])
        todo = np.flatnonzero((found > 0) & (rising[above] - self._masses[above] > sign * p))
        above, p = above[todo], p[todo]
        low, high = knots[above - 1], knots[above]
        share = (sign * p - rising[above - 1]) / (rising[above] - self._masses[above] - rising[above - 1])
        x = low * (1 - share) + high * share
        for turn in range(_NEWTON_ROUNDS + 64):
            if not todo.size:
                break
            reached = self._law.cdf(x) if sign > 0 else self._law.sf(x)
            gap = sign * np.log(reached / p)
            low, high = np.where(gap < 0, x, low), np.where(gap < 0, high, x)
            step = gap * reached / self._law.pdf(x)
            middle = _between(low, high)
            close = (np.abs(gap) < 1e-9) & (np.abs(step) < 1e-9 * np.abs(x)) | (gap == 0)
            result[todo] = np.where(close, np.clip(x - np.nan_to_num(step), low, high), high)
            x = np.where((x - step > low) & (x - step < high) & (turn < _NEWTON_ROUNDS), x - step, middle)
            going = ~close & (middle > low)
            todo, p, x, low, high = todo[going], p[going], x[going], low[going], high[going]
        return result


def _between(low: Floats, high: Floats) -> Floats:
    """The middle one of the floats in each interval, so that 64 halvings reach any number."""
    ranks = [np.where(x < 0, _SIGN - x.view(np.int64), (x + 0.0).view(np.int64)) for x in (low, high)]
    middle = (ranks[0] >> 1) + (ranks[1] >> 1) + (ranks[0] & ranks[1] & 1)
    bits = np.asarray(np.where(middle < 0, _SIGN - middle, middle), dtype=np.int64)
    return bits.view(np.float64)
