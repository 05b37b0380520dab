"""The chain ladder: link ratios, factors, the pattern, the tail and the reserve."""

import itertools
from typing import Annotated

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.columns import Column
from aktuar_xl.cells.kinds import Positive, column, each
from aktuar_xl.cells.results import Block, Table, with_blanks
from aktuar_xl.cells.triangles.matching import Factors, Marks, project
from aktuar_xl.cells.triangles.reading import SheetTriangle, TriangleRange, read_triangle
from aktuar_xl.cells.triangles.writing import as_given, reserve_table
from aktuar_xl.core import budget
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.chain_ladder import chain_ladder
from aktuar_xl.core.reserving.factors import Average, to_ultimate
from aktuar_xl.core.reserving.tails import Curve, fitted_tail
from aktuar_xl.core.reserving.triangle import label_text
from aktuar_xl.functions._catalogue import Example
from aktuar_xl.functions._reserving import Drops, Periods, reserving_function, selection
from aktuar_xl.functions._samples import TAYLOR_ASHE

_TABLE_3 = "Kujawski and Pobłocka 2016, table 3"


def _with_steps(triangle: SheetTriangle) -> SheetTriangle:
    if len(triangle.ages) < 2:
        raise NoAnswer("there is only one age, so there are no link ratios. Select two ages or more.", "triangle")
    return triangle


@reserving_function(Example((TAYLOR_ASHE,), 1124788 / 357848, "1,124,788 / 357,848", at=(0, 0)))
def CL_LINK_RATIOS(triangle: TriangleRange, incremental: bool | None = None) -> Block:
    """Each cumulative amount over the one before it, with labels if the triangle has any.

    A ratio from a zero, or beside a hole, is blank.
    """
    data = _with_steps(read_triangle(triangle, incremental))
    headings = [f"{label_text(earlier)} to {label_text(later)}" for earlier, later in itertools.pairwise(data.ages)]
    return as_given(data, data.link_ratios, headings)


@reserving_function(Example((TAYLOR_ASHE,), 3.490607, "R ChainLadder 0.2.21", at=(0, 0), rel=2e-7))
def CL_FACTORS(
    triangle: TriangleRange,
    incremental: bool | None = None,
    average: Average = "volume",
    last_n: Periods | None = None,
    drop_high: Drops = 0,
    drop_low: Drops = 0,
    exclude: Marks | None = None,
) -> Block:
    """The development factors, as one row without labels.

    The highest and lowest ratios are dropped after last_n and exclude have acted, and not at an age where no ratio
    would be left. A factor that the data do not give is blank, or an error if some origin needs it.
    """
    data = _with_steps(read_triangle(triangle, incremental))
    chosen = selection(data, average, last_n, drop_high, drop_low, exclude)
    return Block([with_blanks(chain_ladder(data, chosen).checked().factors)])


@reserving_function(Example((TAYLOR_ASHE,), 14.4466, "the product of R ChainLadder's factors", at=(1, 2), rel=4e-6))
def CL_PATTERN(
    triangle: TriangleRange, incremental: bool | None = None, factors: Factors | None = None, tail: Positive = 1.0
) -> Table:
    """The development pattern: at each age, the factor to the next, the factor to ultimate and the share developed.

    The factor of the last age is the tail.
    """
    data = read_triangle(triangle, incremental)
    steps = project(data, factors, tail).factors
    remaining = to_ultimate(steps, tail)
    return Table(
        {
            "Age": data.ages,
            "Factor": [*with_blanks(steps), tail],
            "To ultimate": with_blanks(remaining),
            "Developed": with_blanks(1 / np.where(remaining == 0, np.nan, remaining)),
        }
    )


@reserving_function(Example(([[1.4, 1.2, 1.1]], None, 2), 1.05 * 1.025, "the excess over 1 halves: 1.05 x 1.025"))
def CL_TAIL(
    factors: Annotated[Column, column(domains.ANY)],
    curve: Curve = "exponential",
    periods: Annotated[int, each(domains.whole_numbers(1, 100_000))] = 100,
) -> float:
    """The tail factor from a curve fitted to the development factors that are above 1.

    Args:
        factors: Row of development factors from the first age on. A blank leaves its age out of the fit.
        curve: exponential (the default), inverse_power or weibull.
        periods: Number of periods after the last factor that the tail covers.
    """
    budget.spend((factors.values.size + periods) * 100, "Pass fewer factors or periods.")
    return fitted_tail(factors.trimmed, curve, periods)


@reserving_function(Example((TAYLOR_ASHE,), 344014 + 4625811, _TABLE_3, at=(9, 9), rel=2e-7))
def CL_PROJECT(triangle: TriangleRange, incremental: bool | None = None, factors: Factors | None = None) -> Block:
    """The cumulative triangle completed by the chain ladder, with labels if it has any. Holes stay blank."""
    data = read_triangle(triangle, incremental)
    return as_given(data, project(data, factors).square)


@reserving_function(Example((TAYLOR_ASHE,), 18680856, _TABLE_3, rel=3e-8))
def IBNR_CL(
    triangle: TriangleRange, incremental: bool | None = None, factors: Factors | None = None, tail: Positive = 1.0
) -> float:
    """The total chain-ladder reserve: ultimate less latest. On paid amounts it includes the case reserves."""
    return float(project(read_triangle(triangle, incremental), factors, tail).reserves.sum())


@reserving_function(Example((TAYLOR_ASHE,), 4625811, _TABLE_3, at=(10, 3), rel=2e-7))
def IBNR_CL_TABLE(
    triangle: TriangleRange, incremental: bool | None = None, factors: Factors | None = None, tail: Positive = 1.0
) -> Table:
    """The chain ladder by origin: Latest, Ultimate and IBNR."""
    data = read_triangle(triangle, incremental)
    return reserve_table(data, project(data, factors, tail).reserves)
