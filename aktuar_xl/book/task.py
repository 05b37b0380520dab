"""The work on one segment that is sent to another process. This module needs no pandas, so that one starts quickly."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import AktuarError
from aktuar_xl.core.reserving.models.distribution import TOTAL
from aktuar_xl.core.reserving.models.model import ReserveModel
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Floats

Summary: TypeAlias = tuple[Floats, str | None]


@dataclass(frozen=True, eq=False)
class Task:
    model: ReserveModel
    triangle: Triangle
    premiums: Floats | None
    levels: Sequence[float]
    n_sims: int
    seed: int


def run_task(task: Task) -> Summary:
    """The mean, the standard deviation and the quantiles of the total reserve, with the reason for any that is NaN."""
    figures = np.full(2 + len(task.levels), np.nan)
    try:
        with np.errstate(all="ignore"), budget.Meter():
            law = task.model.distribution(task.triangle, task.premiums, task.n_sims, task.seed)
            figures[2:] = law.quantile(np.array(task.levels))
            figures[:2] = law.means[TOTAL], law.errors[TOTAL]
    except AktuarError as error:
        return figures, error.detail
    return figures, None
