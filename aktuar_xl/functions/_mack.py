"""Standard errors of the chain ladder, and checks of its assumptions."""

import numpy as np

from aktuar_xl.cells.kinds import NonNegative, Positive
from aktuar_xl.cells.results import Table
from aktuar_xl.cells.triangles.matching import Marks
from aktuar_xl.cells.triangles.reading import TriangleRange, read_triangle
from aktuar_xl.cells.triangles.writing import reserve_table
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.diagnostics import actual_and_expected, calendar_test, correlation_test
from aktuar_xl.core.reserving.factors import Average
from aktuar_xl.core.reserving.mack import SigmaRule, Tail, mack
from aktuar_xl.core.reserving.one_year import one_year
from aktuar_xl.functions._catalogue import Example
from aktuar_xl.functions._reserving import Drops, Periods, reserving_function, selection
from aktuar_xl.functions._samples import TAYLOR_ASHE

_R = "R ChainLadder 0.2.21"


@reserving_function(Example((TAYLOR_ASHE,), 2447095, _R, rel=3e-7))
def IBNR_MACK_SE(
    triangle: TriangleRange,
    incremental: bool | None = None,
    average: Average = "volume",
    last_n: Periods | None = None,
    drop_high: Drops = 0,
    drop_low: Drops = 0,
    exclude: Marks | None = None,
    sigma: SigmaRule = "mack",
    tail: Positive = 1.0,
    tail_se: NonNegative | None = None,
    tail_sigma: NonNegative | None = None,
) -> float:
    """Mack's standard error of the total chain-ladder reserve.

    A ratio that is left out of a factor is left out of its sigma too.
    """
    data = read_triangle(triangle, incremental)
    chosen = selection(data, average, last_n, drop_high, drop_low, exclude)
    return float(mack(data, chosen, sigma, Tail(tail, tail_se, tail_sigma)).checked().total_se)


@reserving_function(Example((TAYLOR_ASHE,), 1363155, _R, at=(10, 4), rel=4e-7))
def IBNR_MACK_TABLE(
    triangle: TriangleRange,
    incremental: bool | None = None,
    average: Average = "volume",
    last_n: Periods | None = None,
    drop_high: Drops = 0,
    drop_low: Drops = 0,
    exclude: Marks | None = None,
    sigma: SigmaRule = "mack",
    tail: Positive = 1.0,
    tail_se: NonNegative | None = None,
    tail_sigma: NonNegative | None = None,
) -> Table:
    """Mack's method by origin: Latest, Ultimate, IBNR, SE, Process SE and Parameter SE.

    The Total row has the errors of the total reserve, which are not the sums of their columns.
    """
    data = read_triangle(triangle, incremental)
    chosen = selection(data, average, last_n, drop_high, drop_low, exclude)
    errors = mack(data, chosen, sigma, Tail(tail, tail_se, tail_sigma)).checked()
    by_origin = {"SE": errors.se, "Process SE": np.sqrt(errors.process), "Parameter SE": np.sqrt(errors.parameter)}
    totals = (errors.total_se, np.sqrt(errors.process.sum()), np.sqrt(errors.total_parameter))
    return reserve_table(
        data, errors.projection.reserves, by_origin, dict(zip(by_origin, map(float, totals), strict=True))
    )


@reserving_function(Example((TAYLOR_ASHE,), 1778968, _R, rel=3e-7))
def IBNR_CDR_SE(triangle: TriangleRange, incremental: bool | None = None, sigma: SigmaRule = "mack") -> float:
    """The Merz-Wuthrich standard error of next year's change in the total chain-ladder ultimate.

    The year is as many diagonals as the labels put in a year. Where they do not tell, it is one origin period.
    """
    return float(one_year(mack(read_triangle(triangle, incremental), rule=sigma)).checked().total_se)


@reserving_function(Example((TAYLOR_ASHE,), 1029925, _R, at=(10, 4), rel=5e-7))
def IBNR_CDR_TABLE(triangle: TriangleRange, incremental: bool | None = None, sigma: SigmaRule = "mack") -> Table:
    """The Merz-Wuthrich one-year standard error by origin: Latest, Ultimate, IBNR, One-year SE, and Mack's SE."""
    data = read_triangle(triangle, incremental)
    errors = mack(data, rule=sigma).checked()
    year = one_year(errors)
    totals = {"One-year SE": float(year.total_se), "SE": float(errors.total_se)}
    return reserve_table(data, errors.projection.reserves, {"One-year SE": year.se, "SE": errors.se}, totals)


@reserving_function(Example((TAYLOR_ASHE,), -0.163605, _R, at=(2, 1), rel=4e-6))
def IBNR_TESTS(triangle: TriangleRange, incremental: bool | None = None) -> Table:
    """Mack's tests for calendar effects and for correlation between factors: Statistic, Lower, Upper and Verdict.

    The assumption passes where the statistic lies in the range. As Mack advises, the calendar range is at 95% and the
    correlation range at 50%, so half of all sound triangles fail the second test.
    """
    data = read_triangle(triangle, incremental)
    tests = [calendar_test(data), correlation_test(data)]
    if not any(tests):
        raise NoAnswer("too few link ratios differ for either test. Use more origins and ages.", "triangle")
    return Table(
        {
            "Test": ["Calendar", "Correlation"],
            "Statistic": [test.statistic if test else None for test in tests],
            "Lower": [test.lower if test else None for test in tests],
            "Upper": [test.upper if test else None for test in tests],
            "Verdict": [("Pass" if test.passed else "Fail") if test else "Too few ratios" for test in tests],
        }
    )


@reserving_function(
    Example(
        ([[100.0, 150.0, 165.0], [110.0, 170.0, None], [120.0, None, None]],), 55, "110 x (150 / 100 - 1)", at=(1, 2)
    )
)
def IBNR_BACKTEST(triangle: TriangleRange, incremental: bool | None = None, diagonals: Periods = 1) -> Table:
    """Actual against expected: each of the latest diagonals, forecast by the chain ladder on the data before it.

    Diagonal 1 is the latest. Actual and Expected are increments, without a new origin's first amount and without
    steps for which no factor was yet known. Difference is Actual less Expected.

    Args:
        diagonals: How many of the latest diagonals to test.
    """
    actual, expected = actual_and_expected(read_triangle(triangle, incremental), diagonals)
    numbers = np.arange(1.0, diagonals + 1)
    return Table({"Diagonal": numbers, "Actual": actual, "Expected": expected, "Difference": actual - expected})
