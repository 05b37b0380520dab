"""A triangle dressed in every way that sheets dress one must be read as the same triangle."""

import datetime as dt

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.grid import to_grid
from aktuar_xl.cells.triangles.layout import find_layout
from aktuar_xl.cells.triangles.reading import read_triangle
from tests.triangles import cells, increments, triangles, with_labels

MANY = settings(max_examples=settings().max_examples * 3)


def serial(date):
    return float((date - dt.date(1899, 12, 30)).days)


def month_start(month):
    return dt.date(2019 + month // 12, month % 12 + 1, 1)


YEARS = [
    lambda i: 2001.0 + i,
    lambda i: str(1995 + i),
    lambda i: f"AY {2001 + i}",
    lambda i: f"{2001 + i}/{2 + i:02}",
    lambda i: dt.date(2010 + i, 12, 31),
    lambda i: serial(dt.date(2010 + i, 1, 1)),
    lambda i: serial(dt.date(2010 + i, 12, 31)) - 1462,
    lambda i: f"31.12.{2010 + i}",
    lambda i: f"1/1/{2010 + i}",
    lambda i: "Prior" if i == 0 else 2001.0 + i,
]
OTHERS = [
    lambda i: 1.0 + i,
    lambda i: float(i),
    lambda i: "ABCDEFGHIJ"[i],
    lambda i: f"Year {i + 1}",
]
FINER = [
    lambda i: f"{2020 + i // 4} Q{i % 4 + 1}",
    lambda i: f"Q{i % 4 + 1}/{20 + i // 4}",
    lambda i: f"{['I', 'II', 'III', 'IV'][i % 4]} kw. {2020 + i // 4}",
    lambda i: f"{2020 + i // 2}H{i % 2 + 1}",
    lambda i: 20200.0 + i // 4 * 10 + i % 4 + 1,
    lambda i: 2020 + i // 4 + (i % 4 + 1) / 10,
    lambda i: 2020 + i / 4,
    lambda i: float(f"{month_start(i + 8):%Y%m}"),
    lambda i: float(f"{month_start(i + 8):%Y.%m}"),
    lambda i: float(f"{month_start(i + 8):%Y%m%d}"),
    lambda i: f"{month_start(i + 8):%Y-%m}",
    lambda i: f"{month_start(i + 8):%b-%y}",
    lambda i: f"{month_start(i + 8):%m/%d/%Y}",
    lambda i: serial(month_start(3 * i)) - 1,
]
AGES = [
    lambda j, months: 1.0 + j,
    lambda j, months: float(j),
    lambda j, months: months * (j + 1.0),
    lambda j, months: months * j + max(1.0, months - 4.0),
    lambda j, months: str(months * (j + 1)),
    lambda j, months: f"{months * (j + 1)} m",
    lambda j, months: f"{months * j}-{months * (j + 1)}",
    lambda j, months: f"Dev {j + 1}",
    lambda j, months: f"lag_{j}",
]
TITLES = [
    [],
    [["Paid claims"]],
    [["Total paid, motor 2023"], []],
    [["OC komunikacyjne", None, "w tys. zł"], [], [None, "Okres rozwoju"]],
    [["Sum of paid", "Column Labels"]],
    [["Line", "(All)"], ["Valuation year", 2023.0], []],
    [["As at", dt.date(2023, 12, 31)]],
]
NUMBER_STYLES = [
    lambda x: x,
    lambda x: x,
    lambda x: f"{x:,.0f}".replace(",", "\u00a0") if x else "-",
    lambda x: f"{x:,.2f}".translate({44: ".", 46: ","}) + " €",
    lambda x: f"${x:,.2f}",
]


@st.composite
def dressed(draw):
    """A cumulative triangle, whether it is given as increments, and its cells."""
    amounts, incremental = draw(triangles()), draw(st.booleans())
    size, width = amounts.shape
    stride = int(np.diff(np.isnan(amounts).sum(axis=1))[-1])
    values = increments(amounts) if incremental else amounts
    if draw(st.booleans()):
        values = np.nan_to_num(values)
    origin = draw(st.none() | st.sampled_from(YEARS + OTHERS + (FINER if stride == 1 else [])))
    age = draw(st.none() | st.sampled_from(AGES))
    totals_row, totals_column = draw(st.sampled_from([None, "", "Total", "Suma końcowa"])), draw(st.booleans())
    if totals_column:
        values = np.column_stack([values, np.nansum(increments(amounts), axis=1)])
    if totals_row is not None:
        values = np.vstack([values, np.nansum(values, axis=0)])
    style, blank = draw(st.sampled_from(NUMBER_STYLES)), draw(st.sampled_from([None, "", " "]))
    rows = [[blank if value is None else style(value) for value in row] for row in cells(values)]
    if origin:
        rows = [[origin(i) if i < size else totals_row, *row] for i, row in enumerate(rows)]
    if age:
        corner = [draw(st.sampled_from([None, "AY", "Rok szkody", "Sum of paid"]))] if origin else []
        last = ["Grand Total"] if totals_column else []
        rows.insert(0, [*corner, *(age(j, 12 // stride) for j in range(width)), *last])
    if totals_row is not None and draw(st.booleans()):
        rows.insert(-1, [])
    rows = draw(st.sampled_from(TITLES)) + rows + draw(st.sampled_from([[], [], [[], ["Source: ledger, 2023"]]]))
    left, top, right = (draw(st.integers(0, 2)) for _ in range(3))
    return amounts, incremental, [[]] * top + [[None] * left + row + [None] * right for row in rows] + [[]] * right


def read(value, incremental=None):
    return read_triangle(find_layout(to_grid(value)), incremental).cumulative


@MANY
@given(dressed())
def test_dress_changes_nothing(case):
    amounts, incremental, rows = case
    np.testing.assert_array_equal(read(rows, incremental or None), amounts)


@given(dressed())
def test_a_frame_of_the_cells_is_read_like_the_cells(case):
    amounts, incremental, rows = case
    np.testing.assert_array_equal(
        read(pd.DataFrame([[*row, *[None] * (50 - len(row))] for row in rows]), incremental or None), amounts
    )


@given(triangles(), st.sampled_from(YEARS + OTHERS), st.sampled_from(AGES[:2] + AGES[-2:]), st.booleans())
def test_frames_with_their_own_labels(amounts, origin, age, as_column):
    size, width = amounts.shape
    frame = pd.DataFrame(amounts, [origin(i) for i in range(size)], [age(j, 12) for j in range(width)])
    np.testing.assert_array_equal(read(frame.reset_index() if as_column else frame), amounts)


@given(triangles(), st.sampled_from([None, 0, 1, 2001, 20231]), st.sampled_from([1e-3, 1, 1e4]))
def test_the_short_cut_reads_what_the_search_reads(amounts, first, unit):
    rows = cells(amounts * unit)
    rows = rows if first is None else with_labels(rows, range(first, first + len(rows)))
    assert fx.TRIANGLE_CHECK(rows) == fx.TRIANGLE_CHECK([*rows, []])


ANY_CELL = st.sampled_from(
    [None, None, None, 0.0, 0.0, 1.0, 2.0, 3.0, 12.0, 24.0, 36.0, -5.0, 2001.0, 2002.0, 2003.0, 43831.0, 1e300, 1e-300]
) | st.sampled_from(
    ["Total", "x", "12 m", "24 m", "2023 Q1", "2023 Q2", "1,234", "-", True, dt.date(2020, 1, 1), "Prior"]
)


@MANY
@given(dressed(), st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99), ANY_CELL), max_size=6))
def test_damage_gives_a_result_or_a_message(case, damage):
    _, incremental, rows = case
    rows = [list(row) for row in rows]
    for row, column, content in damage:
        if line := rows[row % len(rows)]:
            line[column % len(line)] = content
    agree(rows, incremental or None)


@MANY
@given(st.lists(st.lists(ANY_CELL, max_size=5), min_size=1, max_size=5), st.sampled_from([None, True, False]))
def test_any_cells_give_a_result_or_a_message(rows, incremental):
    agree(rows, incremental)


def agree(rows, incremental):
    """The check shows an error exactly when the chain ladder fails."""
    has_error = any(row[0] == "Error" for row in fx.TRIANGLE_CHECK(rows, incremental))
    try:
        fx.IBNR_CL_TABLE(rows, incremental)
    except AktuarError:
        assert has_error
    else:
        assert not has_error
