"""The probability of ruin at any time, on grids that are refined until it is accurate."""

import math
from dataclasses import dataclass

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.ruin import series
from aktuar_xl.core.ruin.claims import FARTHEST, Claims, matched_tail
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.ruin.refining import bands, falling, settle
from aktuar_xl.core.ruin.scheme import HOPELESS, drops
from aktuar_xl.core.types import Floats

BAND = 8  # the ratio of one band of surpluses to the next
_SIZES = [2**power for power in range(10, 21)]
_CHEAP = 2**15  # grids smaller than this are refined for more digits than are promised


def _tolerance(ruin: Floats, size: int) -> Floats:
    """A fifth of what is promised: 1e-6, and 1e-3 of a probability down to 1e-10."""
    return np.minimum(1e-5 * ruin if size < _CHEAP else np.maximum(2e-4 * ruin, 2e-14), 2e-7)


def in_mean_claims(loadings: Loadings, claims: Claims) -> tuple[float, Loadings]:
    """The surplus in money under which ruin is certain, and the loadings for the excess over it, in mean claims."""
    below, barrier = loadings.below, loadings.barrier / claims.unit
    if barrier > FARTHEST:
        raise BadInput(f"the limit is {FARTHEST:g} mean claims. For no barrier, leave out theta_above too.", "barrier")
    reach = 0.0 if below <= -1 else barrier
    while below < 0 < reach and _growth(claims, below, reach) > HOPELESS:
        reach /= 2 if _growth(claims, below, reach / 2**10) <= HOPELESS else 2**10
    floor = 0.0 if reach == barrier else loadings.barrier - reach * claims.unit
    negligible = reach < 1e-10 * min(1, 1 + below)
    return floor, Loadings.of(below, loadings.above, 0.0 if negligible else reach)


def _growth(claims: Claims, theta: float, reach: float) -> float:
    return -series.decay(claims.ladder_lattice(reach / 512, 512), theta)


@dataclass(frozen=True)
class _Curve:
    """Ruin probabilities at rising surpluses, from one grid.

    Each atom of the claims puts a kink in the curve, and all of it comes from a multiple, `weight`, of the ladder
    tail. That term is known exactly, so only the `rest` is interpolated.

    Attributes:
        lattice: The probabilities on the lattice itself, from a surplus of 0, for the next band to carry on from.
        start: The probability of survival from a surplus of 0.
    """

    surplus: Floats
    rest: Floats
    weight: float
    lattice: Floats
    start: float

    def at(self, u: Floats, claims: Claims) -> Floats:
        return np.interp(u, self.surplus, self.rest) + self.weight * claims.ladder_tail(u)


def _from_zero(step: float, ruin: Floats, tail: Floats, start: float, theta: float) -> _Curve:
    """A lattice's P(M > k) stands for the ruin probability half a step above point k."""
    weight = start / (1 + theta)
    surplus = np.append(0.0, step * np.arange(0.5, ruin.size))
    return _Curve(surplus, np.append(1 - start - weight, ruin - weight * tail), weight, ruin, start)


