"""The total of claims on a lattice, by the fast Fourier transform.

Generating functions are taken on a circle a little inside the unit circle, which is the same as tilting the
probabilities exponentially. They are held as their difference from 1, whose digits a large count multiplies.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Atoms
from aktuar_xl.core.distributions.counts import Count
from aktuar_xl.core.distributions.totals.atoms import SAME, Sums
from aktuar_xl.core.distributions.totals.window import Reach, Window, mean_survival
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Complexes, Floats

MOST_NODES = 2_500_000
FEWER = "Ask for fewer levels or amounts at a time."


@dataclass(frozen=True, eq=False)
class Rounded:
    """An amount on a lattice, counted in steps: at least `first`, and above `first + k` with probability `tails[k]`."""

    first: int
    tails: Floats


@dataclass(frozen=True)
class Lattice:
    """The multiples of `step` that cover a window."""

    window: Window
    step: float

    @property
    def start(self) -> int:
        return math.floor(self.window.low / self.step)

    @property
    def nodes(self) -> int:
        return math.ceil(self.window.width / self.step) + 4

    @cached_property
    def period(self) -> int:
        return int(scipy.fft.next_fast_len(2 * self.nodes, real=True))

    @property
    def damping(self) -> float:
        """The tilt for each step."""
        return self.window.tilt / self.period

    @cached_property
    def angles(self) -> Floats:
        return np.arange(self.period // 2 + 1, dtype=np.float64) * (2 * math.pi / self.period)

    @cached_property
    def z_less_one(self) -> Complexes:
        sine, radius = np.sin(self.angles / 2), math.exp(-self.damping)  # twice as quick as the complex expm1
        return math.expm1(-self.damping) - 2 * radius * sine * sine - 1j * radius * np.sin(self.angles)

    def log_power(self, exponent: int) -> Complexes | float:
        """The logarithm of z to a whole power, with its angle reduced in whole numbers so that it stays exact."""
        if not exponent:
            return 0.0
        turns = np.arange(self.angles.size) * (exponent % self.period) % self.period
        return -self.damping * exponent - 2j * math.pi / self.period * turns

    def transform(self, amount: Rounded, centre: int) -> Complexes:
        """E z^(X - centre) - 1, which is (z - 1) times the transform of the tails."""
        low, high = min(amount.first, centre), max(amount.first + amount.tails.size, centre)
        tails = np.zeros(high - low)
        tails[: amount.first - low] = 1
        tails[amount.first - low :][: amount.tails.size] = amount.tails
        tails[: centre - low] -= 1
        places = np.arange(low - centre, high - centre)
        tails *= np.exp(-self.damping * places)
        if low < centre or tails.size > self.period:
            tails = np.bincount(places % self.period, tails, self.period).astype(np.float64)
        return self.z_less_one * np.asarray(scipy.fft.rfft(tails, self.period), dtype=np.complex128)

    def centre(self, count: Count) -> int:
        """Where a claim is measured from. With a fixed count it need not be 0, which may be many windows away."""
        return int(self.start // count.support[0]) if count.support[0] else 0


def claim_range(reach: Reach, lattice: Lattice) -> tuple[int, int]:
    """The least and the greatest claim in steps. A larger claim may be cut, since the total then passes the window."""
    window = lattice.window
    enough = 2 * window.width + max(reach.median_claim, 0)
    enough = min(enough, window.high + 4 * lattice.step) if reach.least_claim >= 0 else enough
    least, greatest = min(reach.least_claim, enough), min(reach.greatest_claim, enough)
    first, last = math.floor(least / lattice.step), math.ceil(greatest / lattice.step) + 1
    if max(last, lattice.centre(reach.count)) - min(first, lattice.centre(reach.count)) > 4 * MOST_NODES:
        raise NoAnswer("the total varies too little for its size. Use a fixed count, or claims with more spread.")
    return first, last


def round_claim(reach: Reach, lattice: Lattice) -> Rounded:
    """The claim, shared between the nodes on either side of it so as to keep its mean."""
    first, last = claim_range(reach, lattice)
    if reach.claim.is_discrete:
        return round_atoms(reach.claim.atoms, lattice.step, first, last)
    budget.spend(150 * (last - first), FEWER)
    knots = (first + np.arange(last - first + 1, dtype=np.float64)) * lattice.step
    return Rounded(first, mean_survival(reach.claim, knots, lattice.step))


def round_atoms(atoms: Atoms, step: float, first: int, last: int) -> Rounded:
    budget.spend(30 * atoms.amounts.size, FEWER)
    places = atoms.amounts / step
    nearest = np.round(places)
    places = np.clip(np.where(np.abs(places - nearest) <= SAME * np.abs(places), nearest, places), first, last) - first
    cells = np.floor(places).astype(np.intp)
    size = last - first + 1
    beyond = np.cumsum(np.bincount(cells, atoms.masses, size)[:0:-1])[::-1]
    beyond[: cells[0]] = 1  # and not the sum of the masses, whose rounding a large count would multiply
    return Rounded(first, np.asarray(beyond + np.bincount(cells, atoms.masses * (places - cells), size)[:-1], float))


def compound(lattice: Lattice, shift: Complexes, count: Count) -> Complexes:
    """E z^(S - start), less 1 in an upper window, from the claim's `transform` about the lattice's `centre`."""
    logarithm = count.log_pgf(shift) + lattice.log_power(int(count.support[0]) * lattice.centre(count) - lattice.start)
    return _exponential(lattice, logarithm)


def _exponential(lattice: Lattice, logarithm: Complexes) -> Complexes:
    values = np.full(logarithm.size, -1.0 if lattice.window.upper else 0.0, dtype=np.complex128)
    alive = logarithm.real > logarithm[0].real - 50  # the total of many claims has only the lowest frequencies
    values[alive] = (np.expm1 if lattice.window.upper else np.exp)(logarithm[alive])
    return values


def compound_sums(lattice: Lattice, sums: Sums, reach: Reach) -> Complexes | float:
    """The share of the listed sums in `compound`."""
    mass = float(sums.weights.sum())
    if not mass:
        return 0.0
    if sums.count is None:
        if not lattice.start:
            return 0.0 if lattice.window.upper else mass
        return mass * _exponential(lattice, np.asarray(lattice.log_power(-lattice.start)))
    centre = lattice.centre(sums.count)
    shift = lattice.transform(round_atoms(sums.parts, lattice.step, *claim_range(reach, lattice)), centre)
    if not sums.unlisted:
        return mass * compound(lattice, shift, sums.count)
    budget.spend(2 * lattice.period * sums.weights.size, FEWER)
    series = np.polynomial.polynomial.polyval(1 + shift, sums.weights)
    lead = lattice.log_power(sums.first * centre - lattice.start)
    power = np.exp(lead + sums.first * np.log(1 + shift + 1e-300) if sums.first else lead)
    return np.asarray(series * power - mass * lattice.window.upper, dtype=np.complex128)


def invert(lattice: Lattice, transform: Complexes) -> tuple[Floats, float]:
    """P(S <= node), less 1 in an upper window, at each node; and the size of its rounding error at the first."""
    tilted = np.asarray(scipy.fft.irfft(transform / -lattice.z_less_one, lattice.period), dtype=np.float64)
    size = math.sqrt(float(np.square(tilted).mean()))
    noise = 1e-15 * size * (1 + abs(lattice.start) / lattice.nodes)
    return tilted[: lattice.nodes] * np.exp(lattice.damping * np.arange(lattice.nodes)), noise
