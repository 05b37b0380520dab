import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput, NoAnswer
from tests.core.distributions.totals import references as known
from tests.support import column, entry, shared_column

EXPONENTIAL = "exponential(mean=3)"
DATA = [1, 2, 3, 4, 10]
LAYER = "layer(loss=exponential(mean=1), attachment=1, limit=2)"


@pytest.mark.parametrize(
    ("principle", "loss", "parameter", "count", "expected"),
    [
        ("pure", EXPONENTIAL, None, "poisson(4)", 12),
        ("expected_value", EXPONENTIAL, 0.5, None, 4.5),
        ("variance", EXPONENTIAL, 0.1, "poisson(4)", 12 + 7.2),
        ("sd", DATA, 2, None, 4 + 2 * math.sqrt(10)),
        ("abs_deviation", EXPONENTIAL, 1, None, 3 + 3 * math.log(2)),
        ("abs_deviation", [0, 1], 1, 2, 1.5),
        ("quantile", EXPONENTIAL, 1e-20, None, 60 * math.log(10)),
        ("tvar", EXPONENTIAL, 1e-20, None, 3 + 60 * math.log(10)),
        ("tvar", DATA, 0.3, None, 8),
        ("max_loss", DATA, 0.75, "binomial(trials=4, prob=0.5)", 16),
        ("exponential", EXPONENTIAL, 0.25, None, 4 * math.log(4)),
        ("exponential", EXPONENTIAL, 0, None, 3),
        ("exponential", [0, 1e12], 1, 3, 3e12 - 3 * math.log(2)),
        ("esscher", [0, 1e12], 1, "binomial(trials=3, prob=0.1)", 3e12),
        ("esscher", EXPONENTIAL, 0.25, "poisson(4)", 192),
        ("wang", "lognormal(mu=3, sigma=2)", 0.7, None, math.exp(6.4)),
        ("wang", "normal(mean=-3, sd=2)", 0.7, None, -1.6),
        ("wang", [0, 10], 1, None, 10 * stats.norm.cdf(1)),
        ("proportional_hazard", "lomax(shape=2.5, scale=1e9)", 0.41, None, 4e10),
        ("proportional_hazard", "pareto1(shape=2, minimum=1e-6)", 0.75, None, 3e-6),
        ("proportional_hazard", EXPONENTIAL, 0.05, None, 60),
        ("proportional_hazard", LAYER, 0.5, None, 2 * (math.exp(-0.5) - math.exp(-1.5))),
    ],
)
def test_principles_against_closed_forms(principle, loss, parameter, count, expected):
    assert fx.PREMIUM_PRINCIPLE(principle, loss, parameter, count) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("mean", [0.1, 10, 1000])
@pytest.mark.parametrize(
    ("principle", "parameter", "distort"),
    [("wang", 1.5, lambda tail: special.ndtr(special.ndtri(tail) + 1.5)), ("proportional_hazard", 0.5, np.sqrt)],
)
def test_distorted_totals_against_quadrature(principle, parameter, distort, mean):
    k = np.arange(1, mean + 20 * math.sqrt(mean) + 60, dtype=int)
    chances = stats.poisson.pmf(k, mean)
    expected, _ = integrate.quad(
        lambda x: distort(min(chances @ special.gammaincc(2 * k, x), 1)), 0, 2 * k[-1], points=[2 * mean], limit=200
    )
    count = f"poisson({mean})"
    assert fx.PREMIUM_PRINCIPLE(principle, "gamma(shape=2, scale=1)", parameter, count) == pytest.approx(
        expected, rel=1e-5
    )
    assert fx.PREMIUM_PRINCIPLE(principle, "constant(value=1)", parameter, count) == pytest.approx(
        distort(stats.poisson.sf(np.append(0, k), mean)).sum(), rel=1e-5
    )


