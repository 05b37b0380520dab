"""Reserves that lean on premiums: Bornhuetter-Ferguson, its iterations, and Cape Cod."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.reserving.chain_ladder import Projection, missing_factors
from aktuar_xl.core.reserving.factors import to_ultimate
from aktuar_xl.core.reserving.triangle import Outcome, Triangle, explain, label_text, without_failures
from aktuar_xl.core.types import Flags, Floats


@dataclass(frozen=True, eq=False)
class ExpectedLoss(Outcome):
    """The reserve of each origin, with the premium and the loss ratio that it rests on, all shaped (..., origins)."""

    triangle: Triangle
    premiums: Floats
    loss_ratios: Floats
    reserves: Floats


def bornhuetter_ferguson(
    projection: Projection, premiums: Floats, loss_ratios: Floats, iterations: int = 1
) -> ExpectedLoss:
    """The undeveloped share q of the expected loss. Each iteration takes the last ultimate as the expected loss.

    After n of them the reserve is q^n × expected loss + (1 - q^(n-1)) × chain-ladder reserve (Mack 2000).
    """
    expected = premiums * loss_ratios
    developed, reasons = _developed(projection, expected != 0)
    q = 1 - developed
    reserves = q**iterations * expected
    if iterations > 1:
        reserves += (1 - q ** (iterations - 1)) * projection.reserves
    reserves = without_failures(reserves, reasons, q.shape[:-1])
    return ExpectedLoss(reasons, projection.triangle, premiums, loss_ratios, reserves)


def cape_cod(projection: Projection, premiums: Floats, decay: float = 1.0, trend: float = 0.0) -> ExpectedLoss:
    """Bornhuetter-Ferguson with loss ratios from the triangle: trended losses over used-up premium (Gluck 1997).

    An origin's weight in another's ratio falls by `decay`, and its losses grow by `trend`, for each period apart.
    """
    triangle = projection.triangle
    developed, reasons = _developed(projection, premiums != 0)
    apart = triangle.periods[:, None] - triangle.periods
    weights = decay ** np.abs(apart)
    used_up = (premiums * developed) @ weights
    losses = triangle.latest @ (weights * (1 + trend) ** apart).T
    reasons = (
        explain(
            (used_up <= 0) & ((premiums != 0) | (used_up <= 0).all(axis=-1, keepdims=True)),
            lambda *_: (
                "the premiums used up so far do not add up to more than zero, so there is no loss ratio. "
                "Check the premiums."
            ),
        )
        | reasons
    )
    ratios = losses / np.where(used_up > 0, used_up, np.inf)
    reserves = without_failures((1 - developed) * premiums * ratios, reasons, developed.shape[:-1])
    return ExpectedLoss(reasons, triangle, premiums, ratios, reserves)


def _developed(projection: Projection, exposed: Flags) -> tuple[Floats, dict[int, str]]:
    """The share of its ultimate that each origin has reached. It is 1 for one with neither losses nor exposure."""
    triangle = projection.triangle
    live = exposed | (triangle.latest != 0)
    remaining = to_ultimate(projection.factors, projection.tail)
    factors = np.where(live, np.take_along_axis(remaining, np.maximum(triangle.latest_age, 0), axis=-1), 1.0)

    def reason(problem: str, faults: Flags) -> dict[int, str]:
        return explain(faults, lambda _, origin: f"origin {label_text(triangle.origins[origin])} {problem}")

    reasons = (
        reason("has a factor to ultimate of 0 or less, so no share of it is developed. Select factors.", factors <= 0)
        | missing_factors(triangle, projection.factors, projection.assumed, live)
        | reason("has a premium but no amounts. Enter 0 where it had no losses.", live & (triangle.latest_age < 0))
    )
    return 1 / np.where(factors > 0, factors, np.nan), reasons
