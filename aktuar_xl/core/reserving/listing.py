"""Triangles from a listing of payments."""

from typing import Literal, TypeAlias

import numpy as np

from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import MAX_SIDE, Label, Triangle
from aktuar_xl.core.types import Floats, Ints

Grain: TypeAlias = Literal["year", "half", "quarter", "month"]

MONTHS: dict[Grain, int] = {"year": 12, "half": 6, "quarter": 3, "month": 1}


def month_numbers(days: Ints) -> Ints:
    """Days since 1 January 1970, as months since January of the year 0."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp) + 1970 * 12


def period_end(day: int, grain: Grain) -> int:
    """The last day of the period that holds a day, both counted from 1 January 1970."""
    following = (int(month_numbers(np.array(day))) // MONTHS[grain] + 1) * MONTHS[grain]
    return int(np.datetime64(following - 1970 * 12, "M").astype("datetime64[D]").astype(np.intp)) - 1


def triangle_from_payments(
    origin_days: Ints, payment_days: Ints, amounts: Floats, grain: Grain = "year", valuation_day: int | None = None
) -> Triangle:
    """Add up payments by origin period and age. No payment may come before its origin.

    Origins are calendar periods, from that of the first claim to that of the valuation date. Ages count back from the
    valuation date, so every diagonal is a whole period long, and they are labelled in months.

    Args:
        origin_days: The day of each payment's claim, counted from 1 January 1970.
        payment_days: The day of each payment. Those after the valuation date are left out.
        amounts: What was paid.
        grain: The length of an origin period and of a step of age.
        valuation_day: By default, the end of the latest payment's period.
    """
    step = MONTHS[grain]
    valuation = period_end(int(payment_days.max()), grain) if valuation_day is None else valuation_day
    paid = payment_days <= valuation
    if not paid.any():
        raise BadInput("every payment is later than this date. Enter a later one.", "valuation_date")
    valuation_month = int(month_numbers(np.array(valuation)))
    origins = month_numbers(origin_days[paid]) // step
    first = int(origins.min())
    size = valuation_month // step - first + 1
    if size > MAX_SIDE:
        raise BadInput(
            f"the dates span {size:,} periods, from {_label(first, grain)}, and the limit is a triangle of {MAX_SIDE} "
            f"by {MAX_SIDE}. Correct any mistyped date, or use a longer grain.",
            "origin_dates",
        )
    rows = origins - first
    columns = size - 1 - rows - _periods_back(payment_days[paid], valuation, step)
    increments = np.bincount(rows * size + columns, amounts[paid], size * size).reshape(size, size)
    periods = np.arange(size)
    return Triangle(
        np.where(periods[:, None] + periods < size, increments.cumsum(axis=1), np.nan),
        tuple(_label(first + row, grain) for row in range(size)),
        tuple(float(valuation_month % step + 1 + step * column) for column in range(size)),
        periods,
        periods_per_year=12 // step,
    )


def _periods_back(days: Ints, valuation: int, step: int) -> Ints:
    """How many earlier valuations each day falls on or before. They share the day of the month, or are month ends."""
    month = np.datetime64(valuation, "D").astype("datetime64[M]")
    months = month - np.timedelta64(step, "M") * np.arange(MAX_SIDE, -1, -1)
    firsts, ends = (
        start.astype("datetime64[D]").astype(np.intp) for start in (months, months + np.timedelta64(1, "M"))
    )
    cuts = ends - 1 if valuation == ends[-1] - 1 else np.minimum(firsts + (valuation - firsts[-1]), ends - 1)
    back: Ints = MAX_SIDE - np.searchsorted(cuts, days)
    return back


def _label(period: int, grain: Grain) -> Label:
    year, part = divmod(period, 12 // MONTHS[grain])
    if grain == "year":
        return float(year)
    return f"{year}-{part + 1:02}" if grain == "month" else f"{year} {grain[0].upper()}{part + 1}"
