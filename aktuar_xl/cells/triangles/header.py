"""The top of a triangle: its titles, and the row of ages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aktuar_xl.cells.grid import Cell
from aktuar_xl.cells.triangles.ages import STEPS, age_of, are_plain_ages, is_earlier, may_be_ages, steady_step
from aktuar_xl.cells.triangles.origins import (
    are_neighbours,
    is_plain_word,
    is_year,
    may_be_neighbours,
    plain_origins,
    read_timeline,
)
from aktuar_xl.cells.triangles.sheet import Sheet, marked
from aktuar_xl.cells.words import is_total

_MOST_TITLES = 30
_CAPTION_CELLS = 4
_AUTOMATIC = re.compile(r"(?:v|col|column|kolumna|spalte) ?\d+", re.I)  # column names that a program made up
_CORNER = "Head a column of origins with a word such as Origin."
_UNCLEAR = (
    "This row may hold ages or amounts. Head the ages with text, such as 12 m, or put a column of origin years "
    "under a word such as Origin."
)


@dataclass(frozen=True)
class Header:
    """The row of ages: where it is, the columns that it gives an age, and the number in each of their labels."""

    row: int
    columns: list[int]
    ages: list[float]


class _Row(NamedTuple):
    """The filled cells of a row near the top, the numbers among them, and the filled rows below it."""

    at: int
    columns: list[int]
    cells: list[Cell]
    numbers: list[float]
    below: list[int]


def find_header(sheet: Sheet, rows: list[int]) -> tuple[Header | None, list[int]]:
    """The header if there is one, and those of the filled `rows` that come after it and after any titles."""
    header, start = None, 0
    for place, index in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        columns = marked(sheet.filled[index])
        cells = sheet.row(index, columns)
        row = _Row(index, columns, cells, [cell for cell in cells if isinstance(cell, float)], rows[place + 1 :])
        if header and row.numbers and not _is_second_header(sheet, row, header):
            break
        if _is_origin(sheet, row):
            break
        found = _numeric_header(sheet, row) if row.numbers else None if header else _text_header(sheet, row)
        if found:
            header, start = found, place + 1
        elif not row.numbers:
            start = place + 1
        elif index < sheet.top:
            raise sheet.problem(index, columns[0], "These column labels are not ages. Label the columns by age.")
        elif not _may_be_caption(row):
            break
        elif _is_set_apart(sheet, row):
            start = place + 1
    for index in rows[:start]:
        if header is None or index != header.row:
            sheet.note("Info", "This row is a title, and was skipped.", index)
    return header, rows[start:]


def _is_second_header(sheet: Sheet, row: _Row, header: Header) -> bool:
    """Whether a row gives the ages again, such as months under years, and has no origin beside it as the next has."""
    if not are_plain_ages(row.numbers):
        return False
    if header.row < sheet.top:
        return isinstance(row.cells[0], str)
    unlabelled = row.columns[0] == header.columns[0] or is_plain_word(row.cells[0])
    beside = header.columns[0] - 1
    return unlabelled and beside >= 0 and plain_origins(sheet.column(beside, row.below)) is not None


def _is_origin(sheet: Sheet, row: _Row) -> bool:
    """Whether a row begins with an origin label like the one under it."""
    first = row.cells[0]
    if is_plain_word(first):
        return bool(row.numbers) and not are_plain_ages(row.numbers) and is_earlier(first)
    if isinstance(first, float) and first < 1900:
        return False
    return are_neighbours(first, *sheet.column(row.columns[0], row.below[:1]))


def _may_be_caption(row: _Row) -> bool:
    """Whether a row with a number is short enough for a title, such as "Valuation year | 2023" or a lone date."""
    worded = isinstance(row.cells[0], str) and 2 * len(row.numbers) <= len(row.cells) <= _CAPTION_CELLS
    return worded or (len(row.cells) == 1 and row.below[0] > row.at + 1)


def _is_set_apart(sheet: Sheet, row: _Row) -> bool:
    """Whether such a row is a title even if no header follows: by a blank row, or by rows unlike it below."""
    if len(row.cells) == 1 or row.below[0] > row.at + 1:
        return len(row.cells) > 1
    under = sheet.column(row.columns[0], row.below[:3])
    unlike = not isinstance(under[0], str) or plain_origins(under) is not None
    return unlike and int(sheet.filled[row.below[0]].sum()) > len(row.cells)


def _numeric_header(sheet: Sheet, row: _Row) -> Header | None:
    first = row.cells.index(row.numbers[0])
    columns, ages = row.columns[first:], row.numbers
    if len(ages) < len(columns):
        columns, ages = _ages(columns, row.cells[first:])  # the last may be text, such as "120+"
    _refuse_calendar(sheet, row, columns, ages)
    plain = are_plain_ages(ages)
    plausible = plain or may_be_ages(ages)
    if not (plausible or may_be_ages(ages[1:])):
        return None
    beside = marked(sheet.filled[row.at + 1 :, : columns[0]].any(axis=0))
    if not beside:
        return _header_without_corner(sheet, row, Header(row.at, columns, ages))
    if not plain and row.at >= sheet.top:
        dated = any(plain_origins(sheet.column(column, row.below)) for column in beside)
        dated = dated or (len(row.below) == 1 and is_year(sheet.column(beside[-1], row.below)[0]))
        named = all(not isinstance(cell, float) for cell in sheet.column(beside[-1], row.below))
        if not dated and named and first > 0 and len(ages) > 2 and steady_step(ages) in STEPS:
            raise sheet.problem(row.at, columns[0], _UNCLEAR)
        if not (dated or (named and first == 0)):
            return None
    lone = len(ages) == 1 and sheet.filled[row.below, columns[0] + 1 :].any()
    return Header(row.at, columns, ages) if plausible and not lone else None


def _header_without_corner(sheet: Sheet, row: _Row, header: Header) -> Header | None:
    """Judge a row of numbers that starts in the first column, so that nothing but its numbers marks it as ages."""
    columns, ages = header.columns, header.ages

    def is_used(column: int) -> bool:
        """Whether the column holds an amount below, other than zeros that may only fill the future."""
        numbers = sheet.numbers[row.below, column]
        return bool(
            (np.abs(numbers) > 0).any() or (numbers[0] == 0 and np.isnan(numbers[1:]).all() and numbers.size > 1)
        )

    if are_plain_ages(ages[1:]) and plain_origins(under := sheet.column(columns[0], row.below)):
        # A link to a blank corner gives 0, and the year or the date of the valuation may stand there.
        if (ages[0] == 0 and under[0] != 1) or ((ages[0] == 0 or ages[0] >= 1900) and is_used(columns[-1])):
            return Header(row.at, columns[1:], ages[1:])
        if under[0] == ages[0] + 1 and not is_used(columns[-1]) and not are_plain_ages(ages):
            return None
        raise sheet.problem(row.at, columns[0], _UNCLEAR)
    if row.at < sheet.top:
        return header if may_be_ages(ages) else None
    if not are_plain_ages(ages):
        if len(ages) > 3 and steady_step(ages) in STEPS[1:] and is_used(columns[-1]):
            raise sheet.problem(row.at, columns[0], _UNCLEAR)
        return None
    if not is_used(columns[-1]) and is_used(columns[-2]) and len(row.cells) == len(ages):
        raise sheet.problem(row.at, columns[0], _UNCLEAR)  # as amounts, it is the oldest origin of a triangle
    return header


def _text_header(sheet: Sheet, row: _Row) -> Header | None:
    _refuse_calendar(sheet, row, row.columns[1:], [cell for cell in row.cells[1:] if not is_total(cell)])
    columns, ages = _ages(row.columns, row.cells)
    if len(ages) < 2 or 2 * len(ages) < len(row.cells) or _AUTOMATIC.fullmatch(str(row.cells[-1])):
        return None
    under = plain_origins(sheet.column(columns[0], row.below))
    if columns[0] == row.columns[0] and under and not sheet.filled[row.below, : columns[0]].any():
        if under.months or not isinstance(under.labels[0], float):
            columns, ages = columns[1:], ages[1:]  # a corner with a number in it
        elif under.labels[0] in (0, 1) and sheet.filled[row.below[-1], columns[1]]:
            raise sheet.problem(row.at, columns[0], "The column below may hold origins or amounts. " + _CORNER)
    if ages != sorted(set(ages)):
        raise sheet.problem(row.at, columns[0], "The ages in this row do not rise. Put the columns in order of age.")
    return Header(row.at, columns, ages)


def _ages(columns: Sequence[int], cells: Sequence[Cell]) -> tuple[list[int], list[float]]:
    """The columns whose labels hold an age, and those ages. A year in words, as in "Paid 2023", is none."""
    found = {
        column: age
        for column, cell in zip(columns, cells, strict=True)
        if (age := age_of(cell)) is not None and (isinstance(cell, float) or (age < 1900 and not is_total(cell)))
    }
    return list(found), list(found.values())


def _refuse_calendar(sheet: Sheet, row: _Row, columns: list[int], cells: Sequence[Cell]) -> None:
    """Fail at a row of years, dates or period codes, under which the columns cannot be ages."""
    if len(cells) < 3 or (isinstance(cells[0], float) and cells[0] < 1900) or not may_be_neighbours(*cells[:2]):
        return
    timeline = read_timeline(cells[:3]) and read_timeline(cells)
    if timeline and timeline.months and not timeline.gaps and timeline.is_steady:
        raise sheet.problem(
            row.at,
            columns[0],
            "This row holds calendar periods, and a triangle has origins down and ages across. If they are origins, "
            "use TRANSPOSE. If they are valuation dates, move each row left so that it starts at the first age.",
        )
