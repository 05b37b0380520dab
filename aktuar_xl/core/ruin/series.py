"""Panjer's recursion for ruin as a division of power series, by FFT.

With t(z) the series of the ladder tails P(L > k), the ruin probabilities are the coefficients of
t(z) / (theta + (1 - z) t(z)). Written so, nothing cancels at a small loading. Every series is first tilted by about
the rate at which the answer decays, so that a small coefficient keeps its relative accuracy.
"""

import math

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.types import Complexes, Floats

MAX_TILT = 500.0  # over a whole series, well short of overflow
_DAMPING = 12.0  # over a whole series: what wraps around is below 1e-10 of the answer, and so is the rounding
_BATCH = 8192  # frequencies worked on at once, so that they stay in the processor's cache


def _runs(size: int) -> tuple[Floats, Floats]:
    """Two short runs whose sums, row by row, count from 0 to at least `size`."""
    width = math.isqrt(size) + 1
    return np.arange(0.0, size, width), np.arange(float(width))


def _powers(rate: complex, size: int) -> Complexes:
    """exp(rate k) for k below `size`, from few exponentials."""
    starts, offsets = _runs(size)
    return np.outer(np.exp(complex(rate) * starts), np.exp(complex(rate) * offsets)).ravel()[:size]


def _tilted_sums(tail: Floats, rate: float) -> Floats:
    """The terms of t(exp(rate)), added up row by row of `_runs`."""
    starts, offsets = _runs(tail.size)
    powers, cut = np.exp(rate * offsets), int(starts[-1])
    sums = np.append(tail[:cut].reshape(-1, powers.size) @ powers, tail[cut:] @ powers[: tail.size - cut])
    return sums * np.exp(rate * starts)


def decay(tail: Floats, theta: float) -> float:
    """The lattice's adjustment coefficient times its length, rounded down and kept within `MAX_TILT` of 0.

    It is negative for a negative loading, where the series of `renewals` grows.
    """
    low, high = (0.0, min(MAX_TILT, 0.45 * tail.size)) if theta >= 0 else (-MAX_TILT, 0.0)
    while high - low > 0.25:
        middle = (low + high) / 2
        short = math.expm1(middle / tail.size) * _tilted_sums(tail, middle / tail.size).sum() < theta
        low, high = (middle, high) if short else (low, middle)
    return low


def _safe_rate(tail: Floats, theta: float) -> float:
    """The rate at which the answer decays, less what keeps a later term from wrapping around onto a smaller one.

    A curve made of a few long ladder heights sags below its exponential, by about the decay over one such height.
    """
    rate = decay(tail, theta) / tail.size
    sums = np.abs(_tilted_sums(tail, rate))
    sag = max(rate, 0) * (sums @ _runs(tail.size)[0]) / sums.sum() if sums.any() else 0.0
    return rate - (_DAMPING + sag / 2) / tail.size


def divide(source: Floats, tail: Floats, theta: float, fastest: float = math.inf) -> Floats:
    """The first coefficients of source(z) / (theta + (1 - z) tail(z)), as many as `tail` has.

    The circle of the FFT is turned by a quarter of a frequency. The first terms to wrap around are then imaginary and
    drop out, so the series need no padding. A source that was computed under a tilt gives its rate as `fastest`: a
    steeper one would blow its rounding up.
    """
    budget.spend(150 * tail.size + 2e5, "Ask for fewer values at once.")
    length = scipy.fft.next_fast_len(tail.size, real=True)
    rate = min(_safe_rate(tail, theta), fastest - _DAMPING / tail.size) + 0.5j * np.pi / length

    def transform(values: Floats) -> Complexes:
        tilted = _powers(rate, length)
        tilted[: values.size] *= values
        tilted[values.size :] = 0
        return scipy.fft.fft(tilted, overwrite_x=True)

    ladder = transform(tail)
    spectrum = ladder if source is tail else transform(source)
    for first in range(0, length, _BATCH):
        part = slice(first, min(first + _BATCH, length))
        spectrum[part] /= theta + _one_minus_z(rate, part, length) * ladder[part]
    quotient = scipy.fft.ifft(spectrum, overwrite_x=True)[: tail.size]
    quotient *= _powers(-rate, tail.size)
    return quotient.real.copy()


def _one_minus_z(rate: complex, part: slice, length: int) -> Complexes:
    """1 - z at some frequencies of an FFT. It is built from two short runs, so that nothing cancels near z = 1."""
    starts, offsets = _runs(part.stop - part.start)
    turn, starts = -2j * np.pi / length, starts + part.start
    far = -np.expm1(turn * np.where(starts > length / 2, starts - length, starts))
    values: Complexes = np.outer(1 - far, -np.expm1(rate + turn * offsets)) + far[:, None]
    return values.ravel()[: part.stop - part.start]


def renewals(tail: Floats, theta: float) -> Floats:
    """The steps of G, the function to which survival is proportional below a barrier, whatever applies above it."""
    return divide(np.ones(1), tail, theta)


def carry_on(known: Floats, tail: Floats, theta: float, steepest: float) -> Floats:
    """Extend ruin probabilities to the length of `tail`, under the loading `theta`.

    `steepest` is the highest loading that shaped the known ones.
    """
    if known.size >= tail.size:
        return known
    # The lowest surplus is a sum of ladder heights. The new terms are fed by the height that leaves the known ones.
    masses = -np.diff(known, prepend=1.0, append=0.0)
    length = scipy.fft.next_fast_len(tail.size, real=True)  # what wraps around lands on the known terms
    rate = decay(tail, steepest) / tail.size
    tilt = np.exp(rate * np.arange(tail.size))
    spectrum = scipy.fft.rfft(masses * tilt[: masses.size], length) * scipy.fft.rfft(tail * tilt, length)
    source = scipy.fft.irfft(spectrum, length)[known.size : tail.size] / tilt[known.size :]
    return np.concatenate([known, divide(source, tail[: source.size], theta, rate)])
