import math

import numpy as np
import pytest
from hypothesis import given

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.functions._samples import TAYLOR_ASHE
from tests.support import column
from tests.triangles import SMALL, SMALL_RESERVE, cells, plain_reserves, triangles, with_labels

FACTORS = [1.5, 350 / 320, 170 / 165]


def factors(*arguments, **options):
    return fx.CL_FACTORS(*arguments, **options)[0]


@given(triangles())
def test_reserves_are_those_of_plain_loops(amounts):
    assert column(fx.IBNR_CL_TABLE(amounts), "IBNR") == pytest.approx(plain_reserves(amounts))


def test_the_three_averages():
    assert factors(SMALL) == pytest.approx(FACTORS)
    assert factors(SMALL, average="simple")[1] == pytest.approx((165 / 150 + 185 / 170) / 2)
    assert factors(SMALL, average="Regression")[1] == pytest.approx((150 * 165 + 170 * 185) / (150**2 + 170**2))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"last_n": 2}, [345 / 230, 350 / 320]),
        ({"drop_high": True}, [325 / 220, 185 / 170]),
        ({"drop_low": 1}, [320 / 210, 165 / 150]),
        ({"drop_high": 1, "drop_low": 1}, [1.5, 350 / 320]),
        ({"drop_high": 2}, [175 / 120, 350 / 320]),
        ({"last_n": 2, "drop_low": 1}, [170 / 110, 165 / 150]),
        ({"exclude": [[None, "x", None], ["x"], []]}, [325 / 220, 185 / 170]),
    ],
)
def test_choice_of_ratios(options, expected):
    assert factors(SMALL, **options) == pytest.approx([*expected, 170 / 165])


def test_last_n_follows_time_and_not_the_order_of_rows():
    labelled = with_labels(SMALL)
    for rows in (SMALL[::-1], [labelled[0], *labelled[:0:-1]]):
        assert factors(rows, last_n=1) == pytest.approx([175 / 120, 185 / 170, 170 / 165])


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        ([[1, 1, 1], [0, 1, None], [1, None, None]], "row 1, column 1 holds 1. Mark"),
        ([[None, True, None], [], []], "holds TRUE"),
        ([["x", None]], "the link ratios are 4 by 3"),
        ([[None] * 5, [None, "x"], [], [], []], "without labels"),
        ([[None, None, None, "x"], [], []], "beyond the 4 by 3"),
    ],
)
def test_exclusions_that_cannot_be_trusted(exclude, message):
    with pytest.raises(AktuarError, match=f"exclude: .*{message}"):
        factors(with_labels(SMALL), exclude=exclude)


def test_a_zero_is_data_and_a_blank_is_not():
    assert factors([SMALL[0], [0, 170, 185], *SMALL[2:]])[0] == pytest.approx(495 / 220)
    assert factors([SMALL[0], [None, 170, 185], *SMALL[2:]])[0] == pytest.approx(325 / 220)
    assert factors([SMALL[0], [0, 170, 185], *SMALL[2:]], average="simple")[0] == pytest.approx((1.5 + 175 / 120) / 2)


def test_a_hole_removes_both_ratios_beside_it():
    assert factors([SMALL[0], [110, None, 185], *SMALL[2:]]) == pytest.approx([325 / 220, 1.1, 170 / 165])


def test_ages_beyond_all_business_have_the_factor_1():
    assert factors([[0, 0, 0, 0], *SMALL[1:]]) == pytest.approx([345 / 230, 185 / 170, 1])
    assert fx.IBNR_CL([[0, 0, 0], [0, 0], [0]]) == 0


def test_an_all_zero_age_matters_only_to_an_origin_that_needs_it():
    rows = [[0, *row[1:]] for row in SMALL]
    assert factors(rows) == pytest.approx(["", *FACTORS[1:]])
    assert fx.IBNR_CL(rows) == pytest.approx(sum(plain_reserves(SMALL)[:3]))
    rows[3] = SMALL[3]
    with pytest.raises(AktuarError, match="no factor from age 1 to 2"):
        fx.IBNR_CL(rows)
    assert fx.IBNR_CL(rows, factors=[1.5, None, None]) == pytest.approx(SMALL_RESERVE)


