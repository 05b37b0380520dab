"""Survival to a horizon by Seal's formulas, which are exact for claims on a lattice.

Amounts are in mean claims, and time is in expected claims, so the premium rate is 1 + theta.
"""

import math

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.ruin.claims import Claims, matched_tail
from aktuar_xl.core.types import Floats

_DAMPING = 20.0  # over the length of the FFT
_LIGHT_ATOM = 0.02


def cost(points: float, time: float) -> float:
    """The operations for one lattice of this many points."""
    return (70 * points + 7e4) * _most_claims(time)


def _most_claims(time: float) -> float:
    return time + 7 * math.sqrt(time) + 6


def _poisson(count: int, means: Floats, logs: Floats) -> Floats:
    return np.exp(count * logs - means - math.lgamma(count + 1))


def _lattice_survival(masses: Floats, offset: float, income: float, time: float) -> Floats:
    """Survival from the surpluses `offset`, `offset` + 1 and so on, all in steps, with a premium `income` in all.

    A path that ends solvent either survived, or climbed back through 0 for a last time and survived from there.
    """
    budget.spend(cost(masses.size, time), "Shorten the horizon, or use RUIN_PANJER for ruin at any time.", "horizon")
    climbs = math.floor(offset + income)
    length = scipy.fft.next_fast_len(2 * masses.size, real=True)
    tilt = np.exp(-_DAMPING / length * np.arange(masses.size))
    claim = scipy.fft.rfft(masses * tilt, length)
    counts = range(1, int(_most_claims(time)))

    # Survival from 0 is E max(1 - S / premium, 0), over the time that is left after each climb.
    left = np.maximum(offset + income - climbs + np.arange(climbs)[::-1], 1e-200)
    whole, means = np.arange(climbs)[::-1], left * (time / income)
    logs, power, restart = np.log(means), np.ones_like(claim), np.exp(-means)
    for count in counts:
        power *= claim
        totals = scipy.fft.irfft(power, length)[:climbs] / tilt[:climbs]
        short = np.cumsum(totals * np.arange(climbs))[whole] * (whole > 0) / left
        restart += _poisson(count, means, logs) * (np.cumsum(totals)[whole] - short)

    means = (np.arange(1, climbs + 1) - offset) * (time / income)
    logs, power, returns = np.log(means), np.ones_like(claim), np.zeros_like(claim)
    for count in counts:
        power *= claim
        weights = _poisson(count, means, logs) * restart / tilt[1 : climbs + 1]
        returns += power * scipy.fft.rfft(np.append(0.0, weights), length).conj()

    solvent = np.cumsum(scipy.fft.irfft(np.exp(time * (claim - 1)), length)[: masses.size] / tilt)[climbs:]
    survival: Floats = solvent - scipy.fft.irfft(returns, length)[: solvent.size] / tilt[: solvent.size]
    return survival


def lattice_span(claims: Claims) -> float | None:
    """The largest amount of which every claim is a multiple, if it is at least a hundredth of the smallest claim."""
    if not claims.law.is_discrete or claims.atoms.amounts.size > 10_000:
        return None
    for span in claims.atoms.amounts[0] / np.arange(1, 101):
        multiples = claims.atoms.amounts / span
        if np.abs(multiples - np.rint(multiples)).max() < 1e-9:
            return float(span)
    return None


def exact_survival(u: Floats, theta: float, claims: Claims, time: float, span: float) -> Floats:
    """For claims that are multiples of `span`. Surpluses share a lattice where they differ by such multiples."""
    points, offsets = np.divmod(np.round(u / span, 9), 1)
    offsets, income = np.round(offsets, 9), (1 + theta) * time / span
    size = int(points.max() + income) + 3
    multiples = np.rint(np.minimum(claims.atoms.amounts / span, size)).astype(np.intp)
    masses = np.bincount(multiples, claims.atoms.masses, size)[:size].astype(np.float64)
    survival = np.empty(u.size)
    for offset in np.unique(offsets):
        members = offsets == offset
        survival[members] = _lattice_survival(masses, offset, income, time)[points[members].astype(np.intp)]
    return survival


def rounded_survival(u: Floats, size: int, theta: float, claims: Claims, time: float, top: float) -> Floats:
    """For any claims, moved with their mean and variance to a lattice of about `size` points. No u is above `top`."""
    income = (1 + theta) * time
    amounts, weights = claims.atoms
    weights = weights * (amounts > 1e-100)  # beside a vast mean, a tiny claim underflows
    # The lattice goes through the heaviest atom, or else through the premium income, for the curve has kinks there.
    anchor = amounts[weights.argmax()] if weights.size and weights.max() > _LIGHT_ATOM else income
    step = anchor * 2.0 ** round(math.log2(top + income) - math.log2(anchor)) / size
    edges = step * np.arange(math.ceil((top + income) / step) + 5.0)
    ladder, (means, _) = claims.ladder_tail(edges), claims.cell_moments(edges)
    tail = matched_tail(-np.diff(ladder) / step, (means - (ladder[:-1] + ladder[1:]) / 2) / step)
    survival = _lattice_survival(-np.diff(tail, prepend=1.0), 0.0, income / step, time)
    return np.interp(u, edges[: survival.size], survival)
