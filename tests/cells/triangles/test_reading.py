"""Layouts one by one: those that are read, and those that must be refused."""

import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.grid import CellError
from tests.support import column, entry
from tests.triangles import SMALL, SMALL_RESERVE, cells, increments, plain_reserves, synthetic, with_labels

LABELLED = with_labels(SMALL)
ZEROS = [[value or 0 for value in row] for row in SMALL]
PAYMENTS = cells(increments(SMALL))
PREMIUM = ["Premium", 300, 310, 320, 330]


def beside(rows, extra, at=99):
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, extra, strict=True)]


def changed(rows, row, column, content):
    rows = [list(line) for line in rows]
    rows[row][column] = content
    return rows


def transposed(rows):
    return list(map(list, zip(*rows, strict=True)))


def from_csv(**options):
    return pd.read_csv(io.StringIO(pd.DataFrame(LABELLED).to_csv(header=False, index=False)), **options)


READ = {
    "newest first": [LABELLED[0], *LABELLED[:0:-1]],
    "newest first, bare": ZEROS[::-1],
    "a skipped year": with_labels(SMALL, [2001, 2002, 2004, 2005])[1:],
    "a blank row": [*SMALL[:2], [], *SMALL[2:]],
    "a spacer column": beside(LABELLED, [None] * 5, 1),
    "premiums on the right": beside(LABELLED, PREMIUM),
    "premiums on the left": beside(LABELLED, PREMIUM, 1),
    "latest amounts without a heading": beside(LABELLED, [None, 170, 185, 175, 130]),
    "a segment called All": beside(LABELLED, ["Line", *["All"] * 4], 0),
    "a merged title at the side": beside(LABELLED[1:], ["Total claims", None, None, None], 0),
    "year and quarter": beside(with_labels(SMALL, [2020, None, 2021, None], [3, 6, 9, 12]), ["Q", 3, 4, 1, 2], 1),
    "a running number before the year": beside(LABELLED[1:], [1, 2, 3, 4], 0),
    "totals on top": [[460, 495, 350, 170], *SMALL],
    "zero in the corner": changed(LABELLED, 0, 0, 0),
    "a serial date in the corner": changed(LABELLED, 0, 0, 45291),
    "a date in the corner": changed(LABELLED, 0, 0, dt.date(2004, 12, 31)),
    "a year as the title": [[2023], [], *LABELLED],
    "a caption above named origins": [["Valuation year", 2023], [], *with_labels(SMALL, "ABCD")[1:]],
    "ages from 15 months": with_labels(SMALL, ages=[15, 27, 39, 51]),
    "uneven ages": with_labels(SMALL, ages=[6, 12, 24, 36]),
    "an open last age": with_labels(SMALL, ages=[12, 24, 36, "48+"]),
    "ages in words": with_labels(SMALL, ages=["first", "second", "third", "fourth"]),
    "two rows of ages": [[None, 1, 2, 3, 4], *LABELLED],
    "made-up column names": [["V1", "V2", "V3", "V4", "V5"], *LABELLED[1:]],
    "labels that run on": [["Origin", *range(12, 121, 12)], *LABELLED[1:], *([2005 + i] for i in range(6))],
    "zeros as padding": [*([*row, 0, 0] for row in ZEROS), *[[0] * 6] * 2],
    "remarks": beside(LABELLED, [None, None, "large claim", None, None]),
    "two-digit years": with_labels(SMALL, [98, 99, 0, 1]),
    "a file read with its header": from_csv(),
    "a file read with its index": from_csv(index_col=0),
    "a slice of a frame": from_csv(header=None).iloc[1:, 1:],
    "a period index": pd.DataFrame(SMALL, pd.period_range("2020Q1", periods=4, freq="Q")),
    "an index left by a filter": pd.DataFrame(SMALL, [7, 3, 90, 12], list("abcd")),
    "nullable numbers": pd.DataFrame(SMALL).astype("Float64"),
}


@pytest.mark.parametrize("rows", READ.values(), ids=READ)
def test_layout_is_read(rows):
    assert fx.IBNR_CL(rows) == pytest.approx(SMALL_RESERVE)


