"""The Bayesian chain ladder of Kujawski and Pobłocka (2016), in its three forms.

A link ratio is normal about its age's theta, with a precision of tau times its origin's weight.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.chain_ladder import chain_ladder
from aktuar_xl.core.reserving.models.bayesian_posterior import Posterior, Prior, Ratios
from aktuar_xl.core.reserving.models.model import LESS_WORK, SimulatedModel, batches, require_premiums
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Flags, Floats


@dataclass(frozen=True)
class BayesianChainLadder(SimulatedModel):
    """Each theta's prior is centred on its volume-weighted factor."""

    uses_premiums: ClassVar[bool] = True

    def prior(self, factors: Floats) -> Prior:
        return Prior(factors, 0.0)

    def simulate(self, triangle: Triangle, premiums: Floats | None, out: Floats, rng: np.random.Generator) -> None:
        factors, steps = _estimated_factors(triangle)
        ratios = triangle.link_ratios[:, steps]
        weights = np.ones(len(ratios))
        if premiums is not None:
            needed = (triangle.latest != 0) | ~np.isnan(ratios).all(axis=1)
            require_premiums(triangle, premiums, needed)
            weights[needed] = premiums[needed] / premiums[needed].mean()
        data = Ratios.of(ratios, weights)
        if data.count == len(factors):
            raise NoAnswer(
                "no age has two link ratios, so nothing shows how they vary. Use more origins with business in them.",
                "triangle",
            )
        posterior = Posterior.of(data, self.prior(factors))
        _project(triangle, steps, weights, lambda size: posterior.draw(size, rng), out, rng)


@dataclass(frozen=True)
class Scollnik(BayesianChainLadder):
    """All the thetas share one unknown centre, which is normal with mean 1 and variance 1000."""

    def prior(self, factors: Floats) -> Prior:
        return Prior(np.ones_like(factors), 1000.0)


@dataclass(frozen=True)
class PriorOnly(SimulatedModel):
    """No updating: each future ratio is normal about its volume-weighted factor. It gives the paper's table 3."""

    factor_sd: float

    def __post_init__(self) -> None:
        if self.factor_sd < 0:
            raise BadInput(f"factor_sd is {self.factor_sd:.15g}. Give a number that is 0 or more.")

    def simulate(self, triangle: Triangle, premiums: Floats | None, out: Floats, rng: np.random.Generator) -> None:
        factors, steps = _estimated_factors(triangle)
        fixed = factors[:, None], np.array([self.factor_sd])
        _project(triangle, steps, np.ones(len(out)), lambda _: fixed, out, rng)


def _estimated_factors(triangle: Triangle) -> tuple[Floats, Flags]:
    """The factors of the steps that have a ratio, and which those are. No origin develops at any other."""
    projection = chain_ladder(triangle).checked()
    steps = ~np.isnan(projection.factors) & ~projection.development.outside
    return projection.factors[steps], steps


def _project(
    triangle: Triangle,
    steps: Flags,
    weights: Floats,
    parameters: Callable[[int], tuple[Floats, Floats]],
    out: Floats,
    rng: np.random.Generator,
) -> None:
    """Draw every future ratio. `parameters` draws the thetas, by step, and the sd of a ratio whose weight is 1."""
    ahead = (triangle.future & (triangle.latest != 0)[:, None])[:, steps]
    budget.spend(float(20 * ahead.sum() + 60 * steps.sum() + 10 * len(out)) * out.shape[1], LESS_WORK, "n_sims")
    for batch in batches(out):
        thetas, sd = parameters(batch.shape[1])
        growth = np.ones(batch.shape)
        for theta, rows in zip(thetas, ahead.T, strict=True):
            ratios = rng.standard_normal((int(rows.sum()), batch.shape[1]))
            ratios *= sd / np.sqrt(weights[rows, None])
            growth[rows] *= ratios + theta
        batch[:] = triangle.latest[:, None] * (growth - 1)
