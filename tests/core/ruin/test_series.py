"""The FFT against the recursion that it replaces."""

import numpy as np
import pytest

from aktuar_xl import functions as fx
from aktuar_xl.core.ruin import series


def recursion(tail, theta, known=()):
    """Szymańska's equations 14 and 15, a point at a time."""
    masses, ruin = -np.diff(tail, prepend=1.0), np.zeros(tail.size)
    ruin[: len(known)] = known
    for j in range(len(known), tail.size):
        ruin[j] = (tail[j] + masses[1 : j + 1] @ ruin[:j][::-1]) / (1 + theta - masses[0])
    return ruin


TAILS = {
    "light": lambda k: np.exp(-0.1 * (k + 0.5)),
    "heavy": lambda k: (1 + 0.3 * (k + 0.5)) ** -3.0,
    "bounded": lambda k: np.maximum(1 - (k + 0.5) / 400, 0),
}


@pytest.mark.parametrize("size", [1, 2, 7, 1500])
@pytest.mark.parametrize("theta", [1e-6, 0.1, 5])
@pytest.mark.parametrize("name", TAILS)
def test_division_keeps_the_relative_accuracy_of_the_recursion(name, theta, size):
    tail = TAILS[name](np.arange(size))
    assert series.divide(tail, tail, theta) == pytest.approx(recursion(tail, theta), rel=1e-6, abs=0)


@pytest.mark.parametrize(("below", "above"), [(0.5, 0.01), (0.01, 2), (1e-6, 50)])
@pytest.mark.parametrize("name", TAILS)
def test_carrying_on_matches_the_recursion(name, below, above):
    tail = TAILS[name](np.arange(1500))
    known = recursion(tail[:700], below)
    found = series.carry_on(known, tail, above, max(below, above))
    assert found == pytest.approx(recursion(tail, above, known), rel=1e-5, abs=1e-18)


@pytest.mark.parametrize(("below", "above"), [(0.3, 0.1), (0.1, 0.3), (0, 0.2), (-0.2, 0.2), (-0.8, 0.2)])
def test_a_step_gives_the_plain_scheme(below, above):
    step, last, x = 0.05, 600, 0.05 * np.arange(0.5, 1000)
    tail = np.exp(-x) * (1 + x / 2)  # the ladder tail of the gamma law of shape 2
    masses, g = -np.diff(tail, prepend=1.0), np.zeros(last + 1)
    for j in range(last + 1):
        g[j] = (1 + masses[1 : j + 1] @ g[:j][::-1]) / (1 + below - masses[0])
    expected = recursion(tail, above, 1 - above * g / (1 + (above - below) * g[-1]))
    found = fx.RUIN_PANJER(step * np.arange(1000), below, "gamma(shape=2, scale=1)", above, step * last, step)
    assert np.ravel(found) == pytest.approx(expected, abs=1e-9)
