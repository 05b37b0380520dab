"""Ruin probabilities, and the capital or loading that holds them down."""

import math
from typing import Annotated

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.kinds import (
    DEFAULT_SEED,
    Amounts,
    NonNegative,
    Number,
    Numbers,
    Positive,
    Rate,
    Seed,
    each,
    together,
)
from aktuar_xl.cells.losses import Loss
from aktuar_xl.cells.results import Table, with_blanks
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.ruin import lundberg, targets
from aktuar_xl.core.ruin.bounds import ruin_bounds
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.ruin.exponential import exponential_ruin
from aktuar_xl.core.ruin.finite import finite_ruin
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.ruin.paths import surplus_paths
from aktuar_xl.core.ruin.scheme import plain_scheme
from aktuar_xl.core.ruin.ultimate import UltimateRuin
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function

_TARGET = domains.Domain("a ruin probability between 0 and 1, such as 0.005 or 0.5%", domains.LEVEL.allows)
Target = Annotated[float, each(_TARGET)]
Targets = Annotated[Floats, together(_TARGET)]
Paths = Annotated[int, each(domains.whole_numbers(1, 5000))]

_PATH_TIMES = 201
_HEADINGS: dict[lundberg.Form, str] = {"asymptotic": "Asymptotic", "bound": "Bound", "small_loading": "Small loading"}

_PAPER = "exponential(mean=1)"
_CLOSED_FORM = "the closed form for exponential claims"
_RUIN_AT_10 = math.exp(-10 / 11) / 1.1


@worksheet_function(
    category="Ruin",
    example=Example((5, 0.2, "gamma(shape=2, scale=0.5)"), 0.274106858721845, "R actuar 3.3", rel=1e-6),
)
def RUIN_PANJER(
    u: Numbers,
    theta: Number,
    claims: Loss,
    theta_above: Number | None = None,
    barrier: NonNegative | None = None,
    step: Positive | None = None,
) -> Floats:
    """Probability that the surplus ever falls below zero, for any claim distribution.

    Without a step it is accurate to 1e-6, and to 0.1% of a probability down to 1e-10.

    Args:
        u: Initial surplus.
        theta: Premium loading, such as 0.1 for premiums 10% above expected claims.
        claims: Size of one claim: a range of observed amounts, or distribution text.
        theta_above: Loading from the barrier upwards; theta then applies below it.
        barrier: Surplus at which the loading changes.
        step: Grid step in money, to run the plain recursion on that grid. Leave it out for an accurate result.
    """
    loadings = Loadings.of(theta, theta_above, barrier)
    if step is None:
        return UltimateRuin(loadings, Claims(claims))(u)
    return plain_scheme(u, loadings, Claims(claims), step)


@worksheet_function(
    category="Ruin", example=Example((10, 0.1, _PAPER, 0.05, 10), 0.53615, "Szymanska, ruin paper, table 2", rel=2e-5)
)
def RUIN_EXACT(
    u: Numbers, theta: Number, claims: Loss, theta_above: Number | None = None, barrier: NonNegative | None = None
) -> Floats:
    """Probability of ruin by the closed form for exponential claims.

    Args:
        u: Initial surplus.
        theta: Premium loading, such as 0.1 for premiums 10% above expected claims.
        claims: Text of an exponential distribution, such as exponential(mean=1).
        theta_above: Loading from the barrier upwards; theta then applies below it.
        barrier: Surplus at which the loading changes.
    """
    return exponential_ruin(u, Loadings.of(theta, theta_above, barrier), Claims(claims))


@worksheet_function(category="Ruin", example=Example((10, 0.1, _PAPER), _RUIN_AT_10, _CLOSED_FORM))
def RUIN_CRAMER_LUNDBERG(u: Numbers, theta: Number, claims: Loss, form: lundberg.Form = "asymptotic") -> Floats:
    """Cramer-Lundberg approximation to the probability of ruin.

    Args:
        u: Initial surplus.
        theta: Premium loading, above 0.
        claims: Size of one claim: a range of observed amounts, or distribution text.
        form: asymptotic (default) for C exp(-Ru), bound for exp(-Ru), or small_loading for the form that needs only
            the claims' mean and variance.
    """
    return lundberg.approximation(form, u, theta, Claims(claims))


@worksheet_function(category="Ruin", example=Example((0.25, "exponential(mean=2)"), 0.1, _CLOSED_FORM))
def RUIN_ADJUSTMENT(theta: Number, claims: Loss) -> float:
    """Adjustment coefficient R: ruin is at most exp(-Ru). Claims with a heavy tail have none.

    Args:
        theta: Premium loading, above 0.
        claims: Size of one claim: a range of observed amounts, or distribution text.
    """
    return lundberg.adjustment(theta, Claims(claims)).coefficient


@worksheet_function(
    category="Ruin",
    example=Example((0, 0.1, _PAPER, 1, 10), 0.785426843998623, "the exact integral for exponential claims", rel=1e-5),
)
def RUIN_FINITE(u: Numbers, theta: Rate, claims: Loss, claim_rate: NonNegative, horizon: NonNegative) -> Floats:
    """Probability that the surplus falls below zero at some moment before the horizon.

    It uses no simulation, and is accurate to 1e-5.

    Args:
        u: Initial surplus.
        theta: Premium loading, such as 0.1 for premiums 10% above expected claims.
        claims: Size of one claim: a range of observed amounts, or distribution text.
        claim_rate: Mean number of claims in a unit of time.
        horizon: Length of the period, in those units of time.
    """
    return finite_ruin(u, theta, Claims(claims), claim_rate * horizon)


