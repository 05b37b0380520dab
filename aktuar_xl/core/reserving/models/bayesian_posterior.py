"""The posterior of the Bayesian chain ladder.

Given its two precisions the model is normal, so the thetas integrate out. A grid over the logs of the precisions then
gives independent draws, with no chain to converge.
"""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.models.model import LESS_WORK
from aktuar_xl.core.types import Floats

_VAGUE = 0.001  # the shape and the rate of each precision's gamma prior
_POINTS = 96
_WIDEST = (-150.0, 30.0)
_NEGLIGIBLE = 25.0  # below the peak of the log density
_MOST_ZOOMS = 8


@dataclass(frozen=True, eq=False)
class Ratios:
    """All that the likelihood needs of the link ratios.

    Attributes:
        means: Their weighted mean at each step.
        weights: The sum of their weights at each step.
        squares: The weighted sum of their squared departures from those means.
        count: How many there are.
    """

    means: Floats
    weights: Floats
    squares: float
    count: int

    @staticmethod
    def of(ratios: Floats, origin_weights: Floats) -> "Ratios":
        """From ratios by origin and step, with NaN where there is none."""
        seen = ~np.isnan(ratios)
        values, weights = np.where(seen, ratios, 0), seen * origin_weights[:, None]
        means = (weights * values).sum(axis=0) / weights.sum(axis=0)
        return Ratios(means, weights.sum(axis=0), float((weights * (values - means) ** 2).sum()), int(seen.sum()))


@dataclass(frozen=True, eq=False)
class Prior:
    """The thetas lie about their `centres` plus one shift that all share, which is normal with mean 0."""

    centres: Floats
    shift_variance: float


@dataclass(frozen=True, eq=False)
class Posterior:
    """The points of the grid, as variances of a ratio and of a theta, and the running sum of their probabilities."""

    ratios: Ratios
    prior: Prior
    ratio_variances: Floats
    theta_variances: Floats
    cumulative: Floats

    @staticmethod
    def of(ratios: Ratios, prior: Prior) -> "Posterior":
        """The grid closes in on the mass until that fills half of it or more, in both directions."""
        axes = [np.linspace(*_WIDEST, _POINTS)] * 2
        for zoom in range(_MOST_ZOOMS):
            budget.spend(20 * _POINTS**2 * ratios.means.size, LESS_WORK)
            log_tau, log_tau_theta = (points.ravel() for points in np.meshgrid(*axes, indexing="ij"))
            density = _log_density(ratios, prior, log_tau, log_tau_theta)
            if not np.isfinite(density.max()):
                break
            mass = (density > density.max() - _NEGLIGIBLE).reshape(_POINTS, _POINTS)
            spans = [np.flatnonzero(mass.any(axis=axis))[[0, -1]] for axis in (1, 0)]
            if not zoom and min(first for first, _ in spans) == 0:
                break
            if zoom and all(last - first >= _POINTS // 2 for first, last in spans):
                cumulative = np.exp(density - density.max()).cumsum()
                return Posterior(ratios, prior, np.exp(-log_tau), np.exp(-log_tau_theta), cumulative / cumulative[-1])
            axes = [
                np.linspace(axis[first] - (axis[1] - axis[0]), axis[last] + (axis[1] - axis[0]), _POINTS)
                for axis, (first, last) in zip(axes, spans, strict=True)
            ]
        raise NoAnswer(
            "the link ratios are too far apart for one variance to describe them. Look for amounts close to zero.",
            "triangle",
        )

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The thetas, by step and draw, and the standard deviation of a ratio whose weight is 1."""
        points = np.searchsorted(self.cumulative, rng.random(size), side="right")
        ratio_variance, theta_variance = self.ratio_variances[points], self.theta_variances[points]
        sampling = ratio_variance / self.ratios.weights[:, None]
        trust = 1 / (theta_variance + sampling)
        shift, shift_variance = _shift(self.ratios, self.prior, trust)
        centres = self.prior.centres[:, None] + shift + np.sqrt(shift_variance) * rng.standard_normal(size)
        credibility = theta_variance * trust
        thetas = centres + credibility * (self.ratios.means[:, None] - centres)
        return thetas + np.sqrt(credibility * sampling) * rng.standard_normal(thetas.shape), np.sqrt(ratio_variance)


def _shift(ratios: Ratios, prior: Prior, trust: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of the shared shift. `trust` is the precision of each step's mean about its centre."""
    variance = prior.shift_variance / (1 + prior.shift_variance * trust.sum(axis=0))
    return variance * ((ratios.means - prior.centres)[:, None] * trust).sum(axis=0), variance


def _log_density(ratios: Ratios, prior: Prior, log_tau: Floats, log_tau_theta: Floats) -> Floats:
    """Of the logs of the two precisions, up to a constant."""
    tau, tau_theta = np.exp(log_tau), np.exp(log_tau_theta)
    trust = 1 / (1 / tau_theta + 1 / (tau * ratios.weights[:, None]))
    shift, _ = _shift(ratios, prior, trust)
    between = (np.log(trust) - trust * ((ratios.means - prior.centres)[:, None] - shift) ** 2).sum(axis=0)
    if prior.shift_variance:
        between -= shift**2 / prior.shift_variance + np.log1p(prior.shift_variance * trust.sum(axis=0))
    within = (ratios.count - ratios.means.size) * log_tau - tau * ratios.squares
    density: Floats = (between + within) / 2 + _VAGUE * (log_tau - tau + log_tau_theta - tau_theta)
    return density
