"""Reserves as future payments: their timing, inflation and discounting, and the risk margin."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.chain_ladder import Projection, missing_factors
from aktuar_xl.core.reserving.triangle import Outcome, without_failures
from aktuar_xl.core.types import Floats, Ints

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Payments(Outcome):
    """Expected payments in today's prices, shaped (..., origins, future periods)."""

    real: Floats


def future_payments(projection: Projection, reserves: Floats | None = None, tail_periods: int = 1) -> Payments:
    """Spread each origin's reserve over the periods after its latest age, by the development pattern.

    Args:
        projection: The factors and the tail.
        reserves: Selected reserves in place of the chain ladder's. One for an origin that the pattern leaves nothing
            to pay is paid like a tail.
        tail_periods: The periods after the last age, over which the tail is paid evenly.
    """
    triangle = projection.triangle
    live = (triangle.latest if reserves is None else reserves) != 0
    reasons = missing_factors(triangle, projection.factors, projection.assumed, live) | dict(projection.reasons)
    growth = np.where(triangle.future & live[..., None], projection.factors[..., None, :], 1.0)
    levels = np.concatenate((np.ones((*live.shape, 1)), growth), axis=-1).cumprod(axis=-1)  # for a latest amount of 1
    steps, tail = np.diff(levels, axis=-1), levels[..., -1] * (projection.tail - 1)
    if reserves is None:
        scale = triangle.latest
    else:
        unpaid = steps.sum(axis=-1) + tail
        spent = np.abs(unpaid) <= _ROUNDING
        steps, tail = np.where(spent[..., None], 0.0, steps), np.where(spent, 1.0, tail)
        scale = reserves / np.where(spent, 1.0, unpaid)
    by_age = np.concatenate((steps, np.repeat(tail[..., None] / tail_periods, tail_periods, axis=-1)), axis=-1)

    has_tail = projection.tail != 1 or bool((tail * scale != 0).any())
    age = np.maximum(triangle.latest_age, 0)
    youngest = int(age.min(where=live | (triangle.latest_age >= 0), initial=steps.shape[-1]))
    ahead = age[..., None] + np.arange(max(steps.shape[-1] + tail_periods * has_tail - youngest, 1))
    real = np.take_along_axis(by_age, np.minimum(ahead, by_age.shape[-1] - 1), axis=-1) * (ahead < by_age.shape[-1])
    return Payments(reasons, without_failures(real * scale[..., None], reasons, live.shape[:-1]))


def payment_times(periods: int, timing: float, periods_per_year: int) -> Floats:
    """When each future period's payments fall, in years. `timing` is the share of the period that has then passed."""
    return (np.arange(periods) + timing) / periods_per_year


def _years(times: Floats) -> Ints:
    """The year, counted from 0, in which each time falls. A year's end belongs to it."""
    return np.maximum(np.ceil(times - _ROUNDING).astype(np.intp) - 1, 0)


def price_index(rates: Floats, times: Floats) -> Floats:
    """Prices at each time over today's, from year-on-year rates whose last continues."""
    years = _years(times)
    growth = np.log1p(rates[np.minimum(np.arange(years.max() + 1), rates.size - 1)])
    index: Floats = np.exp(growth.cumsum()[years] - (years + 1 - times) * growth[years])
    return index


def discount_factors(spot_rates: Floats, times: Floats) -> Floats:
    """Today's value of 1 paid at each time, at the spot rate of the year in which it falls. The last rate continues."""
    return np.exp(-times * np.log1p(spot_rates[np.minimum(_years(times), spot_rates.size - 1)]))


def capital_years(payments: Floats, spot_rates: Floats, periods_per_year: int) -> float:
    """The discounted years for which a unit of today's capital is held, if it runs off with the undiscounted reserve.

    The capital of a period follows the reserve at its start, and its cost is paid at its end.
    """
    outstanding = payments[::-1].cumsum()[::-1]
    if outstanding[0] <= _ROUNDING * np.abs(payments).sum():
        raise NoAnswer(
            "these add up to 0 or less, so capital cannot run off with them. Check their signs.", "cashflows"
        )
    held = np.maximum(outstanding, 0) / outstanding[0]
    return (
        float(held @ discount_factors(spot_rates, payment_times(payments.size, 1, periods_per_year))) / periods_per_year
    )
