"""Time in a book: when each origin begins, when each cell ends, and where the valuation falls.

All three are measured in origin periods from the start of the oldest origin.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aktuar_xl.book.source import Coded, Source, days
from aktuar_xl.cells.dates import day_number, from_day_number, read_dates
from aktuar_xl.cells.grid import Cell, describe, to_grid
from aktuar_xl.cells.numbers import read_text
from aktuar_xl.cells.triangles.ages import months_per_step
from aktuar_xl.cells.triangles.diagonal import Frame, fit_diagonal
from aktuar_xl.cells.triangles.origins import Timeline, is_year, read_timeline
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.listing import month_numbers
from aktuar_xl.core.reserving.triangle import label_text
from aktuar_xl.core.types import Flags, Floats, Ints

SLACK = 1e-9  # for comparing times, which are fractions with small denominators

_RARE = 0.01


def as_number(cell: Cell) -> Cell:
    """A whole number that is stored as text, as that number. Any other cell stays as it is."""
    reading = read_text(cell) if isinstance(cell, str) and cell.isdigit() and not cell.startswith("0") else None
    return reading.point if reading else 0.0 if cell == "0" else cell


def valuation_day(valuation: Cell) -> int:
    """A date, or the last day of a year, in days since 1 January 1970."""
    if isinstance(valuation, float) and is_year(valuation):
        return day_number(dt.date(int(valuation), 12, 31))
    return int(read_dates(to_grid(valuation))[0, 0])


def months_past(day_numbers: Floats) -> Floats:
    """The whole months from the year 0 to the end of each day."""
    return month_numbers(day_numbers.astype(np.intp) + 1).astype(np.float64)


@dataclass(frozen=True)
class Clock:
    """The origins of a book.

    Attributes:
        cells: Their labels, as the table has them.
        timeline: What these say.
    """

    cells: Sequence[Cell]
    timeline: Timeline

    @property
    def months(self) -> int:
        """The length of an origin period. Origins that are only numbered are taken for years."""
        return self.timeline.months or 12

    @property
    def first_month(self) -> int | None:
        """When the oldest origin begins, in months since the year 0, if the origins are years or dates."""
        place = self.timeline.periods.index(0)
        oldest = self.cells[place]
        if isinstance(oldest, float) and all(map(is_year, self.cells)):
            return int(oldest) * 12
        dates = Coded([*self.cells, None], np.arange(len(self.cells)))
        if self.timeline.months is None or np.isnan(day := days(dates, "the origin")[place]):
            return None
        date = from_day_number(day)
        month = date.year * 12 + date.month - 1
        if date.day == 1:
            return month
        return (
            month + 1 - self.months
            if date.day >= 28 and date.month % min(self.months, 3) == 0
            else month - month % self.months
        )

    def end_of(self, label: Cell) -> float | None:
        """When a period that is labelled like the origins ends."""
        if label in self.cells:
            return self.timeline.periods[self.cells.index(label)] + 1
        joint = read_timeline([*self.cells, label])
        if joint is None or joint.months != self.timeline.months:
            return None
        return joint.periods[-1] - joint.periods[self.timeline.periods.index(0)] + 1

    def time_of(self, valuation: Cell, option: str) -> float:
        """Where a valuation falls. It is a year, a date, or a period that is labelled like the origins."""
        first_month = self.first_month
        try:
            if first_month is not None:
                return float(months_past(np.array(valuation_day(valuation))) - first_month) / self.months
        except BadInput as error:
            raise BadInput(f"in {option}, {error.detail} A year will do too.") from None
        time = self.end_of(valuation)
        if time is None or is_year(valuation) != is_year(self.cells[0]):
            latest = self.timeline.labels[self.timeline.periods.index(max(self.timeline.periods))]
            raise BadInput(
                f"{option} is {describe(valuation)}, which cannot be placed among the origins. Write it as they are "
                f"written, such as {label_text(latest)}."
            )
        return time

    def age_unit(self, labels: Sequence[Cell], step: float) -> float | None:
        """The origin periods in one unit of age, if the labels of the ages tell."""
        months = months_per_step(labels, step)
        return months and months / step / self.months

    def plain_unit(self, present: Flags, steps: Ints, step: float, option: str | None) -> float:
        """The same for ages that are only numbered, from the shape of the data.

        A step is one origin period unless the shape shows finer ones. Where the shape leaves it in doubt, an `option`
        that depends on it is refused.

        Args:
            present: By origin and age, the cells that hold an amount.
            steps: How many steps each age lies after the first.
            step: The length of one, in units of age.
            option: For the message.
        """
        periods, width = np.array(self.timeline.periods), int(steps[-1]) + 1
        diagonal = fit_diagonal((present * (steps + 1)).max(axis=1), Frame(periods, width, None, int(periods.argmax())))
        if diagonal.stride != 1 and 2 * present.sum() >= diagonal.lengths.clip(0, width).sum():
            return 1 / (diagonal.stride * step)
        if option and steps.size >= 2 * (periods.max() + 1):
            raise BadInput(
                f"{option} needs the length of a step of age, which numbers such as 1, 2, 3 do not tell here. Give the "
                "ages in months, such as 3, 6, 9."
            )
        return 1 / step


def elapsed(ages: Floats, step: float, unit: float) -> Floats:
    """The time from an origin's start to the end of each age. Ages that count from 0 name the start of their step."""
    return (ages + (step if np.nanmin(ages) == 0 else 0)) * unit


def refuse_stray_end(source: Source, column: int, times: Floats, used: Flags, gap: float) -> None:
    """Fail where a few rows lie a `gap` or more after all the others, since they would move everyone's valuation."""
    distinct = np.unique(times[used])
    for start in distinct[1:][np.diff(distinct) >= gap].tolist():
        late = used & (times >= start)
        if late.sum() <= max(1, _RARE * used.sum()) and used.sum() > 20:
            raise BadInput(
                f"{source.holds(int(late.argmax()), column)}, which is long after nearly all the other rows, and would "
                f"set the valuation date. Correct it, or give {source.option('valuation')}."
            )