REFUSED = {
    "ages, or the oldest origin": ([[12, 24, 36], [10, 22, None], [11, None, None]], "may hold ages or amounts"),
    "origins, or the first age": ([[100, 150, 165], [101, 170], [102]], "may hold origins or amounts"),
    "the same among zeros": ([[100, 150, 165], [101, 170, 0], [102, 0, 0]], "may hold origins or amounts"),
    "late ages without a corner": ([[24, 36, 48, 60], *SMALL], "may hold ages or amounts"),
    "a first age without a number": ([["N", "N+1", "N+2", "N+3"], *SMALL], "no age above it"),
    "ages sorted as text": (with_labels(SMALL, ages=["12 m", "120 m", "24 m", "36 m"]), "do not rise"),
    "amounts beyond the ages": (with_labels(SMALL, ages=[12, 24, 36, None]), "no age above it"),
    "unlabelled premiums": (beside(SMALL, PREMIUM[1:]), "row 4, column 5 .* beyond the latest diagonal"),
    "a row of factors": ([*LABELLED, ["Factors", 1.5, 1.1, 1.03]], "row 6, column 1 .* no origin like the others"),
    "a bare row of factors": ([*SMALL, [1.5, 1.1, 1.03]], "does not fit the diagonal"),
    "a lone number on top": ([[45291], [], *SMALL], "does not fit the diagonal"),
    "a caption among named origins": ([["Units", 1000], *with_labels(SMALL, "ABCD")[1:]], "does not fit the diagonal"),
    "two triangles": ([*LABELLED, *LABELLED[1:]], "appears twice"),
    "two bare triangles": ([*SMALL, [], *SMALL], "does not fit the diagonal"),
    "two side by side": ([[*row, None, *row] for row in SMALL], "beyond the latest diagonal"),
    "origins across": (transposed(LABELLED), "TRANSPOSE"),
    "ages down": (transposed(with_labels(SMALL, "ABCD")), "TRANSPOSE"),
    "aligned by calendar": ([[0] * i + row[: 4 - i] for i, row in enumerate(SMALL)], "starts further right"),
    "a long table": ([[2001, 1, 100], [2001, 2, 150], [2002, 1, 110]], "one row for each origin"),
    "one zero in the future": (changed(SMALL, 2, 2, 0), "row 3, column 3 .* beyond the latest diagonal"),
    "a short row among zeros": (changed(ZEROS, 1, 2, 0), "may be an amount or unobserved"),
    "text first": (changed(SMALL, 0, 0, "n/a"), 'row 1, column 1 holds the text "n/a"'),
    "text last": ([*SMALL[:3], ["n/a"]], 'row 4, column 1 holds the text "n/a"'),
    "text among labels": (changed(LABELLED, 2, 2, "n/a"), 'row 3, column 3 holds the text "n/a"'),
    "an unclear separator": ([["1,100", "1,500"], ["1,200", None]], "decimal mark"),
    "increments": (PAYMENTS, "look like increments"),
    "only words": ([["Origin", "Age"]], "Enter a number"),
    "absurd units": (np.array(SMALL, dtype=float) * 1e200, "Check the units"),
    "too many origins": (np.ones((601, 2)), "limit is 600 by 600"),
    "far too many ages": (np.ones((2, 5000)), "limit is 600 by 600"),
}


@pytest.mark.parametrize(("rows", "message"), REFUSED.values(), ids=REFUSED)
def test_layout_is_refused(rows, message):
    with pytest.raises(AktuarError, match=f"IBNR_CL, triangle: .*{message}"):
        fx.IBNR_CL(rows)
    assert fx.TRIANGLE_CHECK(rows)[1][0] == "Error"


def test_false_skips_the_check_for_increments():
    assert fx.IBNR_CL(PAYMENTS, False) == pytest.approx(sum(plain_reserves(PAYMENTS)))


@pytest.mark.parametrize("fill", [None, 0])
def test_a_pivot_table_may_lack_cells_an_age_and_an_origin(fill):
    payments = increments(synthetic(7, 7))
    payments[:3, 4], payments[3, :4], payments[1, 5], payments[4, 0] = 0, 0, 0, 0
    listing = pd.DataFrame([(2001 + i, j + 1, x) for (i, j), x in np.ndenumerate(payments) if x > 0])
    pivot = listing.pivot_table(2, 0, 1, "sum", fill_value=fill, margins=True)
    assert pivot.shape == (7, 7)
    assert fx.IBNR_CL(pivot, True) == pytest.approx(sum(plain_reserves(payments.cumsum(axis=1))))


