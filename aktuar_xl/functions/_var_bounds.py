"""The Value-at-Risk of a sum of risks: under a known copula, and its bounds where the copula is not known."""

from typing import Annotated

from aktuar_xl.cells.copulas import CopulaText
from aktuar_xl.cells.domains import whole_numbers
from aktuar_xl.cells.kinds import Amounts, LevelList, Levels, each
from aktuar_xl.cells.losses import Loss
from aktuar_xl.cells.results import Table
from aktuar_xl.cells.risks import Risks
from aktuar_xl.core.dependence.base import Countermonotonic
from aktuar_xl.core.dependence.bounds import VarBounds, cdf_bounds, var_bounds
from aktuar_xl.core.dependence.many import var_bounds_of_many
from aktuar_xl.core.dependence.margins import Margin
from aktuar_xl.core.dependence.sums import var_of_sum
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function

GridPoints = Annotated[int, each(whole_numbers(2, 10_000_000))]

_NO_INFORMATION = Countermonotonic()
_EXPONENTIAL = "exponential(mean=1)"


def _table(levels: Floats, bounds: VarBounds) -> Table:
    return Table({"Level": levels, "Lower": bounds.lower, "Upper": bounds.upper, "Comonotonic": bounds.comonotonic})


@worksheet_function(
    category="Dependence",
    example=Example((_EXPONENTIAL, _EXPONENTIAL, 0.95), 7.377758908227872, "the closed form: 2 ln 40", at=(1, 2)),
)
def VAR_BOUNDS(
    loss1: Loss,
    loss2: Loss,
    level: LevelList,
    floor: CopulaText | None = None,
    survival_floor: CopulaText | None = None,
    grid: GridPoints | None = None,
) -> Table:
    """Table of the least and the greatest VaR of the sum of two losses, when their dependence is not fully known.

    The floor decides the upper bound, and the survival floor the lower one. Comonotonic is the sum of the two VaRs.

    Args:
        loss1: The first loss: a range of amounts, or text such as "gamma(mean=4, sd=6)".
        loss2: The second loss.
        level: Confidence level, or a range of them: one for each row.
        floor: A copula that the true one is known to lie above, such as "independence". Without it, nothing is known.
        survival_floor: A copula that the true survival copula lies above. Without it, it follows from the floor.
        grid: Number of points for the plain Williamson-Downs scheme. Without it, the bounds are accurate to 1e-6.
    """
    below = floor or _NO_INFORMATION
    return _table(level, var_bounds(Margin(loss1), Margin(loss2), level, below, survival_floor or below.survival, grid))


@worksheet_function(
    category="Dependence",
    example=Example((_EXPONENTIAL, _EXPONENTIAL, 6), 0.9004258632642721, "the closed form: 1 - 2 exp(-3)", at=(1, 1)),
)
def SUM_CDF_BOUNDS(loss1: Loss, loss2: Loss, s: Amounts, floor: CopulaText | None = None) -> Table:
    """Table of the least and the greatest probability that the sum of two losses is at most an amount.

    Args:
        loss1: The first loss: a range of amounts, or text such as "gamma(mean=4, sd=6)".
        loss2: The second loss.
        s: The amount, or a range of them: one for each row.
        floor: A copula that the true one is known to lie above, such as "independence". Without it, nothing is known.
    """
    lower, upper = cdf_bounds(Margin(loss1), Margin(loss2), s, floor or _NO_INFORMATION)
    return Table({"Amount": s, "Lower": lower, "Upper": upper})


@worksheet_function(
    category="Dependence",
    example=Example(
        ("normal(mean=10, sd=3)", "normal(mean=20, sd=4)", 0.95, "independence"),
        38.22426813475736,
        "the sum is normal with mean 30 and sd 5",
    ),
)
def VAR_SUM(loss1: Loss, loss2: Loss, level: Levels, copula: CopulaText) -> Floats:
    """Value-at-Risk of the sum of two losses under a known copula, without simulation.

    Args:
        loss1: The first loss: a range of amounts, or text such as "gamma(mean=4, sd=6)".
        loss2: The second loss.
        level: Confidence level, such as 0.995.
        copula: Text such as "gumbel(tau=0.5)".
    """
    return var_of_sum(Margin(loss1), Margin(loss2), level, copula)


@worksheet_function(
    category="Dependence",
    example=Example(
        ([["lomax(shape=2, scale=1)"]] * 3, 0.99),
        45.98979485566356,
        "the closed form for d such risks: 2 sqrt(d (d - 1) / (1 - level)) - d",
        at=(1, 2),
        rel=1e-4,
    ),
)
def VAR_BOUNDS_MANY(losses: Risks, level: LevelList, grid: GridPoints | None = None) -> Table:
    """Table of the least and the greatest VaR of the sum of up to 1,000 losses, when their dependence is unknown.

    The bounds are found by rearrangement. Comonotonic is the sum of the VaRs.

    Args:
        losses: A range of distribution texts, or a block with a column of observations for each risk.
        level: Confidence level, or a range of them: one for each row.
        grid: Number of points for the plain rearrangement algorithm. Without it, the grid is chosen and checked.
    """
    margins = {law: Margin(law) for law in losses}
    return _table(level, var_bounds_of_many([margins[law] for law in losses], level, grid))
