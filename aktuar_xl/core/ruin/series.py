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
_DAMPING = 7.0  # over a whole series: at three times its length, what wraps around is below 1e-9 of the answer


def _blocks(size: int) -> tuple[Floats, Floats]:
    """Two short runs whose sums, row by row, count from 0 to at least `size`."""
    width = math.isqrt(size) + 1
    return np.arange(0.0, size, width), np.arange(float(width))


def _powers(rate: float, size: int) -> Floats:
    starts, offsets = _blocks(size)
    return np.outer(np.exp(rate * starts), np.exp(rate * offsets)).ravel()[:size]


def _one_minus_z(rate: float, length: int) -> Complexes:
    """1 - z at the frequencies of a real FFT, on the circle of radius exp(rate). Few exponentials, none cancelling."""
    size, turn = length // 2 + 1, -2j * np.pi / length
    starts, offsets = _blocks(size)
    far, near = -np.expm1(turn * starts), -np.expm1(rate + turn * offsets)
    values: Complexes = np.outer(1 - far, near)
    values += far[:, None]
    return values.ravel()[:size]


def decay(tail: Floats, theta: float) -> float:
    """The lattice's adjustment coefficient times its length, rounded down and kept within `MAX_TILT` of 0.

    It is negative for a negative loading, where the series of `renewals` grows.
    """
    starts, offsets = _blocks(tail.size)
    whole = tail.size // offsets.size
    rows, rest = tail[: whole * offsets.size].reshape(whole, offsets.size), tail[whole * offsets.size :]
    low, high = (0.0, min(MAX_TILT, 0.45 * tail.size)) if theta >= 0 else (-MAX_TILT, 0.0)
    while high - low > 0.1:
        rate = (low + high) / 2 / tail.size
        powers = np.exp(rate * offsets)
        value = np.exp(rate * starts[:whole]) @ (rows @ powers)
        value += math.exp(rate * whole * offsets.size) * (rest @ powers[: rest.size])
        low, high = (rate * tail.size, high) if math.expm1(rate) * value < theta else (low, rate * tail.size)
    return low


def divide(source: Floats, tail: Floats, theta: float, most_tilt: float = MAX_TILT) -> Floats:
    """The first coefficients of source(z) / (theta + (1 - z) tail(z)), as many as `tail` has.

    A source that came from a tilted FFT must not be tilted more than it was then, which would blow its rounding up.
    """
    size = tail.size
    budget.spend(150 * size + 1e5, "Ask for fewer values at once.")
    span = min(decay(tail, theta), most_tilt)
    # A heavy tail sags below the exponential that joins its ends, so the tilt stops short of the full rate.
    rate = (span - _DAMPING - min(max(span, 0) / 3, 15)) / size
    length = scipy.fft.next_fast_len(3 * size, real=True)
    tilt = _powers(rate, size)
    ladder = scipy.fft.rfft(tail * tilt, length)
    spectrum = ladder if source is tail else scipy.fft.rfft(source * tilt[: source.size], length)
    denominator = _one_minus_z(rate, length)
    denominator *= ladder
    denominator += theta
    spectrum /= denominator
    quotient: Floats = scipy.fft.irfft(spectrum, length, overwrite_x=True)[:size] / tilt
    return quotient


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
    tilt = _powers(rate, tail.size)
    spectrum = scipy.fft.rfft(masses * tilt[: masses.size], length) * scipy.fft.rfft(tail * tilt, length)
    source = scipy.fft.irfft(spectrum, length)[known.size : tail.size] / tilt[known.size :]
    return np.concatenate([known, divide(source, tail[: source.size], theta, rate * source.size)])
