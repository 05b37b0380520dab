"""The probability of ruin before a horizon: which method to use, and when to believe it."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.ruin import seal
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.ruin.laplace import Inversion
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.ruin.refining import bands, falling, settle
from aktuar_xl.core.ruin.ultimate import UltimateRuin
from aktuar_xl.core.types import Floats

MAX_CLAIMS = 1e12

_TOLERANCE = 2e-6  # a fifth of what is promised
_FEW_CLAIMS = 20  # up to here Seal's formulas are quick, and atoms leave kinks that the inversion is slow to resolve
_QUICK = 2e8  # operations
_BAND = 4
_TERMS = [2**power for power in range(5, 13)]
_TERMS_A_TOOTH = 8
_NO_SURPLUS = 1e-9  # mean claims


def finite_ruin(u: Floats, theta: float, claims: Claims, expected_claims: float) -> Floats:
    """Ruin probabilities for surpluses in money, over a time in which `expected_claims` claims are expected."""
    if expected_claims > MAX_CLAIMS:
        raise BadInput(
            f"{expected_claims:.3g} claims are expected before this horizon, and the limit is {MAX_CLAIMS:g}. "
            "Shorten it, or use RUIN_PANJER for ruin at any time.",
            "horizon",
        )
    time = expected_claims * claims.share
    if time < 1e-12 or theta > 1e12:  # ruin needs a claim, and is never more likely than 1 / (1 + theta)
        return np.where(u < 0, 1.0, 0.0)
    # Ruin at any time is known to more digits, so it cuts the noise off a tiny probability.
    ruin = UltimateRuin(Loadings.of(theta), claims)(u)
    if (unsettled := (u >= 0) & (ruin > 0)).any():
        ruin[unsettled] = np.minimum(ruin[unsettled], 1 - _survival(claims.scaled(u[unsettled]), theta, claims, time))
    if np.isnan(ruin).any():
        raise NoAnswer(
            f"the probability of ruin from a surplus of {u[np.isnan(ruin)][0]:g} does not settle to 1e-5 at this "
            "horizon. Shorten it, or use RUIN_PANJER for ruin at any time.",
            "horizon",
        )
    return falling(u, ruin)


def _survival(u: Floats, theta: float, claims: Claims, time: float) -> Floats:
    span = seal.lattice_span(claims)

    def exact_cost(u: Floats) -> float:
        if span is None:
            return np.inf
        return np.unique(np.round(u / span % 1, 9)).size * seal.cost((u.max() + (1 + theta) * time) / span, time)

    if span and exact_cost(u) < _QUICK:
        return seal.exact_survival(u, theta, claims, time, span)
    inversion = cache(lambda terms: Inversion(theta, claims, time, terms))
    many = time * max(1, theta / 5) > _FEW_CLAIMS  # a huge premium would stretch Seal's lattice as many claims do
    survival = _by_inversion(u, inversion) if many else np.full(u.size, np.nan)
    if (left := np.isnan(survival)).any():
        if span and exact_cost(u[left]) < budget.WORK_BUDGET / (2 if many else 20):
            survival[left] = seal.exact_survival(u[left], theta, claims, time, span)
        else:
            # Lattices too coarse to show the teeth would agree with each other.
            widest = inversion(_TERMS[2]).sawtooth.span / 4 if many else np.inf
            survival[left] = _by_rounding(u[left], theta, claims, time, widest)
    return survival


def _by_rounding(u: Floats, theta: float, claims: Claims, time: float, widest: float) -> Floats:
    sizes = [2**power for power in range(9, 21) if seal.cost(2**power, time) < budget.WORK_BUDGET / 4]
    survival, income = np.empty(u.size), (1 + theta) * time
    lowest = max(income, 1 / _BAND**3)
    for rank, members in bands(u, lowest, _BAND):
        top = lowest * _BAND**rank
        fine = [size for size in sizes if (top + income) / size <= widest]
        estimate = partial(seal.rounded_survival, theta=theta, claims=claims, time=time, top=top)
        survival[members], _ = settle(estimate, u[members], fine, lambda *_: _TOLERANCE)
    return survival


def _by_inversion(u: Floats, inversion: Callable[[int], Inversion]) -> Floats:
    def estimate(surplus: Floats, terms: int, top: float) -> Floats:
        values, density = inversion(terms).survival(surplus, top)
        if terms < _TERMS[2]:  # too few to trust the density, and too few to be accepted
            return values
        first = inversion(_TERMS[2])
        needed = _TERMS_A_TOOTH * max(top, first.premium * first.time) / first.sawtooth.span
        missed = (terms < needed) & (np.abs(density) * first.sawtooth.height > 2 * _TOLERANCE)
        return np.where(missed, np.nan if needed <= _TERMS[4] else np.inf, values)  # go on, or leave it to Seal

    survival = np.empty(u.size)
    for rank, members in bands(u, _NO_SURPLUS, _BAND):
        top = _NO_SURPLUS * float(_BAND) ** rank if rank else 0.0
        survival[members], _ = settle(partial(estimate, top=top), u[members], _TERMS, lambda *_: _TOLERANCE)
    return survival
