import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from tests.support import column
from tests.triangles import SMALL, cells, triangles, with_labels

ORIGINS = ["2023-03-01", "2023-05-10", "2023-11-30", "2024-02-02"]
PAYMENTS = ["2023-06-15", "2023-10-20", "2024-02-11", "2024-08-31"]
AMOUNTS = [100, 30, 50, 70]


def test_ages_count_back_from_the_valuation_date():
    assert fx.TRIANGLE_FROM_CLAIMS(ORIGINS, PAYMENTS, AMOUNTS) == [["Origin", 12, 24], [2023, 130, 180], [2024, 70, ""]]
    in_august = fx.TRIANGLE_FROM_CLAIMS(ORIGINS, PAYMENTS, AMOUNTS, "year", "31.08.2024")
    assert in_august == [["Origin", 8, 20], [2023, 100, 180], [2024, 70, ""]]


def test_later_payments_are_left_out_and_empty_periods_are_zero():
    assert fx.TRIANGLE_FROM_CLAIMS(ORIGINS, PAYMENTS, AMOUNTS, "half", dt.date(2024, 6, 30)) == [
        ["Origin", 6, 12, 18],
        ["2023 H1", 100, 130, 130],
        ["2023 H2", 0, 50, ""],
        ["2024 H1", 0, "", ""],
    ]


@pytest.mark.parametrize("grain", ["year", "half", "quarter", "month"])
def test_a_listing_of_one_period_reads_back(grain):
    triangle = fx.TRIANGLE_FROM_CLAIMS("2023-01-05", "2023-01-20", 100, grain)
    assert fx.TRIANGLE_INCREMENTAL(triangle) == triangle


def test_headers_and_blank_rows_are_skipped():
    listing = (["Accident", *ORIGINS, None], ["Paid on", *PAYMENTS, None], ["Amount", *AMOUNTS, ""])
    assert fx.TRIANGLE_FROM_CLAIMS(*listing) == fx.TRIANGLE_FROM_CLAIMS(ORIGINS, PAYMENTS, AMOUNTS)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ORIGINS, [*PAYMENTS[:2], "2023-11-29", PAYMENTS[3]], AMOUNTS), "payment_dates: row 3.* before its origin"),
        ((ORIGINS, [PAYMENTS[0], None, *PAYMENTS[2:]], AMOUNTS), "payment_dates: row 2.* is blank"),
        ((ORIGINS, PAYMENTS, AMOUNTS[:3]), "amounts: the range ends"),
        ((ORIGINS, PAYMENTS, AMOUNTS, None, "2020-12-31"), "valuation_date: every payment is later"),
        ((["1923-03-01", *ORIGINS[1:]], PAYMENTS, AMOUNTS, "month"), "from 1923-03, and the limit"),
    ],
)
def test_listing_refusals(arguments, message):
    with pytest.raises(AktuarError, match=message):
        fx.TRIANGLE_FROM_CLAIMS(*arguments)


@given(st.sampled_from([("year", 12), ("half", 6), ("quarter", 3), ("month", 1)]), st.integers(0, 400))
def test_each_cell_is_what_had_been_paid_by_its_valuation(grain, days):
    (name, months), rng = grain, np.random.default_rng(days)
    origins = pd.Timestamp("2022-01-01") + pd.to_timedelta(rng.integers(0, 500, 40), "D")
    paid, amounts = origins + pd.to_timedelta(rng.integers(0, 400, 40), "D"), rng.integers(-5, 50, 40)
    valuation = pd.Timestamp("2023-01-01") + pd.Timedelta(days=days)
    _, *rows = triangle = fx.TRIANGLE_FROM_CLAIMS(origins, paid, amounts, name, valuation)

    periods_ago = (valuation.year * 12 + valuation.month - 1) // months - (
        origins.year * 12 + origins.month - 1
    ) // months
    for ago, row in enumerate(reversed(rows)):
        cuts = [valuation - pd.DateOffset(months=months * back) for back in range(ago, -1, -1)]
        cuts = [cut + pd.offsets.MonthEnd(0) if valuation.is_month_end else cut for cut in cuts]
        assert row[1 : ago + 2] == [amounts[(periods_ago == ago) & (paid <= cut)].sum() for cut in cuts]
    assert fx.TRIANGLE_CUMULATIVE(fx.TRIANGLE_INCREMENTAL(triangle)) == triangle
    assert f"periods_per_year is {12 // months}." in " ".join(column(fx.TRIANGLE_CHECK(triangle, False), "Message"))


@given(triangles(), st.booleans())
def test_the_two_forms_undo_each_other(amounts, labelled):
    rows = [[value or "" for value in row] for row in cells(amounts)]
    rows = with_labels(rows, ages=range(1, len(rows[0]) + 1)) if labelled else rows
    assert fx.TRIANGLE_CUMULATIVE(fx.TRIANGLE_INCREMENTAL(rows)) == rows


def test_increments_bridge_a_hole():
    assert fx.TRIANGLE_INCREMENTAL([[100, None, 165, 170], *SMALL[1:]])[0] == [100, "", 65, 5]
