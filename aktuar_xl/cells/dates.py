"""Dates: serial numbers, date objects, and text in ISO or local form."""

import dataclasses
import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal, TypeAlias

import numpy as np

from aktuar_xl.cells.columns import Column, as_column, headings
from aktuar_xl.cells.grid import Grid, quoted
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.words import folded
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Flags, Floats

DateOrder: TypeAlias = Literal["dmy", "mdy"]

_EPOCH = dt.date(1970, 1, 1).toordinal()
_SERIAL_EPOCH = 25_569  # 1 January 1970 in the 1900 date system
# Smaller numbers are years, ages or zeros from a link to a blank cell, far more often than dates before 1910.
_SERIALS = (3_654, 109_575)
_YEARS = (1900, 2199)
_CODES = (1900_00_00, 2200_00_00)
_CENTURY_PIVOT = 30  # as in Excel, 29 is 2029 and 30 is 1930

# English, German and Polish, without accents, and the Roman numerals of Polish dates.
_MONTH_NAMES = """
    i january januar janner styczen stycznia
    ii february februar luty lutego
    iii march marz maerz mrz marzec marca
    iv april kwiecien kwietnia
    v may mai maj maja
    vi june juni czerwiec czerwca
    vii july juli lipiec lipca
    viii august sierpien sierpnia
    ix september wrzesien wrzesnia
    x october oktober pazdziernik pazdziernika
    xi november listopad listopada
    xii december dezember grudzien grudnia
"""
_MONTHS = {
    spelling: month
    for month, line in enumerate(_MONTH_NAMES.strip().splitlines(), 1)
    for name in line.split()
    for spelling in ((name,) if set(name) <= set("ivx") else (name, name[:3], name[:4]))
}
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|utc|[+-]\d\d(?::?\d\d)?)?$| ?r\.?$")
_PARTS = re.compile(r"(\d{1,4}|[^\W\d]{3,12})[-./ ] ?(\d{1,2}|[^\W\d]{1,12})[-./, ] ?(\d{1,4})\.?", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)", re.ASCII)
_REMEDY = "Enter a date from 1910 to 2199, such as 2020-12-31."


@dataclass(frozen=True, slots=True)
class DateReading:
    """What a text means with the day first and with the month first: None where it is then no date."""

    dmy: dt.date | None
    mdy: dt.date | None

    @property
    def order(self) -> DateOrder | None:
        """The order that the text proves, if it does."""
        return "dmy" if self.mdy is None else "mdy" if self.dmy is None else None

    def value(self, order: DateOrder | None) -> dt.date | None:
        """The date under an order. With none given, it is the only date that the text can be, if there is one."""
        order = order or self.order
        if order is None:
            return self.dmy if self.dmy == self.mdy else None
        return self.dmy if order == "dmy" else self.mdy


def month_number(name: str) -> int | None:
    """The month that a folded word names, from 1 to 12."""
    return _MONTHS.get(name)


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) != 2 else year + (2000 if year < _CENTURY_PIVOT else 1900)


def read_date_text(text: str) -> DateReading | None:
    """Both readings of a text, or None where it is no date. A time of day is ignored."""
    if len(text) > 60:
        return None
    text = _TIME.sub("", folded(text))
    match = _PARTS.fullmatch(text) or _COMPACT.fullmatch(text)
    if match is None:
        return None
    first, second, third = match.groups()
    if first.isdigit() and len(first) == 4:
        dmy = mdy = _date(first, second, third)
    elif not (first + second).isdigit():
        dmy = mdy = _date(third, second, first) if first.isdigit() else _date(third, first, second)
    else:
        dmy, mdy = _date(third, second, first), _date(third, first, second)
    return None if dmy is None and mdy is None else DateReading(dmy, mdy)


def _date(year: str, month: str, day: str) -> dt.date | None:
    try:
        date = dt.date(full_year(year), int(month) if month.isdigit() else month_number(month) or 0, int(day))
    except ValueError:
        return None
    return date if _YEARS[0] <= date.year <= _YEARS[1] else None


def day_number(date: dt.date) -> int:
    """Days since 1 January 1970, which is how the core and NumPy count."""
    return date.toordinal() - _EPOCH


def from_day_number(day: float) -> dt.date:
    return dt.date.fromordinal(int(day) + _EPOCH)


