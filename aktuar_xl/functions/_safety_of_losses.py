"""Safety factors from the distribution of total claims, and how well the formulas match them."""

from typing import Annotated

from aktuar_xl.cells import domains
from aktuar_xl.cells.kinds import (
    DEFAULT_SEED,
    DEFAULT_SIMULATIONS,
    Amounts,
    Seed,
    Simulations,
    TailProbabilities,
    TailProbability,
    each,
)
from aktuar_xl.cells.losses import ClaimCount, Loss
from aktuar_xl.cells.results import Table
from aktuar_xl.core.distributions.totals.total import total
from aktuar_xl.core.pricing import comparison
from aktuar_xl.core.pricing.normality import chi_squared_test
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function

Bins = Annotated[int, each(domains.whole_numbers(4, 100_000))]

_GAMMA_TOTAL = ("gamma(shape=2, scale=500)", 0.005, "poisson(mean=10)")


@worksheet_function(category="Pricing", example=Example(_GAMMA_TOTAL, 3.037452765, "a series of gamma laws", rel=3e-5))
def SAFETY_FACTOR_EXACT(loss: Loss, eps: TailProbabilities, count: ClaimCount | None = None) -> Floats:
    """Safety factor from the true distribution: (quantile - mean) / sd.

    Args:
        loss: Distribution text, or a range of observed amounts.
        eps: Accepted probability that claims exceed the premium.
        count: Number of claims, or its distribution. With it, the loss is the total of that many claims.
    """
    return comparison.exact_factor(total(loss, count), eps)


@worksheet_function(
    category="Pricing",
    example=Example(([[0], [100]], 0.2, 4), 1, "four coins: 3 heads is the 80% quantile, the mean 2 and the sd 1"),
)
def SAFETY_FACTOR_BOOT(
    claims: Loss,
    eps: TailProbabilities,
    count: ClaimCount,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
) -> Floats:
    """Safety factor from totals of resampled claims.

    The paper resamples as many claims as were observed. That leaves out the variance of their number, and understates
    the premium of a portfolio whose count is random: for that, give a count such as poisson(mean=...).

    Args:
        claims: A range of observed claims, or distribution text.
        eps: Accepted probability that claims exceed the premium.
        count: Number of claims in each total, or its distribution.
        n_sims: Number of totals to draw.
        seed: The same seed gives the same draws.
    """
    return comparison.bootstrap_factor(total(claims, count), eps, n_sims, seed)


@worksheet_function(
    category="Pricing",
    example=Example((*_GAMMA_TOTAL, 2000), 3.037452765, "a series of gamma laws", at=(7, 1), rel=3e-5),
)
def SAFETY_TABLE(
    loss: Loss,
    eps: TailProbability,
    count: ClaimCount,
    n_sims: Simulations = DEFAULT_SIMULATIONS,
    seed: Seed = DEFAULT_SEED,
) -> Table:
    """Every method's safety factor and premium for one portfolio, with the tail probability that it really leaves.

    Valid says whether the method's conditions are met. The normal law needs a skewness within 0.1 of zero. The gamma
    formulas need one from 0.1 to 1, and an excess kurtosis of 1.2 to 1.8 times its square. The bootstrap needs n_sims
    times eps to be 10 or more.

    Args:
        loss: One claim: distribution text, or a range of observed amounts.
        eps: Accepted probability that claims exceed the premium.
        count: Number of claims, or its distribution.
        n_sims: Number of totals to draw for the bootstrap.
        seed: The same seed gives the same draws.
    """
    methods = comparison.compare(total(loss, count), eps, n_sims, seed)
    return Table(
        {
            "Method": [method.name for method in methods],
            "Factor": [method.factor for method in methods],
            "Premium": [method.premium for method in methods],
            "True eps": [method.true_eps for method in methods],
            "Valid": ["yes" if method.valid else "no" for method in methods],
        }
    )


@worksheet_function(
    category="Pricing",
    example=Example(
        ([[value] for value in range(1, 21)], 4), 0.8, "by hand: 6, 4, 4 and 6 values where 5 are due", at=(1, 0)
    ),
)
def NORMALITY_TEST(values: Amounts, bins: Bins | None = None) -> Table:
    """Chi-squared test that values, such as simulated totals, come from a normal law. A small P-value says no.

    Args:
        values: A range of numbers.
        bins: Number of equally likely classes. By default twice the number of values to the power 0.4.
    """
    return Table.record(dict(zip(("Statistic", "DF", "P-value"), chi_squared_test(values, bins), strict=True)))
