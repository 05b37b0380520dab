"""Mack's mean and standard error, given the shape of a lognormal ultimate, as Meyers (CAS Monograph 8) does."""

from dataclasses import dataclass

import numpy as np
import scipy

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.mack import mack
from aktuar_xl.core.reserving.models.distribution import TOTAL, ReserveDistribution
from aktuar_xl.core.reserving.models.model import ReserveModel
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Floats


@dataclass(frozen=True)
class MackLognormal(ReserveModel):
    def distribution(self, triangle: Triangle, premiums: Floats | None, n_sims: int, seed: int) -> ReserveDistribution:
        result = mack(triangle).checked()
        reserves, ultimates = (np.append(x, x.sum()) for x in (result.projection.reserves, result.projection.ultimate))
        if ultimates[TOTAL] <= 0 < result.total_se:
            raise NoAnswer(
                "the total ultimate is not above 0, so it cannot be lognormal. Use the model bootstrap.", "triangle"
            )
        return _Lognormals(reserves, ultimates, np.append(result.se, result.total_se), n_sims, seed)


@dataclass(frozen=True, eq=False)
class _Lognormals(ReserveDistribution):
    """Each part has a law of its own, in closed form. Working from the reserve keeps a small one accurate."""

    reserves: Floats
    ultimates: Floats
    standard_errors: Floats
    n_sims: int
    seed: int

    @property
    def means(self) -> Floats:
        return self.reserves

    @property
    def errors(self) -> Floats:
        return self.standard_errors

    def quantile(self, levels: Floats, part: int = TOTAL) -> Floats:
        sigma = self._sigma(part)
        growth = np.expm1(sigma * scipy.special.ndtri(levels) - sigma**2 / 2)
        quantiles: Floats = self.reserves[part] + self.ultimates[part] * growth
        return quantiles

    def cdf(self, amounts: Floats) -> Floats:
        sigma = self._sigma(TOTAL)
        if sigma == 0:
            return np.where(amounts >= self.reserves[TOTAL], 1.0, 0.0)
        growth = np.maximum((amounts - self.reserves[TOTAL]) / self.ultimates[TOTAL], -1)
        levels: Floats = scipy.special.ndtr(scipy.special.log1p(growth) / sigma + sigma / 2)
        return levels

    def sample(self) -> Floats:
        """One draw from each of `n_sims` equally likely strata, shuffled, so that they agree with the quantiles."""
        rng = np.random.default_rng(self.seed)
        return self.quantile((rng.permutation(self.n_sims) + rng.uniform(1e-9, 1 - 1e-9, self.n_sims)) / self.n_sims)

    def _sigma(self, part: int) -> float:
        error, ultimate = self.standard_errors[part], self.ultimates[part]
        return 0.0 if error == 0 else float(np.sqrt(np.log1p((error / ultimate) ** 2))) if ultimate > 0 else np.nan
