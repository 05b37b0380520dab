import datetime as dt
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError, reserve_book
from aktuar_xl import functions as fx
from tests.book.books import PREMIUMS, SQUARES, TRIANGLES, increments, listing, long_table, wide_table
from tests.core.reserving.models.samples import TAYLOR_ASHE, square
from tests.support import ROOT, shared_path

FIGURES = ["IBNR", "SE", "One-year SE"]
LONG = long_table()


def by_functions(*triangles):
    return np.array([[f(t, False) for f in (fx.IBNR_CL, fx.IBNR_MACK_SE, fx.IBNR_CDR_SE)] for t in triangles])


EXPECTED = by_functions(*TRIANGLES.values())


def figures(data, by="line", **options):
    return reserve_book(data, by, **options)[FIGURES].to_numpy()


def test_taylor_ashe_gives_the_published_figures():
    table = reserve_book(pd.DataFrame(TAYLOR_ASHE))
    assert list(table) == ["Latest", "Ultimate", "IBNR", "SE", "One-year SE", "Status", "Note"]
    assert table.iloc[0, :5].tolist() == pytest.approx(
        [34_358_090, 53_038_946, 18_680_856, 2_447_095, 1_778_968], abs=1
    )
    assert table.iloc[0, 5:].tolist() == ["OK", ""]


def calendar(table):
    return table["origin"] + table["lag"] - 1