def may_be_dates(low: float, high: float) -> bool:
    """Whether numbers from `low` to `high` are of the size of serial dates, or of codes such as 20201231."""
    return any(least <= low and high < beyond for least, beyond in (_SERIALS, _CODES))


def days_from_numbers(numbers: Floats) -> Floats:
    """Serial dates, and codes such as 20201231, as day numbers. Any other number gives NaN."""
    days = np.where((numbers >= _SERIALS[0]) & (numbers < _SERIALS[1]), np.floor(numbers) - _SERIAL_EPOCH, np.nan)
    coded = (numbers >= _CODES[0]) & (numbers < _CODES[1])
    if coded.any():
        codes, places = np.unique(numbers[coded], return_inverse=True)
        readings = (read_date_text(f"{code:.15g}") for code in codes.tolist())
        days[coded] = np.array([day_number(r.dmy) if r and r.dmy else np.nan for r in readings])[places]
    return days


def read_dates(grid: Grid, within: Flags | None = None, order: DateOrder | None = None) -> Floats:
    """The dates of a grid as days since 1 January 1970, with NaN for blanks.

    Args:
        grid: The cells.
        within: The cells to read, where not all. The others come back as NaN.
        order: Whether the day or the month comes first in text such as 03/04/2020. Without it, all the texts
            together must show which.
    """
    within = np.ones(grid.shape, dtype=bool) if within is None else within
    days = days_from_numbers(np.where(within, grid.numbers, np.nan))
    if grid.others is not None:
        cells = within & grid.non_numeric
        contents = grid.others[cells].tolist()
        meanings = _meanings(grid, cells, dict.fromkeys(contents), order)
        days[cells] = [meanings[content] for content in contents]
    grid.refuse(within & grid.filled & np.isnan(days), _REMEDY)
    return days


def _meanings(grid: Grid, cells: Flags, contents: Iterable[object], order: DateOrder | None) -> dict[object, float]:
    """The day number of each distinct content, or NaN. A long listing repeats a few thousand dates."""

    def place(text: object) -> tuple[int, int]:
        return next((row, column) for row, column, content in grid.other_cells(cells) if content == text)

    readings = {content: _reading(content) for content in contents}
    if order is None:
        proofs = {reading.order: text for text, reading in reversed(readings.items()) if reading and reading.order}
        if len(proofs) > 1:
            raise BadInput(
                f"{grid.holds(*place(proofs['dmy']))}, with the day first, but {grid.holds(*place(proofs['mdy']))}, "
                "with the month first. Write all the dates one way, such as 2020-12-31."
            )
        order = next(iter(proofs), None)
    meanings: dict[object, float] = {}
    for content, reading in readings.items():
        date = reading and reading.value(order)
        if reading and not date and order is None:
            raise AmbiguousDates(
                f"in {grid.place(*place(content))}, {quoted(str(content))} can mean {reading.dmy} or {reading.mdy}, "
                "and no other cell shows whether the day comes first. Enter real dates, or text such as 2020-12-31."
            )
        meanings[content] = day_number(date) if date else np.nan
    return meanings


class AmbiguousDates(BadInput):
    """No text shows whether the day or the month comes first, so only a stated order can settle it."""


def _reading(content: object) -> DateReading | None:
    if isinstance(content, str) and content.isascii() and re.fullmatch(r"\d{5}([.,]\d+)?", content):
        content = from_day_number(int(content[:5]) - _SERIAL_EPOCH)  # a serial number stored as text
    if isinstance(content, dt.date):
        return DateReading(content, content) if _YEARS[0] <= content.year <= _YEARS[1] else None
    return read_date_text(content) if isinstance(content, str) else None


def read_date_column(grid: Grid, order: DateOrder | None = None) -> Column:
    """A row or column of dates as day numbers, under an optional header cell."""
    header = headings(grid)
    if any(_reading(content) for _, _, content in grid.other_cells(header)):  # "Mar 3, 2020" begins like a word
        return dataclasses.replace(as_column(grid, read_dates(grid, None, order)), start=0)
    return as_column(grid, read_dates(grid, ~header, order))


def _read_one(grid: Grid) -> int:
    grid.single()
    return int(read_dates(grid)[0, 0])


DateColumn = Annotated[Column, Whole("a column of dates", read_date_column, dates=True)]
Day = Annotated[int, Whole("a date", _read_one, dates=True)]
