"""A portfolio that is known by its moments."""

import numpy as np

from aktuar_xl.cells.columns import Column, pair_up
from aktuar_xl.cells.kinds import NonNegativeColumn, Number, NumberColumn, Positive
from aktuar_xl.cells.results import Table
from aktuar_xl.core.pricing import portfolio
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function


def _by_risk(counts: Column | None, **columns: Column) -> list[Floats]:
    """The columns in their order, then the counts."""
    records = pair_up(columns if counts is None else columns | {"counts": counts})
    values = [records[name] for name in columns]
    return [*values, np.ones(values[0].size) if counts is None else records["counts"]]


@worksheet_function(category="Pricing", example=Example((100, 10, 0.5), 60, "Pekasiewicz 2013, equation 8", at=(1, 2)))
def SHIFTED_GAMMA(mean: Number, sd: Positive, gamma: Positive) -> Table:
    """Shape Alpha, rate Beta and Shift of the shifted gamma law with these moments.

    Args:
        mean: Mean of total claims.
        sd: Their standard deviation.
        gamma: Their skewness, which must be above 0.
    """
    return Table.record({"Alpha": 4 / gamma**2, "Beta": 2 / (gamma * sd), "Shift": mean - 2 * sd / gamma})


@worksheet_function(
    category="Pricing", example=Example((4, 6, 3, 225), 0.2, "Pekasiewicz 2013, equation 19", at=(1, 2))
)
def PORTFOLIO_MOMENTS(
    means: NumberColumn, sds: NonNegativeColumn, skews: NumberColumn, counts: NonNegativeColumn | None = None
) -> Table:
    """Mean, standard deviation and skewness of the sum of independent risks.

    Args:
        means: Mean of each risk.
        sds: Standard deviation of each risk.
        skews: Skewness of each risk.
        counts: Number of policies like each risk. By default one.
    """
    mean, sd, skew, count = _by_risk(counts, means=means, sds=sds, skews=skews)
    return Table.record(
        {
            "Mean": float(count @ mean),
            "SD": portfolio.total_sd(sd, count),
            "Skewness": portfolio.total_skewness(sd, skew, count),
        }
    )


@worksheet_function(
    category="Pricing",
    example=Example(([[10], [20]], [[3], [4]], 2), 13.6, "Pekasiewicz 2013, equations 22 and 23", at=(1, 2)),
)
def PREMIUM_ALLOCATE(
    means: NumberColumn, sds: NonNegativeColumn, factor: Number, counts: NonNegativeColumn | None = None
) -> Table:
    """Shares a portfolio's premium among independent risks: each one's own factor, and premium per policy and group.

    Args:
        means: Mean of each risk.
        sds: Standard deviation of each risk.
        factor: Safety factor of the whole portfolio.
        counts: Number of policies like each risk. By default one.
    """
    mean, sd, count = _by_risk(counts, means=means, sds=sds)
    factors = portfolio.allocated_factors(sd, count, factor)
    premiums = mean + factors * sd
    whole = float(count @ premiums)
    return Table(
        {
            "Risk": np.arange(1.0, mean.size + 1),
            "Factor": factors,
            "Premium": premiums,
            "Group premium": count * premiums,
        },
        total={"Factor": factor, "Premium": whole if (count == 1).all() else None, "Group premium": whole},
    )
