import contextlib
import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl.cells.dates import from_day_number, read_date_column, read_dates
from aktuar_xl.cells.grid import to_grid

NEW_YEARS_EVE = dt.date(2020, 12, 31)


def dates(values, order=None):
    return [from_day_number(day) for day in read_dates(to_grid(values), order=order).ravel()]


@pytest.mark.parametrize(
    "value",
    [
        *(44196, 44196.99, "44196", 20201231, "20201231"),
        *(NEW_YEARS_EVE, dt.datetime(2020, 12, 31, 23, 59), np.datetime64("2020-12-31T12")),
        *("2020-12-31", "2020/12/31", "2020.12.31", "2020-12-31T23:59:59Z", "2020-12-31 00:00:00.000"),
        *("31.12.2020", "31.12.20", "31/12/2020", "12/31/2020", "12/31/20 1:05 PM", "31.12.2020 r."),
        *("31-Dec-20", "Dec 31, 2020", "31. Dezember 2020", "31 grudnia 2020", "31 XII 2020"),
    ],
)
def test_one_day_in_every_form(value):
    assert dates([value]) == [NEW_YEARS_EVE]


def test_the_whole_column_decides_day_against_month():
    assert dates(["03/04/2020", "13/04/2020"])[0] == dt.date(2020, 4, 3)
    assert dates(["03/04/2020", "04/13/2020"])[0] == dt.date(2020, 3, 4)
    assert dates(["04/04/2020"]) == [dt.date(2020, 4, 4)]


def test_a_stated_order_settles_it():
    assert dates(["03/04/2020"], "dmy") == [dt.date(2020, 4, 3)]
    assert dates(["03/04/2020"], "mdy") == [dt.date(2020, 3, 4)]
    with pytest.raises(AktuarError, match="row 2"):
        dates(["03/04/2020", "13/04/2020"], "mdy")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["2020-12-31", "03/04/2020"], "row 2.* can mean 2020-04-03 or 2020-03-04"),
        (["13/04/2020", "04/13/2020"], "row 1.* day first, but row 2.* month first"),
        (["2020-12-31", "2021-02-29"], "row 2.* Enter a date"),
        ([44196, 2020], "row 2.* holds 2020. Enter a date"),
        ([44196, 0], "row 2"),
        ([44196, True], "row 2"),
        ([44196, "3 decoys 2020"], "row 2"),
    ],
)
def test_refusals_name_the_row(values, message):
    with pytest.raises(AktuarError, match=message):
        dates(values)


def test_a_header_is_skipped_but_a_date_in_words_is_not():
    assert read_date_column(to_grid(["Paid on", 44196])).trimmed.size == 1
    assert read_date_column(to_grid(["Dec 31, 2020", 44196])).trimmed.size == 2


@given(
    st.lists(st.dates(dt.date(1930, 1, 1), dt.date(2029, 12, 31)), max_size=5),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d %b %Y", "%B %d, %Y", "%Y%m%d"]),
)
def test_written_dates_come_back(days, form):
    days = [*days, NEW_YEARS_EVE]
    assert dates([day.strftime(form) for day in days]) == days


@given(st.lists(st.text("0123456789-./ :TMar²٣", max_size=12) | st.floats() | st.text(max_size=5), max_size=3))
def test_anything_is_a_date_or_a_message(values):
    with contextlib.suppress(AktuarError):
        days = read_dates(to_grid(values))
        assert np.array_equal(np.isnan(days), ~to_grid(values).filled)
