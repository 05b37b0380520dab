"""Origin labels: years, running numbers, dates and period codes."""

import datetime as dt
import functools
import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from aktuar_xl.cells.dates import (
    days_from_numbers,
    from_day_number,
    full_year,
    may_be_dates,
    month_number,
    read_date_text,
)
from aktuar_xl.cells.grid import Cell
from aktuar_xl.cells.triangles.ages import is_earlier
from aktuar_xl.cells.words import folded, is_total
from aktuar_xl.core.reserving.triangle import Label, label_text

_YEAR = r"(?<!\d)(?P<year>(?:19|20|21)\d\d)"
_ANY_YEAR = r"(?P<year>(?:19|20|21)?\d\d)"
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_MOST_PERIODS = 2_400
_WIDEST_STEP = 10
_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


def _codes(mark: str, part: str) -> tuple[str, ...]:
    """The spellings of a part of a year: 2023 Q1, Q1 2023, 1Q23, I kw. 2023, 23Q1, and without a mark 2023.1."""
    return (
        rf"(?:[a-z]+ ?)?{_ANY_YEAR}\W*{mark}\W*(?P<part>{part})",
        rf"{_YEAR}\W+(?P<part>{part})\W*{mark}\W*",
        rf"{mark}\W*(?P<part>{part})\W*{_ANY_YEAR}",
        rf"(?P<part>{part})\W*{mark}\W*{_ANY_YEAR}",
        rf"{_YEAR}\W*0?(?P<part>{part})",
        rf"0?(?P<part>{part})\W+{_YEAR}",
    )


_SPELLINGS = {
    3: _codes("(?:q|k|kw|qtr|quarter|quartal|kwartal)", "[1-4]|i{1,3}|iv"),
    6: _codes("(?:h|s|hy|hj|p|pol|half|halbjahr|polrocze)", "[12]|ii?"),
    1: (
        *_codes("(?:m|month|monat|miesiac)", "0?[1-9]|1[0-2]"),
        rf"(?P<part>[a-z]+)\W*{_ANY_YEAR}",
        rf"{_YEAR}\W*(?P<part>[a-z]+)\.?",
    ),
}


@dataclass(frozen=True)
class Timeline:
    """What a column of origin labels says about time.

    Attributes:
        labels: The labels as results show them.
        periods: Each origin's place in time, the oldest being 0.
        months: The length of an origin period, where the labels tell.
    """

    labels: tuple[Label, ...]
    periods: tuple[int, ...]
    months: int | None

    @property
    def gaps(self) -> int:
        """How many origins are skipped."""
        return max(self.periods) + 1 - len(self.periods)

    @property
    def is_steady(self) -> bool:
        """Whether the origins run one way and seldom skip, as amounts hardly ever would."""
        if self.periods == tuple(range(len(self.periods))):
            return len(self.periods) > 1
        steps = [later - earlier for earlier, later in itertools.pairwise(self.periods)]
        regular = max(steps.count(1), steps.count(-1))
        one_way = bool(steps) and (min(steps) > 0 or max(steps) < 0)
        return self.months is not None and one_way and 2 * regular >= len(steps) >= self.gaps


def is_year(cell: Cell) -> bool:
    return isinstance(cell, float) and 1900 <= cell < 2200 and cell.is_integer()


def as_label(cell: Cell) -> Label:
    return cell if isinstance(cell, float | str) else "" if cell is None else str(cell)


def is_plain_word(cell: Cell) -> bool:
    """Whether a cell among origin labels names no one period, as "Total", "Prior" and "Average" do."""
    return isinstance(cell, str) and (not any(map(str.isdigit, cell)) or is_total(cell) or is_earlier(cell))


def may_be_neighbours(first: Cell, second: Cell) -> bool:
    """A quick look, which rules out most amounts: labels that follow one another are a few years apart at most."""
    if not (isinstance(first, float) and isinstance(second, float)):
        return True
    year = 10_000 if first > 1e7 else 100 if first > 1e5 else 366 if first > 3000 else 1  # as 20231231, 202312, 45291
    return abs(second - first) <= _WIDEST_STEP * year


def are_neighbours(first: Cell, second: Cell) -> bool:
    """Whether two cells read as origin labels that follow one another, or nearly."""
    timeline = read_timeline([first, second]) if may_be_neighbours(first, second) else None
    return timeline is not None and timeline.gaps < 3 and (timeline.months is not None or type(first) is type(second))


def plain_origins(cells: Sequence[Cell]) -> Timeline | None:
    """The timeline of a column that holds origins on its own evidence, whatever blanks and plain words are in it."""
    if len(cells) > 1 and not may_be_neighbours(cells[0], cells[1]):
        return None
    periods = [cell for cell in cells if isinstance(cell, float) or not (cell is None or is_plain_word(cell))]
    timeline = read_timeline(periods)
    if timeline is None or timeline.is_steady or not all(isinstance(cell, float) for cell in periods):
        return timeline
    return None


