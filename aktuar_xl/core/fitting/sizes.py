"""Fits of the families of claim sizes."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.distributions.continuous import Continuous
from aktuar_xl.core.distributions.sizes import SIZE_FAMILIES
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.fitting.charts import CHARTS, Parameters
from aktuar_xl.core.fitting.sample import Sample
from aktuar_xl.core.fitting.search import most_likely, no_maximum

ANY_SIGN = ("normal", "shifted_gamma", "constant")  # of the rest, only the exponential law admits a claim of 0


@dataclass(frozen=True)
class Quality:
    log_likelihood: float
    aic: float
    distance: float
    tail_index: float


def fit_size(family: str, sample: Sample) -> Parameters:
    """The ground-up parameters. The caller has seen to it that the claims lie where the family does."""
    varies = sample.exact.amounts.size > 1 or sample.censored.amounts.max(initial=-np.inf) > sample.exact.amounts[0]
    if family == "constant":
        if varies:
            raise NoAnswer("the claims differ, so no constant fits them. Try another family.")
        return {"value": float(sample.exact.amounts[0])}
    if family == "exponential":
        exposure = sample.exposure(lambda x: np.maximum(x, 0))
        if exposure <= 1e-14 * sample.size * sample.exact.amounts[-1]:
            raise no_maximum(family, "none is above 0, or above the truncation point")
        return {"mean": exposure / sample.exact.total}
    if not varies:
        raise no_maximum(family, "there is only one" if sample.size == 1 else "they are all equal")
    if family == "pareto1":
        minimum = sample.smallest
        exposure = sample.exposure(lambda x: np.log(np.maximum(x, minimum) / minimum))
        if exposure <= 1e-14 * sample.size:
            raise no_maximum(family, "none is above its truncation point")
        return {"shape": sample.exact.total / exposure, "minimum": minimum}
    chart = CHARTS[family](sample)
    if family in ("normal", "lognormal") and sample.distinct == sample.exact.amounts.size:
        return chart.parameters(0, 0)
    build = _builder(family, chart.parameters(*chart.starts[0]))
    return most_likely(family, chart, lambda claims, parameters: claims.log_likelihood(build(parameters)), sample)


def quality(family: str, parameters: Parameters, sample: Sample) -> Quality:
    """How well a fitted family with a density describes the claims."""
    law = _builder(family, parameters)(parameters)
    log_likelihood = sample.log_likelihood(law)
    if not math.isfinite(log_likelihood):
        raise NoAnswer(f"the {family} likelihood of these claims is too small to compute. Try another family.")
    return Quality(log_likelihood, 2 * len(parameters) - 2 * log_likelihood, sample.distance(law), law.tail_index)


def _builder(family: str, like: Parameters) -> Callable[[Parameters], Continuous]:
    form = next(form for form in SIZE_FAMILIES[family] if inspect.signature(form).parameters.keys() == like.keys())

    def build(parameters: Parameters) -> Continuous:
        law = form(**parameters)
        assert isinstance(law, Continuous)
        return law

    return build
