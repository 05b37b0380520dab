"""The linear half of the changing-settlement-rate model.

    y[w, d] = level[w] + beta[d] * speed[w] + noise of variance[d],    speed[w] = (1 - gamma)^w

Given gamma and the variances, the levels and betas are jointly normal. The betas meet each other only through the
levels, so they are eliminated first, and one Cholesky factor of the size of the origins does the rest. Arrays have
the chains on their first axis, unless said otherwise.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aktuar_xl.core.types import Flags, Floats

PRIOR_VARIANCE = 10.0  # of the log loss ratio, of each origin's departure from it, and of each beta


@dataclass(frozen=True, eq=False)
class LogAmounts:
    """The data of the model.

    Attributes:
        values: ln amount less the prior mean of its origin's level, by origin and age; 0 where there is none.
        seen: 1 where there is an amount, and 0 elsewhere.
        periods: For each origin, how many periods it lies after the oldest.
    """

    values: Floats
    seen: Floats
    periods: Floats

    @cached_property
    def level_precision(self) -> Floats:
        """The prior's: the oldest level is the log loss ratio, and each other departs from it independently."""
        precision = np.eye(len(self.periods))
        precision[0, :] = precision[:, 0] = -1
        precision[0, 0] = len(self.periods)
        return precision / PRIOR_VARIANCE


@dataclass(frozen=True, eq=False)
class Conditional:
    """The normal law of the levels and betas, for each chain's gamma and variances.

    Attributes:
        speed: By origin.
        factor: The lower Cholesky factor of the levels' precision. An extra row holds the factor's inverse applied to
            the precision-weighted mean.
        beta_precision: By age but the last, whose beta is 0, given the levels.
        evidence: The log likelihood with levels and betas integrated out, up to terms that are free of gamma.
    """

    speed: Floats
    factor: Floats
    beta_precision: Floats
    evidence: Floats

    def take(self, other: "Conditional", chains: Flags) -> None:
        """Replace the law of the marked chains."""
        self.speed[chains] = other.speed[chains]
        self.factor[chains] = other.factor[chains]
        self.beta_precision[chains] = other.beta_precision[chains]


def condition(data: LogAmounts, gamma: Floats, variances: Floats) -> Conditional:
    origins = len(data.periods)
    speed = np.exp(np.log1p(-gamma)[:, None] * data.periods)
    weights = 1 / variances
    seen, values, early = data.seen[:, :-1], data.values[:, :-1], weights[:, :-1]
    beta_precision = early * (speed**2 @ seen) + 1 / PRIOR_VARIANCE

    coupling = np.empty((len(gamma), origins + 1, seen.shape[1]))
    np.multiply(speed[:, :, None], seen, out=coupling[:, :-1])
    coupling[:, -1] = speed @ values
    coupling *= (early / np.sqrt(beta_precision))[:, None, :]
    bordered = coupling @ np.negative(coupling.mT, order="C")
    bordered[:, :-1, :-1] += data.level_precision
    diagonal = np.einsum("cii->ci", bordered)
    diagonal[:, :-1] += weights @ data.seen.T
    # The corner of the factor is then the misfit plus a constant, which keeps it positive under rounding.
    diagonal[:, -1] += weights @ (data.values**2).sum(axis=0) * 2 + 1
    bordered[:, -1, :-1] += weights @ data.values.T
    factor = np.asarray(np.linalg.cholesky(bordered), dtype=np.float64)

    pivots = np.einsum("cii->ci", factor)
    log_determinant = 2 * np.log(pivots[:, :-1]).sum(axis=1) + np.log(beta_precision).sum(axis=1)
    return Conditional(speed, factor, beta_precision, -(log_determinant + pivots[:, -1] ** 2) / 2)


def draw_levels(law: Conditional, repeats: int, rng: np.random.Generator) -> Floats:
    """Draws by origin, repeat and chain. This is back substitution, which NumPy lacks for a stack of matrices."""
    factor = law.factor.transpose(1, 2, 0)
    origins, chains = law.speed.T.shape
    levels = factor[-1, :-1, None] + rng.standard_normal((origins, repeats, chains))
    for origin in reversed(range(origins)):
        levels[origin] /= factor[origin, origin]
        levels[:origin] -= factor[origin, :origin, None] * levels[origin]
    return levels


def draw_squared_errors(
    data: LogAmounts, law: Conditional, levels: Floats, variances: Floats, rng: np.random.Generator
) -> Floats:
    """Draw the betas given the levels, and return the sum of the squared residuals at each age."""
    pull = law.speed @ data.values[:, :-1] - (law.speed * levels) @ data.seen[:, :-1]
    noise = rng.standard_normal(pull.shape) * np.sqrt(law.beta_precision)
    betas = (pull / variances[:, :-1] + noise) / law.beta_precision
    squares: Floats = (data.values**2).sum(axis=0) - 2 * levels @ data.values + levels**2 @ data.seen
    squares[:, :-1] += betas * (betas * (law.speed**2 @ data.seen[:, :-1]) - 2 * pull)
    return np.maximum(squares, 0)
