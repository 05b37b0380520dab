"""Premiums by a principle, by utility and by credibility."""

from typing import Literal

from aktuar_xl.cells.experience import Ratios, Weights, pair_panels
from aktuar_xl.cells.kinds import Fractions, NonNegative, Number, Numbers
from aktuar_xl.cells.losses import ClaimCount, Loss
from aktuar_xl.cells.results import Table, with_blanks
from aktuar_xl.core.distributions.totals.total import total
from aktuar_xl.core.pricing import principles
from aktuar_xl.core.pricing import utility as utilities
from aktuar_xl.core.pricing.credibility import buhlmann_straub
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function

Principle = Literal[
    "pure",
    "expected_value",
    "variance",
    "sd",
    "abs_deviation",
    "quantile",
    "max_loss",
    "exponential",
    "esscher",
    "wang",
    "proportional_hazard",
    "tvar",
]


@worksheet_function(
    category="Pricing",
    example=Example(("sd", "lognormal(mean=4.9796, sd=5.429)", 1), 10.4086, "Szymańska 2012, table 2"),
)
def PREMIUM_PRINCIPLE(
    principle: Principle, loss: Loss, parameter: Number | None = None, count: ClaimCount | None = None
) -> float:
    """Net premium for a loss, or for total claims, by one of twelve principles.

    A premium that does not exist, such as the exponential one for a lognormal loss, is #NUM!.

    Args:
        principle: pure, expected_value, variance, sd, abs_deviation, quantile, max_loss, exponential, esscher, wang,
            proportional_hazard or tvar.
        loss: Distribution text, or a range of observed amounts.
        parameter: The loading; eps for quantile and tvar; the weight of the mean for max_loss; the aversion, tilt or
            shift for exponential, esscher and wang; the power of the survival function for proportional_hazard.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
    """
    return principles.premium(principle, total(loss, count), parameter)


@worksheet_function(
    category="Pricing",
    example=Example(("gamma(shape=2, scale=1)", "exponential", 0.25), 2.301456579614247, "8 ln(4/3)"),
)
def PREMIUM_UTILITY(
    loss: Loss,
    utility: Literal["exponential", "power", "log", "quadratic"],
    aversion: NonNegative,
    wealth: Number | None = None,
) -> float:
    """Zero-utility premium: the one at which an insurer is indifferent to taking the loss.

    With aversion a, the utility of wealth w is -exp(-a w), w^(1 - a) / (1 - a), ln w, or w - a w^2 / 2. Power and log
    utility need a loss that has a maximum.

    Args:
        loss: Distribution text, or a range of observed amounts.
        utility: exponential, power, log or quadratic.
        aversion: Risk aversion: per unit of money for exponential and quadratic utility, and relative for power. Log
            utility does not use it: enter 1.
        wealth: The insurer's wealth. Power and log utility need it; for quadratic it is 0 by default.
    """
    if utility == "exponential":
        return principles.exponential(loss, aversion)
    if utility == "quadratic":
        return utilities.quadratic(loss, aversion, wealth or 0.0)
    return utilities.power(loss, 1.0 if utility == "log" else aversion, wealth)


@worksheet_function(category="Pricing", example=Example((120, 100, 0.25), 105, "Szymańska 2012, equation 9"))
def PREMIUM_CREDIBILITY(own_mean: Numbers, collective_mean: Numbers, z: Fractions) -> Floats:
    """Credibility premium: a weighted average of a risk's own mean and the collective one.

    Args:
        own_mean: The risk's own average claims.
        collective_mean: The average claims of the portfolio.
        z: Credibility of the risk's own experience, from 0 to 1.
    """
    return z * own_mean + (1 - z) * collective_mean


@worksheet_function(
    category="Pricing",
    example=Example(([[1, 3], [5, 7]],), 2.25, "by hand: variances of 2 within and 7 between, so Z is 7/8", at=(1, 4)),
)
def CREDIBILITY_TABLE(ratios: Ratios, weights: Weights | None = None) -> Table:
    """Buhlmann-Straub credibility premiums, from a row of experience for each risk.

    The Total row holds the mean weighted by exposure and, under Premium, the collective mean, which is weighted by Z.

    Args:
        ratios: Claims per unit of exposure: a row for each risk and a column for each period. Leave a missing period
            blank. Names in the first column become the labels.
        weights: Exposure behind each ratio. By default all are 1.
    """
    labels, observed, exposure = pair_panels(ratios, weights)
    fit = buhlmann_straub(observed, exposure)
    return Table(
        {"Risk": labels, "Mean": with_blanks(fit.means), "Weight": fit.weights, "Z": fit.z, "Premium": fit.premiums},
        total={"Mean": fit.overall_mean, "Weight": float(fit.weights.sum()), "Premium": fit.collective_mean},
    )
