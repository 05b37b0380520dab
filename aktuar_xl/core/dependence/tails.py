"""What limits the worst VaR of many risks: their tails, and a ceiling that no arrangement of them can pass.

The worst VaR is the most that the least sum can be made by pairing up the parts of the risks above the level. The best
VaR is the same problem for the negatives of the parts below it, so one `Tail` serves both.

The ceiling is the convolution bound of Blanchet, Lam, Liu and Wang. Set aside the top share b_i of each tail, which
leaves at least b = 1 - sum(b_i) of the outcomes. The least sum is at most the mean sum over those, which is at most
the sum of each tail's mean from b_i to b_i + b. The best choice of shares is attained when the densities all fall or
all rise.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.margins import Margin
from aktuar_xl.core.distributions.base import Atoms
from aktuar_xl.core.types import Floats

_LOGITS = np.arange(-36, 20.1, 0.25)
_KEPT_LOGITS = np.arange(-12.0, 25.0, 2)  # the shares b that are tried first
_REFINEMENTS = 4
_HUGE = 1e300
_RISK_OPERATIONS = 3e6
_SEARCH_OPERATIONS = 3e7


@dataclass(frozen=True, eq=False)
class Tail:
    """A risk above the level, or the negative of a risk below it. Shares of it are counted from the top."""

    margin: Margin
    level: Chance
    is_upper: bool

    @property
    def mass(self) -> float:
        return float(self.level.above if self.is_upper else self.level.below)

    @property
    def atoms(self) -> Atoms:
        """The atoms as far as the VaR, in rising order. Masses are shares of the tail, and the VaR's atom is whole."""
        amounts, masses = self.margin.law.atoms
        edge = int(self.margin.atom_at(self.level))
        if self.is_upper:
            return Atoms(amounts[edge:], masses[edge:] / self.mass)
        return Atoms(-amounts[edge::-1], masses[edge::-1] / self.mass)

    def _rank(self, share: Chance) -> Chance:
        inward = self.level if self.is_upper else self.level.flipped
        rank = Chance(inward.below + inward.above * share.above, inward.above * share.below)
        return rank if self.is_upper else rank.flipped

    def value(self, share: Chance) -> Floats:
        amount = self.margin.quantile(self._rank(share))
        return amount if self.is_upper else -amount

    def mean(self, start: Floats, end: Floats) -> Floats:
        """The average value between two shares."""
        law, rank = self.margin.law, self._rank(Chance.of(np.minimum(np.array([start, end]), 1)))
        amount = self.margin.quantile(rank)
        x = np.where(np.isfinite(amount), amount, 0)
        # The integral of the quantile function up to each rank, less a constant.
        if self.is_upper and law.tail_index > 1:
            integral = np.where(np.isfinite(amount), -law.excess(x) - x * rank.above, 0)
        else:
            integral = np.where(np.isfinite(amount), law.limited_mean(x) - x * rank.above, np.maximum(amount, 0))
        sign = 1 if self.is_upper else -1
        width = self.mass * (end - start)
        means: Floats = np.clip((integral[0] - integral[1]) / width, sign * amount[1], sign * amount[0])
        return means


class Ceiling(NamedTuple):
    value: float
    is_attained: bool


def ceiling(tails: Sequence[Tail]) -> Ceiling:
    counts = Counter(tails)
    budget.spend(len(counts) * _RISK_OPERATIONS, "Ask for fewer levels.")
    copies = np.array(list(counts.values()), dtype=np.float64)
    shares = Chance.from_logit(np.concatenate([[-np.inf], _LOGITS, [np.inf]]))
    table = np.array([tail.value(shares) for tail in counts])
    whole = sum(count * float(tail.mean(np.zeros(1), np.ones(1))[0]) for tail, count in counts.items())
    simple = min(whole, _one_near_its_least(list(counts), copies))
    convex, concave = _shape(table[:, 1:], shares[1:])
    if concave:
        return Ceiling(simple, True)
    return Ceiling(min(simple, _best_shares(list(counts), copies, table[:, 1:-1])), convex)


