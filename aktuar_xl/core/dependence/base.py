"""The interface to a copula, and the three copulas without a parameter."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.types import Floats

_STEP_OPERATIONS = 3e5
_REMEDY = "Ask for fewer levels, or for a smaller grid."
_LEAST, _GREATEST = 2.0**-1022, 1 - 2.0**-53


class Dependence(ABC):
    """The law of two uniform variables U and V, which is the same when they are swapped.

    Attributes:
        cost: The operations that one value of the distribution function takes.
    """

    cost: ClassVar[float] = 200

    @abstractmethod
    def corner(self, u: Chance, v: Chance) -> Floats:
        """The smaller of P(U <= u, V <= v) and P(U > u, V > v), to relative accuracy, for u and v inside (0, 1).

        It is C(u, v) - max(u + v - 1, 0), so every form of the copula follows from it without cancellation.
        """

    def joint(self, u: Chance, v: Chance) -> Chance:
        """C(u, v) = P(U <= u, V <= v)."""
        overlap = u.minus(v.flipped)
        inside = (u.nearer_tail > 0) & (v.nearer_tail > 0)
        middle = Chance.of(0.5)
        corner = self.corner(u.where(inside, middle), v.where(inside, middle))
        corner = np.clip(corner, 0, np.minimum(u.nearer_tail, v.nearer_tail))
        return Chance(np.maximum(overlap, 0) + corner, np.minimum(u.above + v.above, 1) - corner)

    @property
    def survival(self) -> "Dependence":
        """The law of 1 - U and 1 - V."""
        return _Survival(self)

    def dual(self, u: Chance, v: Chance) -> Chance:
        """P(U <= u or V <= v)."""
        return self.survival.joint(u.flipped, v.flipped).flipped

    def partner(self, u: Chance, level: Chance) -> Chance:
        """The least v with C(u, v) = level, for u from the level to 1.

        It lies between the answers of the two extreme copulas, which are the level and the level + 1 - u.
        """
        import scipy.optimize.elementwise

        def shifted(step: Floats, level: Chance) -> Chance:
            return Chance(np.minimum(level.below + step, 1), np.maximum(level.above - step, 0))

        def surplus(step: Floats, /, *parts: Floats) -> Floats:
            budget.spend(_STEP_OPERATIONS + step.size * self.cost, _REMEDY)
            level = Chance(*parts[2:])
            return self.joint(Chance(*parts[:2]), shifted(step, level)).minus(level) / level.nearer_tail

        parts = tuple(np.broadcast_arrays(u.below, u.above, level.below, level.above))
        root = scipy.optimize.elementwise.find_root(
            surplus, (np.zeros_like(parts[1]), parts[1]), args=parts, tolerances={"xrtol": 1e-14, "fatol": 1e-14}
        )
        # Rounding can hide the change of sign when the root is at an end.
        at_end = np.where(root.f_bracket[0] >= 0, 0.0, parts[1])
        return shifted(np.where(root.success, root.x, at_end), level).where(u.minus(level) > 0, Chance.of(1.0))


@dataclass(frozen=True)
class _Survival(Dependence):
    original: Dependence

    def corner(self, u: Chance, v: Chance) -> Floats:
        return self.original.corner(u.flipped, v.flipped)

    @property
    def survival(self) -> Dependence:
        return self.original


class Copula(Dependence):
    """A copula that users can name."""

    @property
    @abstractmethod
    def parameter(self) -> float | None:
        """The family's usual parameter, theta or rho, if it has one."""

    @property
    @abstractmethod
    def tau(self) -> float:
        """Kendall's rank correlation."""

    @property
    def tail_dependence(self) -> tuple[float, float]:
        """The limits of P(V <= u | U <= u) at 0, and of P(V > u | U > u) at 1."""
        return 0.0, 0.0

    @property
    def fills_square(self) -> bool:
        """Whether every pair of ranks can occur."""
        return abs(self.tau) < 1

    @abstractmethod
    def conditional(self, u: Chance, v: Chance) -> Chance:
        """P(V <= v | U = u), for u inside (0, 1)."""

    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]: ...

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Two columns of draws. None is 0 or 1, so that any quantile function takes them."""
        return np.clip(np.column_stack(self._draw(size, rng)), _LEAST, _GREATEST)


class Symmetric(Copula):
    """A copula that is its own survival copula."""

    @abstractmethod
    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        """C(u, v) where u + v <= 1."""

    def corner(self, u: Chance, v: Chance) -> Floats:
        lower = u.minus(v.flipped) <= 0
        return self._lower_corner(u.where(lower, u.flipped), v.where(lower, v.flipped))

    @property
    def survival(self) -> Dependence:
        return self


@dataclass(frozen=True)
class _Limit(Symmetric):
    """A copula without a parameter. `theta` is that of a family which reaches it, when it was named that way."""

    theta: float | None = None

    cost = 50

    @property
    def parameter(self) -> float | None:
        return self.theta


class Independence(_Limit):
    """C = uv."""

    @property
    def tau(self) -> float:
        return 0.0

    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        return u.below * v.below

    def partner(self, u: Chance, level: Chance) -> Chance:
        return Chance(np.minimum(level.below / u.below, 1), np.maximum(u.minus(level), 0) / u.below)

    def conditional(self, u: Chance, v: Chance) -> Chance:
        return v

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return rng.random(size), rng.random(size)


class Comonotonic(_Limit):
    """C = min(u, v), which lies above every other copula."""

    @property
    def tau(self) -> float:
        return 1.0

    @property
    def tail_dependence(self) -> tuple[float, float]:
        return 1.0, 1.0

    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        return np.minimum(u.below, v.below)

    def partner(self, u: Chance, level: Chance) -> Chance:
        return level.where(np.ones_like(u.below, dtype=bool), u)

    def conditional(self, u: Chance, v: Chance) -> Chance:
        return Chance.of(np.heaviside(v.minus(u), 1))

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        u = rng.random(size)
        return u, u


class Countermonotonic(_Limit):
    """C = max(u + v - 1, 0), which lies below every other copula: as a floor it says nothing."""

    @property
    def tau(self) -> float:
        return -1.0

    def _lower_corner(self, u: Chance, v: Chance) -> Floats:
        return np.zeros_like(u.below)

    def partner(self, u: Chance, level: Chance) -> Chance:
        return Chance(np.minimum(level.below + u.above, 1), np.maximum(u.minus(level), 0))

    def conditional(self, u: Chance, v: Chance) -> Chance:
        return Chance.of(np.heaviside(v.minus(u.flipped), 1))

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        u = rng.random(size)
        return u, 1 - u