@worksheet_function(
    category="Ruin", example=Example((0.005, 0.1, _PAPER), -11 * math.log(0.0055), _CLOSED_FORM, rel=1e-5)
)
def RUIN_CAPITAL(
    target: Targets, theta: Number, claims: Loss, theta_above: Number | None = None, barrier: NonNegative | None = None
) -> Floats:
    """Least initial surplus that holds the probability of ruin to a target.

    Args:
        target: Accepted probability of ruin, such as 0.005.
        theta: Premium loading, such as 0.1 for premiums 10% above expected claims.
        claims: Size of one claim: a range of observed amounts, or distribution text.
        theta_above: Loading from the barrier upwards; theta then applies below it.
        barrier: Surplus at which the loading changes.
    """
    return targets.least_capital(target, Loadings.of(theta, theta_above, barrier), Claims(claims))


@worksheet_function(category="Ruin", example=Example((_RUIN_AT_10, 10, _PAPER), 0.1, _CLOSED_FORM, rel=1e-5))
def RUIN_LOADING(target: Target, u: Number, claims: Loss) -> float:
    """Least premium loading that holds the probability of ruin to a target.

    Args:
        target: Accepted probability of ruin, such as 0.005.
        u: Initial surplus.
        claims: Size of one claim: a range of observed amounts, or distribution text.
    """
    return targets.least_loading(target, u, Claims(claims))


@worksheet_function(
    category="Ruin", example=Example(([[10], [20]], 0.1, _PAPER), _RUIN_AT_10, _CLOSED_FORM, at=(1, 1), rel=1e-6)
)
def RUIN_TABLE(
    u: Amounts, theta: Number, claims: Loss, theta_above: Number | None = None, barrier: NonNegative | None = None
) -> Table:
    """Probability of ruin for each surplus, with rigorous bounds and the three Cramer-Lundberg approximations.

    An error is the distance from the probability, as a fraction of it. An approximation is blank where it does not
    apply: with two loadings, when ruin is certain, or when the claims' tail is too heavy for it.

    Args:
        u: Initial surpluses, one for each row.
        theta: Premium loading, such as 0.1 for premiums 10% above expected claims.
        claims: Size of one claim: a range of observed amounts, or distribution text.
        theta_above: Loading from the barrier upwards; theta then applies below it.
        barrier: Surplus at which the loading changes.
    """
    loadings, sizes = Loadings.of(theta, theta_above, barrier), Claims(claims)
    lower, upper = ruin_bounds(u, loadings, sizes)
    ruin = np.clip(UltimateRuin(loadings, sizes)(u), lower, upper)
    columns = {"Surplus": u, "Probability": ruin, "Lower": lower, "Upper": upper}
    for form, heading in _HEADINGS.items():
        values = _where_it_applies(form, u, loadings, sizes)
        columns[heading] = with_blanks(values)
        columns[f"{heading} error"] = with_blanks(np.abs(values - ruin) / np.where(ruin > 1e-300, ruin, np.nan))
    return Table(columns)


def _where_it_applies(form: lundberg.Form, u: Floats, loadings: Loadings, claims: Claims) -> Floats:
    applies = (u >= 0) & (loadings.barrier == 0)
    try:
        return np.where(applies, lundberg.approximation(form, u, loadings.above, claims), np.nan)
    except NoAnswer:
        return np.full(u.size, np.nan)


@worksheet_function(
    category="Ruin",
    example=Example((10, 0.1, _PAPER, 1, 20, None, None, 2), 10, "every path starts at the initial surplus", at=(1, 2)),
)
def RUIN_PATHS(
    u: Number,
    theta: Rate,
    claims: Loss,
    claim_rate: NonNegative,
    horizon: Positive,
    theta_above: Rate | None = None,
    barrier: NonNegative | None = None,
    paths: Paths = 10,
    seed: Seed = DEFAULT_SEED,
) -> Table:
    """Simulated paths of the surplus, for a chart: 201 times down, and a column for each path.

    Every claim is simulated, also between the times shown. A ruined path stays at its deficit, below zero.

    Args:
        u: Initial surplus.
        theta: Premium loading, such as 0.1 for premiums 10% above expected claims.
        claims: Size of one claim: a range of observed amounts, or distribution text.
        claim_rate: Mean number of claims in a unit of time.
        horizon: Length of the period, in those units of time.
        theta_above: Loading from the barrier upwards; theta then applies below it.
        barrier: Surplus at which the loading changes.
        paths: Number of paths, 10 by default.
        seed: Seed of the random numbers, 1 by default.
    """
    times = np.linspace(0, horizon, _PATH_TIMES)
    surplus = surplus_paths(u, Loadings.of(theta, theta_above, barrier), Claims(claims), claim_rate, times, paths, seed)
    return Table({"Time": times} | {f"Path {number}": path for number, path in enumerate(surplus, 1)})
