import math

import numpy as np
import pytest
from scipy import stats

from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput, NoAnswer
from tests.core.distributions.totals import references as known
from tests.support import column, entry, flat, record


def test_exact_factor_keeps_its_digits_when_the_sd_is_tiny_beside_the_mean():
    found = flat(fx.SAFETY_FACTOR_EXACT("gamma(shape=2, scale=500)", [0.1, 0.001], 100_000))
    assert found == pytest.approx(stats.pearson3.isf([0.1, 0.001], 2 / math.sqrt(200_000)), rel=3e-5)


def test_bootstrap_with_a_fixed_count_understates_a_random_one():
    claims = np.random.default_rng(1).gamma(2, 500, 200).round()
    for count in (200, "poisson(200)"):
        exact = fx.SAFETY_FACTOR_EXACT(claims, 0.05, count)
        assert fx.SAFETY_FACTOR_BOOT(claims, 0.05, count) == pytest.approx(exact, abs=0.09)
    fixed, random = (entry(fx.SAFETY_TABLE(claims, 0.05, n), "Bootstrap", "Premium") for n in (200, "poisson(200)"))
    assert random > 1.03 * fixed


def test_table_gives_the_tail_that_each_premium_really_leaves():
    case = known.Gammas(0.5, 8, known.poisson(100))
    table = fx.SAFETY_TABLE(case.loss, 0.01, case.count)
    mean, sd, skewness = 400, math.sqrt(100 * 48), 100 * 960 / (100 * 48) ** 1.5
    assert table[0] == ["Method", "Factor", "Premium", "True eps", "Valid"]
    assert column(table, "Method") == ["Normal", "WH1", "WH2", "FC1", "FC2", "Shifted gamma", "Exact", "Bootstrap"]
    formulas = [getattr(fx, f"SAFETY_FACTOR_{name}")(skewness, 0.01) for name in ("WH1", "WH2", "FC1", "FC2", "GAMMA")]
    boot = fx.SAFETY_FACTOR_BOOT(case.loss, 0.01, case.count)
    exact = (case.quantile(0.99, 570) - mean) / sd
    assert column(table, "Factor") == pytest.approx([stats.norm.isf(0.01), *formulas, exact, boot], rel=1e-5)
    assert column(table, "Premium") == pytest.approx([mean + sd * factor for factor in column(table, "Factor")])
    assert column(table, "True eps") == pytest.approx(list(map(case.sf, column(table, "Premium"))), rel=1e-5)
    assert column(table, "Valid") == ["no", *["yes"] * 7]


@pytest.mark.parametrize(
    ("loss", "mean", "normal", "gamma"),
    [
        ("exponential(mean=1)", 1000, "yes", "no"),
        ("exponential(mean=1)", 2, "no", "no"),
        (
            "lognormal(mean=4, sd=6)",
            100,
            "no",
            "no",
        ),  # the skewness would do, but the kurtosis is 3.25 times its square
        ("lomax(shape=3.5, scale=1)", 1000, "no", "no"),
    ],
)
def test_valid_follows_the_conditions_of_the_paper(loss, mean, normal, gamma):
    table = fx.SAFETY_TABLE(loss, 0.05, f"poisson({mean})", 100)
    assert [entry(table, name, "Valid") for name in ("Normal", "FC2", "Bootstrap")] == [normal, gamma, "no"]


def test_an_infinite_skewness_leaves_the_formulas_blank():
    table = fx.SAFETY_TABLE("lomax(shape=2.5, scale=1)", 0.05, "poisson(20)")
    assert table[2] == ["WH1", "", "", "", "no"]
    assert entry(table, "Exact", "True eps") == pytest.approx(0.05, abs=1e-6)
    with pytest.raises(NoAnswer, match="infinite variance"):
        fx.SAFETY_TABLE("lomax(shape=2, scale=1)", 0.05, "poisson(20)")


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_normality_test_matches_scipy(unit):
    values = np.random.default_rng(2).gamma(30, size=1000)
    edges = stats.norm.ppf(np.linspace(0, 1, 33), values.mean(), values.std(ddof=1))
    expected = stats.chisquare(np.histogram(values, edges)[0], ddof=2)
    assert record(fx.NORMALITY_TEST(values * unit)) == pytest.approx(
        {"Statistic": expected.statistic, "DF": 29, "P-value": expected.pvalue}
    )


@pytest.mark.parametrize(
    ("values", "bins", "error", "words"),
    [
        (range(19), None, BadInput, "20 values or more"),
        (range(9), 10, BadInput, "fewer bins"),
        ([3] * 30, None, NoAnswer, "all equal"),
    ],
)
def test_normality_test_says_what_it_lacks(values, bins, error, words):
    with pytest.raises(error, match=words):
        fx.NORMALITY_TEST(values, bins)