class UltimateRuin:
    """The ruin probability as a function of the surplus. It keeps its grids, so further surpluses cost little."""

    def __init__(self, loadings: Loadings, claims: Claims) -> None:
        self.claims = claims
        self.floor, self.loadings = in_mean_claims(loadings, claims)
        self._curves: dict[tuple[int, int], _Curve] = {}

    def __call__(self, u: Floats) -> Floats:
        """Probabilities for surpluses in money. One too small for its digits to be confirmed is given as 0."""
        ruin = np.ones(u.size)
        if self.loadings.above > 0:
            solvent = u >= self.floor
            ruin[solvent] = self._solve(self.claims.scaled(u[solvent] - self.floor))
            if (solvent & ((u - self.floor) / self.claims.unit > FARTHEST) & (ruin > 0)).any():
                raise BadInput(f"the limit is {FARTHEST:g} mean claims. Enter a smaller surplus.", "u")
        if np.isnan(ruin).any():
            raise NoAnswer(
                f"the ruin probability at a surplus of {u[np.isnan(ruin)][0]:g} does not settle to 1e-6 on the finest "
                "grid. Check the loadings, and that the surplus, the barrier and the claims are in one currency unit."
            )
        return falling(u, ruin)

    def _solve(self, u: Floats) -> Floats:
        barrier = self.loadings.barrier
        # Band 0 ends at the barrier, and the bands below it are counted downwards.
        depth = max(math.ceil(math.log(barrier, BAND)), 0) if barrier else 0
        upper = u > barrier if barrier else np.zeros(u.size, dtype=bool)
        ruin = np.empty(u.size)
        for side, lowest, first in ((~upper, (barrier or 1) / BAND**depth, -depth), (upper, 2 * barrier, 1)):
            places = np.flatnonzero(side)
            for rank, members in bands(u[places], lowest, BAND) if places.size else ():
                ruin[places[members]] = self._refine(u[places[members]], first + rank)
        return ruin

    def _refine(self, u: Floats, band: int) -> Floats:
        def estimate(surplus: Floats, size: int) -> Floats:
            budget.spend(100 * surplus.size + 5e4, "Ask for fewer values at once.")
            curve = self._curve(band, size)
            ruin = curve.at(surplus, self.claims)
            if band == 1 and self.loadings.barrier:
                # The curve bends just above the barrier, and a grid too coarse to show that would agree with the next.
                bend = abs(curve.rest[0] - 2 * curve.rest[1] + curve.rest[2])
                ruin[(surplus < curve.surplus[2]) & (bend > 8 * _tolerance(ruin, size))] = np.nan
            return ruin

        ruin, error = settle(estimate, u, _SIZES, _tolerance)
        return np.where(error > 0.01 * ruin, 0.0, ruin)

    def _curve(self, band: int, size: int) -> _Curve:
        if not self.loadings.barrier:
            chain, build = [band], self._one_loading
        elif band <= 0:
            chain, build = list(range(0, band - 1, -1)), self._below
        else:
            chain, build = list(range(band + 1)), self._above
        for link in chain:
            if (link, size) not in self._curves:
                self._curves[link, size] = (build if link or len(chain) == 1 else self._below)(link, size)
        return self._curves[band, size]

    def _one_loading(self, band: int, size: int) -> _Curve:
        theta, step = self.loadings.above, BAND**band / size
        tail = self.claims.ladder_lattice(step, size + 1)
        curve = _from_zero(step, series.divide(tail, tail, theta), tail, theta / (1 + theta), theta)
        curve.rest[0] = (1 + theta) ** -2  # the same, without the cancellation at a huge loading
        return curve

    def _barrier_lattice(self, size: int) -> tuple[float, Floats]:
        """A lattice out to twice the barrier, on which entry `size` stands for the barrier itself."""
        barrier = self.loadings.barrier
        step = barrier / (size + 0.5)
        tail = self.claims.ladder_lattice(step, 2 * size + 2 * BAND).copy()
        # An atom near the barrier would cost an order of accuracy. Give this entry its exact value, and keep the mean.
        tail[size - 1 : size + 2] += (self.claims.ladder_tail(np.array([barrier])) - tail[size]) * [-0.5, 1, -0.5]
        return step, tail

    def _below(self, band: int, size: int) -> _Curve:
        """Below the barrier, survival is proportional to G. Each band is pinned to the next one up."""
        below, above = self.loadings.below, self.loadings.above
        top = self.loadings.barrier / BAND**-band
        step = top / (size + 0.5)
        tail = self.claims.ladder_lattice(step, size + 1) if band else self._barrier_lattice(size)[1][: size + 1]
        steps = series.renewals(tail, below)
        if band:
            outer = self._curves[band + 1, size]
            scale, end = outer.start * (1 + below), outer.at(np.array([top]), self.claims)[0]
            end += outer.weight * (tail[-1] - self.claims.ladder_tail(np.array([top]))[0])
        else:
            alone = steps @ tail[::-1]
            scale, end = np.array([above, alone]) / (alone + above * steps.sum())
        return _from_zero(step, end + scale * drops(steps), tail, scale / (1 + below), below)

    def _above(self, band: int, size: int) -> _Curve:
        """Above the barrier, each band carries the recursion on from the one below, on a coarser lattice."""
        below, above = self.loadings.below, self.loadings.above
        inner = self._curves[band - 1, size]
        step, tail = self._barrier_lattice(size)
        known = inner.lattice
        if band > 1:
            step *= BAND ** (band - 1)
            tail, groups = self.claims.ladder_lattice(step, tail.size), known.reshape(-1, BAND)
            known = matched_tail(groups.mean(axis=1), groups @ (np.arange(0.5, BAND) / BAND - 0.5) / BAND)
        ruin = series.carry_on(known, tail, above, max(below, above))
        first = size if band == 1 else 0
        weight = inner.start / (1 + above)
        return _Curve(
            step * np.arange(first + 0.5, ruin.size), (ruin - weight * tail)[first:], weight, ruin, inner.start
        )
