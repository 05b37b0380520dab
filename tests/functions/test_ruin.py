"""The ruin functions as users call them: the paper's tables, the edges, and what must always hold."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput, NoAnswer
from tests.core.ruin import references
from tests.support import column, flat, record

UNIT = "exponential(mean=1)"
HEAVY = "lognormal(mean=1, sd=2)"
SURPLUSES = [0, 10, 20, 30, 40, 50]

any_claims = st.sampled_from(
    [
        UNIT,
        HEAVY,
        "gamma(mean=1, sd=0.3)",
        "lomax(shape=1.7, scale=1)",
        "layer(loss=pareto1(shape=1.2, minimum=1), attachment=2, limit=5)",
        "mix(loss1=constant(3), weight1=0.2, loss2=weibull(shape=0.7, scale=1), weight2=0.8)",
        [0.31, 1.7, 2.053, 11.9],
    ]
)
loadings = st.floats(0.01, 2)
surpluses = st.floats(0, 200)
barriers = st.just(()) | st.tuples(loadings, st.floats(0, 50))
few = settings(max_examples=15)


@pytest.mark.parametrize(
    ("terms", "exact", "panjer"),
    [
        (
            (0.1, UNIT, 0.05, 0),
            [0.95238, 0.59157, 0.36745, 0.22824, 0.14177, 0.08806],
            [0.95213, 0.59142, 0.36735, 0.22816, 0.14174, 0.08804],
        ),
        (
            (0.1, UNIT, 0.05, 20),
            [0.92078, 0.44776, 0.25718, 0.15975, 0.09922, 0.06163],
            [0.92042, 0.44756, 0.25706, 0.15968, 0.09918, 0.06160],
        ),
        (
            (0.2, UNIT, 0.1, 10),
            [0.85600, 0.27198, 0.10958, 0.04415, 0.01779, 0.00717],
            [0.85539, 0.27178, 0.10951, 0.04411, 0.01778, 0.00717],
        ),
    ],
)
def test_tables_2_and_3_of_the_paper(terms, exact, panjer):
    assert flat(fx.RUIN_EXACT(SURPLUSES, *terms)) == pytest.approx(exact, abs=1.2e-5)
    assert flat(fx.RUIN_PANJER(SURPLUSES, *terms)) == pytest.approx(exact, abs=1.2e-5)
    assert flat(fx.RUIN_PANJER(SURPLUSES, *terms, 0.01)) == pytest.approx(panjer, abs=4e-5)


def test_table_1_of_the_paper():
    table = fx.RUIN_TABLE([10, 20, 30], 0.1, UNIT)
    assert column(table, "Probability") == pytest.approx([0.36626, 0.14756, 0.05945], abs=6e-6)
    assert column(table, "Small loading") == pytest.approx([0.36788, 0.13534, 0.04979], abs=6e-6)
    # The paper takes its errors from the rounded columns, which moves them by up to 1e-5 / 0.05945.
    assert column(table, "Small loading error") == pytest.approx([0.0044, 0.0828, 0.1625], abs=2e-4)
    assert column(table, "Bound error") == pytest.approx([0.1] * 3, abs=1e-4)
    assert max(column(table, "Asymptotic error")) < 1e-5


@pytest.mark.parametrize(
    ("terms", "filled"),
    [
        ((0.1, HEAVY), {"Small loading"}),
        ((0.1, "lomax(shape=1.5, scale=1)"), set()),
        ((0.1, UNIT, 0.2, 5), set()),
        ((0.1, UNIT, 0.2, 0), {"Asymptotic", "Bound", "Small loading"}),
        ((0, UNIT), set()),
    ],
)
def test_an_approximation_is_blank_where_it_does_not_apply(terms, filled):
    row = record(fx.RUIN_TABLE(10, *terms))
    for heading in ("Asymptotic", "Bound", "Small loading"):
        assert (row[heading] != "") == (row[f"{heading} error"] != "") == (heading in filled)


@pytest.mark.parametrize("below", [-0.99, -0.3, 0, 1e-12, 0.3])
def test_the_closed_form_at_any_loading_below_the_barrier(below):
    u = [0, 3, 7.9, 8, 30]
    expected = [references.erlang_ruin(x, below, [(1, 1, 2)], 0.2, 8) for x in u]
    assert flat(fx.RUIN_EXACT(u, below, "gamma(shape=1, scale=2)", 0.2, 8)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("ruin", [fx.RUIN_PANJER, fx.RUIN_EXACT, lambda *terms: fx.RUIN_PANJER(*terms, step=1e-3)])
def test_edges(ruin):
    assert ruin(-1e-9, 0.1, UNIT) == ruin(5, 0, UNIT) == ruin(5, -2, UNIT) == ruin(5, 0.5, UNIT, 0, 100) == 1
    assert ruin(0, 0.25, UNIT) == pytest.approx(0.8, abs=1e-4)
    assert ruin(5, -0.5, UNIT, 0.1, 0) == ruin(5, 0.1, UNIT)
    assert ruin(5, 0.3, UNIT, 0.1, 300) == pytest.approx(ruin(5, 0.3, UNIT), abs=1e-6)
    # With no premium below the barrier, falling under it is ruin.
    assert ruin(2.9, -1, UNIT, 0.1, 3) == 1
    assert ruin(8, -1, UNIT, 0.1, 3) == pytest.approx(ruin(5, 0.1, UNIT), abs=1e-12)


def test_edges_of_the_horizon_and_the_targets():
    assert fx.RUIN_FINITE([-1, 0, 5], 0.1, UNIT, 3, 0) == [[1], [0], [0]]
    assert fx.RUIN_FINITE(-1, 0.1, UNIT, 3, 2) == fx.RUIN_CRAMER_LUNDBERG(-1, 0.1, UNIT) == 1
    assert fx.RUIN_CAPITAL(0.95, 0.1, HEAVY) == 0
    assert fx.RUIN_CAPITAL(0.95, -1, HEAVY, 0.1, 7) == 7
    assert fx.RUIN_LOADING(0.2, 0, HEAVY) == pytest.approx(4)


def test_a_row_of_loadings_against_a_column_of_surpluses():
    grid = fx.RUIN_PANJER([[1], [700]], [[0.1, 0.2]], HEAVY)
    assert grid == [[fx.RUIN_PANJER(u, theta, HEAVY) for theta in (0.1, 0.2)] for u in (1, 700)]


@pytest.mark.parametrize("theta", [1e-12, 1e-5, 1e-3, 0.3, 1e3])
@pytest.mark.parametrize(
    ("claims", "mean", "mgf"),
    [
        ("gamma(shape=3, scale=1e6)", 3e6, lambda r: (1 - 1e6 * r) ** -3),
        ([0, 1, 5], 2, lambda r: (1 + mpmath.exp(r) + mpmath.exp(5 * r)) / 3),
    ],
)
def test_the_adjustment_coefficient_and_its_constant(claims, mean, mgf, theta):
    found = fx.RUIN_ADJUSTMENT(theta, claims)
    with mpmath.workdps(60):
        premium = (1 + mpmath.mpf(theta)) * mean
        root = mpmath.findroot(lambda r: (mgf(r) - 1) / r - premium, (found, found * (1 - 1e-6)))
        constant = theta * mean / (mpmath.diff(mgf, root) - premium)
    assert found == pytest.approx(float(root), rel=1e-9, abs=0)
    assert fx.RUIN_CRAMER_LUNDBERG(0, theta, claims) == pytest.approx(float(constant), rel=1e-8)


@pytest.mark.parametrize(
    ("function", "arguments", "kind", "message"),
    [
        (fx.RUIN_PANJER, (5, 0.1, "lomax(shape=0.9, scale=1)"), NoAnswer, "claims: .*infinite mean"),
        (fx.RUIN_PANJER, (5, 0.1, [3, -1, 4]), BadInput, "claims: .*below 0 with probability 0.333"),
        (fx.RUIN_PANJER, (5, 0.1, "normal(mean=10, sd=4)"), BadInput, "claims: .*DIST_LAYER"),
        (fx.RUIN_PANJER, (5, 0.1, [0, 0]), BadInput, "claims: every claim is 0"),
        (fx.RUIN_PANJER, (5, 0.1, UNIT, 0.2), BadInput, "barrier: .*both"),
        (fx.RUIN_PANJER, (5, 0.1, UNIT, None, 3), BadInput, "theta_above: .*both"),
        (fx.RUIN_PANJER, (5, 0.1, UNIT, None, None, 1e-9), BadInput, "step: .*limit is 4,000,000"),
        (fx.RUIN_PANJER, (5, -0.9, UNIT, 0.2, 4, 1), BadInput, "step: .*too coarse"),
        (fx.RUIN_PANJER, (1e300, 0.1, "lomax(shape=1.001, scale=1)"), BadInput, "u: the limit"),
        (fx.RUIN_PANJER, (5, 0.1, UNIT, 0.2, 1e300), BadInput, "barrier: the limit"),
        (fx.RUIN_EXACT, (5, 0.1, "gamma(shape=1.001, scale=1)"), BadInput, "claims: .*RUIN_PANJER"),
        (fx.RUIN_ADJUSTMENT, (0.1, HEAVY), NoAnswer, "claims: .*heavy tail"),
        (fx.RUIN_ADJUSTMENT, (3, "inverse_gaussian(mean=1, shape=1)"), NoAnswer, "claims: .*at this loading"),
        (fx.RUIN_ADJUSTMENT, (0, UNIT), NoAnswer, "theta: ruin is certain"),
        (fx.RUIN_CRAMER_LUNDBERG, (5, 0.1, "lomax(shape=2, scale=1)", "small loading"), NoAnswer, "infinite variance"),
        (fx.RUIN_FINITE, (5, -1, UNIT, 1, 1), BadInput, "theta: .*above -1"),
        (fx.RUIN_FINITE, (5, 0.1, UNIT, 1e300, 1e300), BadInput, "horizon: .*limit"),
        (fx.RUIN_CAPITAL, (0.01, 0, UNIT), NoAnswer, "theta: ruin is certain"),
        (fx.RUIN_CAPITAL, (1e-250, 0.1, UNIT), NoAnswer, "target: .*too small"),
        (fx.RUIN_CAPITAL, (0, 0.1, UNIT), BadInput, "target: .*between 0 and 1"),
        (fx.RUIN_LOADING, (0.01, -1, UNIT), NoAnswer, "u: .*ruin already"),
        (fx.RUIN_PATHS, (5, 0.1, UNIT, 1e6, 1e6), BadInput, "horizon: .*work budget"),
    ],
)
def test_refusals(function, arguments, kind, message):
    with pytest.raises(kind, match=message):
        function(*arguments)


@few
@given(any_claims, surpluses, surpluses, loadings, loadings, barriers)
def test_ruin_falls_with_surplus_and_loading(claims, u, more, theta, higher, barrier):
    ruin = fx.RUIN_PANJER(u, theta, claims, *barrier)
    assert fx.RUIN_PANJER(u + more, theta, claims, *barrier) <= ruin + 1e-6
    assert fx.RUIN_PANJER(u, theta + higher, claims, *barrier) <= ruin + 1e-6


@few
@given(any_claims, surpluses, st.floats(-0.9, 2), barriers)
def test_ruin_lies_within_its_bounds(claims, u, theta, barrier):
    row = record(fx.RUIN_TABLE(u, theta, claims, *barrier))
    assert 0 <= row["Lower"] <= row["Probability"] <= row["Upper"] <= 1
    assert row["Probability"] == pytest.approx(fx.RUIN_PANJER(u, theta, claims, *barrier), abs=2e-7)
    assert row["Bound"] == "" or row["Lower"] <= row["Bound"]


@settings(max_examples=8)
@given(any_claims, st.floats(0, 30), st.floats(0.1, 2))
def test_a_growing_horizon_reaches_ruin_at_any_time(claims, u, theta):
    ruin = flat(fx.RUIN_FINITE(u, theta, claims, 1, [0.5, 50, 1e4, 1e11]))
    assert np.all(np.diff(ruin) >= -1e-5)
    assert ruin[-1] == pytest.approx(fx.RUIN_PANJER(u, theta, claims), abs=1e-5)


@few
@given(any_claims, st.floats(-9, -1), loadings, barriers)
def test_capital_inverts_ruin(claims, exponent, theta, barrier):
    capital = fx.RUIN_CAPITAL(10**exponent, theta, claims, *barrier)
    ruin = fx.RUIN_PANJER(capital, theta, claims, *barrier)
    assert ruin <= 10**exponent
    assert capital == 0 or ruin == pytest.approx(10**exponent, rel=1e-4)


@few
@given(any_claims, st.floats(0, 20), st.floats(0.01, 1))
def test_loading_inverts_ruin(claims, u, theta):
    assert fx.RUIN_LOADING(fx.RUIN_PANJER(u, theta, claims), u, claims) == pytest.approx(theta, rel=1e-4)


def test_a_range_of_targets_in_money():
    targets = np.array([0.5, 0.005, 1e-10])
    capital = fx.RUIN_CAPITAL(targets, 0.1, "exponential(mean=1e9)")
    assert flat(capital) == pytest.approx(-11e9 * np.log(1.1 * targets), rel=1e-5)


def last_row(table):
    return np.array(table[-1][1:])


def test_paths_are_ruined_as_often_as_the_formulas_say():
    for table, ruin in [
        (fx.RUIN_PATHS(3, 0.1, HEAVY, 4, 5, paths=2000), fx.RUIN_FINITE(3, 0.1, HEAVY, 4, 5)),
        (fx.RUIN_PATHS(2, -0.3, UNIT, 1, 150, 1, 4, 2000), fx.RUIN_EXACT(2, -0.3, UNIT, 1, 4)),
    ]:
        assert np.mean(last_row(table) < 0) == pytest.approx(ruin, abs=4 * math.sqrt(ruin * (1 - ruin) / 2000))


def test_a_long_path_earns_the_loading():
    assert last_row(fx.RUIN_PATHS(1e4, 0.5, UNIT, 1e5, 2, paths=2)) == pytest.approx(1.1e5, abs=4 * math.sqrt(4e5))


def test_a_ruined_path_stays_at_its_deficit():
    table = fx.RUIN_PATHS(1, -0.5, UNIT, 1, 100)
    assert table[0] == ["Time", *(f"Path {number}" for number in range(1, 11))]
    for path in np.array(table[1:]).T[1:]:
        assert set(path[np.argmax(path < 0) :]) == {path[-1]}


def test_more_paths_leave_the_first_ones_alone():
    two, three = (fx.RUIN_PATHS(9, 0.1, HEAVY, 1, 30, paths=paths) for paths in (2, 3))
    assert two == [row[:3] for row in three] != fx.RUIN_PATHS(9, 0.1, HEAVY, 1, 30, paths=2, seed=2)
