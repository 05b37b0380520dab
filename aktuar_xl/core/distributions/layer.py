"""The part of a loss between an attachment point and a limit above it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core.distributions.base import Atoms, Cumulants, Distribution
from aktuar_xl.core.distributions.continuous import Continuous
from aktuar_xl.core.distributions.empirical import Empirical, constant
from aktuar_xl.core.distributions.mixture import Mixture, mix
from aktuar_xl.core.distributions.moments import by_integration
from aktuar_xl.core.distributions.tilting import layer_cgf
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats


@dataclass(frozen=True)
class Layer(Distribution):
    """min(max(X - attachment, 0), limit), for each loss X and so with an atom at 0. Build it with `layer`."""

    loss: Continuous
    attachment: float
    limit: float

    @cached_property
    def _ends(self) -> tuple[float, float]:
        """The probabilities that the layer is missed, and that it is used up."""
        missed, used_up = self.loss.cdf(np.array(self.attachment)), self.loss.sf(np.array(self.attachment + self.limit))
        return float(missed), float(used_up)

    def _paid(self, ground_up: Floats) -> Floats:
        return np.clip(ground_up - self.attachment, 0, self.limit)

    @property
    def support(self) -> tuple[float, float]:
        return max(self.loss.lowest - self.attachment, 0.0), self.limit

    @property
    def atoms(self) -> Atoms:
        masses = np.array(self._ends)
        return Atoms(np.array([0.0, self.limit])[masses > 0], masses[masses > 0])

    @property
    def is_discrete(self) -> bool:
        return False

    def cdf(self, x: Floats) -> Floats:
        return np.where(x < 0, 0.0, np.where(x >= self.limit, 1.0, self.loss.cdf(self.attachment + x)))

    def sf(self, x: Floats) -> Floats:
        return np.where(x < 0, 1.0, np.where(x >= self.limit, 0.0, self.loss.sf(self.attachment + x)))

    def pdf(self, x: Floats) -> Floats:
        return np.where((x < 0) | (x > self.limit), 0.0, self.loss.pdf(self.attachment + x))

    def quantile(self, level: Floats) -> Floats:
        return np.where((level <= self._ends[0]) & (level < 1), self.support[0], self._paid(self.loss.quantile(level)))

    def isf(self, tail: Floats) -> Floats:
        missed = (tail >= self.loss.sf(np.array(self.attachment))) & (tail > 0)
        return np.where(missed, self.support[0], self._paid(self.loss.isf(tail)))

    def excess(self, x: Floats) -> Floats:
        inside = np.clip(x, 0, self.limit)
        if math.isinf(self.limit):
            return self.loss.excess(self.attachment + inside) - np.minimum(x, 0)
        return self.loss.area(self.attachment + inside, self.limit - inside) - np.minimum(x, 0)

    def limited_mean(self, x: Floats) -> Floats:
        return self.loss.area(np.array(self.attachment), np.clip(x, 0, self.limit)) + np.minimum(x, 0)

    @cached_property
    def cumulants(self) -> Cumulants:
        return by_integration(self, float(self.excess(np.array(0.0))))

    @property
    def tail_index(self) -> float:
        return self.loss.tail_index if math.isinf(self.limit) else math.inf

    @property
    def mgf_limit(self) -> float:
        return self.loss.mgf_limit if math.isinf(self.limit) else math.inf

    def cgf(self, t: float) -> float:
        return self._cgf(t)[0] if t else 0.0

    def tilted_mean(self, t: float) -> float:
        return self._cgf(t)[1] if t else self.cumulants[0]

    def _cgf(self, t: float) -> tuple[float, float]:
        if t <= 0.999 * self.mgf_limit:
            return layer_cgf(self.loss, self.attachment, self.limit, t)
        # Near its limit the integral has no end in sight. Take the ground-up closed form, and mend it below the layer.
        whole, point = self.loss.cgf(t) - t * self.attachment, self.attachment
        if math.isinf(whole):
            return math.inf, math.inf
        missed = self.loss.expect_between(lambda x: -np.expm1(t * (x - point)), -math.inf, point)
        short = self.loss.expect_between(lambda x: (point - x) * np.exp(t * (x - point)), -math.inf, point)
        cgf = float(np.logaddexp(whole, math.log(missed))) if missed > 0 else whole
        slope = self.loss.tilted_mean(t) - point
        return cgf, slope if math.isinf(slope) else math.exp(whole - cgf) * slope + short * math.exp(-cgf)

    def expect(self, function: Callable[[Floats], Floats]) -> float:
        amounts, masses = self.atoms
        top = self.attachment + self.limit
        between = self.loss.expect_between(lambda x: function(self._paid(x)), self.attachment, top)
        return between + (float(function(amounts) @ masses) if amounts.size else 0.0)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self._paid(self.loss.sample(size, rng))


def layer(loss: Distribution, attachment: float = 0.0, limit: float = math.inf) -> Distribution:
    """A layer of any size of claim. That of a mixture is a mixture of layers, and that of a layer is one layer."""
    if attachment < 0:
        raise BadInput(f"attachment is {attachment:g}. It must be 0 or more.")
    if limit <= 0:
        raise BadInput(f"limit is {limit:g}. It must be above 0, or left out for no limit.")
    least, greatest = loss.support
    if greatest <= attachment or least >= attachment + limit:
        return constant(0.0 if greatest <= attachment else limit)
    if isinstance(loss, Mixture):
        return mix([layer(part, attachment, limit) for part in loss.parts], loss.weights)
    if isinstance(loss, Layer):
        return layer(loss.loss, loss.attachment + attachment, min(limit, loss.limit - attachment))
    if isinstance(loss, Empirical):
        return Empirical(np.clip(loss.observations - attachment, 0, limit))
    if not isinstance(loss, Continuous):
        raise TypeError(f"no layer is defined on a {type(loss).__name__}")
    return loss if attachment == 0 <= least and math.isinf(limit) else Layer(loss, attachment, limit)
