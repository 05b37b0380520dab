"""The most likely member of a family, found through its chart."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.fitting.charts import Chart, Parameters
from aktuar_xl.core.fitting.maximum import Objective, maximise
from aktuar_xl.core.fitting.sample import Sample
from aktuar_xl.core.types import Floats

LogLikelihood: TypeAlias = Callable[[Sample, Parameters], float]


def most_likely(family: str, chart: Chart, log_likelihood: LogLikelihood, sample: Sample) -> Parameters:
    def objective(claims: Sample) -> Objective:
        def height(point: Floats) -> float:
            budget.spend(1e5 + 15 * claims.distinct, "Round the claims, so that fewer of them differ.", "claims")
            try:
                value = log_likelihood(claims, chart.parameters(*point.tolist())) / sample.size
            except (BadInput, ArithmeticError):
                return -math.inf
            return value if math.isfinite(value) else -math.inf

        return height

    starts = [np.array(start) for start in chart.starts]
    summit = maximise(objective(sample), objective(sample.thinned()), starts)
    first, last = chart.parameters(*starts[0].tolist()), chart.parameters(*summit.point.tolist())
    if summit.proven:
        return last
    if first == last:
        raise NoAnswer(f"these claims lie outside the range in which {family} can be fitted. Try another family.")
    if chart.ridge:
        raise no_maximum(family, f"it still rises as {chart.ridge(*summit.point.tolist())}")
    moves = {name: math.log(last[name] / first[name]) for name in last if min(last[name], first[name]) > 0}
    name = max(moves, key=lambda name: abs(moves[name]))
    raise no_maximum(family, f"it still rises as {name} {'grows' if moves[name] > 0 else 'falls'}")


def no_maximum(family: str, reason: str) -> NoAnswer:
    return NoAnswer(f"the {family} likelihood has no maximum for these claims: {reason}. Try another family.")
