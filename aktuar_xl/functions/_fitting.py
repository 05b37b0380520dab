"""Distributions fitted to claims."""

import math
from typing import Annotated

from aktuar_xl.cells import spec_text
from aktuar_xl.cells.claims import Claims, read_claims, read_limits
from aktuar_xl.cells.columns import Column
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import NumberColumn, Text, Whole
from aktuar_xl.cells.losses import refuse_bare_pareto
from aktuar_xl.cells.results import Entry, Table
from aktuar_xl.cells.spec_text import Spec
from aktuar_xl.core.distributions.counts import COUNT_FAMILIES
from aktuar_xl.core.distributions.sizes import SIZE_FAMILIES
from aktuar_xl.core.errors import AktuarError, blaming
from aktuar_xl.core.families import Families
from aktuar_xl.core.fitting.counts import fit_count
from aktuar_xl.core.fitting.sizes import fit_size, quality
from aktuar_xl.functions._catalogue import Example, worksheet_function

ClaimCells = Annotated[Grid, Whole("a range of amounts", lambda grid: grid)]
Limits = Annotated[Column, Whole("a number above 0, or a column of them", read_limits)]

_FAMILIES: Families[object] = {**SIZE_FAMILIES, **COUNT_FAMILIES}
_COLUMNS = ("Distribution", "LogLik", "AIC", "KS", "Note")


@worksheet_function(
    category="Losses",
    example=Example(
        ([[150], [300], [600], [1000]], "exponential", 100, 1000),
        "exponential(mean=550)",
        "closed form: the amounts above the truncation point, over the three claims below the limit",
    ),
)
def DIST_FIT(
    claims: ClaimCells, family: Text, truncation: NumberColumn | None = None, limits: Limits | None = None
) -> str:
    """The text of a family's maximum-likelihood fit to claims, from the ground up.

    The result does not depend on the currency unit. Where the likelihood has no maximum, the result is #NUM!.

    Args:
        claims: Ground-up claim amounts, or numbers of claims for a count family.
        family: A family of sizes, such as "lognormal", or of counts, such as "poisson".
        truncation: The amount below which claims are not reported: one for all, or one for each claim. Claims at it
            are kept.
        limits: The ground-up amount at which claims are capped: one for all, or one for each claim with a blank for
            none. Claims at their limit are censored.
    """
    with blaming("family"):
        refuse_bare_pareto(family)
        family = spec_text.find_family(family, _FAMILIES, "family that can be fitted")
    data = read_claims(claims, truncation, limits)
    with blaming("claims"):
        if family in COUNT_FAMILIES:
            data.require_counts()
            spec = Spec(family, fit_count(family, data.sample))
        else:
            data.require_sizes(family)
            spec = Spec(family, fit_size(family, data.sample))
        spec_text.build(spec, _FAMILIES, "family")  # never hand out text that cannot be read back
    return str(spec)


@worksheet_function(
    category="Losses",
    example=Example(
        ([[1], [2], [4], [8], [64]],),
        5 * math.log(5 / (12 * math.log(2))) - 5 - 12 * math.log(2),
        "closed form: pareto1 ranks first, with minimum 1 and shape 5 / (12 ln 2)",
        at=(1, 1),
    ),
)
def DIST_FIT_TABLE(claims: ClaimCells, truncation: NumberColumn | None = None, limits: Limits | None = None) -> Table:
    """Every family of sizes fitted to claims, and ranked by AIC with the best first.

    Columns: `Distribution`, the fit as text; `LogLik`; `AIC`; `KS`, the Kolmogorov-Smirnov distance to the claims;
    `Note`. A family that cannot be fitted comes last, with the reason in its note.

    Args:
        claims: Ground-up claim amounts.
        truncation: The amount below which claims are not reported: one for all, or one for each claim.
        limits: The ground-up amount at which claims are capped: one for all, or one for each claim with a blank for
            none.
    """
    data = read_claims(claims, truncation, limits)
    rows = [row for _, row in sorted((_ranked(family, data) for family in SIZE_FAMILIES), key=lambda pair: pair[0])]
    return Table(dict(zip(_COLUMNS, zip(*rows, strict=True), strict=True)))


def _ranked(family: str, data: Claims) -> tuple[float, list[Entry]]:
    try:
        data.require_sizes(family)
        parameters = fit_size(family, data.sample)
        text = str(Spec(family, parameters))
        if family == "constant":
            return -math.inf, [text, None, None, 0.0, "The claims are all equal."]
        fit = quality(family, parameters, data.sample)
    except AktuarError as error:
        reason = error.detail.removesuffix(" Try another family.")
        return math.inf, [family, None, None, None, reason[0].upper() + reason[1:]]
    note = "Infinite mean." if fit.tail_index <= 1 else "Infinite variance." if fit.tail_index <= 2 else None
    return fit.aic, [text, fit.log_likelihood, fit.aic, fit.distance, note]
