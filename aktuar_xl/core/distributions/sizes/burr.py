"""The Burr law, with survival function (1 + z)^-shape1 for z = (x / scale)^shape2."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from aktuar_xl.core.distributions.base import Cumulants
from aktuar_xl.core.distributions.continuous import Continuous, require_between, require_positive
from aktuar_xl.core.distributions.moments import from_ratios
from aktuar_xl.core.quadrature import gauss
from aktuar_xl.core.types import Floats

_FAR = 52.0  # where |ln z| passes this, the survival function is 1 or a pure power, to the last digit


@dataclass(frozen=True)
class Burr(Continuous):
    shape1: float
    shape2: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape1=self.shape1, shape2=self.shape2, scale=self.scale)
        require_between("shape1", self.shape1, 1e-6, 1e6)
        require_between("shape2", self.shape2, 0.1, 1e6)

    @property
    def tail_index(self) -> float:
        return self.shape1 * self.shape2

    def _moment(self, order: int) -> float:
        """E (X / scale)^order."""
        if order >= self.tail_index:
            return math.inf
        share = order / self.shape2
        return float(share * scipy.special.beta((self.tail_index - order) / self.shape2, share))

    @cached_property
    def cumulants(self) -> Cumulants:
        first = self._moment(1)
        ratios = [math.inf if order >= self.tail_index else self._moment(order) / first**order for order in (2, 3, 4)]
        return from_ratios(self, self.scale * first, *ratios)

    def _log_z(self, x: Floats) -> Floats:
        return self.shape2 * (np.log(x) - math.log(self.scale))

    def _log_sf(self, x: Floats) -> Floats:
        return -self.shape1 * np.logaddexp(0, self._log_z(x))

    def _log_pdf(self, x: Floats) -> Floats:
        hazard = -np.logaddexp(0, -self._log_z(x)) - np.log(x)
        at_zero = scipy.special.xlogy(self.shape2 - 1, 0.0) - math.log(self.scale)
        return math.log(self.tail_index) + np.where(x == 0, at_zero, hazard) + self._log_sf(x)

    def _share_of_mean(self, log_z: Floats, above: bool) -> Floats:
        """An incomplete beta function, from whichever end keeps the digits of its argument."""
        a, b = 1 / self.shape2, (self.tail_index - 1) / self.shape2
        small, low = scipy.special.expit(-np.abs(log_z)), log_z < 0
        first, second = np.where(low, a, b), np.where(low, b, a)
        share = np.array(scipy.special.betainc(first, second, small))
        other = low == above
        lossy = other & (share > 0.99)
        share[other] = 1 - share[other]
        share[lossy] = scipy.special.betaincc(first[lossy], second[lossy], np.asarray(small)[lossy])
        return np.asarray(share, dtype=np.float64)

    def _excess(self, x: Floats) -> Floats:
        log_z, mean = self._log_z(x), self.scale * self._moment(1)
        power = np.exp(np.log(x) + self._log_sf(x)) / (self.tail_index - 1)
        return np.where(log_z > _FAR, power, np.where(log_z < -_FAR, mean - x, mean * self._share_of_mean(log_z, True)))

    def _limited_mean(self, x: Floats) -> Floats:
        log_z = self._log_z(x)
        inside = np.clip(log_z, -_FAR, _FAR)
        if self.tail_index > 1:
            body = self._moment(1) * self._share_of_mean(inside, False)
        else:
            edges, areas = self._areas
            panel = np.clip(np.searchsorted(edges, inside) - 1, 0, edges.size - 1)
            body = areas[panel] + gauss(self._area_density, np.asarray(edges[panel]), np.asarray(inside))
        beyond = np.maximum(log_z - _FAR, 0) / self.shape2
        slope = 1 - self.tail_index
        power = math.exp(slope * _FAR / self.shape2) * beyond * scipy.special.exprel(slope * beyond)
        return np.where(log_z < -_FAR, x, self.scale * (body + power))

    def _area_density(self, log_z: Floats) -> Floats:
        return np.exp(log_z / self.shape2 - self.shape1 * np.logaddexp(0, log_z)) / self.shape2

    @cached_property
    def _areas(self) -> tuple[Floats, Floats]:
        """The limited mean over the scale, on a grid of ln z: with no mean, it has no incomplete beta function."""
        edges = np.linspace(-_FAR, _FAR, math.ceil(2 * _FAR / min(1, 2 * self.shape2)) + 1)
        panels = gauss(self._area_density, edges[:-1], edges[1:])
        return edges, np.cumsum(np.concatenate([[math.exp(-_FAR / self.shape2)], panels]))

    def _amount(self, log_tail: Floats) -> Floats:
        log_base = -log_tail / self.shape1
        return self.scale * np.exp((log_base + np.log(-np.expm1(-log_base))) / self.shape2)

    def _quantile(self, level: Floats) -> Floats:
        return self._amount(np.log1p(-level))

    def _isf(self, tail: Floats) -> Floats:
        return self._amount(np.log(tail))
