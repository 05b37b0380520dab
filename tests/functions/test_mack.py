import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.functions._samples import TAYLOR_ASHE
from tests.support import column, entry, shared_rows
from tests.triangles import SMALL, cells, synthetic, triangles, with_labels

POWERS = {"simple": 0, "volume": 1, "regression": 2}


def recursion(amounts, power=1, left_out=(), tail=None):
    """Mack's 1999 recursion in loops: the squared error of each origin, and of the total."""
    rows = [list(row) for row in cells(np.array(amounts, dtype=float))]
    steps = []
    for k in range(len(rows[0]) - 1):
        pairs = [r[k : k + 2] for i, r in enumerate(rows) if r[k] and r[k + 1] is not None and (i, k) not in left_out]
        volume = sum(x**power for x, _ in pairs)
        f = sum(x**power * y / x for x, y in pairs) / volume
        if len(pairs) > 1:
            sigma2 = sum(x**power * (y / x - f) ** 2 for x, y in pairs) / (len(pairs) - 1)
        else:
            a, b = steps[-2][1], steps[-1][1]
            sigma2 = min(b * b / a, a, b) if a else 0
        steps.append((f, sigma2, sigma2 / volume))
    steps += [(tail[0], tail[2] ** 2, tail[1] ** 2)] if tail else []
    rows = [row[: max(k for k, x in enumerate(row) if x is not None) + 1] for row in rows]
    errors, total = [0.0] * len(rows), 0.0
    for k, (f, sigma2, se2) in enumerate(steps):
        taking = [i for i, row in enumerate(rows) if len(row) == k + 1 and row[k]]
        total = total * f**2 + sum(rows[i][k] for i in taking) ** 2 * se2
        for i in taking:
            process = rows[i][k] ** (2 - power) * sigma2
            errors[i] = errors[i] * f**2 + process + rows[i][k] ** 2 * se2
            total += process
            rows[i].append(rows[i][k] * f)
    return errors, total


def assert_recursion(table, *arguments, **options):
    errors, total = recursion(*arguments, **options)
    assert column(table, "SE") == pytest.approx(np.sqrt(errors))
    assert entry(table, "Total", "SE") == pytest.approx(math.sqrt(total))


@given(triangles(), st.sampled_from(list(POWERS)), st.sampled_from([None, (1.05, 0.02, 3.0), (0.97, 0.01, 0.0)]))
def test_errors_are_those_of_the_recursion(amounts, average, tail):
    given_tail = dict(zip(("tail", "tail_se", "tail_sigma"), tail or (), strict=False))
    table = fx.IBNR_MACK_TABLE(amounts, average=average, **given_tail)
    assert_recursion(table, amounts, POWERS[average], tail=tail)
    assert [math.hypot(*row[5:]) for row in table[1:]] == pytest.approx([row[4] for row in table[1:]])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"average": "simple"}, 2547153.7),
        ({"average": "regression"}, 2370623.3),
        ({"sigma": "log-linear"}, 2441364.1),
        ({"last_n": 5}, 2531576.8),
    ],
)
def test_taylor_ashe_as_in_r(options, expected):
    assert fx.IBNR_MACK_SE(TAYLOR_ASHE, **options) == pytest.approx(expected, rel=1e-7)


def test_an_exclusion_changes_the_sigma_with_the_factor():
    marks = [[None] * 9 for _ in range(9)]
    marks[3][0] = marks[1][7] = "x"
    assert_recursion(fx.IBNR_MACK_TABLE(TAYLOR_ASHE, exclude=marks), TAYLOR_ASHE, left_out={(3, 0), (1, 7)})


@pytest.mark.parametrize(
    ("cell", "value"), [(np.s_[2, :5], 0), (np.s_[1, 2], np.nan), (np.s_[3, 3], np.nan), (np.s_[1, 5], 1)]
)
@pytest.mark.parametrize("average", POWERS)
def test_zero_origins_holes_short_rows_and_falls(cell, value, average):
    amounts = synthetic(7, 7)
    amounts[cell] = value
    assert_recursion(fx.IBNR_MACK_TABLE(amounts, average=average), amounts, POWERS[average])


@pytest.mark.parametrize("growth", [1, 1.1])
def test_no_variation_in_the_late_factors_gives_no_error(growth):
    amounts = synthetic(6, 6)
    amounts[:, 2:] = np.where(np.isnan(amounts[:, 2:]), np.nan, amounts[:, 1:2] * growth ** np.arange(1, 5))
    errors = column(fx.IBNR_MACK_TABLE(amounts), "SE")
    assert errors[:5] == [0] * 5
    assert errors[5] > 0


