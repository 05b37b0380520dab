"""Safety factors from the total's own distribution, and the approximations beside them."""

import math
from typing import NamedTuple

import numpy as np

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.pricing import safety
from aktuar_xl.core.types import Floats

_BY_SKEWNESS = {
    "WH1": safety.wilson_hilferty,
    "WH2": safety.wilson_hilferty_series,
    "FC1": safety.cornish_fisher,
    "FC2": safety.cornish_fisher_second,
}
_GAMMA = "Shifted gamma"
_LEAST_EXCEEDING = 10  # simulated totals above the premium


class Method(NamedTuple):
    """One way to a safety factor. The numbers are None where it needs a skewness that is infinite."""

    name: str
    factor: float | None
    premium: float | None
    true_eps: float | None
    valid: bool


def spread(loss: Distribution) -> float:
    """The standard deviation, in which a safety factor is measured."""
    if loss.sd == 0:
        raise NoAnswer(
            "the loss never varies, so it has no safety factor. Give amounts that differ, or a random count."
        )
    return loss.sd


def exact_factor(loss: Distribution, eps: Floats) -> Floats:
    sd = spread(loss)
    return (loss.isf(eps) - loss.mean) / sd


def simulated_premium(loss: Distribution, eps: Floats, n_sims: int, seed: int) -> Floats:
    return Empirical(loss.sample(n_sims, np.random.default_rng(seed))).isf(eps)


def bootstrap_factor(loss: Distribution, eps: Floats, n_sims: int, seed: int) -> Floats:
    """Only the quantile is simulated: the mean and sd of resampled totals are known exactly."""
    sd = spread(loss)
    return (simulated_premium(loss, eps, n_sims, seed) - loss.mean) / sd


def _suits_gamma(loss: Distribution) -> bool:
    """The paper asks for an excess kurtosis near 1.5 times the squared skewness. Near is taken as within a fifth."""
    return (
        math.isfinite(loss.cumulants[3])
        and 0.1 <= loss.skewness < 1
        and 1.2 <= loss.excess_kurtosis / loss.skewness**2 <= 1.8
    )


def compare(loss: Distribution, eps: float, n_sims: int, seed: int) -> list[Method]:
    sd, mean, tail = spread(loss), loss.mean, np.array(eps)
    z, skewed = safety.normal_quantile(tail), math.isfinite(loss.cumulants[2])
    factors = {"Normal": z}
    if skewed:
        skewness = np.array(loss.skewness)
        factors |= {name: formula(skewness, z) for name, formula in _BY_SKEWNESS.items()}
        factors[_GAMMA] = safety.shifted_gamma_factor(skewness, tail)
    premiums = {name: mean + float(factor) * sd for name, factor in factors.items()}
    premiums |= {"Exact": float(loss.isf(tail)), "Bootstrap": float(simulated_premium(loss, tail, n_sims, seed))}
    true_eps = dict(zip(premiums, loss.sf(np.array(list(premiums.values()))).tolist(), strict=True))
    valid = {
        "Normal": skewed and abs(loss.skewness) < 0.1,
        **dict.fromkeys([*_BY_SKEWNESS, _GAMMA], _suits_gamma(loss)),
        "Exact": True,
        "Bootstrap": n_sims * eps >= _LEAST_EXCEEDING,
    }
    return [
        Method(name, float(factors.get(name, (premiums[name] - mean) / sd)), premiums[name], true_eps[name], met)
        if name in premiums
        else Method(name, None, None, None, met)
        for name, met in valid.items()
    ]
