"""Premium principles: each turns a loss and one parameter into a premium (Szymańska 2012; Wang 1995, 2000)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.pricing import distortion


def absolute_deviation(loss: Distribution, loading: float) -> float:
    """E X + a E|X - median|."""
    mean, median = loss.mean, loss.quantile(np.array(0.5))
    return mean + loading * float(2 * loss.excess(median) + median - mean)


def maximal_loss(loss: Distribution, weight: float) -> float:
    if math.isinf(loss.support[1]):
        raise NoAnswer(
            "this loss has no maximum. Put a limit on it with DIST_LAYER; a total needs a fixed or binomial count too.",
            "loss",
        )
    return weight * loss.mean + (1 - weight) * loss.support[1]


def exponential(loss: Distribution, aversion: float) -> float:
    """ln E exp(aX) / a."""
    return _tilted(loss, aversion, loss.cgf(aversion)) / aversion if aversion > 1e-290 else loss.mean


def esscher(loss: Distribution, tilt: float) -> float:
    """E X exp(hX) / E exp(hX)."""
    return _tilted(loss, tilt, loss.tilted_mean(tilt)) if tilt else loss.mean


def _tilted(loss: Distribution, t: float, value: float) -> float:
    if math.isfinite(value):
        return value
    if loss.mgf_limit == 0:
        raise NoAnswer(
            "the tail of this loss is too heavy: E exp(aX) is infinite for every a above 0. Put a limit on it with "
            "DIST_LAYER.",
            "loss",
        )
    if t >= loss.mgf_limit * (1 - 1e-9):
        raise NoAnswer(f"the premium is infinite at {t:g}. For this loss, enter a value below {loss.mgf_limit:.6g}.")
    raise NoAnswer(f"the premium is too large to compute at {t:g}. That is per unit of money: enter a smaller value.")


def wang(loss: Distribution, shift: float) -> float:
    mean = loss.mean
    return distortion.distorted_mean(loss, distortion.wang(shift)) if shift else mean


def proportional_hazard(loss: Distribution, power: float) -> float:
    mean = loss.mean
    if power * loss.tail_index <= 1:
        raise NoAnswer(
            f"the premium is infinite: the tail of this loss needs a power above {1 / loss.tail_index:.6g}. Raise it, "
            "or put a limit on the loss with DIST_LAYER.",
            "parameter",
        )
    return distortion.distorted_mean(loss, distortion.proportional_hazard(power)) if power < 1 else mean


@dataclass(frozen=True)
class Principle:
    """A formula for the premium, the words for its parameter, and the values which that may take."""

    premium: Callable[[Distribution, float], float]
    takes: str = "a loading that is 0 or more"
    allows: Callable[[float], bool] = lambda value: value >= 0


def _of_tail(premium: Callable[[Distribution, float], float]) -> Principle:
    return Principle(premium, "a tail probability above 0 and at most 0.5, such as 0.05", lambda eps: 0 < eps <= 0.5)


def _tail_mean(loss: Distribution, eps: float) -> float:
    if eps > 1e-9:
        return float(loss.tvar(np.array(1 - eps)))
    loss.cumulant(1)
    value_at_risk = loss.isf(np.array(eps))  # 1 - eps would lose the digits of eps
    return float(value_at_risk + loss.excess(value_at_risk) / eps)


PRINCIPLES: Mapping[str, Principle] = {
    "expected_value": Principle(lambda loss, loading: (1 + loading) * loss.mean),
    "variance": Principle(lambda loss, loading: loss.mean + loading * loss.variance),
    "sd": Principle(lambda loss, loading: loss.mean + loading * loss.sd),
    "abs_deviation": Principle(absolute_deviation),
    "quantile": _of_tail(lambda loss, eps: float(loss.isf(np.array(eps)))),
    "max_loss": Principle(maximal_loss, "the weight of the mean, from 0 to 1", lambda weight: 0 <= weight <= 1),
    "exponential": Principle(exponential, "a risk aversion that is 0 or more"),
    "esscher": Principle(esscher, "a tilt that is 0 or more"),
    "wang": Principle(wang, "a shift that is 0 or more, such as 0.25"),
    "proportional_hazard": Principle(
        proportional_hazard, "the power of the survival function, above 0 and at most 1", lambda power: 0 < power <= 1
    ),
    "tvar": _of_tail(_tail_mean),
}


def premium(name: str, loss: Distribution, parameter: float | None) -> float:
    if name == "pure":
        return loss.mean
    principle = PRINCIPLES[name]
    if parameter is None or not principle.allows(parameter):
        given = "it is blank" if parameter is None else f"it is {parameter:.15g}"
        raise BadInput(f"{given}. For the {name} principle, enter {principle.takes}.", "parameter")
    return principle.premium(loss, parameter)
