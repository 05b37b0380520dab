"""Copulas: their values, their measures of dependence, fitting and sampling."""

from typing import Literal

import numpy as np

from aktuar_xl.cells.columns import pair_up
from aktuar_xl.cells.copulas import CopulaText
from aktuar_xl.cells.kinds import DEFAULT_SEED, Fractions, NumberColumn, Seed, Simulations
from aktuar_xl.cells.results import Block, Table
from aktuar_xl.cells.spec_text import Spec
from aktuar_xl.core import budget
from aktuar_xl.core.dependence.chance import Chance
from aktuar_xl.core.dependence.fitting import fit_copula
from aktuar_xl.core.types import Floats
from aktuar_xl.functions._catalogue import Example, worksheet_function


@worksheet_function(
    category="Dependence",
    example=Example(
        ("clayton(theta=2)", 0.3, 0.6), 0.2785430072655778, "the closed form: 1 / sqrt(1/0.09 + 1/0.36 - 1)"
    ),
)
def COPULA_CDF(
    copula: CopulaText, u: Fractions, v: Fractions, kind: Literal["joint", "dual", "survival"] = "joint"
) -> Floats:
    """Value of a copula, of its dual or of its survival copula.

    The joint form is C(u, v) = P(U <= u, V <= v). The dual is P(U <= u or V <= v) = u + v - C(u, v). The survival
    copula is the law of 1 - U and 1 - V, which is u + v - 1 + C(1 - u, 1 - v): at 0.01 and 0.01 it is the
    probability that both risks are in their worst 1%.

    Args:
        copula: Text such as "clayton(tau=0.5)".
        u: Probability for the first risk, from 0 to 1.
        v: Probability for the second risk, from 0 to 1.
        kind: joint (the default), dual or survival.
    """
    budget.spend(u.size * copula.cost, "Pass smaller ranges for u and v.")
    form = {"joint": copula.joint, "dual": copula.dual, "survival": copula.survival.joint}[kind]
    return form(Chance.of(u), Chance.of(v)).below


@worksheet_function(
    category="Dependence",
    example=Example(("gumbel(tau=0.5)",), 0.5857864376269049, "the closed form: 2 - sqrt(2)", at=(1, 3)),
)
def COPULA_INFO(copula: CopulaText) -> Table:
    """Table of a copula's parameter, Kendall's tau, and dependence in the lower and the upper tail.

    The parameter is theta for the Clayton, Gumbel and Frank copulas, and rho for the Gaussian and t copulas.

    Args:
        copula: Text such as "clayton(tau=0.5)".
    """
    lower, upper = copula.tail_dependence
    return Table.record({"Parameter": copula.parameter, "Tau": copula.tau, "Lower tail": lower, "Upper tail": upper})


@worksheet_function(
    category="Dependence",
    example=Example(
        ([[1], [2], [3], [4]], [[10], [30], [70], [150]]), "comonotonic", "the ranks of the two columns are the same"
    ),
)
def COPULA_FIT(
    x: NumberColumn,
    y: NumberColumn,
    family: Literal["independence", "clayton", "gumbel", "frank", "gaussian", "t"] | None = None,
) -> str:
    """Text of the copula that best fits the ranks of paired observations.

    The fit maximises the pseudo-likelihood. Ties share their average rank.

    Args:
        x: Observations of the first risk.
        y: Observations of the second risk, row by row.
        family: clayton, gumbel, frank, gaussian, t or independence. Without it, the best of them by AIC.
    """
    pairs = pair_up({"x": x, "y": y})
    fit = fit_copula(pairs["x"], pairs["y"], family)
    return str(Spec(fit.family, fit.parameters))


@worksheet_function(
    category="Dependence",
    example=Example(
        ("comonotonic", 3), 0.5118216247002567, "the first uniform of NumPy's generator with seed 1", at=(0, 1)
    ),
)
def COPULA_SAMPLE(copula: CopulaText, n_sims: Simulations, seed: Seed = DEFAULT_SEED) -> Block:
    """Two columns of draws from a copula, each uniform between 0 and 1.

    Args:
        copula: Text such as "clayton(tau=0.5)".
        n_sims: Number of pairs to draw.
        seed: Seed of the random numbers. The same seed gives the same draws.
    """
    return Block(copula.sample(n_sims, np.random.default_rng(seed)))
