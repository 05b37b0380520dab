"""The amounts at which the total's distribution function jumps: the sums of the claim's own atoms."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Atoms, Distribution
from aktuar_xl.core.distributions.counts import Binomial, Count, NegativeBinomial, Poisson
from aktuar_xl.core.distributions.totals.window import NEGLIGIBLE
from aktuar_xl.core.types import Floats

SAME = 1e-13  # amounts that differ by less than this share are one amount, added up in two orders

_MOST_SUMS = 400_000
_MOST_TERMS = 48
_MOST_DIVISIONS = 10**7
_LEADING_ATOMS = 64


@dataclass(frozen=True, eq=False)
class Sums:
    """The totals that consist of atoms alone, as far as they can be listed.

    Attributes:
        atoms: The listed totals.
        parts: The claim's atoms other than 0, with masses that add up to 1.
        first: The least number of these in a listed total.
        weights: The probability of a total of just `first` of them, of one more, and so on.
        count: The law of that number, given that there is no other claim. None where only 0 is listed.
        unlisted: The probability of the totals of atoms that are too many to list.
    """

    atoms: Atoms
    parts: Atoms
    first: int
    weights: Floats
    count: Count | None
    unlisted: float


def list_sums(claim: Distribution, count: Count) -> Sums:
    amounts, masses = claim.atoms
    continuous = 0.0 if claim.is_discrete else max(1 - float(masses.sum()), 0.0)
    share = float(masses[amounts != 0].sum())
    parts = Atoms(amounts[amounts != 0], masses[amounts != 0] / (share or 1))
    with np.errstate(all="ignore"):
        chance = math.exp(count.log_pgf(np.array([-continuous + 0j])).real[0])
    if chance < NEGLIGIBLE or share * count.expected < NEGLIGIBLE:
        weights = np.array([chance] if chance >= NEGLIGIBLE else [])
        return Sums(Atoms(np.zeros(weights.size), weights), parts, 0, weights, None, 0.0)
    number = _with_mean(count, count.expected * share / (1 + count.contagion * count.expected * continuous))
    numbers = _likely_numbers(number)
    weights = chance * np.exp(number.log_pmf(numbers))
    numbers, weights = numbers[weights >= NEGLIGIBLE], weights[weights >= NEGLIGIBLE]
    first = int(numbers[0]) if numbers.size else 0
    if parts.amounts.size == 1:
        atoms = _merged(numbers * parts.amounts[0], weights)
    else:
        atoms, terms = _convolved(parts, first, weights)
        weights = weights[:terms]
    unlisted = chance - float(weights.sum())
    complete = weights.size == numbers.size > 0 and unlisted < 1e-8  # what is left is the rounding of the weights
    return Sums(atoms, parts, first, weights, number, 0.0 if complete or unlisted < 1e-13 else unlisted)


def _with_mean(count: Count, mean: float) -> Count:
    """The count of the same family and contagion with another mean."""
    if isinstance(count, Binomial):
        return Binomial(count.trials, 1.0 if mean > count.trials * (1 - 1e-14) else mean / count.trials)
    return NegativeBinomial(mean, count.size) if isinstance(count, NegativeBinomial) else Poisson(mean)


def _likely_numbers(count: Count) -> Floats:
    """Every number of claims that is not negligible, or none if they are too many."""
    reach = 10 * math.sqrt(count.cumulants[1]) + 40 * (1 + max(count.contagion, 0) * count.expected)
    least, most = max(count.expected - reach, count.support[0]), min(count.expected + reach, count.support[1])
    return np.arange(math.floor(least), most + 0.5, 1.0) if most - least < _MOST_SUMS else np.empty(0)


def _convolved(parts: Atoms, first: int, weights: Floats) -> tuple[Atoms, int]:
    """The totals of `first` atoms, of one more, and so on while they are few; and how many such terms were taken."""
    level = Atoms(np.zeros(1), np.ones(1))
    amounts, masses, listed = [np.empty(0)], [np.empty(0)], 0
    for number in range(min(first + weights.size, _MOST_TERMS) if first < _MOST_TERMS else 0):
        if number:
            listed += level.amounts.size * parts.amounts.size
            if listed > _MOST_SUMS and number > 1:
                break
            sums = np.add.outer(parts.amounts, level.amounts).ravel()
            level = _merged(sums, np.outer(parts.masses, level.masses).ravel())
        if number >= first:
            amounts.append(level.amounts)
            masses.append(level.masses * weights[number - first])
    return _merged(np.concatenate(amounts), np.concatenate(masses)), len(amounts) - 1


def _merged(amounts: Floats, masses: Floats) -> Atoms:
    if not amounts.size:
        return Atoms(amounts, masses)
    budget.spend(50 * amounts.size, "Pass fewer amounts.")
    order = np.argsort(amounts, kind="stable")
    amounts = amounts[order]
    starts = np.append(0, np.flatnonzero(np.diff(amounts) > SAME * np.abs(amounts[1:])) + 1)
    return Atoms(amounts[starts], np.add.reduceat(masses[order], starts))


def common_span(amounts: Floats) -> float:
    """The greatest step of which all these amounts, none of them 0, are multiples. 0 if there is none to speak of."""
    sizes = np.abs(amounts)
    span = float(sizes.min())
    while span * _MOST_DIVISIONS >= sizes.max():
        ratios = sizes / span
        off = np.abs(ratios - np.round(ratios)) > SAME / 10 * ratios
        if not off.any():
            return float(f"{span:.15g}") if abs(float(f"{span:.12g}") - span) < 1e-15 * span else span
        ratio = float(ratios[off].min())
        fraction = Fraction(ratio).limit_denominator(_MOST_DIVISIONS)
        if abs(fraction - ratio) > SAME / 10 * ratio or fraction.denominator == 1:
            break
        span /= fraction.denominator
    return 0.0


def aligned_step(parts: Atoms, step: float) -> float:
    """A step a little below `step` that divides the likeliest atoms, so that the grid does not blur them."""
    span = 0.0
    for amount in np.abs(parts.amounts[np.argsort(-parts.masses, kind="stable")[:_LEADING_ATOMS]]).tolist():
        shared = common_span(np.array([span or amount, amount]))
        span = shared if shared >= step / 64 else span
    if not span or span > 1e15 * step:
        return step
    return span / math.ceil(span / step) if span >= step else span * 2 ** math.floor(math.log2(step / span))
