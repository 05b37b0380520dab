"""What can be said of a loss, or of the total of a count of them."""

import math
from typing import Annotated, Literal

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.kinds import DEFAULT_SEED, DEFAULT_SIMULATIONS, Levels, Numbers, Seed, Simulations, each
from aktuar_xl.cells.losses import ClaimCount, Loss
from aktuar_xl.cells.results import Block, Table
from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.counts import Binomial
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.distributions.totals.simulation import simulate
from aktuar_xl.core.distributions.totals.total import total
from aktuar_xl.core.errors import blaming
from aktuar_xl.core.pricing.chart import chart
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function

Points = Annotated[int, each(domains.whole_numbers(2, 100_000))]

_UNIT = "exponential(mean=1)"


def moment_entry(loss: Distribution, order: int) -> float | str:
    """The mean, sd, skewness or excess kurtosis, or in words why there is none."""
    if order >= loss.tail_index:
        return "does not exist: the tail is too heavy"
    if not all(map(math.isfinite, loss.cumulants[:order])):
        return "too large to compute"
    if order > 2 and loss.variance == 0:
        return "does not exist: the loss never varies"
    return float(getattr(loss, ("mean", "sd", "skewness", "excess_kurtosis")[order - 1]))


@worksheet_function(
    category="Losses", example=Example((_UNIT, "poisson(mean=8)"), 4, "the variance is 8 E X^2 = 16", at=(1, 1))
)
def LOSS_MOMENTS(loss: Loss, count: ClaimCount | None = None) -> Table:
    """Mean, standard deviation, skewness, excess kurtosis and median of a loss, or of total claims.

    A moment that does not exist says so in words.

    Args:
        loss: Distribution text, or a range of observed amounts.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
    """
    law = total(loss, count)
    headings = ("Mean", "SD", "Skewness", "Excess kurtosis")
    moments = {heading: moment_entry(law, order) for order, heading in enumerate(headings, 1)}
    return Table.record({**moments, "Median": float(law.quantile(np.array(0.5)))})


@worksheet_function(
    category="Losses", example=Example((_UNIT, 2, 2), 0.5939941502901619, "a gamma law: 1 - 3 exp(-2)", rel=1e-6)
)
def LOSS_CDF(loss: Loss, x: Numbers, count: ClaimCount | None = None) -> Floats:
    """Probability that a loss, or total claims, is at most x.

    Args:
        loss: Distribution text, or a range of observed amounts.
        x: The amount.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
    """
    return total(loss, count).cdf(x)


@worksheet_function(
    category="Losses",
    example=Example(
        ("gamma(shape=2, scale=500)", 0.999, "poisson(mean=10)"), 24687.72194544, "a series of gamma laws", rel=1e-5
    ),
)
def LOSS_QUANTILE(
    loss: Loss,
    level: Levels,
    count: ClaimCount | None = None,
    method: Literal["fft", "panjer", "simulation"] = "fft",
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
) -> Floats:
    """Value-at-Risk of a loss, or of total claims: the smallest amount that covers it with this probability.

    For a total, fft and panjer choose their own grid and are accurate to 1e-5 relative.

    Args:
        loss: Distribution text, or a range of observed amounts.
        level: Confidence level, such as 0.995.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
        method: How a total is found: fft, panjer or simulation.
        n_sims: Number of totals to draw, for the simulation method.
        seed: The same seed gives the same draws.
    """
    if method == "simulation":
        return Empirical(simulate(loss, count or Binomial(1, 1), n_sims, np.random.default_rng(seed))).quantile(level)
    return total(loss, count, method).quantile(level)


@worksheet_function(category="Losses", example=Example((_UNIT, 0.99), 5.605170185988091, "1 + ln 100"))
def LOSS_TVAR(loss: Loss, level: Levels, count: ClaimCount | None = None) -> Floats:
    """Tail Value-at-Risk of a loss, or of total claims: the average of the quantiles above a level.

    Args:
        loss: Distribution text, or a range of observed amounts.
        level: Confidence level, such as 0.99.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
    """
    with blaming("loss"):
        loss.cumulant(1)
    return total(loss, count).tvar(level)


@worksheet_function(
    category="Losses", example=Example((_UNIT, 2, 2), 0.5413411329464508, "a gamma law: 4 exp(-2)", rel=1e-5)
)
def LOSS_EXCESS(loss: Loss, retention: Numbers, count: ClaimCount | None = None) -> Floats:
    """Stop-loss premium: the mean of what a loss, or total claims, costs above a retention.

    Args:
        loss: Distribution text, or a range of observed amounts.
        retention: The amount above which the loss is paid.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
    """
    with blaming("loss"):
        loss.cumulant(1)
    return total(loss, count).excess(retention)


@worksheet_function(category="Losses", example=Example((_UNIT, None, 5), 6.907755278982137, "ln 1000", at=(5, 0)))
def LOSS_TABLE(loss: Loss, count: ClaimCount | None = None, points: Points = 200) -> Table:
    """Density and distribution function of a loss, or of total claims, at even steps up to the 99.9% quantile.

    For observed amounts and their totals the density is a histogram's. Otherwise it leaves out any amount that has a
    probability of its own, such as 0 or a layer's limit, which shows as a jump in the CDF.

    Args:
        loss: Distribution text, or a range of observed amounts.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
        points: Number of rows.
    """
    return Table(dict(zip(("Amount", "Density", "CDF"), chart(total(loss, count), points), strict=True)))


@worksheet_function(
    category="Losses", example=Example(("constant(value=250)", 3, 4), 1000, "four claims of 250", at=(2, 0))
)
def LOSS_SAMPLE(loss: Loss, n_sims: Simulations, count: ClaimCount | None = None, seed: Seed = DEFAULT_SEED) -> Block:
    """A column of random draws of a loss, or of total claims.

    Args:
        loss: Distribution text, or a range of observed amounts.
        n_sims: Number of draws.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
        seed: The same seed gives the same draws.
    """
    budget.spend(100 * n_sims, "Use fewer draws.", "n_sims")
    return Block(total(loss, count).sample(n_sims, np.random.default_rng(seed))[:, None])
