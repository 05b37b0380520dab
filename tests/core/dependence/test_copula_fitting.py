"""Fits against a likelihood taken from differences of the distribution function, and against known copulas."""

import numpy as np
import pytest
import scipy.stats

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.spec_text import Spec, parse
from tests.support import record, shared_column


def draws(text, size):
    return np.array(fx.COPULA_SAMPLE(text, size)).T


def log_likelihood(text, x, y):
    u, v = (scipy.stats.rankdata(values) / (len(values) + 1) for values in (x, y))
    step = 2e-5
    mass = sum(a * b * np.ravel(fx.COPULA_CDF(text, u + a * step, v + b * step)) for a in (-1, 1) for b in (-1, 1))
    return np.log(mass / (2 * step) ** 2).sum()


@pytest.mark.parametrize("family", ["clayton", "gumbel", "frank", "gaussian", "t"])
def test_the_fit_is_a_maximum_on_average_ranks(family):
    x, y = np.round(draws("t(tau=0.4, df=3)", 300), 2)
    fit = parse(fx.COPULA_FIT(x, y, family))
    best = log_likelihood(str(fit), x, y)
    for name, value in fit.parameters.items():
        for factor in (0.99, 1.01) if name != "df" else (0.95, 1.05):
            assert log_likelihood(str(Spec(family, {**fit.parameters, name: value * factor})), x, y) < best


@pytest.mark.parametrize(
    "text",
    [
        "clayton(tau=0.98)",
        "clayton(tau=-0.2)",
        "gumbel(tau=0.6)",
        "frank(tau=-0.95)",
        "gaussian(tau=-0.9)",
        "t(tau=0.3, df=3)",
        "independence",
    ],
)
def test_aic_finds_the_copula_behind_a_sample(text):
    fit = fx.COPULA_FIT(*draws(text, 2000))
    assert parse(fit).family == parse(text).family
    tau = record(fx.COPULA_INFO(text))["Tau"]
    assert record(fx.COPULA_INFO(fit))["Tau"] == pytest.approx(tau, abs=0.05 * (1 - tau**2))


def test_only_ranks_matter_and_blank_rows_and_headings_are_skipped():
    x, y = draws("frank(tau=0.5)", 50)
    assert fx.COPULA_FIT(["Loss", *np.exp(9 * x), None], ["Expense", *(y - 7), None]) == fx.COPULA_FIT(x, y)


def test_gumbel_on_negative_dependence_stops_at_independence():
    assert fx.COPULA_FIT(*draws("frank(tau=-0.5)", 200), "gumbel") == "gumbel(theta=1)"


def test_opposite_ranks_are_countermonotonic():
    assert fx.COPULA_FIT([1, 2, 3, 3], [9, 5, 0, 0]) == "countermonotonic"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [2, 1]), "x: .*at least 3"),
        (([1, 2, 3], [5, 5, 5]), "y: every value is 5"),
        (([1, 2, None, 4], [5, 6, 8, 7]), "x: row 3"),
        (([1, 2, 3], [4, 5, 6], "frank"), "family: .*Use comonotonic"),
    ],
)
def test_data_that_cannot_be_fitted(arguments, message):
    with pytest.raises(AktuarError, match=message):
        fx.COPULA_FIT(*arguments)


def test_losses_and_expenses_follow_gumbel():
    loss, expense = (shared_column("loss_alae.csv", heading) for heading in ("Loss", "ALAE"))
    fit = fx.COPULA_FIT(loss, expense)
    assert parse(fit).family == "gumbel"
    assert record(fx.COPULA_INFO(fit))["Tau"] == pytest.approx(scipy.stats.kendalltau(loss, expense)[0], abs=0.015)
