import numpy as np
import pytest

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from tests.support import column, entry
from tests.triangles import cells, synthetic, with_labels

# Factors of 2 and 1.5: the next period pays 100 + 100, and the one after it 100.
BARE = [[100, 200, 300], [100, 200, None], [100, None, None]]
YEARLY = with_labels(BARE)


def flows(heading, *arguments, **options):
    return column(fx.IBNR_CASHFLOW_TABLE(*arguments, **options), heading)


def test_flat_rates_in_mid_period():
    assert flows("Real", YEARLY, 0.1, 0.05) == [200, 100]
    assert flows("Nominal", YEARLY, 0.1, 0.05) == pytest.approx([200 * 1.1**0.5, 100 * 1.1**1.5])
    assert flows("NPV", YEARLY, 0, 0.05, timing=1) == pytest.approx([200 / 1.05, 100 / 1.05**2])


def test_inflation_compounds_year_by_year_and_discount_rates_are_spot():
    expected = [200 * (1.1 / 1.02) ** 0.5, 100 * 1.1 * 1.2**0.5 / 1.03**1.5]
    assert flows("NPV", YEARLY, [0.1, 0.2, 0.9], ["Spot", "2%", "3%"]) == pytest.approx(expected)


def test_quarters_take_the_rate_of_their_year():
    rows = with_labels(cells(synthetic(2, 8, stride=4, youngest=4)), ages=range(3, 25, 3))
    real, npv = (flows(heading, rows, 0, [0.02, 0.04], tail=1.1, timing=1) for heading in ("Real", "NPV"))
    assert np.divide(real, npv) == pytest.approx([1.02**0.25, 1.02**0.5, 1.02**0.75, 1.02, 1.04**1.25])


@pytest.mark.parametrize(
    ("origins", "ages", "per_year"),
    [
        ("ABC", (12, 24, 36), 1),
        ("ABC", (6, 12, 18), 2),
        ("ABC", ("Q1", "Q2", "Q3"), 4),
        ("ABC", ("1 mies.", "2 mies.", "3 mies."), 12),
        ((2001, 2002, 2003), (0, 1, 2), 1),
        (("2023 Q3", "2023 Q4", "2024 Q1"), (1, 2, 3), 4),
        ((202311, 202312, 202401), (1, 2, 3), 12),
        ((45107, 45291, 45473), (1, 2, 3), 2),
        ((1, 2, 3), (1, 2, 3), None),
        ((2001, 2002, 2003), (6, 12, 24), None),
        (("2023 Q3", "2023 Q4", "2024 Q1"), (12, 24, 36), None),
    ],
)
def test_the_period_is_read_from_the_labels_or_must_be_given(origins, ages, per_year):
    rows = with_labels(BARE, origins, ages)
    if per_year:
        assert flows("NPV", rows, 0, 0.1) == flows("NPV", BARE, 0, 0.1, periods_per_year=per_year)
    else:
        with pytest.raises(AktuarError, match="periods_per_year: the labels do not tell"):
            flows("NPV", rows, 0, 0.1)


def test_the_tail_is_paid_evenly_after_each_origins_last_age():
    assert flows("Real", YEARLY, 0, 0, tail=1.1, tail_periods=2) == pytest.approx([215, 130, 30, 15])


def test_selected_reserves_are_spread_by_the_pattern():
    rows = with_labels([*BARE[:2], [0, None, None]])
    assert flows("Real", rows, 0, 0, reserves=[7, 50, 80]) == pytest.approx([7 + 50 + 40, 40, 0])
    table = fx.IBNR_NPV_TABLE(rows, 0.02, 0.01, tail=1.1, reserves=[7, 50, 80, 137])
    assert column(table, "Real") == pytest.approx([7, 50, 80])


def test_both_tables_have_one_total():
    arguments = (with_labels(cells(synthetic(6, 5))), 0.03, [0.01, 0.02], None, "simple", 1.04)
    assert fx.IBNR_NPV_TABLE(*arguments)[-1] == pytest.approx(fx.IBNR_CASHFLOW_TABLE(*arguments)[-1])
    assert entry(fx.IBNR_NPV_TABLE(*arguments), "Total", "Real") == pytest.approx(
        fx.IBNR_CL(arguments[0], *arguments[3:])
    )


@pytest.mark.parametrize(("rate", "message"), [(3, "such as 0.03"), ([0.01, None, 0.02], "row 2.* is blank")])
def test_rates_that_cannot_be_meant(rate, message):
    with pytest.raises(AktuarError, match=f"discount: .*{message}"):
        fx.IBNR_NPV_TABLE(YEARLY, 0, rate)


def test_risk_margin():
    held = 1 / 1.01 + 0.5 / 1.02**2 + 0.2 / 1.02**3
    assert fx.IBNR_RISK_MARGIN(40, [50, 30, 20], [[0.06, 0.0475]], [0.01, 0.02]) == [
        pytest.approx([2.4 * held, 1.9 * held])
    ]
    assert fx.IBNR_RISK_MARGIN(40, [50, 50], 0.06, 0, 4) == pytest.approx(2.4 * 1.5 / 4)


@pytest.mark.parametrize(
    ("cashflows", "message"),
    [
        ([50, 30, 20, 100], "Leave the total out"),
        ([5227, 4179, 3132, 12537], "Leave the total out"),
        ([5, -5], "0 or less"),
    ],
)
def test_risk_margin_refusals(cashflows, message):
    with pytest.raises(AktuarError, match=message):
        fx.IBNR_RISK_MARGIN(40, cashflows, 0.06, 0)