def _one_near_its_least(tails: list[Tail], copies: Floats) -> float:
    """The least bound with b = 0, in which one risk gives up nearly all its tail and the others a like small share."""
    small = np.append(0, np.geomspace(1e-14, 1, 57) / copies.sum())
    rest = (copies.sum() - 1) * small
    shares = Chance(np.array([small, 1 - rest]), np.array([1 - small, rest]))
    tops, bottoms = np.array([tail.value(shares) for tail in tails]).transpose(1, 0, 2)
    others = copies[:, None] - (np.arange(len(tails))[:, None] == np.argmax(tops - bottoms, axis=0))
    bounds = np.where(others > 0, others * tops, 0).sum(axis=0) + ((copies[:, None] - others) * bottoms).sum(axis=0)
    return float(np.fmin.reduce(bounds))


def _shape(table: Floats, shares: Chance) -> tuple[bool, bool]:
    """Whether all the quantile functions are convex, which is a falling density, and whether all are concave."""
    steps = shares[1:].minus(shares[:-1])
    weight = steps[1:] / (steps[1:] + steps[:-1])
    inner = table[:, 1:-1]
    sag = weight * table[:, :-2] + (1 - weight) * table[:, 2:] - inner
    noise = 1e-11 * (np.abs(inner) + np.abs(table[:, -1:]))
    return not (sag < -noise).any(), bool((sag <= noise).all())


def _best_shares(tails: list[Tail], copies: Floats, table: Floats) -> float:
    """The least bound found. The shares come from a table, but the bound for them is exact, so it always holds."""
    budget.spend(_SEARCH_OPERATIONS, "Ask for fewer levels.")
    unit = np.abs(table[:, -1:]) + np.abs(table[:, [_LOGITS.size // 2]]) + 1 / _HUGE
    curves = scipy.interpolate.PchipInterpolator(_LOGITS, np.arcsinh(np.nan_to_num(table / unit)), axis=1)

    def values(logits: Floats) -> Floats:
        found: Floats = unit * np.sinh(curves(np.clip(logits, _LOGITS[0], _LOGITS[-1])))
        return found

    def set_aside(kept: Chance) -> Floats:
        """Shares that add up to 1 - b, each stopping where a little more would lower the bound by the same."""
        part = Chance.from_logit(_LOGITS)
        start, rest = kept.above * part.below, kept.above * part.above
        drops = values(np.log(start / (kept.below + rest))) - values(np.log((start + kept.below) / rest))
        return _equal_drops(np.log(np.fmax(np.fmin(drops, _HUGE), 1 / _HUGE)), copies) * kept.above

    trials, step, best = _KEPT_LOGITS, float(_KEPT_LOGITS[1] - _KEPT_LOGITS[0]), (math.inf, 0.0)
    for _ in range(_REFINEMENTS + 1):
        kept = Chance.from_logit(trials)
        starts = np.array([set_aside(kept[i]) for i in range(trials.size)]).T
        bounds = copies @ np.array(
            [tail.mean(start, start + kept.below) for tail, start in zip(tails, starts, strict=True)]
        )
        best = min(best, *zip(np.nan_to_num(bounds, nan=np.inf, posinf=np.inf).tolist(), trials.tolist(), strict=True))
        step /= 3
        trials = best[1] + step * np.array([-2, -1, 1, 2])
    return best[0]


def _equal_drops(log_drops: Floats, copies: Floats) -> Floats:
    """For each row, the share at which it falls to a common value, such that the shares add up to 1."""
    falling = np.maximum.accumulate(log_drops[:, ::-1], axis=1)[:, ::-1] - 1e-9 * _LOGITS
    rows = np.arange(len(falling))

    def shares(common: float) -> Floats:
        cell = np.clip((falling > common).sum(axis=1) - 1, 0, _LOGITS.size - 2)
        before, after = falling[rows, cell], falling[rows, cell + 1]
        within = np.clip((before - common) / (before - after), 0, 1)
        return Chance.from_logit(_LOGITS[cell] + within * (_LOGITS[1] - _LOGITS[0])).below

    common = scipy.optimize.brentq(
        lambda common: math.log(copies @ shares(common)), falling.min(), falling.max(), xtol=1e-6, disp=False
    )
    found = shares(common)
    return found / float(copies @ found)
