"""How far premiums from a sample stray from those of the population (Szymańska 2012)."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.cache import CACHE, fingerprint
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.types import Floats

_CHUNK = 2**20
_PER_DRAW = 60


@dataclass(frozen=True, eq=False)
class Samples:
    """The mean, sd (over n) and median of each sample."""

    means: Floats
    sds: Floats
    medians: Floats

    @property
    def pooled_variance(self) -> float:
        """The variance of all the values drawn, about their grand mean."""
        return float(np.square(self.sds).mean() + self.means.var())


def draw_samples(loss: Distribution, size: int, repeats: int, seed: int) -> Samples:
    budget.spend(_PER_DRAW * size * repeats, "Use fewer repeats, or smaller samples.", "repeats")

    def draw() -> Floats:
        rng, rows = np.random.default_rng(seed), max(_CHUNK // size, 1)
        statistics = np.empty((3, repeats))
        for first in range(0, repeats, rows):
            block = loss.sample(min(rows, repeats - first) * size, rng).reshape(-1, size)
            statistics[:, first : first + rows] = block.mean(axis=1), block.std(axis=1), np.median(block, axis=1)
        return statistics

    law = fingerprint(loss.observations) if isinstance(loss, Empirical) else loss  # a key must not keep the data alive
    return Samples(*CACHE.fetch(("samples", law, size, repeats, seed), draw))


def premiums(mean: float, variance: float, median: float, loading: float) -> dict[str, float]:
    """By the paper's five principles. Its quantile premium is the median."""
    return {
        "pure": mean,
        "expected_value": (1 + loading) * mean,
        "variance": mean + loading * variance,
        "sd": mean + loading * variance**0.5,
        "median": median,
    }
