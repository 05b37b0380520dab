"""Meyers' changing-settlement-rate model (CAS Monograph 8), with the published priors.

ln C[w, d] ~ N(ln premium[w] + logelr + alpha[w] + beta[d] (1 - gamma)^w, sigma[d]^2)
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.models.csr_chains import sample_ultimates
from aktuar_xl.core.reserving.models.csr_levels import LogAmounts
from aktuar_xl.core.reserving.models.model import SimulatedModel, require_premiums
from aktuar_xl.core.reserving.triangle import Triangle, label_text, row_lengths
from aktuar_xl.core.types import Flags, Floats

_LOG_LOSS_RATIO = -0.4
_TOO_FEW = (
    "csr needs more amounts above 0 than it has origins and ages to fit, and origins that share ages with each other. "
    "Use more origins or more ages."
)


@dataclass(frozen=True)
class ChangingSettlement(SimulatedModel):
    """An amount that is not above 0 has no logarithm, and stays out of the fit."""

    uses_premiums: ClassVar[bool] = True

    def simulate(self, triangle: Triangle, premiums: Floats | None, out: Floats, rng: np.random.Generator) -> None:
        positive = triangle.cumulative > 0
        rows, ages = row_lengths(positive) > 0, row_lengths(positive.T) > 0
        developing = _developing(triangle, ages)
        seen = positive[rows][:, ages]
        logs = np.log(np.where(seen, triangle.cumulative[rows][:, ages], 1))
        centres, rough_variances = _least_squares(logs, seen)
        if premiums is not None:
            require_premiums(triangle, premiums, rows)
            centres = np.log(premiums[rows]) + _LOG_LOSS_RATIO
        if developing.any():
            periods = triangle.periods[rows].astype(np.float64)
            data = LogAmounts((logs - centres[:, None]) * seen, seen.astype(np.float64), periods - periods[0])
            scales = np.where(developing[rows], np.exp(centres), 0.0)
            out[rows] = sample_ultimates(data, rough_variances, scales, out.shape[1], rng)
            out -= (developing * triangle.latest)[:, None]


def _developing(triangle: Triangle, fitted_ages: Flags) -> Flags:
    """The origins with business that have yet to reach the last age with any."""
    business = triangle.observed & (triangle.cumulative != 0)
    if not fitted_ages.any():
        raise NoAnswer(_TOO_FEW, "triangle")
    active = business.any(axis=1)
    last_age = triangle.latest_age[active].max()
    if not fitted_ages[last_age]:
        raise NoAnswer(
            f"no amount at the last age, {label_text(triangle.ages[last_age])}, is above 0, and csr takes logarithms. "
            "Correct the amounts, or use the model bootstrap.",
            "triangle",
        )
    developing: Flags = active & (triangle.latest_age < last_age)
    if (spent := developing & (triangle.latest <= 0)).any():
        raise NoAnswer(
            f"origin {label_text(triangle.origins[spent.argmax()])} has had claims, but its latest amount is not above "
            "0, and csr takes logarithms. Correct the amount, or use the model bootstrap.",
            "triangle",
        )
    return developing


def _least_squares(logs: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """The levels at the last age, and the mean squared residual at each age, if settlement never changed."""
    counts = seen.sum(axis=0)
    shares = seen / counts
    departures = (logs - logs.sum(axis=0) / counts) * seen
    normal_matrix = np.diag(seen.sum(axis=1)) - shares @ seen.T
    levels, _, rank, _ = np.linalg.lstsq(normal_matrix, departures.sum(axis=1), rcond=1e-10)
    if rank < len(seen) - 1 or seen.sum() < sum(seen.shape):
        raise NoAnswer(_TOO_FEW, "triangle")
    betas = ((logs - levels[:, None]) * shares).sum(axis=0)
    return levels + betas[-1], ((logs - levels[:, None] - betas) ** 2 * shares).sum(axis=0)
