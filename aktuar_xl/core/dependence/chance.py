"""A probability together with its complement, so that neither tail loses digits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from aktuar_xl.core.types import Flags, Floats


@dataclass(frozen=True, eq=False, slots=True)
class Chance:
    """Probabilities `below` and `above` that add up to 1, each with its own relative accuracy."""

    below: Floats
    above: Floats

    @classmethod
    def of(cls, below: Floats | float) -> "Chance":
        below = np.asarray(below, dtype=np.float64)
        return cls(below, 1 - below)

    @classmethod
    def from_log(cls, log_below: Floats) -> "Chance":
        return cls(np.exp(log_below), -np.expm1(log_below))

    @classmethod
    def from_logit(cls, logit: Floats) -> "Chance":
        return cls(scipy.special.expit(logit), scipy.special.expit(-logit))

    def __getitem__(self, index: Any) -> "Chance":
        return Chance(self.below[index], self.above[index])

    @property
    def flipped(self) -> "Chance":
        return Chance(self.above, self.below)

    @property
    def nearer_tail(self) -> Floats:
        return np.minimum(self.below, self.above)

    @property
    def log(self) -> Floats:
        return np.where(self.below < 0.5, np.log(self.below), np.log1p(-self.above))

    @property
    def logit(self) -> Floats:
        return np.log(self.below) - np.log(self.above)

    def minus(self, other: "Chance") -> Floats:
        """The difference, taken in the tail that holds it more exactly."""
        return np.where(self.below < other.above, self.below - other.below, other.above - self.above)

    def where(self, kept: Flags, other: "Chance") -> "Chance":
        """These probabilities where `kept`, and the others elsewhere."""
        return Chance(np.where(kept, self.below, other.below), np.where(kept, self.above, other.above))