def quarter(period):
    return (2015 + period // 4).astype(str) + "Q" + (period % 4 + 1).astype(str)


FORMS = {
    "long": (LONG, {}),
    "months": (LONG.assign(lag=12 * LONG["lag"]), {}),
    "from zero": (LONG.assign(lag=LONG["lag"] - 1), {}),
    "worded ages": (LONG.assign(lag="Dev " + LONG["lag"].astype(str)), {}),
    "calendar years": (LONG.assign(lag=calendar(LONG)), {}),
    "year ends": (LONG.assign(lag=pd.to_datetime(calendar(LONG).astype(str) + "-12-31")), {}),
    "dated origins": (LONG.assign(origin="01.01." + LONG["origin"].astype(str)), {}),
    "all text": (LONG.astype(str), {}),
    "decimal commas": (LONG.assign(paid=LONG["paid"].astype(str).str.replace(".", ",")), {}),
    "nullable": (LONG.convert_dtypes(), {}),
    "categories": (LONG.astype({"line": "category", "origin": "category"}), {}),
    "index": (LONG.set_index(["line", "origin"]), {}),
    "polish": (LONG.set_axis(["Line", "Rok szkody", "Opóźnienie", "Kwota (PLN)", "Składka"], axis=1), {}),
    "named": (LONG.set_axis(["line", "a", "b", "c", "d"], axis=1), {"origin": "A", "development": "b", "amount": "c"}),
    "total row": (pd.concat([LONG, pd.DataFrame({"line": ["sea"], "origin": ["Total"], "paid": [1e9]})]), {}),
    "increments": (increments(), {"incremental": True}),
    "squares": (long_table(SQUARES), {"valuation": 2020}),
    "squares at a date": (long_table(SQUARES), {"valuation": "30.06.2021"}),
    "squares of increments": (increments(SQUARES), {"valuation": dt.date(2020, 12, 31), "incremental": True}),
    "listing": (listing(), {}),
    "listing cut": (listing(SQUARES), {"valuation": 2020}),
    "listing by year": (listing().assign(accident_date=lambda t: t["accident_date"].dt.year), {}),
    "listing as text": (listing().assign(payment_date=lambda t: t["payment_date"].dt.strftime("%d.%m.%Y")), {}),
    "wide": (wide_table().drop(columns="premium"), {}),
    "wide squares": (wide_table(SQUARES), {"valuation": 2020, "premium": "premium"}),
}


@pytest.mark.parametrize(("data", "options"), FORMS.values(), ids=FORMS)
def test_every_form_gives_what_the_worksheet_functions_give(data, options):
    before = data.copy()
    table = reserve_book(data, "line", **options)
    assert table[FIGURES].to_numpy() == pytest.approx(EXPECTED, rel=1e-9)
    assert table.iloc[:, 0].tolist() == list(TRIANGLES)
    assert set(table["Status"]) == {"OK"}
    assert data.equals(before)


@pytest.mark.parametrize("form", ["long", "increments", "listing"])
def test_the_order_of_the_rows_changes_no_bit(form):
    data, options = FORMS[form]
    shuffled = data.sample(frac=1, random_state=1)
    for by in ("line", None):
        assert reserve_book(shuffled, by, **options).equals(reserve_book(data, by, **options))


def test_quarters_have_four_steps_in_their_year():
    table = long_table(SQUARES)
    coded = table.assign(origin=quarter(table["origin"] - 2015), lag=quarter(calendar(table) - 2015))
    labelled = [
        [["Origin", *range(3, 19, 3)]] + [[f"{2015 + w // 4}Q{w % 4 + 1}", *t[w]] for w in range(6)]
        for t in TRIANGLES.values()
    ]
    assert figures(coded, valuation="2016Q2") == pytest.approx(by_functions(*labelled))
    with pytest.raises(AktuarError, match="Write it as they are written, such as 2016Q2"):
        figures(coded, valuation=2016)


def test_ages_finer_than_the_origins():
    full = square(5, 20)
    cut = np.where(4 * np.arange(5)[:, None] + np.arange(20) < 20, full, np.nan)
    months = long_table({"a": full}).assign(lag=lambda t: 3 * t["lag"])
    ibnr = pytest.approx(fx.IBNR_CL(cut))
    assert figures(months, valuation=2019)[0, 0] == ibnr
    assert figures(increments({"a": cut}), incremental=True)[0, 0] == ibnr
    with pytest.raises(AktuarError, match="Give the ages in months"):
        figures(long_table({"a": full}), valuation=2019)


def test_a_missing_increment_is_no_payment_even_on_the_latest_diagonal():
    table = increments()
    dropped = (table["line"] == "sea") & (calendar(table) == 2020) & (table["lag"] > 1)
    zeroed = table.assign(paid=table["paid"].mask(dropped, 0))
    assert figures(table[~dropped], incremental=True) == pytest.approx(figures(zeroed, incremental=True))


def test_a_segment_keeps_to_its_own_origins_and_ages():
    small = TRIANGLES["fire"][2:, :4]
    table = pd.concat([LONG, long_table({"young": small}).assign(origin=lambda t: t["origin"] + 2)])
    assert figures(table) == pytest.approx(np.vstack([EXPECTED, by_functions(small)]))


def spoil(data, column, value, row=23):
    """A cell of the segment motor."""
    data = data.astype({column: object})
    data.iloc[row, data.columns.get_loc(column)] = value
    return data


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (spoil(LONG, "paid", "n/a"), 'In row 24, "paid" holds the text "n/a"'),
        (spoil(LONG, "paid", np.inf), "holds the error #NUM!"),
        (spoil(LONG, "paid", [1]), 'holds the text "[1]"'),
        (spoil(LONG, "paid", 1e200), "too far from 1"),
        (spoil(LONG, "origin", "20l5"), '"origin" holds the text "20l5"'),
        (spoil(LONG, "origin", 20155), '"origin" holds 20155'),
        (spoil(LONG, "origin", None), '"origin" is blank'),
        (spoil(LONG, "origin", 0), '"origin" holds 0'),
        (spoil(LONG, "lag", 0), '"lag" holds 0'),
        (spoil(LONG, "lag", -1), '"lag" holds -1'),
        (spoil(LONG.assign(lag=calendar(LONG)), "lag", 2014), "not before the origin"),
        (pd.concat([LONG, LONG.iloc[[23]]]), "more rows at some ages"),
        (pd.concat([LONG, LONG[LONG["line"] == "motor"]]), "the same row more than once"),
        (LONG.assign(paid=LONG["paid"].mask(LONG["line"] == "motor")), "no amounts"),
        (spoil(listing(), "payment_date", dt.date(2014, 1, 1)), "a payment before its origin on 2015-02-13"),
        (spoil(listing(), "payment_date", "soon"), "Enter a date"),
        (spoil(listing(), "accident_date", None), '"accident_date" is blank'),
        (spoil(listing(), "amount", None), '"amount" is blank'),
        (spoil(wide_table().drop(columns="premium"), 24, "n/a", 7), 'holds the text "n/a"'),
    ],
)
def test_one_bad_segment_gets_its_reason_and_stops_no_other(data, reason):
    table = reserve_book(data, "line")
    assert table["Status"].tolist() == ["OK", "Failed", "OK"]
    assert reason in table["Note"][1]
    assert table[FIGURES].iloc[1].isna().all()
    assert table[FIGURES].iloc[::2].to_numpy() == pytest.approx(EXPECTED[::2])


