"""Panjer's recursion: g_k = sum_j (a + b j/k) f_j g_(k-j) / (1 - a f_0)."""

import math

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.counts import Binomial, Count
from aktuar_xl.core.distributions.totals.transform import Lattice, Rounded
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Complexes, Floats

_DEEPEST = 200.0  # the recursion starts from no less than exp(-200)
_BLOCK = 128


def panjer(claim: Rounded, count: Count, lattice: Lattice) -> tuple[Rounded, Count]:
    """The total of a part of the portfolio, and the count of such parts, whose totals are still to be added up.

    A count so large that P(S = 0) would underflow is cut into equal parts. A binomial recursion is unstable above a
    probability of one half, and a fixed count has none: their parts are the single risks.
    """
    if claim.first < 0:
        raise NoAnswer("Panjer's recursion needs claims of 0 or more, and these can be negative. Use fft.", "method")
    masses = -np.diff(np.concatenate([np.ones(claim.first + 1), claim.tails, [0.0]]))
    depth = -float(count.log_pgf(np.array([masses[0] - 1 + 0j])).real[0])
    parts = max(math.ceil(min(depth, 1e15) / _DEEPEST), 1)
    if isinstance(count, Binomial) and (count.prob > 0.5 or parts > 1):
        return claim, count
    top = lattice.start + lattice.nodes
    length = min(top, top // parts + lattice.period)
    budget.spend(2500 * length, "Use the fft method.", "method")
    odds = count.contagion * count.expected  # a part has the same odds
    a, b = odds / (1 + odds), (count.expected / parts - odds) / (1 + odds)
    total = recursion(masses, a, b, math.exp(-depth / parts), length)
    return Rounded(0, 1 - np.cumsum(total, dtype=np.longdouble).astype(np.float64)), Binomial(parts, 1.0)


def recursion(masses: Floats, a: float, b: float, start: float, length: int) -> Floats:
    """The first `length` probabilities of the total, from that of 0.

    Multiplied by k, the recursion is a triangular system. Short blocks of it are solved directly, and what a finished
    stretch adds to the next one is a convolution, so the work grows little faster than the length.
    """
    f = np.zeros(max(length, _BLOCK))
    f[1 : masses.size] = masses[1 : f.size] / (1 - a * masses[0])
    steps = np.arange(f.size)
    # k g_k = sum_j ((a + b) j f_j) g_(k-j) + (a f_j) (k - j) g_(k-j)
    by_size, by_rest = (a + b) * steps * f, a * f
    near_size, near_rest = (np.tril(scipy.linalg.toeplitz(weights[:_BLOCK])) for weights in (by_size, by_rest))
    total, known = np.zeros(length), np.zeros(length)
    known[0] = start
    for low in range(0, length, _BLOCK):
        high = min(low + _BLOCK, length)
        k, size = steps[low:high], high - low
        system = -near_size[:size, :size] - near_rest[:size, :size] * k
        np.fill_diagonal(system, np.maximum(k, 1))
        total[low:high] = scipy.linalg.solve_triangular(system, known[low:high], lower=True, check_finite=False)
        if high < length:
            done = high & -high  # the stretch that this block completes: every pair of places is met just once
            ahead, past = known[high : high + done], slice(high - done, high)
            spectrum = _product(by_size, total[past]) + (_product(by_rest, total[past] * steps[past]) if a else 0)
            ahead += scipy.fft.irfft(spectrum, 2 * done)[done : done + ahead.size]
    return total


def _product(weights: Floats, past: Floats) -> Complexes:
    size = 2 * past.size
    return np.asarray(scipy.fft.rfft(weights[:size], size) * scipy.fft.rfft(past, size), dtype=np.complex128)
