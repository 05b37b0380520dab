"""Halve the step until the answers stand still, and refuse if they never do."""

import math
from collections import deque

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.totals.curve import Curve
from aktuar_xl.core.distributions.totals.questions import Question, Reading
from aktuar_xl.core.distributions.totals.transform import FEWER, MOST_NODES
from aktuar_xl.core.distributions.totals.window import Window
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Flags, Floats

ACCURACY = 1e-5

_MARGIN = 0.4  # the estimate of the error must be below this share of what is promised
_LEAST_NODES = 2**10  # a smaller grid takes as long
_CHEAP_NODES = 2**15
_PER_POINT = 400


def answer(question: Question, points: Floats, accuracy: float) -> Floats:
    """Answers for a flat array of points. Each window is placed for the highest one left, and serves all it can."""
    points, places = np.unique(points, return_inverse=True)
    values = np.empty(points.size)
    left = np.arange(points.size)
    while left.size:
        window = question.window(float(points[left[-1]]))
        found, passed = _within(question, window, points[left], accuracy * _MARGIN)
        if not passed[-1] and found[-1] == math.inf:  # across a gap, the rough grid that placed the window may be out
            window = question.model.reach.window(window.high + 3 * window.width, window.upper)
            found, passed = _within(question, window, points[left], accuracy * _MARGIN)
        if not passed[-1]:
            raise NoAnswer(
                f"the total cannot be found to within {accuracy:g} here. Ask for a less extreme level or amount, round "
                "observed claims to fewer digits, or give nearly equal claims as a constant."
            )
        values[left[passed]] = found[passed]
        left = left[~passed]
    return values[places]


def _within(question: Question, window: Window, points: Floats, tolerance: float) -> tuple[Floats, Flags]:
    """The answers from one window, and which of them pass. Those that lie above it are infinite."""
    model = question.model
    if exact := model.exact(window, min(MOST_NODES, 50 / tolerance)):  # a rough answer is quicker from a coarser grid
        reading = question.read(exact, points)
        error = np.nan_to_num(exact.noise(reading.amounts) * reading.per_probability)
        inside = reading.amounts <= window.high
        return np.where(inside, reading.values, math.inf), inside & (error <= tolerance * reading.scale)
    values, passed = np.zeros(points.size), np.zeros(points.size, dtype=bool)
    step = model.first_step(window, _LEAST_NODES)
    step *= 2 if 4 * window.width / step > MOST_NODES else 1
    last: deque[tuple[Curve, Reading]] = deque(maxlen=3)
    while window.width / step <= MOST_NODES:
        curve = model.curve(window, step)
        budget.spend(_PER_POINT * points.size, FEWER)
        reading = question.read(curve, points)
        last.append((curve, reading))
        step /= 2
        if len(last) < 3:
            continue
        if reading.amounts[-1] > window.high:
            return np.where(passed, values, math.inf), passed
        found, error, noise = _extrapolate(*last)
        inside = (reading.amounts <= window.high) & (reading.amounts >= window.low + window.width / 32)
        scale = reading.aim if window.width / step < _CHEAP_NODES else reading.scale
        fresh = ~passed & inside & (error <= tolerance * scale) & (error + noise <= tolerance * reading.scale)
        values[fresh] = question.finish(curve, points, found)[fresh]
        passed |= fresh
        # Points low in the window are cheaper in one of their own, and noise only grows on a finer grid.
        hopeful = inside & (noise <= 100 * tolerance * reading.scale)
        hopeful[:-1] &= reading.amounts[:-1] >= window.low + window.width / 4
        hopeful[-1] |= not inside[-1]
        if passed[hopeful].all():
            break
    return values, passed


def _extrapolate(*last: tuple[Curve, Reading]) -> tuple[Floats, Floats, Floats]:
    """Richardson's extrapolation from three grids, its error, and the noise in it.

    Keeping each claim's mean leaves an error in the square of the step, which extrapolation removes. Where the error
    only halves with the step, the difference between two extrapolations is still the error of the second.
    """
    (_, coarse), (before, middle), (curve, fine) = last
    earlier = middle.values + (middle.values - coarse.values) / 3
    later = fine.values + (fine.values - middle.values) / 3
    drift = np.maximum(np.abs(later - earlier), np.abs(fine.values - middle.values) / 40)  # lest they agree by luck
    # Where the slopes differ, the curve has a corner or a jump inside one step.
    slope = curve.slope(fine.amounts)
    corner = np.minimum(np.abs(slope - before.slope(fine.amounts)) / np.maximum(np.abs(slope), 1e-300), 2)
    unresolved = np.maximum(corner * curve.step, curve.ripple) * fine.per_amount
    return later, drift + unresolved, curve.noise(fine.amounts) * fine.per_probability