def test_blank_increments_follow_a_finer_diagonal():
    payments = increments(synthetic(3, 12, stride=4, youngest=4))
    payments[1, 6:8] = payments[2, 3] = 0
    rows = with_labels(cells(np.where(payments == 0, np.nan, payments)), ages=range(3, 37, 3))
    assert fx.IBNR_CL(rows, True) == pytest.approx(sum(plain_reserves(payments.cumsum(axis=1))))


def test_sparse_increments_among_zeros_keep_every_origin():
    payments = [[10, 5, 0, 0], [10, 0, 0, 0], [20, 0, 0, 0], [0, 0, 0, 0]]
    assert fx.TRIANGLE_CUMULATIVE(payments) == [[10, 15, 15, 15], [10, 10, 10, ""], [20, 20, "", ""], [0, "", "", ""]]


def test_a_diagonal_that_may_be_padding_or_empty_is_refused():
    payments = np.nan_to_num(np.pad(increments(synthetic(5, 5)), (0, 1)))
    assert fx.IBNR_CL(payments, True) == pytest.approx(sum(plain_reserves(synthetic(5, 5))))
    payments[:3, 0] = 0
    with pytest.raises(AktuarError, match="may be padding"):
        fx.IBNR_CL(payments, True)


def test_a_real_zero_on_the_diagonal_survives_a_zero_future():
    assert column(fx.IBNR_CL_TABLE(changed(ZEROS, 3, 0, 0)), "Latest") == [170, 185, 175, 0]
    assert column(fx.IBNR_CL_TABLE(changed(ZEROS, 1, 2, 0), False), "Latest") == [170, 0, 175, 130]


def test_serial_origins_are_shown_as_dates():
    table = fx.IBNR_CL_TABLE(with_labels(SMALL, [43831, 44197, 44562, 44927]))
    assert column(table, "Origin") == ["2020-01-01", "2021-01-01", "2022-01-01", "2023-01-01"]


def test_an_origin_without_data_shows_nothing():
    table = fx.IBNR_CL_TABLE(with_labels([*SMALL[:2], [None] * 4, *SMALL[2:]]))
    assert table[3] == [2003, "", "", ""]
    assert entry(table, "Total", "IBNR") == pytest.approx(SMALL_RESERVE)


def findings(rows, incremental=None):
    header, *table = fx.TRIANGLE_CHECK(rows, incremental)
    assert header == ["Severity", "Row", "Column", "Message"]
    return table


def test_check_tells_how_a_clean_triangle_was_read():
    table = findings([["Paid"], *LABELLED])
    assert table[0] == ["Info", 3, 2, "Read 4 origins by 4 ages of cumulative amounts, from this cell on."]
    assert {row[0] for row in table} == {"Info"}


def test_check_lists_every_bad_cell():
    rows = changed(changed(changed(LABELLED, 1, 2, "n/a"), 2, 1, CellError("#REF!")), 3, 2, "1O5")
    assert sorted(row[:3] for row in findings(rows)) == [["Error", 2, 3], ["Error", 3, 2], ["Error", 4, 3]]


@pytest.mark.parametrize("arguments", [(None,), (object(),), (SMALL, "perhaps"), (SMALL, CellError("#N/A"))])
def test_check_never_fails(arguments):
    assert findings(*arguments)[0][0] == "Error"


@pytest.mark.parametrize(
    ("rows", "incremental", "place", "words"),
    [
        (changed(SMALL, 1, 1, None), None, [2, 2], "hole"),
        (changed(SMALL, 1, 0, 0), None, [2, 1], "step from this zero"),
        (changed(SMALL, 1, 2, 160), None, [2, 3], "falls here"),
        (changed(SMALL, 1, 0, -5), None, [2, 1], "is negative"),
        (changed(SMALL, 1, 2, None), None, [2, ""], "stops short"),
        (changed(SMALL, 1, 2, 20), None, ["", ""], "If they are increments"),
        ([[0] * 4, *SMALL[1:]], None, ["", 4], "each factor is 1"),
        (changed(PAYMENTS, 0, 2, None), True, [1, 3], "no payment"),
        (SMALL, True, ["", ""], "If they are cumulative"),
        (transposed(changed(SMALL, 1, 0, 99)), None, ["", ""], "TRANSPOSE"),
        ([[100, 150], [110, 170]], None, ["", ""], "only a tail"),
        ([row[1:] for row in SMALL[:3]], None, ["", ""], "Mack's standard error cannot"),
    ],
)
def test_check_gives_a_caution(rows, incremental, place, words):
    assert ["Caution", *place] in [row[:3] for row in findings(rows, incremental) if words in row[3]]
