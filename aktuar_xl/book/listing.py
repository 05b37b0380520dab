"""A book from a listing of payments: a row for each, with the date of its claim and its own."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from aktuar_xl.book.clock import as_number, refuse_stray_end, valuation_day
from aktuar_xl.book.request import Request
from aktuar_xl.book.segments import Batch, Segments, rows_by_group, stack
from aktuar_xl.book.source import Coded, Source, days, numbers
from aktuar_xl.cells.dates import day_number, from_day_number
from aktuar_xl.cells.triangles.origins import is_year
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.listing import Grain, period_end, triangle_from_payments
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Floats

_DATE = "Enter a date, such as 2020-12-31."
_LONG_AFTER = 730  # days


def read_listing(
    source: Source, segments: Segments, request: Request, origin: int, payment_date: int, amount: int
) -> list[Batch]:
    """All segments are valued at one date, so that one with no recent payments is not taken to end earlier."""
    if request.needs_premiums or request.columns["premium"] or request.incremental is False:
        raise BadInput(
            "a listing of payments holds neither premiums nor cumulative amounts. Use a long table, and name its ages "
            f"or periods with {source.option('development')}."
        )
    grain = request.grain or "year"
    origins = _origin_days(source, origin, grain)
    coded = Coded.of(source.values(payment_date))
    paid = days(coded, source.name(payment_date))[coded.codes]
    amounts, unreadable = numbers(source, amount)

    used = ~(coded.blank & ~unreadable & (np.nan_to_num(amounts) == 0))  # a claim on which nothing is paid yet
    segments.refuse_rows(used & np.isnan(paid), lambda row: f"{source.holds(row, payment_date)}. {_DATE}")
    used &= ~np.isnan(paid)
    if not used.any():
        raise BadInput(
            f"{source.name(payment_date)} holds no dates. Name the column with {source.option('payment_date')}."
        )
    if request.valuation is None:
        refuse_stray_end(source, payment_date, paid, used, _LONG_AFTER)
        last = int(paid[used].max())
        valuation = period_end(last, grain)
        segments.notes.append(f"The last payment is on {from_day_number(last)}.")
    else:
        try:
            valuation = valuation_day(request.valuation)
        except BadInput as error:
            raise BadInput(f"in {source.option('valuation')}, {error.detail} A year will do too.") from None
    segments.notes.append(f"The triangles are by {grain}, valued at {from_day_number(valuation)}.")

    used &= paid <= valuation
    segments.refuse_rows(used & np.isnan(origins), lambda row: f"{source.holds(row, origin)}. {_DATE}")
    segments.refuse_rows(used & ~np.isfinite(amounts), lambda row: f"{source.holds(row, amount)}. Enter a number.")
    segments.refuse_rows(
        used & (paid < origins),
        lambda row: (
            f"{source.holds(row, payment_date)}, a payment before its origin on {from_day_number(origins[row])}. "
            "Correct either date."
        ),
    )

    def triangles() -> Iterator[tuple[int, Triangle, None]]:
        kept = np.flatnonzero(used & segments.sound_rows)
        # Added in order of size, the sums are the same to the last bit whatever the order of the rows.
        for rows in rows_by_group(segments.of_row, kept[np.argsort(amounts[kept])]):
            segment = segments.of_row[rows[:1]]
            try:
                triangle = triangle_from_payments(
                    origins[rows].astype(np.intp), paid[rows].astype(np.intp), amounts[rows], grain, valuation
                )
            except BadInput as error:
                segments.refuse(segment, {0: error.detail})
            else:
                segments.make_room(triangle.cumulative.size)
                yield int(segment[0]), triangle, None

    return stack(triangles())


def _origin_days(source: Source, column: int, grain: Grain) -> Floats:
    """By row. A bare year stands for its first day."""
    coded = Coded.of(source.values(column))
    found = days(coded, source.name(column))
    for place, cell in enumerate(map(as_number, coded.cells)):
        if isinstance(cell, float) and is_year(cell):
            if grain != "year":
                raise BadInput(f"{source.name(column)} holds years, so no {source.option('grain')} can be finer.")
            found[place] = day_number(dt.date(int(cell), 1, 1))
    return found[coded.codes]