def test_the_tails_uncertainty_is_read_off_the_trend():
    amounts = np.array(TAYLOR_ASHE, dtype=float)
    factors, steps = np.array(fx.CL_FACTORS(amounts)[0]), np.arange(9)
    sigma2 = np.nansum(amounts[:, :-1] * (amounts[:, 1:] / amounts[:, :-1] - factors) ** 2, axis=0) / np.maximum(
        8 - steps, 1
    )
    sigma2[8] = min(sigma2[7] ** 2 / sigma2[6], *sigma2[6:8])
    se2 = sigma2 / np.where(np.isnan(amounts[:, 1:]), 0, amounts[:, :-1]).sum(axis=0)
    slope, intercept = np.polyfit(steps, np.log(factors - 1), 1)
    age = (math.log(0.05) - intercept) / slope
    se, sigma = (math.exp(np.polyval(np.polyfit(steps, np.log(v) / 2, 1), age)) for v in (se2, sigma2))
    assert_recursion(fx.IBNR_MACK_TABLE(amounts, tail=1.05), amounts, tail=(1.05, se, sigma))


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([row[:3] for row in SMALL[1:]], {}, "no sigma from age 2 to 3"),
        (SMALL, {"last_n": 1}, "no sigma from age 1 to 2"),
        (SMALL, {"tail": 0.98}, "Give tail_se and tail_sigma"),
        ([*SMALL[:3], [-130]], {}, "origin 4 has a negative"),
        ([SMALL[0], [-110, 170, 185], *SMALL[2:]], {}, "origin 2 has a negative"),
    ],
)
def test_no_sigma_is_invented(rows, options, message):
    with pytest.raises(AktuarError, match=message):
        fx.IBNR_MACK_SE(rows, **options)


def test_one_year_errors_of_taylor_ashe_as_in_r():
    expected = [0, 75535.041, 105309.3, 79846.171, 235115.11, 318427.19, 361089.31, 629681.03, 588661.9, 1029925.0]
    assert column(fx.IBNR_CDR_TABLE(TAYLOR_ASHE), "One-year SE") == pytest.approx(expected, rel=1e-7)


@given(triangles())
def test_one_year_is_at_most_the_whole_run_off(amounts):
    assert all(year <= whole * (1 + 1e-12) for *_, year, whole in fx.IBNR_CDR_TABLE(amounts)[1:])


def test_a_year_of_quarters_is_four_diagonals():
    def quarterly(size):
        labels = [f"{2020 + i // 4} Q{i % 4 + 1}" for i in range(size)]
        return with_labels(cells(synthetic(size, size)), labels, range(3, 3 * size + 1, 3))

    assert fx.IBNR_CDR_SE(quarterly(5)) == pytest.approx(fx.IBNR_MACK_SE(quarterly(5)))
    assert fx.IBNR_CDR_SE(synthetic(9, 9)) < fx.IBNR_CDR_SE(quarterly(9)) < fx.IBNR_MACK_SE(quarterly(9))


def test_both_tests_on_the_triangle_of_macks_paper():
    _, calendar, correlation = fx.IBNR_TESTS(shared_rows("raa.csv"))
    margin = 1.959964 * math.sqrt(3.9785)  # E(Z) = 12.875 and Var(Z) = 3.9785, in Mack 1994, appendix H
    assert calendar[1:4] == pytest.approx([14, 12.875 - margin, 12.875 + margin], rel=1e-5)
    assert correlation[1:4] == pytest.approx([0.070, -0.127, 0.127], abs=5e-4)
    assert calendar[4] == correlation[4] == "Pass"


def test_a_calendar_effect_is_found():
    payments = np.diff(synthetic(12, 12), prepend=0)
    payments *= 1 + 3 * (np.add.outer(range(12), range(12)) % 2)
    assert entry(fx.IBNR_TESTS(payments, True), "Calendar", "Verdict") == "Fail"
    assert entry(fx.IBNR_TESTS(TAYLOR_ASHE), "Calendar", "Statistic") == 12


def test_tests_need_ratios_that_differ():
    with pytest.raises(AktuarError, match="too few link ratios"):
        fx.IBNR_TESTS([[100, 150, 165], [200, 300], [300]])


def test_each_diagonal_is_forecast_without_itself():
    latest = 170 * (165 / 150 - 1) + 120 * (320 / 210 - 1)
    _, first, second = fx.IBNR_BACKTEST(SMALL, diagonals=2)
    assert first == pytest.approx([1, 15 + 55, latest, 70 - latest])
    assert second == pytest.approx([2, 60, 55, 5])
    with pytest.raises(AktuarError, match="diagonals: only 2"):
        fx.IBNR_BACKTEST(SMALL, diagonals=3)