def test_distorted_total_of_a_power_tail_against_quadrature():
    """The tail of two Lomax claims of shape 2 is a convolution, and half of this premium lies beyond any grid."""

    def tail(x):
        def one_small(log):
            return 2 * math.exp(-2 * log) * (2 + x - math.exp(log)) ** -2

        return (1 + x / 2) ** -4 + 2 * integrate.quad(one_small, 0, math.log1p(x / 2), epsabs=0)[0]

    body, _ = integrate.quad(lambda log: math.exp(log) * tail(math.expm1(log)) ** 0.53, 0, 25, limit=200)
    expected = body + 2**0.53 * math.exp(-0.06 * 25) / 0.06
    found = fx.PREMIUM_PRINCIPLE("proportional_hazard", "lomax(shape=2, scale=1)", 0.53, 2)
    assert found == pytest.approx(expected, rel=1e-5)


def test_distorted_total_with_jumps_against_quadrature():
    case = known.Capped(1, known.fixed(3))
    expected, _ = integrate.quad(lambda x: case.sf(x) ** 0.6, 0, 3, points=[1, 2])
    assert fx.PREMIUM_PRINCIPLE("proportional_hazard", case.loss, 0.6, 3) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("principle", "loss", "parameter", "count", "words"),
    [
        ("pure", "lomax(shape=1, scale=1)", None, None, "infinite mean"),
        ("variance", "lomax(shape=2, scale=1)", 0.1, "poisson(2)", "infinite variance"),
        ("max_loss", EXPONENTIAL, 0.5, None, "no maximum"),
        ("max_loss", DATA, 0.5, "poisson(2)", "no maximum"),
        ("exponential", "lognormal(mu=0, sigma=1)", 1e-9, None, "too heavy"),
        ("exponential", EXPONENTIAL, 0.5, None, "below 0.333333"),
        ("esscher", EXPONENTIAL, 0.1, "negative_binomial(mean=4, size=1)", "below 0.0666667"),
        ("exponential", [1e6], 1, "poisson(2)", "too large"),
        ("wang", "lomax(shape=1, scale=1)", 0.1, None, "infinite mean"),
        ("proportional_hazard", "lomax(shape=2, scale=1)", 0.5, 3, "power above 0.5"),
        ("proportional_hazard", DATA, 0.05, "poisson(30)", "too small to compute"),
    ],
)
def test_a_premium_that_does_not_exist_gives_the_reason(principle, loss, parameter, count, words):
    with pytest.raises(NoAnswer, match=words):
        fx.PREMIUM_PRINCIPLE(principle, loss, parameter, count)


@pytest.mark.parametrize(
    ("principle", "parameter"),
    [("sd", None), ("sd", -1), ("quantile", 0.95), ("max_loss", 2), ("proportional_hazard", 2)],
)
def test_a_parameter_outside_its_range_is_explained(principle, parameter):
    with pytest.raises(BadInput, match=f"parameter: .*For the {principle} principle, enter"):
        fx.PREMIUM_PRINCIPLE(principle, DATA, parameter)


@given(
    st.lists(st.floats(0, 1e3), min_size=1, max_size=9),
    st.sampled_from(["exponential", "esscher", "wang", "proportional_hazard", "tvar", "max_loss"]),
    st.floats(0.01, 0.5),
)
def test_premiums_lie_between_the_mean_and_the_largest_loss(claims, principle, parameter):
    assert np.mean(claims) - 1e-9 <= fx.PREMIUM_PRINCIPLE(principle, claims, parameter) <= max(claims) + 1e-9


@pytest.mark.parametrize(
    ("utility", "aversion", "wealth", "u"),
    [
        ("exponential", 0.3, 12, lambda w: -np.exp(-0.3 * w)),
        ("power", 0.5, 12, np.sqrt),
        ("power", 3, 7, lambda w: -(w**-2.0)),
        ("log", 1, 8, np.log),
        ("quadratic", 0.05, 8, lambda w: w - 0.025 * w * w),
    ],
)
def test_utility_premium_leaves_the_insurer_indifferent(utility, aversion, wealth, u):
    premium = fx.PREMIUM_UTILITY(DATA, utility, aversion, wealth)
    assert 4 < premium < 10
    assert u(wealth + premium - np.array(DATA)).mean() == pytest.approx(u(float(wealth)), rel=1e-12)