@pytest.mark.parametrize("rows", [[[100], [110]], [[0, 0], [110, None]], 5.0])
def test_no_factor_at_all_is_an_error(rows):
    with pytest.raises(AktuarError, match="no development factor"):
        fx.IBNR_CL(rows)


def test_excluding_every_ratio_of_an_age_invents_no_factor():
    with pytest.raises(AktuarError, match="no factor from age 3 to 4"):
        factors(SMALL, exclude=[[None, None, "x"], [], []])


def test_a_short_diagonal_is_projected_from_its_own_age():
    rows = [SMALL[0], [110, 170, None, None], *SMALL[2:]]
    assert column(fx.IBNR_CL_TABLE(rows), "IBNR") == pytest.approx(plain_reserves(rows))


def test_selected_factors():
    expected = SMALL_RESERVE + 130 * 0.1 * FACTORS[1] * FACTORS[2]
    for selected in ([[1.6, None, ""]], ["Selected", 1.6, None, None], [[1.6, None, None, 1, None]]):
        assert fx.IBNR_CL(SMALL, factors=selected) == pytest.approx(expected)
    assert fx.IBNR_CL(SMALL, factors="simple") == fx.IBNR_CL(SMALL, factors=fx.CL_FACTORS(SMALL, average="simple"))


@pytest.mark.parametrize(
    ("selected", "message"),
    [([1.6, 1.1], "needs 3 factors"), ([1.6, 1.1, 1, 1.05], "as the tail"), ([0, 1, 1], "above 0"), ("mean", "simple")],
)
def test_selected_factors_that_do_not_fit(selected, message):
    with pytest.raises(AktuarError, match=f"factors: .*{message}"):
        fx.IBNR_CL(SMALL, factors=selected)


def test_a_range_of_tails_gives_a_range_of_reserves():
    expected = [(660 + SMALL_RESERVE) * tail - 660 for tail in (0.8, 1.05)]
    assert fx.IBNR_CL(SMALL, tail=[[0.8, 1.05]]) == [pytest.approx(expected)]


def test_pattern():
    table = fx.CL_PATTERN(with_labels(SMALL), tail=1.25)
    assert table[-1] == [48, 1.25, 1.25, 0.8]
    assert table[1] == pytest.approx([12, 1.5, 1.25 * math.prod(FACTORS), 0.8 / math.prod(FACTORS)])


def test_ratios_and_square_have_labels_only_if_the_triangle_has():
    assert fx.CL_LINK_RATIOS(SMALL)[2:] == [[175 / 120, "", ""], ["", "", ""]]
    assert fx.CL_LINK_RATIOS(with_labels(SMALL))[0] == ["Origin", "12 to 24", "24 to 36", "36 to 48"]
    square = fx.CL_PROJECT(SMALL)
    assert square[3] == pytest.approx(130 * np.cumprod([1, *FACTORS]))
    assert fx.CL_PROJECT(with_labels(SMALL)) == with_labels(square)
    assert square[0] == cells(SMALL)[0]


@pytest.mark.parametrize(
    ("curve", "factor"),
    [
        ("exponential", lambda k: 1 + 2 * 0.6**k),
        ("inverse power", lambda k: 1 + 3 * k**-2.5),
        ("weibull", lambda k: 1 / (1 - math.exp(-0.4 * k**1.2))),
    ],
)
def test_tail_continues_an_exact_curve(curve, factor):
    known = [factor(1), None, factor(3), factor(4), 0.99, factor(6)]
    assert fx.CL_TAIL(known, curve, 30) == pytest.approx(math.prod(map(factor, range(7, 37))), rel=1e-10)


def test_tail_of_taylor_ashe_is_that_of_r():
    assert fx.CL_TAIL(fx.CL_FACTORS(TAYLOR_ASHE)) == pytest.approx(1.02949917105292, rel=1e-10)


@pytest.mark.parametrize(("known", "message"), [([1.5, 1, 1], "two or more"), ([1.1, 1.2, 1.3], "do not fall")])
def test_tail_is_not_invented(known, message):
    with pytest.raises(AktuarError, match=message):
        fx.CL_TAIL(known)
