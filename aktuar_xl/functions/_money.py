"""Reserves as cash flows: inflation, discounting and the risk margin."""

from typing import Annotated

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.columns import Column, read_column
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Fraction, Fractions, NumberColumn, Positive, Whole, each, together
from aktuar_xl.cells.results import Table
from aktuar_xl.cells.totals import ends_in_total
from aktuar_xl.cells.triangles.matching import Factors, by_origin, project
from aktuar_xl.cells.triangles.reading import SheetTriangle, TriangleRange, read_triangle
from aktuar_xl.cells.triangles.writing import origin_table
from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving import money
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example
from aktuar_xl.functions._reserving import Periods, reserving_function
from aktuar_xl.functions._samples import TAYLOR_ASHE

_YEARLY_RATE = domains.Domain("a yearly rate above -1 and below 1, such as 0.03 or 3%", lambda x: np.abs(x) < 1)


def _read_curve(grid: Grid) -> Floats:
    curve = read_column(grid, _YEARLY_RATE)
    if (blank := np.isnan(curve.trimmed)).any():
        raise BadInput(f"{curve.holds(curve.start + int(blank.argmax()))}. Enter a rate for each year up to the last.")
    return curve.trimmed


def _read_cashflows(grid: Grid) -> Floats:
    flows = read_column(grid)
    payments = np.nan_to_num(flows.trimmed)
    if np.count_nonzero(payments) > 3 and ends_in_total(payments):
        raise BadInput(f"{flows.holds(flows.end - 1)}, the sum of the others. Leave the total out of the range.")
    return payments


Rates = Annotated[Floats, Whole("a yearly rate, or a column with one for each future year", _read_curve)]
CashFlows = Annotated[Floats, Whole("a column with the payments of each future period", _read_cashflows)]
PerYear = Annotated[int, each(domains.whole_numbers(1, 12))]


def _values(
    triangle: SheetTriangle,
    inflation: Floats,
    discount: Floats,
    factors: Factors | None,
    tail: float,
    timing: float,
    periods_per_year: int | None,
    reserves: Column | None,
    tail_periods: int,
) -> dict[str, Floats]:
    """Each origin's payments in each future period, in the three kinds of money."""
    per_year = periods_per_year or triangle.periods_per_year
    if per_year is None:
        raise BadInput(
            "the labels do not tell how long a period is. Enter 1 for years, 4 for quarters or 12 for months.",
            "periods_per_year",
        )
    selected = None if reserves is None else by_origin(triangle, reserves, "reserves")
    real = money.future_payments(project(triangle, factors, tail), selected, tail_periods).checked().real
    times = money.payment_times(real.shape[-1], timing, per_year)
    nominal = real * money.price_index(inflation, times)
    return {"Real": real, "Nominal": nominal, "NPV": nominal * money.discount_factors(discount, times)}


_PAPER = (TAYLOR_ASHE, 0.12, 0.06, None, None, None, 1.0, 1.0)
_TABLE_4 = "Kujawski and Pobłocka 2016, table 4, at the rates that fit it"


@reserving_function(Example(_PAPER, 22157162, _TABLE_4, at=(11, 3), rel=1e-4))
def IBNR_NPV_TABLE(
    triangle: TriangleRange,
    inflation: Rates,
    discount: Rates,
    incremental: bool | None = None,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    timing: Fraction = 0.5,
    periods_per_year: PerYear | None = None,
    reserves: NumberColumn | None = None,
    tail_periods: Periods = 1,
) -> Table:
    """The reserve of a paid triangle by origin: in today's prices (Real), inflated (Nominal) and discounted (NPV).

    The chain ladder already projects past inflation, so only the excess over it belongs in inflation.
    """
    data = read_triangle(triangle, incremental)
    values = _values(data, inflation, discount, factors, tail, timing, periods_per_year, reserves, tail_periods)
    return origin_table(data, {heading: payments.sum(axis=1) for heading, payments in values.items()})


@reserving_function(Example(_PAPER, 22157162, _TABLE_4, at=(10, 3), rel=1e-4))
def IBNR_CASHFLOW_TABLE(
    triangle: TriangleRange,
    inflation: Rates,
    discount: Rates,
    incremental: bool | None = None,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    timing: Fraction = 0.5,
    periods_per_year: PerYear | None = None,
    reserves: NumberColumn | None = None,
    tail_periods: Periods = 1,
) -> Table:
    """A paid triangle's reserve by future period: in today's prices (Real), inflated (Nominal) and discounted (NPV).

    The chain ladder already projects past inflation, so only the excess over it belongs in inflation.
    """
    data = read_triangle(triangle, incremental)
    values = _values(data, inflation, discount, factors, tail, timing, periods_per_year, reserves, tail_periods)
    flows = {heading: payments.sum(axis=0) for heading, payments in values.items()}
    periods = np.arange(1.0, flows["Real"].size + 1)
    return Table({"Period": periods, **flows}, {heading: float(flow.sum()) for heading, flow in flows.items()})


@reserving_function(Example((100.0, [[60.0], [40.0]], 0.06, 0.25), 6.336, "6% of 100 / 1.25 + 40 / 1.25^2"))
def IBNR_RISK_MARGIN(
    capital: Annotated[Floats, together(domains.NON_NEGATIVE)],
    cashflows: CashFlows,
    cost_of_capital: Fractions,
    discount: Rates,
    periods_per_year: PerYear = 1,
) -> Floats:
    """The cost-of-capital risk margin, with capital that runs off in step with the undiscounted reserve.

    Each period's capital follows the payments still to come at its start, and its cost is discounted from its end.

    Args:
        capital: Capital held today for the reserve risk.
        cashflows: Column with the expected payments of each future period, without their total.
        cost_of_capital: Yearly cost of holding capital, such as 0.06.
        periods_per_year: Cash flows in a year, such as 4 for quarters.
    """
    budget.spend(cashflows.size * 100, "Pass fewer cash flows.", "cashflows")
    return capital * cost_of_capital * money.capital_years(cashflows, discount, periods_per_year)
