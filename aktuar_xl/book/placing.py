"""Where each row of a long table belongs: its origin, its age, and the time at which that cell ends."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aktuar_xl.book.clock import Clock, as_number, elapsed, months_past
from aktuar_xl.book.segments import Segments
from aktuar_xl.book.source import Coded, Source, days
from aktuar_xl.cells.grid import Cell
from aktuar_xl.cells.triangles.ages import age_of
from aktuar_xl.cells.triangles.origins import Timeline, is_year, read_timeline
from aktuar_xl.cells.words import is_total
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import MAX_SIDE, Label
from aktuar_xl.core.types import Flags, Floats, Ints

_MOST_LABELS = 2 * MAX_SIDE
_OLDEST_AGE = 1900  # any larger number is a year or a date


@dataclass(frozen=True, eq=False)
class Places:
    """The cells that the rows of a long table go to.

    Attributes:
        clock: The book's origins, the oldest first.
        ages: Its ages, the youngest first.
        step: The usual step between them.
        unit: The origin periods in one unit of age.
        origin: For each row, a position among the origins.
        age: And one among the ages.
        used: The rows that have both.
    """

    clock: Clock
    ages: Floats
    step: float
    unit: float
    origin: Ints
    age: Ints
    used: Flags

    @property
    def periods(self) -> Ints:
        return np.array(self.clock.timeline.periods)

    @property
    def origins(self) -> tuple[Label, ...]:
        return self.clock.timeline.labels

    def ends(self, ages: Floats) -> Floats:
        """By origin, for each of some ages that begin with the book's youngest."""
        return self.periods[:, None] + elapsed(ages, self.step, self.unit)


def place_rows(source: Source, segments: Segments, origin: int, development: int, timed_by: str | None) -> Places:
    """`timed_by` is an option that depends on when the cells end, if one is given."""
    origins, developments = (Coded.of(source.values(column)) for column in (origin, development))
    for column, coded in ((origin, origins), (development, developments)):
        if len(coded.cells) > _MOST_LABELS:
            raise BadInput(
                f"{source.name(column)} has {len(coded.cells) - 1:,} different values, and a triangle has at most "
                f"{MAX_SIDE}. For a listing of payments, give {source.option('payment_date')}."
            )
    used = ~(_marks(origins, is_total) | _marks(developments, is_total) | (origins.blank & developments.blank))
    clock, positions = _read_origins(source, origin, origins)
    segments.refuse_rows(
        used & (positions < 0), lambda row: f"{source.holds(row, origin)}. Enter an origin like the others."
    )
    used &= positions >= 0

    periods = np.array(clock.timeline.periods)[positions]
    cells = [as_number(cell) for cell in developments.cells]
    if (times := _calendar(source, development, clock, Coded(cells, developments.codes))) is not None:
        row_ages = np.round((times[developments.codes] - periods) * clock.months, 6)
        values, codes = np.unique(np.where(row_ages > 0, row_ages, np.nan), return_inverse=True)
        remedy = "Enter a period like the others, that is not before the origin."
    else:
        values, codes = np.array([_age(cell) for cell in cells]), developments.codes
        remedy = "Enter an age like the others."
    values = _without_stray_ages(values, np.bincount(codes[used], minlength=values.size))
    segments.refuse_rows(used & np.isnan(values)[codes], lambda row: f"{source.holds(row, development)}. {remedy}")
    used &= ~np.isnan(values)[codes]

    ages = np.unique(values[~np.isnan(values)])
    if not ages.size:
        raise BadInput(
            f"{source.name(development)} holds neither ages, such as 1, 2, 3 or 12, 24, 36, nor periods that match the "
            f"origins. Name the column with {source.option('development')}."
        )
    age = np.searchsorted(ages, np.nan_to_num(values))[codes]
    step = float(np.sort(np.diff(ages))[(ages.size - 2) // 2]) if ages.size > 1 else 1.0
    labels = [cell for cell in cells if not np.isnan(_age(cell))]
    unit = 1 / clock.months if times is not None else clock.age_unit(labels, step)
    if unit is None:
        present = np.zeros((len(clock.cells), ages.size), dtype=bool)
        present[positions[used], age[used]] = True
        unit = clock.plain_unit(present, np.round((ages - ages[0]) / step).astype(np.intp), step, timed_by)
    return Places(clock, ages, step, unit, positions, age, used)


def _without_stray_ages(ages: Floats, counts: Ints) -> Floats:
    """An age of 0 makes the whole book count from 0, so a few rows with one are mistakes."""
    following = ages[(ages > 0) & (counts > 0)].min(initial=np.inf)
    stray = (ages == 0) & (2 * counts[ages == 0].sum() < counts[ages == following].sum())
    return np.where(stray | (counts == 0), np.nan, ages)


def _marks(coded: Coded, test: Callable[[Cell], bool]) -> Flags:
    marks: Flags = np.array([test(cell) for cell in coded.cells])[coded.codes]
    return marks


def _age(cell: Cell) -> float:
    age = age_of(cell)
    return round(age, 9) if age is not None and 0 <= age < _OLDEST_AGE else np.nan


def _read_origins(source: Source, column: int, coded: Coded) -> tuple[Clock, Ints]:
    """The labels that make one timeline, and each row's position among them, or -1."""
    counts = np.bincount(coded.codes, minlength=len(coded.cells))
    cells = [as_number(cell) for cell in coded.cells]
    order = sorted(range(len(cells)), key=lambda code: (-counts[code], str(cells[code])))
    kept = list(dict.fromkeys(cells[code] for code in order if cells[code] is not None and not is_total(cells[code])))
    if 2 * counts[[is_year(cell) for cell in cells]].sum() > counts.sum():
        kept = [cell for cell in kept if is_year(cell)]
    timeline = read_timeline(kept)
    if timeline is None:  # so some label is mistyped: build on the commonest
        candidates, kept = kept, []
        for cell in candidates * 2:
            if cell not in kept and (longer := read_timeline([*kept, cell])):
                kept, timeline = [*kept, cell], longer
        if 2 * len(kept) <= len(candidates):
            timeline = None
    if timeline is None:
        raise BadInput(
            f"{source.name(column)} holds no run of origin periods, such as 2020, 2021 or 2020Q1, 2020Q2. Name the "
            f"column with {source.option('origin')}. For a listing of payments, give {source.option('payment_date')}."
        )
    periods, labels, in_order = zip(*sorted(zip(timeline.periods, timeline.labels, kept, strict=True)), strict=True)
    positions = {cell: position for position, cell in enumerate(in_order)}
    by_row = np.array([positions.get(cell, -1) for cell in cells])[coded.codes]
    return Clock(in_order, Timeline(labels, periods, timeline.months)), by_row


def _calendar(source: Source, column: int, clock: Clock, coded: Coded) -> Floats | None:
    """When each distinct cell ends, or NaN, if most rows of the column hold calendar periods and not ages."""
    if 2 * _marks(coded, lambda cell: not np.isnan(_age(cell))).sum() >= (~coded.blank).sum():
        return None
    first_month = clock.first_month
    if first_month is None:
        times = (None if cell is None else clock.end_of(cell) for cell in coded.cells)
        return np.array([np.nan if time is None else time for time in times])
    dates = days(coded, source.name(column))
    months = np.where(np.isnan(dates), np.nan, months_past(np.nan_to_num(dates) - 1) + 1)  # the month is counted whole
    years = np.array([cell if is_year(cell) else np.nan for cell in coded.cells], dtype=np.float64)
    ends: Floats = (np.where(np.isnan(years), months, (years + 1) * 12) - first_month) / clock.months
    return ends
