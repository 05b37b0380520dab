"""Triangles: from a listing of payments, from one form to the other, and how a range was read."""

import numpy as np

from aktuar_xl.cells.columns import pair_up
from aktuar_xl.cells.dates import DateColumn, Day, from_day_number
from aktuar_xl.cells.kinds import Anything, NumberColumn
from aktuar_xl.cells.results import Block, Table
from aktuar_xl.cells.triangles.check import check_triangle
from aktuar_xl.cells.triangles.reading import TriangleRange, read_triangle
from aktuar_xl.cells.triangles.writing import as_given, labelled
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.listing import Grain, triangle_from_payments
from aktuar_xl.functions._catalogue import Example
from aktuar_xl.functions._reserving import reserving_function

_LISTING = (
    [["2023-03-01"], ["2023-05-10"], ["2024-02-02"]],
    [["2023-06-15"], ["2024-01-20"], ["2024-08-31"]],
    [[100.0], [30.0], [70.0]],
)
_SMALL = [[100.0, 150.0, 165.0], [110.0, 170.0, None], [120.0, None, None]]


@reserving_function(Example(_LISTING, 130, "100 + 30, paid on claims of 2023", at=(1, 2)))
def TRIANGLE_FROM_CLAIMS(
    origin_dates: DateColumn,
    payment_dates: DateColumn,
    amounts: NumberColumn,
    grain: Grain = "year",
    valuation_date: Day | None = None,
) -> Block:
    """A labelled cumulative triangle from a listing of payments.

    Periods without payments are zero. Ages are in months and count back from the valuation date, so a valuation on
    31 August gives 8, 20, 32 and so on.

    Args:
        origin_dates: Column with the accident or underwriting date of each payment's claim.
        payment_dates: Column with the date of each payment.
        amounts: Column with the amount of each payment.
        grain: Length of a period: year (the default), half, quarter or month.
        valuation_date: Later payments are left out. By default, the end of the latest payment's period.
    """
    payments = pair_up({"origin_dates": origin_dates, "payment_dates": payment_dates, "amounts": amounts})
    origins, paid = payments["origin_dates"], payments["payment_dates"]
    if (early := paid < origins).any():
        first = int(early.argmax())
        raise BadInput(
            f"{payment_dates.holds(int(payments.positions['payment_dates'][first]))}: a payment on "
            f"{from_day_number(paid[first])}, before its origin on {from_day_number(origins[first])}. "
            "Correct either date.",
            "payment_dates",
        )
    triangle = triangle_from_payments(
        origins.astype(np.intp), paid.astype(np.intp), payments["amounts"], grain, valuation_date
    )
    return labelled(triangle, triangle.cumulative)


@reserving_function(Example((_SMALL,), 415, "100 + 150 + 165", at=(0, 2)))
def TRIANGLE_CUMULATIVE(triangle: TriangleRange) -> Block:
    """The cumulative form of a triangle of increments, with labels if it has any.

    Args:
        triangle: Increments, with origins down and ages across. A blank before the latest diagonal is no payment.
    """
    data = read_triangle(triangle, incremental=True)
    return as_given(data, data.cumulative)


@reserving_function(Example((_SMALL,), 15, "165 - 150", at=(0, 2)))
def TRIANGLE_INCREMENTAL(triangle: TriangleRange) -> Block:
    """The increments of a cumulative triangle, with labels if it has any.

    A hole stays blank, and the next cell holds all that was added since the last known amount, so each row still adds
    up to its latest amount.

    Args:
        triangle: Cumulative amounts, with origins down and ages across.
    """
    data = read_triangle(triangle, incremental=False)
    return as_given(data, data.changes)


@reserving_function(
    Example(([[100.0, 150.0, 165.0], [110.0, "n/a", None], [120.0, None, None]],), 2, "the row of n/a", at=(1, 1)),
)
def TRIANGLE_CHECK(triangle: Anything, incremental: Anything = None) -> Table:
    """A table of how a range is read as a triangle, and of each problem or caution in it. It is never an error value.

    Severity is Error, Caution or Info. Row and Column count from 1 within the range.

    Args:
        triangle: The range to check.
        incremental: TRUE if the amounts are increments, FALSE if they are cumulative.
    """
    findings = check_triangle(triangle, incremental)
    return Table(
        {
            "Severity": [finding.severity for finding in findings],
            "Row": [finding.row for finding in findings],
            "Column": [finding.column for finding in findings],
            "Message": [finding.message for finding in findings],
        }
    )
