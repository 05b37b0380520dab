"""Fits of the claim-count families. A truncated count is at least its threshold, a censored one at least its value."""

import functools
import math

import numpy as np
import scipy

from aktuar_xl.core.distributions.counts import Binomial, Count, NegativeBinomial, Poisson
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.fitting.charts import Chart, Parameters
from aktuar_xl.core.fitting.sample import Sample
from aktuar_xl.core.fitting.search import most_likely, no_maximum
from aktuar_xl.core.types import Floats

_MOST_TRIALS = 100_000  # times the largest count: beyond it, no sample tells a binomial from a Poisson law


def fit_count(family: str, sample: Sample) -> Parameters:
    mean = sample.mean_of(np.asarray)
    if mean == 0:
        raise NoAnswer("every count is 0, so there is no law to fit. Give counts with at least one claim among them.")
    if family == "binomial":
        return _binomial(sample, mean)
    if family == "poisson":
        if _is_complete(sample):
            return {"mean": mean}
        chart = Chart(lambda u: {"mean": mean * math.exp(u)}, ((0.0,),))
        return most_likely(family, chart, lambda counts, p: _log_likelihood(counts, Poisson(**p)), sample)
    if _is_complete(sample) and sample.mean_of(lambda k: (k - mean) ** 2) <= mean:
        raise no_maximum(family, "their variance is not above their mean, as it is for poisson and binomial counts")
    chart = Chart(lambda u, v: {"mean": mean * math.exp(u), "size": math.exp(v)})
    fit = most_likely(family, chart, lambda counts, p: _log_likelihood(counts, NegativeBinomial(**p)), sample)
    return fit | {"mean": mean} if _is_complete(sample) else fit


def _is_complete(sample: Sample) -> bool:
    return not sample.censored.total and not (sample.thresholds.amounts > 0).any()


def _log_likelihood(sample: Sample, law: Count) -> float:
    def log_at_least(k: Floats) -> Floats:
        return np.where(k > 0, np.log(law.at_least(np.maximum(np.ceil(k), 1))), 0.0)

    return sample.exact.sum(law.log_pmf) + sample.censored.sum(log_at_least) - sample.thresholds.sum(log_at_least)


def _binomial(sample: Sample, mean: float) -> Parameters:
    """Searches the whole numbers of trials, over which the likelihood at the best probability has one peak."""

    @functools.cache
    def profile(trials: int) -> tuple[float, float]:
        def height(prob: float) -> float:
            return _log_likelihood(sample, Binomial(trials, prob))

        prob = mean / trials
        if not _is_complete(sample):
            bounds = (math.log(prob) - 12, 0.0)
            found = scipy.optimize.minimize_scalar(
                lambda u: -height(math.exp(u)), bounds=bounds, method="bounded", options={"xatol": 1e-10}
            )
            if found.x < bounds[0] + 1:
                raise no_maximum("binomial", "it still rises as prob falls")
            prob = math.exp(found.x)
        return height(prob), prob

    endless = no_maximum("binomial", "it still rises as trials grows, since their variance is not below their mean")
    if _is_complete(sample) and sample.mean_of(lambda k: (k - mean) ** 2) >= mean:
        raise endless
    low = high = int(max(sample.exact.amounts[-1], sample.censored.amounts.max(initial=0)))
    most = _MOST_TRIALS * low
    while profile(2 * high)[0] > profile(high)[0] - 1e-9 * sample.size:
        high *= 2
        if high > most:
            raise endless
    high *= 2
    while high - low > 2:
        left, right = low + (high - low) // 3, high - (high - low) // 3
        low, high = (left + 1, high) if profile(left)[0] < profile(right)[0] else (low, right - 1)
    trials = max(range(low, high + 1), key=lambda trials: profile(trials)[0])
    return {"trials": float(trials), "prob": profile(trials)[1]}
