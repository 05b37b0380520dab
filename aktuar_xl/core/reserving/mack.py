"""Mack's standard error of the chain-ladder reserve (Mack 1993), with a tail (Mack 1999)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from aktuar_xl.core.reserving.chain_ladder import Projection, chain_ladder
from aktuar_xl.core.reserving.factors import ALL_BY_VOLUME, POWERS, Development, Selection, to_ultimate
from aktuar_xl.core.reserving.lines import fit_line, positive_log
from aktuar_xl.core.reserving.triangle import Outcome, Triangle, explain, label_text, over_origins, without_failures
from aktuar_xl.core.types import Floats

SigmaRule: TypeAlias = Literal["mack", "log_linear"]

_ROUNDING = 1e-14  # ratios this close to their average are equal to it, so that no variation gives a sigma of just 0
_FURTHEST = 10  # a trend says nothing of an age this many times the width of the triangle away
_NO_TAIL_ERROR = (
    "the tail's uncertainty cannot be read off the triangle: that needs a tail above 1, and two or more factors above "
    "1 that clearly fall with age and whose ratios vary. Give tail_se and tail_sigma."
)


@dataclass(frozen=True)
class Tail:
    """A tail factor, with its standard error and its sigma. Either is read off the earlier ages if it is None."""

    factor: float = 1.0
    se: float | None = None
    sigma: float | None = None


NO_TAIL = Tail()


@dataclass(frozen=True, eq=False)
class Mack(Outcome):
    """The variances of a projection.

    Mack's recursion is summed in closed form. Each step ahead of an origin adds sigma² C^(2 - power) of process
    variance and se² C² of estimation variance, and the later factors carry both to ultimate. The tail is the last
    step. Nothing is divided by a factor or an amount.

    Attributes:
        projection: The chain ladder.
        sigma2: Each step's sigma squared, shaped (..., ages - 1). One that no origin needs may be NaN.
        exposed: Shaped (..., origins, ages): the amount C that each origin takes into each step ahead of it.
        spread: The same, to the power 2 - power.
        process_rate: Shaped (..., ages): each step's sigma², carried to ultimate.
        parameter_rate: Its se², likewise.
    """

    projection: Projection
    sigma2: Floats
    exposed: Floats
    spread: Floats
    process_rate: Floats
    parameter_rate: Floats

    @property
    def process(self) -> Floats:
        """The process variance of each origin."""
        return _dot(self.spread, self.process_rate[..., None, :])

    @property
    def parameter(self) -> Floats:
        """The estimation variance of each origin."""
        return _dot(self.exposed**2, self.parameter_rate[..., None, :])

    @property
    def total_parameter(self) -> Floats:
        """The estimation variance of the total, in which the origins share their factors."""
        return _dot(over_origins(self.exposed) ** 2, self.parameter_rate)

    @property
    def se(self) -> Floats:
        """The standard error of each origin's reserve."""
        return np.sqrt(self.process + self.parameter)

    @property
    def total_se(self) -> Floats:
        """The standard error of the total reserve."""
        return np.sqrt(_dot(over_origins(self.spread), self.process_rate) + self.total_parameter)


def _dot(first: Floats, second: Floats) -> Floats:
    product: Floats = np.add.reduce(first * second, axis=-1)
    return product


def mack(
    triangle: Triangle, selection: Selection = ALL_BY_VOLUME, rule: SigmaRule = "mack", tail: Tail = NO_TAIL
) -> Mack:
    """Mack's variances for a triangle, or a batch of them."""
    projection = chain_ladder(triangle, selection, tail=tail.factor)
    volume = projection.development.volume
    sigma2 = sigmas_squared(triangle, projection.development, rule)
    se2 = sigma2 / np.where(volume > 0, volume, np.inf)
    carried = to_ultimate(projection.factors, tail.factor)[..., 1:] ** 2
    rates = np.zeros((2, *sigma2.shape[:-1], len(triangle.ages)))
    rates[0, ..., :-1], rates[1, ..., :-1] = sigma2 * carried, se2 * carried
    if tail != NO_TAIL:
        rates[..., -1:] = _tail_variances(projection.factors, sigma2, se2, tail)

    exposed = projection.expected.copy()
    exposed[..., :-1] *= triangle.future
    power = POWERS[selection.average]
    spread = exposed if power == 1 else exposed**2 if power == 0 else (exposed != 0).astype(np.float64)
    reasons = dict(projection.reasons)
    if np.count_nonzero(np.isnan(rates)) or np.count_nonzero(spread < 0):
        rates = np.where((exposed != 0).any(axis=-2), rates, 0.0)  # a step that no origin needs may lack a sigma
        reasons = _reasons(projection, spread * rates[0, ..., None, :], rates[0] + rates[1]) | reasons
    process_rate = without_failures(rates[0], reasons, sigma2.shape[:-1])
    parameter_rate = without_failures(rates[1], reasons, sigma2.shape[:-1])
    return Mack(reasons, projection, sigma2, exposed, spread, process_rate, parameter_rate)