def test_log_utility_of_a_layer_against_quadrature():
    def gain(premium):
        ends = (1 - math.exp(-1)) * math.log(1 + premium) + math.exp(-3) * math.log(premium - 1)
        return ends + integrate.quad(lambda y: math.exp(-1 - y) * math.log(1 + premium - y), 0, 2)[0]

    assert fx.PREMIUM_UTILITY(LAYER, "log", 1, 1) == pytest.approx(
        optimize.brentq(gain, 1 + 1e-9, 2, xtol=1e-14), rel=1e-9
    )


def test_great_wealth_leaves_the_arrow_pratt_margin():
    assert fx.PREMIUM_UTILITY(DATA, "power", 2, 1e7) - 4 == pytest.approx(2 * 10 / (2 * 1e7), rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((EXPONENTIAL, "log", 1, 100), NoAnswer, "no maximum"),
        ((DATA, "log", 1), BadInput, "wealth above 0"),
        ((DATA, "power", 0.5, 1), NoAnswer, "larger wealth"),
        ((DATA, "quadratic", 0.1, 9), NoAnswer, "Lower the aversion"),
    ],
)
def test_utility_premium_says_why_there_is_none(arguments, error, words):
    with pytest.raises(error, match=words):
        fx.PREMIUM_UTILITY(*arguments)


def test_credibility_of_hachemeister_data_matches_actuar():
    ratios, weights = (
        np.reshape(shared_column("hachemeister.csv", name), (5, 12)) for name in ("average_claim", "claim_count")
    )
    assert column(fx.CREDIBILITY_TABLE(ratios, weights), "Premium") == pytest.approx(
        [2055.165, 1523.706, 1793.444, 1442.967, 1603.285], abs=5e-4
    )


RATIOS, WEIGHTS = [[1, 3, None], [5, 9, 7], [None, None, 12]], [[1, 1, None], [1, 1, 2], [0, None, 2]]


def test_credibility_with_missing_periods_by_hand():
    within = (2 + 8) / 3
    between = (2 * 25 + 4 * 0 + 2 * 25 - 2 * within) / (8 - 24 / 8)
    z = np.array([w / (w + within / between) for w in (2, 4, 2)])
    table = fx.CREDIBILITY_TABLE(RATIOS, WEIGHTS)
    assert column(table, "Z") == pytest.approx(z)
    assert column(table, "Premium") == pytest.approx(7 + z * [-5, 0, 5])
    assert table[-1] == pytest.approx(["Total", 7, 8, "", 7])


@pytest.mark.parametrize(
    "header", [["Risk", "Q1", "Q2", "Q3"], ["Risk", 2021, 2022, 2023], [None, 1, 2, 3], ["Risk", 1, 2, 3], None]
)
def test_credibility_reads_labels_and_padding(header):
    rows = [*([header] if header else []), *([name, *row] for name, row in zip("ABC", RATIOS, strict=True))]
    table = fx.CREDIBILITY_TABLE(rows, WEIGHTS)
    assert column(table, "Risk") == ["A", "B", "C"]
    assert column(table, "Premium") == column(fx.CREDIBILITY_TABLE(RATIOS, WEIGHTS), "Premium")
    assert fx.CREDIBILITY_TABLE([[None] * 4, *rows, [None] * 4]) == fx.CREDIBILITY_TABLE(rows)


@pytest.mark.parametrize(
    ("header", "risks"),
    [
        (["State", "Q1", "Q2", "Q3"], [101, 205, 310]),
        (["Grupa", 1, 2, 3], [1, 2, 3]),
        (["Fleet", 2021, 2022, 2023], [7, 8, 12]),
        ([None, 2021, 2022, 2023], [7, 8, 12]),
        ([None, 1, 2, 3], [1, 2, 3]),
    ],
)
def test_credibility_reads_numbered_risks(header, risks):
    rows = [[risk, *row] for risk, row in zip(risks, RATIOS, strict=True)]
    frames = [pd.DataFrame(rows, columns=header)] if header[0] in ("State", "Grupa") else []
    for cells in ([header, *rows], *frames):
        table = fx.CREDIBILITY_TABLE(cells, WEIGHTS)
        assert column(table, "Risk") == risks
        assert column(table, "Mean") == pytest.approx([2, 7, 12])