@pytest.mark.parametrize("data", [LONG, long_table(SQUARES)], ids=["triangles", "squares"])
@pytest.mark.parametrize(
    ("column", "value"), [("lag", 0), ("lag", 40), ("lag", 2.5), ("origin", 0), ("origin", 1915), ("origin", 2051)]
)
def test_a_mistyped_label_moves_no_other_segments_valuation(data, column, value):
    table = reserve_book(spoil(data, column, value, len(data) // 3 + 2), "line", valuation=2020)
    assert table[FIGURES].iloc[::2].to_numpy() == pytest.approx(EXPECTED[::2])
    assert table["Status"].eq("OK").tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("rows", "caution"),
    [([23], "Origin 2015 lacks an amount"), ([35], "Origin 2017 stops short"), (range(32, 36), "The origins skip")],
)
def test_a_lost_row_is_a_caution(rows, caution):
    table = reserve_book(LONG.drop(index=rows), "line")
    assert table["Status"].tolist() == ["OK", "Caution", "OK"]
    assert table["Note"][1].startswith(caution)


def test_a_segment_keeps_the_figures_that_it_has():
    table = reserve_book(spoil(LONG, "paid", -5.0, 21), "line")
    assert table["Status"][1] == "Partial"
    assert table["Note"][1].startswith("No standard error: origin 2015 has a negative")
    assert table[FIGURES].iloc[1].isna().tolist() == [False, True, True]


def test_a_book_without_a_sound_segment_still_gives_its_rows():
    assert set(reserve_book(pd.concat([LONG, LONG]), "line")["Status"]) == {"Failed"}


@pytest.mark.parametrize("label", ["MOTOR", "motor.", " mo tor"])
def test_a_label_spelt_another_way_is_a_caution_on_both_segments(label):
    table = reserve_book(spoil(listing(), "line", label), "line").set_index("line")
    assert table["Note"].str.contains("were kept apart").to_dict() == {"fire": 0, "motor": 1, label: 1, "sea": 0}


def test_parts_are_added_up_with_a_caution():
    table = reserve_book(LONG)
    assert table[FIGURES].to_numpy() == pytest.approx(by_functions(sum(TRIANGLES.values())))
    assert table["Status"][0] == "Caution"
    assert "Up to 3 rows were added up" in table["Note"][0]


def test_labels_sort_by_size_then_name_and_a_blank_one_is_a_segment():
    parts = [long_table({"x": TRIANGLES["sea"]}).assign(line=label) for label in ("b", None, 10, "A", 9)]
    table = reserve_book(pd.concat([part.astype({"line": object}) for part in parts]), "line")
    assert table["line"].tolist() == [9, 10, "A", "b", None]


@pytest.mark.parametrize("data", [LONG, wide_table(), LONG.assign(premium=LONG["premium"].where(LONG["lag"] == 1))])
def test_methods_on_premiums(data):
    table = reserve_book(data, "line", methods=["BF", "cape cod"], loss_ratio=0.7)
    assert list(table)[3:] == ["IBNR", "BF IBNR", "Cape Cod IBNR", "Status", "Note"]
    assert table["BF IBNR"].tolist() == pytest.approx([fx.IBNR_BF(t, PREMIUMS, 0.7) for t in TRIANGLES.values()])
    assert table["Cape Cod IBNR"].tolist() == pytest.approx([fx.IBNR_CAPE_COD(t, PREMIUMS) for t in TRIANGLES.values()])


def test_an_origin_with_two_premiums_has_none():
    table = reserve_book(spoil(LONG, "premium", 5.0), "line", methods="cape_cod")
    assert table["Status"].tolist() == ["OK", "Partial", "OK"]
    assert "origin 2015 needs one premium" in table["Note"][1]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LONG.to_numpy(), {}, "data: this is a ndarray"),
        (LONG[:0], {}, "no rows"),
        (LONG, {"by": "company"}, 'no column "company", which by= names. The headings are "line", "origin"'),
        (LONG, {"by": "origin", "origin": "origin"}, "named twice"),
        (LONG.assign(incurred=1), {}, '"paid" and "incurred" may each be the amount. Name one with amount='),
        (LONG.rename(columns={"paid": "x"}), {}, "no column is plainly the amount"),
        (LONG.rename(columns={"lag": "x"}), {}, "no column is plainly the development"),
        (LONG.rename(columns={"line": "Status"}), {"by": "Status"}, 'a column "Status" of their own'),
        (long_table(SQUARES), {}, "say what was known with valuation="),
        (increments(), {}, "look like increments"),
        (LONG.rename(columns={"paid": "incremental"}), {}, "look like increments"),
        (increments(), {"incremental": True, "valuation": 2021}, "later than every row"),
        (spoil(increments(), "origin", 2051), {"incremental": True}, "row 24.*long after"),
        (spoil(listing(), "payment_date", dt.date(2091, 1, 1)), {}, "row 24.*long after"),
        (LONG.assign(paid="1,234"), {}, "no one clear decimal mark"),
        (listing().assign(accident_date="01/02/2015"), {}, "no one clear order"),
        (listing(), {"methods": "cape_cod"}, "neither premiums nor"),
        (LONG, {"valuation": "soon"}, "in valuation=.*Enter a date"),
        (LONG, {"grain": "month"}, "only for a listing"),
        (LONG, {"methods": "bf"}, "needs loss_ratio="),
        (LONG, {"methods": ["mack", "munich"]}, 'in methods=, .*"munich"'),
        (LONG, {"model": "crs"}, "in model=, .*is no reserve model"),
        (LONG, {"levels": [95]}, "in levels=, .*between 0 and 1"),
        (LONG, {"n_sims": 10**7}, "limit of 1,000,000"),
        (LONG, {"executor": 4}, "executor: pass a concurrent"),
    ],
)
def test_a_book_that_cannot_be_read_says_what_settles_it(data, options, message):
    with pytest.raises(AktuarError, match=f"^reserve_book.*{message}"):
        reserve_book(data, **{"by": "line"} | options)