def sigmas_squared(triangle: Triangle, development: Development, rule: SigmaRule = "mack") -> Floats:
    """The weighted variance of each age's ratios about its factor, carried on by `rule` to ages with one ratio.

    It is NaN where neither gives one, and at an age whose weights include a negative amount.
    """
    weights, factors = development.weights, development.factors[..., None, :]
    used = weights != 0
    squares = (triangle.cumulative[..., 1:] / np.where(used, triangle.cumulative[..., :-1], np.nan) - factors) ** 2
    squares = np.where(squares > (_ROUNDING * factors) ** 2, squares, 0.0)
    count = over_origins(used)
    if np.count_nonzero(weights < 0):
        count[(weights < 0).any(axis=-2)] = 0
    sigma2 = over_origins(weights * squares) / np.where(count > 1, count - 1, np.nan)
    lone = count == 1
    if rule == "log_linear":
        steps = np.arange(sigma2.shape[-1], dtype=np.float64)
        intercept, slope = fit_line(steps, positive_log(sigma2))
        sigma2 = np.where(lone, np.exp(intercept + slope * steps), sigma2)
    else:
        for step in sorted(set(lone.nonzero()[-1].tolist()) - {0, 1}):
            a, b = sigma2[..., step - 2], sigma2[..., step - 1]
            least = np.minimum(a, b)
            np.copyto(sigma2[..., step], least * (least / (a + (a == 0))), where=lone[..., step])  # min(b²/a, a, b)
    sigma2[development.outside] = 0.0
    return sigma2


def _tail_variances(factors: Floats, sigma2: Floats, se2: Floats, tail: Tail) -> tuple[Floats, Floats]:
    """The tail's sigma² and se². Those not given are the trend's at the age where the factors' trend is the tail."""
    shape = (*factors.shape[:-1], 1)

    def variance(given: float | None, by_age: Floats) -> Floats:
        if given is not None or tail.factor == 1:
            return np.full(shape, (given or 0.0) ** 2)
        steps = np.arange(factors.shape[-1], dtype=np.float64)
        intercept, slope = fit_line(steps, positive_log(factors - 1))
        age = (positive_log(np.array(tail.factor - 1)) - intercept) / np.where(slope < 0, slope, np.nan)
        intercept, slope = fit_line(steps, positive_log(by_age))
        return np.exp(intercept + slope * np.where(np.abs(age) < _FURTHEST * steps.size, age, np.nan))

    return variance(tail.sigma, sigma2), variance(tail.se, se2)


def _reasons(projection: Projection, process: Floats, rates: Floats) -> dict[int, str]:
    """Why a triangle has no variance: a step without a sigma, or an origin that takes a negative amount into one."""
    triangle, weights = projection.triangle, projection.development.weights

    def no_sigma(index: int, step: int) -> str:
        if step == weights.shape[-1]:
            return _NO_TAIL_ERROR
        negative = weights.reshape(-1, *weights.shape[-2:])[index, :, step] < 0
        if negative.any():
            return below_zero(index, int(negative.argmax()))
        return (
            f"there is no sigma {triangle.step_name(step)}: it has one ratio, and fewer than two sigmas to carry on "
            "from (above 0, for log_linear). Use more origins or more ratios."
        )

    def below_zero(_: int, origin: int) -> str:
        return (
            f"origin {label_text(triangle.origins[origin])} has a negative cumulative amount, observed or projected, "
            "and Mack's variance is proportional to that amount. Correct it, or use the simple or regression average."
        )

    return explain((process < 0).any(axis=-1), below_zero) | explain(np.isnan(rates), no_sigma)
