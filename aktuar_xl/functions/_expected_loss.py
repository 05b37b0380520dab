"""Reserves that lean on premiums."""

from typing import Annotated

from aktuar_xl.cells import domains
from aktuar_xl.cells.kinds import Fraction, NonNegativeColumn, Positive, Rate, each
from aktuar_xl.cells.results import Table
from aktuar_xl.cells.triangles.matching import Factors, by_origin, project
from aktuar_xl.cells.triangles.reading import TriangleRange, read_triangle
from aktuar_xl.cells.triangles.writing import reserve_table
from aktuar_xl.core.reserving.expected_loss import ExpectedLoss, bornhuetter_ferguson, cape_cod
from aktuar_xl.functions._catalogue import Example
from aktuar_xl.functions._reserving import reserving_function
from aktuar_xl.functions._samples import TAYLOR_ASHE

Iterations = Annotated[int, each(domains.whole_numbers(1, 1_000_000))]

_PREMIUMS = [[7_600_000.0]] * 10
_PEER = "chainladder-python 0.10.1"


def _table(result: ExpectedLoss) -> Table:
    premiums, ratios = result.premiums, result.loss_ratios
    overall = float(premiums @ ratios / premiums.sum()) if premiums.any() else None
    columns = {"Premium": premiums, "Expected loss ratio": ratios}
    return reserve_table(result.triangle, result.reserves, columns, {"Expected loss ratio": overall})


def _bornhuetter_ferguson(
    triangle: TriangleRange,
    premiums: NonNegativeColumn,
    loss_ratio: NonNegativeColumn,
    incremental: bool | None,
    factors: Factors | None,
    tail: float,
    iterations: int,
) -> ExpectedLoss:
    data = read_triangle(triangle, incremental)
    exposure, ratios = by_origin(data, premiums, "premiums"), by_origin(data, loss_ratio, "loss_ratio", True)
    return bornhuetter_ferguson(project(data, factors, tail), exposure, ratios, iterations).checked()


@reserving_function(Example((TAYLOR_ASHE, _PREMIUMS, 0.7), 17932389, _PEER, rel=1e-7))
def IBNR_BF(
    triangle: TriangleRange,
    premiums: NonNegativeColumn,
    loss_ratio: NonNegativeColumn,
    incremental: bool | None = None,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    iterations: Iterations = 1,
) -> float:
    """The total Bornhuetter-Ferguson reserve: the undeveloped share of premium times expected loss ratio."""
    result = _bornhuetter_ferguson(triangle, premiums, loss_ratio, incremental, factors, tail, iterations)
    return float(result.reserves.sum())


@reserving_function(Example((TAYLOR_ASHE, _PREMIUMS, 0.7), 17932389, _PEER, at=(11, 3), rel=1e-7))
def IBNR_BF_TABLE(
    triangle: TriangleRange,
    premiums: NonNegativeColumn,
    loss_ratio: NonNegativeColumn,
    incremental: bool | None = None,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    iterations: Iterations = 1,
) -> Table:
    """Bornhuetter-Ferguson by origin: Latest, Ultimate, IBNR, Premium and Expected loss ratio."""
    return _table(_bornhuetter_ferguson(triangle, premiums, loss_ratio, incremental, factors, tail, iterations))


def _cape_cod(
    triangle: TriangleRange,
    premiums: NonNegativeColumn,
    incremental: bool | None,
    factors: Factors | None,
    tail: float,
    decay: float,
    trend: float,
) -> ExpectedLoss:
    data = read_triangle(triangle, incremental)
    return cape_cod(project(data, factors, tail), by_origin(data, premiums, "premiums"), decay, trend).checked()


@reserving_function(Example((TAYLOR_ASHE, _PREMIUMS), 17469929, _PEER, rel=1e-7))
def IBNR_CAPE_COD(
    triangle: TriangleRange,
    premiums: NonNegativeColumn,
    incremental: bool | None = None,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    decay: Fraction = 1.0,
    trend: Rate = 0.0,
) -> float:
    """The total Cape Cod reserve: Bornhuetter-Ferguson with the loss ratio that the triangle itself shows."""
    return float(_cape_cod(triangle, premiums, incremental, factors, tail, decay, trend).reserves.sum())


@reserving_function(Example((TAYLOR_ASHE, _PREMIUMS), 17469929, _PEER, at=(11, 3), rel=1e-7))
def IBNR_CAPE_COD_TABLE(
    triangle: TriangleRange,
    premiums: NonNegativeColumn,
    incremental: bool | None = None,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    decay: Fraction = 1.0,
    trend: Rate = 0.0,
) -> Table:
    """Cape Cod by origin: Latest, Ultimate, IBNR, Premium and Expected loss ratio."""
    return _table(_cape_cod(triangle, premiums, incremental, factors, tail, decay, trend))
