"""Fitting a copula to pairs by maximum pseudo-likelihood (Genest, Ghoudi and Rivest 1995).

Only ranks are used, so the margins need no model. Ties share their average rank, and ranks are divided by n + 1.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.dependence.archimedean import Archimedean
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.copulas import COPULA_FAMILIES
from aktuar_xl.core.dependence.elliptical import Correlation
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.types import Floats, Ints

LEAST_PAIRS = 3

_STRENGTHS = np.array([-12, -5, -2, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 2, 5, 12])  # artanh of the taus tried first
_LOG_DFS = np.log([1, 5, 30, 1000])
_PAIR_OPERATIONS = {"clayton": 3e3, "gumbel": 3e3, "frank": 4e3, "gaussian": 5e2, "t": 1.6e4}


class Fit(NamedTuple):
    family: str
    parameters: Mapping[str, float]
    log_likelihood: float

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood


class _Ranks(NamedTuple):
    """Twice the average ranks, which makes them whole numbers."""

    x: Ints
    y: Ints

    @property
    def chances(self) -> tuple[Chance, Chance]:
        whole = 2 * (self.x.size + 1)
        return Chance(self.x / whole, (whole - self.x) / whole), Chance(self.y / whole, (whole - self.y) / whole)

    def scores(self, quantile: Callable[[Floats], Floats]) -> Floats:
        """Both rows of scores under a symmetric law, whose quantiles are found once for each distinct rank."""
        middle = self.x.size + 1
        offsets = np.array(self) - middle
        used = np.flatnonzero(np.bincount(np.abs(offsets).ravel()))
        table = np.zeros(middle)
        table[used] = -quantile((middle - used) / (2 * middle))
        return table[np.abs(offsets)] * np.sign(offsets)


def fit_copula(x: Floats, y: Floats, family: str | None) -> Fit:
    """The best member of a family. Without one, the fit with the least AIC, which may be independence."""
    if x.size < LEAST_PAIRS:
        raise BadInput(f"there are too few pairs: {x.size}. Give at least {LEAST_PAIRS}.", "x")
    ranks = _Ranks(_doubled_ranks(x, "x"), _doubled_ranks(y, "y"))
    same, reverse = (ranks.x == ranks.y).all(), (ranks.x + ranks.y == 2 * (x.size + 1)).all()
    if family != "independence" and (same or reverse):
        extreme = "comonotonic" if same else "countermonotonic"
        if family is None:
            return Fit(extreme, {}, math.inf)
        raise NoAnswer(
            f"the ranks are {'the same' if same else 'opposite'}, so no {family} copula fits best. Use {extreme}.",
            "family",
        )
    names = [family] if family else ["independence", *_PAIR_OPERATIONS]
    budget.spend(x.size * sum(_PAIR_OPERATIONS.get(name, 0) for name in names), "Name a family, or give fewer pairs.")
    return min((_fit(name, ranks) for name in names), key=lambda fit: fit.aic)


def _doubled_ranks(values: Floats, argument: str) -> Ints:
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    if counts.size == 1:
        raise BadInput(f"every value is {values[0]:.15g}, so there are no ranks. Give values that vary.", argument)
    return (2 * np.cumsum(counts) - counts + 1)[places]


def _fit(family: str, ranks: _Ranks) -> Fit:
    if family == "independence":
        return Fit(family, {}, 0.0)
    return (
        _gaussian(ranks) if family == "gaussian" else _student(ranks) if family == "t" else _archimedean(family, ranks)
    )


def _maximum(function: Callable[[float], float], trials: Floats, tolerance: float = 1e-9) -> tuple[float, float]:
    """Where a function is greatest, and its value there: the best of the trials, refined between its neighbours."""
    values = [function(float(trial)) for trial in trials]
    best = int(np.argmax(values))
    refined = scipy.optimize.minimize_scalar(
        lambda point: min(-function(point), 1e100),
        bounds=(trials[max(best - 1, 0)], trials[min(best + 1, trials.size - 1)]),
        method="bounded",
        options={"xatol": tolerance},
    )
    return (
        (float(refined.x), -float(refined.fun)) if -refined.fun > values[best] else (float(trials[best]), values[best])
    )


def _archimedean(family: str, ranks: _Ranks) -> Fit:
    by_tau = COPULA_FAMILIES[family][0]
    u, v = ranks.chances

    def log_likelihood(strength: float) -> float:
        copula = by_tau(math.tanh(strength))
        if not isinstance(copula, Archimedean):
            return 0.0
        terms = copula.log_density(u, v)
        # Below theta = -1/2 Clayton's density has no bound at the edge of its support. Ranks cannot resolve that.
        return float((terms if copula.fills_square else np.minimum(terms, math.log(terms.size))).sum())

    strength, value = _maximum(log_likelihood, _STRENGTHS[_STRENGTHS >= 0] if family == "gumbel" else _STRENGTHS)
    return Fit(family, {"theta": by_tau(math.tanh(strength)).parameter or 0.0}, value)


def _best_correlation(log_likelihood: Callable[[Correlation], float]) -> tuple[float, float]:
    strength, value = _maximum(lambda point: log_likelihood(Correlation.from_tau(math.tanh(point))), _STRENGTHS)
    return Correlation.from_tau(math.tanh(strength)).rho, value


def _gaussian(ranks: _Ranks) -> Fit:
    h, k = ranks.scores(scipy.special.ndtri)

    def log_likelihood(correlation: Correlation) -> float:
        residual = correlation.residual(h, k)
        return float((k @ k - residual @ residual) / 2 - h.size * math.log(correlation.spread))

    rho, value = _best_correlation(log_likelihood)
    return Fit("gaussian", {"rho": rho}, value)


def _student(ranks: _Ranks) -> Fit:
    """The correlation is fitted for each df, because the scores are the costly part and depend on df alone."""

    def profile(df: float) -> tuple[float, float]:
        h, k = ranks.scores(lambda tail: np.asarray(scipy.special.stdtrit(df, tail)))
        # The density is that of k given h, over that of k.
        width = 1 / np.sqrt(df + h * h)
        constant = h.size * (scipy.special.betaln(df / 2, 0.5) - scipy.special.betaln((df + 1) / 2, 0.5))
        constant += ((df + 1) * np.log1p(k * k / df) - np.log1p(h * h / df)).sum() / 2

        def log_likelihood(correlation: Correlation) -> float:
            spread = np.log1p((correlation.residual(h, k) * width) ** 2).sum()
            return float(constant - (df + 2) / 2 * spread - h.size * math.log(correlation.spread))

        return _best_correlation(log_likelihood)

    df = round(math.exp(_maximum(lambda log_df: profile(math.exp(log_df))[1], _LOG_DFS, 1e-5)[0]), 6)
    rho, value = profile(df)
    return Fit("t", {"rho": rho, "df": df}, value)
