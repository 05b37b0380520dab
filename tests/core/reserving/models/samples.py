"""Triangles for the tests of the models. All but Taylor-Ashe are synthetic."""

import numpy as np

from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.functions import _samples

TAYLOR_ASHE = np.array(_samples.TAYLOR_ASHE, dtype=float)


def square(origins, ages=None, seed=0):
    """Cumulative gamma payments, about 1,000,000 an origin, on a Weibull pattern."""
    ages = ages or origins
    rng = np.random.default_rng(seed)
    pattern = np.diff(1 - np.exp(-((4 * np.arange(ages + 1) / ages) ** 1.3)))
    return rng.gamma(2000 * pattern * rng.lognormal(0, 0.1, (origins, 1)), 500).cumsum(axis=1)


def upper(amounts):
    origins, ages = amounts.shape
    return np.where(np.add.outer(np.arange(origins), np.arange(ages)) < origins, amounts, np.nan)


def draws(model, cumulative, n_sims=10_000, premiums=None, seed=1):
    """By origin and then the total, and by draw."""
    return model.distribution(Triangle.of(np.asarray(cumulative, dtype=float)), premiums, n_sims, seed).values