@pytest.mark.parametrize(
    ("ratios", "means"),
    [
        ([[1, 2, 3, 4], [2, 3, 4, 5], [3, 4, 5, 6], [4, 5, 6, 7]], [2.5, 3.5, 4.5, 5.5]),
        ([[None, 1, 2], [1, 5, 6], [2, 8, 8]], [1.5, 4, 6]),
        ([["State", 4, 6], ["Private", 1, 3]], [5, 2]),
        ([["Risk", "Q1", "Q2", "Q3"], ["A", 1, 2, 3], ["B", 0.5, 1.5, 1]], [2, 1]),
    ],
)
def test_credibility_keeps_ratios_that_only_resemble_labels(ratios, means):
    assert column(fx.CREDIBILITY_TABLE(ratios), "Mean") == pytest.approx(means)


def test_credibility_takes_labels_from_a_frame():
    assert column(fx.CREDIBILITY_TABLE(pd.DataFrame(RATIOS, index=list("xyz"))), "Risk") == ["x", "y", "z"]


def test_a_risk_without_experience_pays_the_collective_mean():
    table = fx.CREDIBILITY_TABLE([[1, 3], [None, None], [5, 7]])
    assert table[2] == pytest.approx([2, "", 0, 0, 4])


@given(
    st.lists(
        st.lists(st.tuples(st.floats(0, 1e4), st.floats(0.1, 1e4)), min_size=3, max_size=3), min_size=2, max_size=6
    )
)
def test_credibility_premiums_balance(cells):
    ratios, weights = np.moveaxis(np.array(cells), 2, 0)
    table = fx.CREDIBILITY_TABLE(ratios, weights)
    assert all(0 <= z <= 1 for z in column(table, "Z"))
    assert np.dot(column(table, "Premium"), column(table, "Weight")) == pytest.approx((ratios * weights).sum())
    assert entry(table, "Total", "Weight") == pytest.approx(weights.sum())


@pytest.mark.parametrize(
    ("ratios", "weights", "words"),
    [
        ([[1, 2, 3]], None, "two risks"),
        ([[1], [2]], None, "two periods"),
        ([[1, 2], [3, 4]], [[1, 1], [1, None]], "weights: row 2, column 2 is blank"),
        ([[1, 2], [3, 4]], [[1, 1], [1, -1]], "weights: row 2, column 2 holds -1"),
        ([[1, 2], [3, 4]], [[1, 1]], "1 by 2 weights for 2 by 2 ratios"),
        ([[1, 2], [3, "n/a"]], None, "ratios: row 2, column 2"),
        ([["A", 1, 2], ["B", 3, 4], ["Total", 2, 3]], None, "row 3 is a total"),
        ([["Risk", "Q1", "Q2", "Suma"], ["A", 1, 2, 3], ["B", 3, 4, 7]], None, "column 4 is a total"),
        ([[1, 2, 3, 4], [0.6, 0.7, 0.6, 0.9], [0.8, 0.7, 0.9, 1.1]], None, "row 1 counts up like labels"),
        ([["Fleet", 1, 2, 3], ["A", 610, 700, 640], ["B", 820, 790, 905]], None, "row 1 counts up like labels"),
        ([["Fleet", "Q1", "Q2"], [1, 610, 700], [2, 820, 790], [3, 500, 540]], None, "column 1 counts up like labels"),
    ],
)
def test_credibility_names_what_is_wrong(ratios, weights, words):
    with pytest.raises((BadInput, NoAnswer), match=words):
        fx.CREDIBILITY_TABLE(ratios, weights)
