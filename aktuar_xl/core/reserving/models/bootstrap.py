"""England and Verrall's bootstrap of the over-dispersed Poisson model, with gamma process error."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.chain_ladder import Projection, chain_ladder
from aktuar_xl.core.reserving.models.model import LESS_WORK, SimulatedModel, batches
from aktuar_xl.core.reserving.triangle import Triangle, row_lengths
from aktuar_xl.core.types import Floats

_ROUNDING = 1e-12  # relative to its cumulative amount, an increment or a residual below this is zero


@dataclass(frozen=True)
class Bootstrap(SimulatedModel):
    def simulate(self, triangle: Triangle, premiums: Floats | None, out: Floats, rng: np.random.Generator) -> None:
        projection = chain_ladder(triangle).checked()
        fit = _fit(projection)
        work = 8 * row_lengths(triangle.observed.T).sum() + 100 * len(triangle.origins) + 30 * len(triangle.ages)
        budget.spend(float(work) * out.shape[1], LESS_WORK, "n_sims")
        for batch in batches(out):
            latest, factors = _resample(triangle, fit, batch.shape[1], rng)
            net, gross = _still_to_come(factors)
            ages = triangle.latest_age
            batch[:] = _with_process_error(latest * net[ages], np.abs(latest) * gross[ages], fit.dispersion, rng)


@dataclass(frozen=True, eq=False)
class _Fit:
    """The model, fitted to the past.

    Attributes:
        increments: The expected ones, by origin and age; 0 where unobserved. One that follows a hole spans it.
        residuals: Pearson's, scaled up for the degrees of freedom that the fit took.
        dispersion: An increment's variance over its mean.
    """

    increments: Floats
    residuals: Floats
    dispersion: float


def _fit(projection: Projection) -> _Fit:
    triangle = projection.triangle
    fitted = _cast_back(projection)
    expected = np.nan_to_num(Triangle.of(np.where(triangle.observed, fitted, np.nan)).changes)
    actual = triangle.changes
    rounding = _ROUNDING * np.abs(fitted)
    expected[np.abs(expected) <= rounding] = 0
    moving = expected != 0
    misfit = np.where(np.abs(actual - expected) <= rounding, 0, actual - expected)
    residuals = misfit[moving] / np.sqrt(np.abs(expected[moving]))

    # An origin or an age with no business tells nothing, so it counts neither as data nor as a parameter.
    business = triangle.observed & (triangle.cumulative != 0)
    counted = triangle.observed[business.any(axis=1)][:, business.any(axis=0)]
    cells = int(counted.sum())
    freedom = cells - (sum(counted.shape) - 1)
    if freedom < 1 or not residuals.size:
        raise NoAnswer(
            "the chain ladder has as many parameters as there are amounts with business in them, so the bootstrap "
            "has no residuals to draw from. Use more origins or more ages.",
            "triangle",
        )
    return _Fit(expected, residuals * np.sqrt(cells / freedom), float((residuals**2).sum() / freedom))


def _cast_back(projection: Projection) -> Floats:
    """The cumulative amounts that the factors would have carried to each origin's latest one."""
    triangle = projection.triangle
    started = np.logical_or.accumulate(triangle.observed, axis=1)
    fitted = projection.expected.copy()
    for step in reversed(range(len(triangle.ages) - 1)):
        past = started[:, step] & ~triangle.future[:, step] & (triangle.latest != 0)
        factor = projection.factors[step]
        if np.isnan(factor) and not np.nan_to_num(triangle.cumulative[past, step]).any():
            factor = np.inf  # nothing had been paid by then
        if past.any() and not abs(factor) > 0:
            raise NoAnswer(
                f"the factor {triangle.step_name(step)} is zero or missing, so the bootstrap has no expected amounts "
                "before it. Check the amounts at those ages, or use another model.",
                "triangle",
            )
        fitted[past, step] = fitted[past, step + 1] / factor
    return fitted


def _resample(triangle: Triangle, fit: _Fit, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The latest amounts and the factors of pseudo-triangles, which are built an age at a time and never held whole."""
    origins, ages = fit.increments.shape
    spreads = np.sqrt(np.abs(fit.increments))
    amounts = np.zeros((origins, size))
    factors = np.ones((ages - 1, size))
    for age, reached in enumerate(row_lengths(triangle.observed.T).tolist()):
        increments = fit.residuals.take(rng.integers(fit.residuals.size, size=(reached, size)))
        increments *= spreads[:reached, age, None]
        increments += fit.increments[:reached, age, None]
        if age:
            paired = triangle.paired[:reached, age - 1]
            rows = slice(None) if paired.all() else paired
            volume = amounts[:reached][rows].sum(axis=0)
            factors[age - 1] += increments[rows].sum(axis=0) / np.where(volume == 0, np.inf, volume)
        amounts[:reached] += increments
    return amounts, factors


def _still_to_come(factors: Floats) -> tuple[Floats, Floats]:
    """For a unit at each age, the sum of its future increments, and the sum of their sizes."""
    net, gross = np.zeros((2, len(factors) + 1, factors.shape[1]))
    for step in reversed(range(len(factors))):
        factor = factors[step]
        net[step] = factor - 1 + factor * net[step + 1]
        gross[step] = np.abs(factor - 1) + np.abs(factor) * gross[step + 1]
    return net, gross


def _with_process_error(net: Floats, gross: Floats, dispersion: float, rng: np.random.Generator) -> Floats:
    """Each future increment is a gamma, or minus one, and all share one scale. So two draws make an origin's sum."""
    if dispersion == 0:
        return net
    payments, recoveries = (np.maximum(gross + sign * net, 0) / (2 * dispersion) for sign in (1, -1))
    return dispersion * (rng.standard_gamma(payments) - rng.standard_gamma(recoveries))
