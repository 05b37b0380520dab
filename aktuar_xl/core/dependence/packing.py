"""The worst VaR of a few risks with few observations in their tails, by linear programming.

Rearranging such tails can stop a few percent short. But they have so few combinations that all can be listed, and a
linear programme then finds how much probability can be packed onto those whose sum reaches a given amount.
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.tails import Tail
from aktuar_xl.core.distributions.base import Atoms
from aktuar_xl.core.types import Floats, Ints

_MOST_COMBINATIONS = 300_000  # of all the risks but one, whose value then follows
_MOST_VARIABLES = 20_000
_MOST_ATOMS = 400
_TOLERANCE = 1e-4
_MOST_HALVINGS = 30
_MASS_ROUNDING = 1e-7
_REMEDY = "Ask for fewer levels, or give a grid."


def pack(tails: Sequence[Tail], reached: float, limit: float) -> float:
    """The greatest least sum, which lies from `reached` to `limit`. With too many combinations it is `reached`."""
    *others, last = sorted((tail.atoms for tail in tails), key=lambda atoms: atoms.amounts.size)
    others = [atoms for atoms in others if atoms.amounts.size > 1] + [_merged(others)]
    sizes = [atoms.amounts.size for atoms in others]
    if math.prod(sizes) > _MOST_COMBINATIONS or sum(sizes) + last.amounts.size > _MOST_ATOMS:
        return reached
    choices = np.indices(sizes).reshape(len(sizes), -1)
    partial = np.sum([atoms.amounts[choice] for atoms, choice in zip(others, choices, strict=True)], axis=0)
    # A VaR reaches s with more than 1 - level of the probability at s or above, but stays within s with just the level.
    needed = 1 + _MASS_ROUNDING if tails[0].is_upper else 1 - _MASS_ROUNDING
    step = _TOLERANCE * max(abs(reached), _TOLERANCE * abs(limit))
    trial = reached + step  # most often the rearrangement was right
    for _ in range(_MOST_HALVINGS):
        if not limit - reached > step:
            break
        combinations, sums = _leanest([*others, last], choices, partial, trial)
        if sums.size > _MOST_VARIABLES:
            break
        if sums.size and _most_mass([*others, last], combinations) >= needed:
            reached = max(trial, float(sums.min()))
        elif trial <= reached + step:
            break
        else:
            limit = trial
        trial = max((reached + limit) / 2, reached + step)
    return reached


def _merged(risks: list[Atoms]) -> Atoms:
    """The risks whose tail is a single amount, as one."""
    single = [atoms for atoms in risks if atoms.amounts.size == 1]
    mass = min((atoms.masses[0] for atoms in single), default=2.0)
    return Atoms(np.array([sum(atoms.amounts[0] for atoms in single)], dtype=np.float64), np.array([mass]))


def _leanest(risks: list[Atoms], choices: Ints, partial: Floats, amount: float) -> tuple[Ints, Floats]:
    """The combinations that reach the amount, but would not with any one atom a step smaller, and their sums."""
    budget.spend(choices.size * 30, _REMEDY)
    last = risks[-1].amounts
    completions = np.searchsorted(last, amount - partial)
    sums = partial + last[np.minimum(completions, last.size - 1)]
    kept = completions < last.size
    for atoms, choice in zip(risks[:-1], choices, strict=True):
        kept &= sums - np.diff(atoms.amounts, prepend=-np.inf)[choice] < amount
    return np.vstack([choices[:, kept], completions[kept]]), sums[kept]


def _most_mass(risks: list[Atoms], combinations: Ints) -> float:
    """The most probability that the combinations can hold, where any atom may stand in for a smaller one."""
    capacities: Floats = np.concatenate([atoms.masses for atoms in risks])
    starts = np.cumsum([0, *(atoms.masses.size for atoms in risks[:-1])])
    count, lenders = combinations.shape[1], np.delete(np.arange(capacities.size), starts)
    budget.spend(3e6 + count * 3e4, _REMEDY)
    uses = np.zeros((capacities.size, count + lenders.size))
    uses[combinations + starts[:, None], np.arange(count)] = 1
    loans = count + np.arange(lenders.size)
    uses[lenders, loans], uses[lenders - 1, loans] = 1, -1
    gains = np.repeat([-1.0, 0.0], [count, lenders.size])
    # The programme is so degenerate that the simplex method can take twenty times as long.
    return -(scipy.optimize.linprog(gains, A_ub=uses, b_ub=capacities, method="highs-ipm").fun or 0.0)
