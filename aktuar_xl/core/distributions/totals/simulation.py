"""Totals by drawing every claim."""

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.counts import Count
from aktuar_xl.core.types import Floats, Ints

_CHUNK = 2**20
_PER_CLAIM = 40
_PER_ATOM = 100
_FEWER = "Use fewer simulations, or a method that needs none."


def _by_atoms(claim: Distribution, claims: float) -> bool:
    """Whether it is quicker to draw how often each amount occurs."""
    return claim.is_discrete and _PER_ATOM * claim.atoms.amounts.size < _PER_CLAIM * claims


def work(claim: Distribution, claims: float, size: int) -> float:
    """The operations for `size` totals, of so many claims on average."""
    return size * (_PER_ATOM * claim.atoms.amounts.size if _by_atoms(claim, claims) else _PER_CLAIM * claims)


def simulate(claim: Distribution, count: Count, size: int, rng: np.random.Generator) -> Floats:
    numbers = count.sample(size, rng)
    budget.spend(work(claim, float(numbers.mean()), size), _FEWER, "n_sims")
    if _by_atoms(claim, float(numbers.mean())):
        amounts, masses = claim.atoms
        groups = np.array_split(numbers, min(size, 1 + size * amounts.size // _CHUNK))
        return np.concatenate([rng.multinomial(group, masses / masses.sum()) @ amounts for group in groups])
    return _add_up(claim, numbers, rng)


def _add_up(claim: Distribution, numbers: Ints, rng: np.random.Generator) -> Floats:
    """One stream of claims, drawn a chunk at a time and dealt out to the totals in turn."""
    owners = np.flatnonzero(numbers)
    starts = np.cumsum(numbers[owners]) - numbers[owners]
    totals, claims = np.zeros(numbers.size), int(numbers.sum())
    for low in range(0, claims, _CHUNK):
        high = min(low + _CHUNK, claims)
        served = slice(int(np.searchsorted(starts, low, side="right")) - 1, int(np.searchsorted(starts, high)))
        totals[owners[served]] += np.add.reduceat(claim.sample(high - low, rng), np.maximum(starts[served] - low, 0))
    return totals
