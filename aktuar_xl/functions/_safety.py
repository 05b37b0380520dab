"""Safety factors by formula."""

from aktuar_xl.cells.kinds import Numbers, TailProbabilities
from aktuar_xl.core.pricing import safety
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function


def _table_2(factor: float) -> Example:
    return Example((0.4, 0.05, 1.64), factor, "Pekasiewicz 2013, table 2", rel=3e-6)


def _quantile(eps: Floats, z: Floats | None) -> Floats:
    return safety.normal_quantile(eps) if z is None else z


@worksheet_function(category="Pricing", example=_table_2(1.74413))
def SAFETY_FACTOR_WH1(gamma: Numbers, eps: TailProbabilities, z: Numbers | None = None) -> Floats:
    """Safety factor by the first Wilson-Hilferty formula.

    Args:
        gamma: Skewness of the portfolio's total claims.
        eps: Accepted probability that claims exceed the premium.
        z: Normal quantile to use in place of the exact one.
    """
    return safety.wilson_hilferty(gamma, _quantile(eps, z))


@worksheet_function(category="Pricing", example=_table_2(1.7446))
def SAFETY_FACTOR_WH2(gamma: Numbers, eps: TailProbabilities, z: Numbers | None = None) -> Floats:
    """Safety factor by the second Wilson-Hilferty formula.

    Args:
        gamma: Skewness of the portfolio's total claims.
        eps: Accepted probability that claims exceed the premium.
        z: Normal quantile to use in place of the exact one.
    """
    return safety.wilson_hilferty_series(gamma, _quantile(eps, z))


@worksheet_function(category="Pricing", example=_table_2(1.75264))
def SAFETY_FACTOR_FC1(gamma: Numbers, eps: TailProbabilities, z: Numbers | None = None) -> Floats:
    """Safety factor by the first Fisher-Cornish formula.

    Args:
        gamma: Skewness of the portfolio's total claims.
        eps: Accepted probability that claims exceed the premium.
        z: Normal quantile to use in place of the exact one.
    """
    return safety.cornish_fisher(gamma, _quantile(eps, z))


@worksheet_function(category="Pricing", example=_table_2(1.74479))
def SAFETY_FACTOR_FC2(gamma: Numbers, eps: TailProbabilities, z: Numbers | None = None) -> Floats:
    """Safety factor by the second Fisher-Cornish formula.

    Args:
        gamma: Skewness of the portfolio's total claims.
        eps: Accepted probability that claims exceed the premium.
        z: Normal quantile to use in place of the exact one.
    """
    return safety.cornish_fisher_second(gamma, _quantile(eps, z))


@worksheet_function(category="Pricing", example=Example((0.05,), 1.644854, "tables of the normal law", rel=3e-7))
def SAFETY_FACTOR_NORMAL(eps: TailProbabilities) -> Floats:
    """Safety factor when total claims are normal, which suits a skewness below 0.1.

    Args:
        eps: Accepted probability that claims exceed the premium.
    """
    return safety.normal_quantile(eps)


@worksheet_function(
    category="Pricing", example=Example((2, 0.05), 1.995732273553991, "skewness 2 is the exponential law: ln 20 - 1")
)
def SAFETY_FACTOR_GAMMA(gamma: Numbers, eps: TailProbabilities) -> Floats:
    """Safety factor from the exact quantile of the shifted gamma law.

    Args:
        gamma: Skewness of the portfolio's total claims.
        eps: Accepted probability that claims exceed the premium.
    """
    return safety.shifted_gamma_factor(gamma, eps)