CELLS = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(-3, 2030),
    st.dates(),
    st.sampled_from(["", "x", "Total", "2020Q1", "1,5", "#N/A", "31.12.2020", "01/02/2020", "12 m", "0", "²"]),
)


@given(
    st.sampled_from(list(FORMS)), st.lists(st.tuples(st.integers(0, 99), st.integers(0, 9), CELLS)), CELLS, st.data()
)
def test_any_cells_give_a_table_or_an_error(form, changes, valuation, data):
    table, options = FORMS[form]
    table = table.astype(object).iloc[: data.draw(st.integers(1, len(table)))].copy()
    for row, column, value in changes:
        table.iloc[row % len(table), column % table.shape[1]] = value
    if data.draw(st.booleans()):
        options = options | {"valuation": valuation}
    try:
        result = reserve_book(table, "line", **options)
    except AktuarError:
        return
    complete = result["Status"].isin(["OK", "Caution"])
    assert (np.isfinite(result[FIGURES]).all(axis=1) == complete).all()
    assert ((result["Note"] == "") == (result["Status"] == "OK")).all()


def test_schedule_p_agrees_with_the_worksheet_functions():
    data = pd.read_csv(shared_path("clrd_1988_1997_squares.csv"))
    table = reserve_book(data, ["line", "company_code"], valuation=1997)
    assert len(table) == 779
    assert table["IBNR"].count() >= 720
    assert table["SE"].count() >= 600
    known = data.sort_values(["line", "company_code", "origin", "lag"])
    triangles = known["paid"].where(calendar(known) <= 1997).to_numpy().reshape(-1, 10, 10)
    answered = table["SE"].notna().to_numpy()
    assert table[FIGURES][answered].to_numpy()[::5] == pytest.approx(by_functions(*triangles[answered][::5]))


def test_pandas_waits_until_the_book_is_asked_for():
    code = "import sys, aktuar_xl; assert 'pandas' not in sys.modules and 'reserve_book' in dir(aktuar_xl)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
