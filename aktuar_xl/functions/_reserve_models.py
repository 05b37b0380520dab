"""The distribution of the reserve, under a choice of models."""

import math

import numpy as np

from aktuar_xl.cells.columns import Column
from aktuar_xl.cells.grid import MAX_VALUES
from aktuar_xl.cells.kinds import (
    DEFAULT_SEED,
    DEFAULT_SIMULATIONS,
    LevelList,
    Levels,
    NumberColumn,
    Numbers,
    Seed,
    Simulations,
)
from aktuar_xl.cells.reserve_models import ModelText
from aktuar_xl.cells.results import Block, Table, with_blanks
from aktuar_xl.cells.triangles.matching import by_origin
from aktuar_xl.cells.triangles.reading import SheetTriangle, TriangleRange, read_triangle
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.models.bayesian import BayesianChainLadder
from aktuar_xl.core.reserving.models.distribution import DEFAULT_LEVELS, TOTAL, ReserveDistribution
from aktuar_xl.core.reserving.models.model import ReserveModel
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example
from aktuar_xl.functions._reserving import reserving_function
from aktuar_xl.functions._samples import TAYLOR_ASHE

_MOST_NOISE = 0.25  # of the mean ultimate
_LOGNORMAL = "the lognormal with Mack's (1993) ultimate of 53,038,946 and error of 2,447,095"


def _distribution(
    triangle: SheetTriangle,
    model: ReserveModel,
    premiums: Column | None,
    n_sims: int,
    seed: int,
    reserves: Column | None,
) -> ReserveDistribution:
    exposure = by_origin(triangle, premiums, "premiums") if premiums is not None and model.uses_premiums else None
    selected = None if reserves is None else by_origin(triangle, reserves, "reserves")
    distribution = model.distribution(triangle, exposure, n_sims, seed)
    return distribution if selected is None else distribution.with_means(selected)


@reserving_function(Example((TAYLOR_ASHE,), 18_727_778, "a Gibbs sampler; 10,000 draws are good to 0.7%", rel=0.025))
def IBNR_BCL(
    triangle: TriangleRange,
    incremental: bool | None = None,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
) -> float:
    """The mean total reserve under the Bayesian chain ladder of Kujawski and Poblocka, which is the model bcl."""
    data = read_triangle(triangle, incremental)
    distribution = BayesianChainLadder().distribution(data, None, n_sims, seed)
    mean, noise = float(distribution.means[TOTAL]), float(distribution.errors[TOTAL]) / math.sqrt(n_sims)
    if noise > _MOST_NOISE * abs(data.latest.sum() + mean):  # no standard error stands beside it as a warning
        raise NoAnswer(
            f"the simulation gives a mean of {mean:.3g} with a sampling error of {noise:.2g}, so it is mere noise. "
            "Use more draws, or IBNR_CL: this model suits only link ratios that vary little."
        )
    return mean


@reserving_function(Example((TAYLOR_ASHE, "bootstrap"), 3_035_675, "R ChainLadder 0.2.21", at=(11, 2), rel=0.03))
def IBNR_SIM_TABLE(
    triangle: TriangleRange,
    model: ModelText,
    incremental: bool | None = None,
    premiums: NumberColumn | None = None,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
    reserves: NumberColumn | None = None,
    levels: LevelList | None = None,
) -> Table:
    """The reserve's distribution by origin: its mean (IBNR), its standard deviation (SE) and a quantile for each level.

    The Total row describes the total reserve, so only its mean is the sum of the column. On paid data, csr is the one
    model whose intervals held in the back-test. It and bcl use premiums if they are given; the others ignore them.

    Args:
        levels: Confidence levels of the quantiles. By default 0.75, 0.95 and 0.995.
    """
    data = read_triangle(triangle, incremental)
    levels = np.array(DEFAULT_LEVELS) if levels is None else levels
    parts = len(data.origins) + 1
    if np.unique(levels).size < levels.size:
        raise BadInput("a level is given twice, and each heads a column. Give each one once.", "levels")
    if parts * levels.size > MAX_VALUES:
        raise BadInput(f"the table would pass the limit of {MAX_VALUES:,} cells. Give fewer levels.", "levels")
    distribution = _distribution(data, model, premiums, n_sims, seed, reserves)
    quantiles = np.array([distribution.quantile(levels, part) for part in range(parts)])
    figures = np.column_stack([distribution.means, distribution.errors, quantiles])
    figures[:TOTAL][(data.latest_age < 0) & (figures[:TOTAL, 0] == 0)] = np.nan  # an origin without data
    headings = ["IBNR", "SE", *levels.tolist()]
    columns = dict(zip(headings, with_blanks(figures[:TOTAL].T), strict=True))
    return Table({"Origin": data.origins, **columns}, dict(zip(headings, figures[TOTAL].tolist(), strict=True)))


@reserving_function(
    Example((TAYLOR_ASHE, "bcl_prior(factor_sd=0)", None, None, 5), 18_680_856, "the chain ladder", (4, 0), rel=1e-7)
)
def IBNR_SAMPLE(
    triangle: TriangleRange,
    model: ModelText,
    incremental: bool | None = None,
    premiums: NumberColumn | None = None,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
    reserves: NumberColumn | None = None,
) -> Block:
    """A column of simulated total reserves."""
    distribution = _distribution(read_triangle(triangle, incremental), model, premiums, n_sims, seed, reserves)
    return Block(distribution.sample()[:, None])


@reserving_function(Example((TAYLOR_ASHE, "mack", 0.995), 25_306_752, _LOGNORMAL, rel=1e-6))
def IBNR_QUANTILE(
    triangle: TriangleRange,
    model: ModelText,
    level: Levels,
    incremental: bool | None = None,
    premiums: NumberColumn | None = None,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
    reserves: NumberColumn | None = None,
) -> Floats:
    """The total reserve that suffices with a given confidence.

    A simulated quantile is one of the draws, so a level close to 1 needs many of them. The model mack is exact.

    Args:
        level: Confidence level, such as 0.995.
    """
    return _distribution(read_triangle(triangle, incremental), model, premiums, n_sims, seed, reserves).quantile(level)


@reserving_function(Example((TAYLOR_ASHE, "mack", 21_000_000), 0.8292304, _LOGNORMAL, rel=1e-6))
def IBNR_CDF(
    triangle: TriangleRange,
    model: ModelText,
    amount: Numbers,
    incremental: bool | None = None,
    premiums: NumberColumn | None = None,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
    reserves: NumberColumn | None = None,
) -> Floats:
    """The confidence level of a booked reserve: the probability that what is still to be paid does not exceed it.

    Args:
        amount: The booked total reserve.
    """
    return _distribution(read_triangle(triangle, incremental), model, premiums, n_sims, seed, reserves).cdf(amount)
