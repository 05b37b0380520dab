"""Zero-utility premiums: the P at which E u(w + P - X) = u(w)."""

import math

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.types import Floats


def quadratic(loss: Distribution, aversion: float, wealth: float) -> float:
    """For u(w) = w - a w^2 / 2, which rises only up to a wealth of 1/a."""
    mean, sd, slope = loss.mean, loss.sd, 1 - aversion * wealth
    if not (slope > 0 and aversion * sd <= slope):
        raise NoAnswer(
            f"no premium makes up for this loss: 1/aversion must exceed the wealth by its sd of {sd:.6g} or more. "
            "Lower the aversion.",
            "aversion",
        )
    ratio = aversion * sd / slope
    return mean + sd * ratio / (1 + math.sqrt(1 - ratio * ratio))


def power(loss: Distribution, aversion: float, wealth: float | None) -> float:
    """For u(w) = w^(1 - a) / (1 - a), which is ln w at a = 1. It has no value below a wealth of 0."""
    if wealth is None or wealth <= 0:
        raise BadInput("power and log utility depend on the insurer's wealth. Enter a wealth above 0.", "wealth")
    if aversion == 0:
        return loss.mean
    greatest = loss.support[1]
    if math.isinf(greatest):
        raise NoAnswer(
            "this loss has no maximum, so it can take the wealth below 0, where power and log utility have no value. "
            "Put a limit on it with DIST_LAYER.",
            "loss",
        )

    def gain(premium: float) -> float:
        def utility(x: Floats) -> Floats:
            growth = np.log1p(np.maximum((premium - x) / wealth, -1 + 1e-16))
            return growth if aversion == 1 else np.expm1(np.minimum((1 - aversion) * growth, 600)) / (1 - aversion)

        budget.spend(1e6 + 30 * loss.atoms.amounts.size, "Ask for fewer premiums at a time.")
        return loss.expect(utility)

    least, high = max(loss.mean, greatest - wealth), greatest
    precision = 1e-14 * max(abs(least), 1e-3 * abs(greatest), 1e-290)
    while high - least > precision:  # the utility may be minus infinity at the least premium, so come down to it
        low = least + (high - least) / 8
        if gain(low) <= 0:
            return (
                float(scipy.optimize.brentq(gain, low, high, xtol=precision, maxiter=500)) if gain(high) > 0 else high
            )
        high = low
    if aversion < 1 and least > loss.mean:
        raise NoAnswer(
            f"any premium that keeps the wealth above 0 after the largest loss, {least:.6g} or more, already raises "
            "the utility. Enter a larger wealth.",
            "wealth",
        )
    return least