def read_timeline(cells: Sequence[Cell]) -> Timeline | None:
    """The reading of distinct labels that skips the fewest periods, if there is any."""
    if not cells or None in cells or len(set(cells)) < len(cells):
        return None
    numbers = [cell for cell in cells if isinstance(cell, float)]
    readings = _number_readings(numbers) if len(numbers) == len(cells) else _text_readings(cells)
    found = [timeline for timeline in readings if timeline]
    if len(found) < 2:
        return found[0] if found else None
    best = min(found, key=lambda timeline: timeline.gaps)
    lengths = {timeline.months for timeline in found if timeline.gaps == best.gaps and timeline.months}
    return Timeline(best.labels, best.periods, lengths.pop() if len(lengths) == 1 else None)


def _number_readings(numbers: list[float]) -> Iterator[Timeline | None]:
    labels, low, high = tuple(numbers), min(numbers), max(numbers)
    whole = all(map(float.is_integer, numbers))
    if whole:
        is_years = low >= 1900 and high < 2200
        yield _timeline(labels, list(map(int, numbers)), 1, 12 if is_years else None)
        if is_years or high - low > 1e6:
            return
    if any(1900 * shift <= low and high < 2200 * shift for shift in (1, 10, 100)):  # 2023.1, 20231 or 202301
        yield from _code_readings(labels, [label_text(number) for number in numbers])
        if high < 2200:
            yield from _code_readings(labels, [f"{number:.2f}" for number in numbers])  # 2023.10 is stored as 2023.1
            if all(abs(number * 12 - round(number * 12)) < 0.01 for number in numbers):  # 2023.25
                yield _by_month(labels, [round(number * 12) for number in numbers], None)
    if whole and may_be_dates(low, high) and not np.isnan(days := days_from_numbers(np.array(numbers))).any():
        dates = [from_day_number(day) for day in days.tolist()]
        # Amounts look like serial dates, so these must keep to one day of the month. The 1904 system shifts it by one.
        edges = all((date + dt.timedelta(2)).day <= 4 for date in dates)
        if edges or (len(dates) > 2 and len({date.day for date in dates}) == 1):
            yield _by_date(tuple(map(str, dates)), dates)


def _text_readings(cells: Sequence[Cell]) -> Iterator[Timeline | None]:
    labels = tuple(map(as_label, cells))
    for day_first in (True, False):
        if dates := _all(cells, functools.partial(_date, day_first)):
            yield _by_date(labels, dates)
    texts = [folded(label_text(label)[:80]) for label in labels]
    yield from _code_readings(labels, texts)
    if years := _all(texts, functools.partial(_number, rf"[^\d:]*{_YEAR}(?:[-/]\d\d|[-/]\d{{4}})?\D*")):
        yield _timeline(labels, years, 1, 12)
    elif numbers := _all(texts, functools.partial(_number, r"\D*(\d{1,3})\D*")):
        yield _timeline(labels, numbers, 1, None)


def _code_readings(labels: tuple[Label, ...], texts: Sequence[str]) -> Iterator[Timeline | None]:
    for months, patterns in _SPELLINGS.items():
        for pattern in patterns:
            if starts := _all(texts, functools.partial(_start, pattern, months)):
                yield _by_month(labels, starts, months)
                break


def _all(items: Sequence[_Item], read: Callable[[_Item], _Value | None]) -> list[_Value] | None:
    """What each item is read as, unless one cannot be read."""
    values = []
    for item in items:
        if (value := read(item)) is None:
            return None
        values.append(value)
    return values


def _number(pattern: str, text: str) -> int | None:
    match = re.fullmatch(pattern, text, re.ASCII)
    return int(match[1]) if match else None


def _start(pattern: str, months: int, text: str) -> int | None:
    """The first month of the period that a code names, counted from the year 0."""
    match = re.fullmatch(pattern, text, re.ASCII)
    if match is None:
        return None
    part = match["part"] if months == 1 else _ROMAN.get(match["part"], match["part"])
    number = int(part) if part.isdigit() else month_number(part)
    return None if number is None else full_year(match["year"]) * 12 + (number - 1) * months


def _date(day_first: bool, cell: Cell) -> dt.date | None:
    if isinstance(cell, str) and (reading := read_date_text(cell)):
        return reading.dmy if day_first else reading.mdy
    return cell if isinstance(cell, dt.date) else None


def _by_date(labels: tuple[Label, ...], dates: Sequence[dt.date]) -> Timeline | None:
    days = [date.toordinal() - dates[0].toordinal() for date in dates]
    months = [round(day / 30.436875) for day in days]
    return _by_month(labels, months, None)


def _by_month(labels: tuple[Label, ...], starts: Sequence[int], least: int | None) -> Timeline | None:
    step = math.gcd(*(start - starts[0] for start in starts))
    if len(starts) == 1:
        return Timeline(labels, (0,), least)
    if step not in (1, 3, 6, 12) or not any(start + step in starts for start in starts):
        return _timeline(labels, starts, least, least) if least and least > 1 else None
    return _timeline(labels, starts, step, step)


def _timeline(labels: tuple[Label, ...], times: Sequence[int], step: int, months: int | None) -> Timeline | None:
    first = min(times)
    if max(times) - first > step * _MOST_PERIODS or len(set(times)) < len(times):
        return None
    return Timeline(labels, tuple([(time - first) // step for time in times]), months)
