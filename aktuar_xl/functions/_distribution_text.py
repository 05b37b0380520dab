"""Distribution text built from cells."""

from typing import Annotated

from aktuar_xl.cells import domains, spec_text
from aktuar_xl.cells.columns import Column, pair_up
from aktuar_xl.cells.kinds import NonNegative, Number, Positive, Text, column
from aktuar_xl.cells.losses import LossText, LossTexts, loss_from_text, refuse_bare_pareto
from aktuar_xl.cells.spec_text import Spec
from aktuar_xl.core.dependence.copulas import COPULA_FAMILIES
from aktuar_xl.core.distributions.counts import COUNT_FAMILIES
from aktuar_xl.core.distributions.sizes import SIZE_FAMILIES
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.families import Families
from aktuar_xl.functions._catalogue import Example, worksheet_function

Weights = Annotated[Column, column(domains.FRACTION)]

_FAMILIES: Families[object] = {**SIZE_FAMILIES, **COUNT_FAMILIES, **COPULA_FAMILIES}
_WHAT = "family of sizes, counts or copulas"
_SYNTAX = "the syntax of distribution text"


def _checked(spec: Spec) -> str:
    """The text of a loss, once it has been read back."""
    text = str(spec)
    loss_from_text(text)
    return text


@worksheet_function(
    category="Losses", example=Example(("gamma", "mean", 4.5, "sd", 6), "gamma(mean=4.5, sd=6)", _SYNTAX)
)
def DIST_TEXT(
    family: Text,
    name1: Text | None = None,
    value1: Number | None = None,
    name2: Text | None = None,
    value2: Number | None = None,
    name3: Text | None = None,
    value3: Number | None = None,
) -> str:
    """The text of a distribution, a claim count or a copula, from numbers in cells.

    It keeps every digit and is the same in every locale, which text joined with & is not.

    Args:
        family: The family, such as "gamma", "poisson" or "clayton".
        name1: The first parameter's name, such as "mean". Only a copula without parameters needs none.
        value1: The first parameter's value.
        name2: The second parameter's name.
        value2: The second parameter's value.
        name3: The third parameter's name.
        value3: The third parameter's value.
    """
    parameters: dict[str, float] = {}
    for place, (name, value) in enumerate([(name1, value1), (name2, value2), (name3, value3)], 1):
        if name is None and value is None:
            continue
        if name is None or value is None:
            blank, other = ("name", "value") if name is None else ("value", "name")
            raise BadInput(f"this is blank, and {other}{place} is not. Give both, or neither.", f"{blank}{place}")
        if name in parameters:
            raise BadInput("this parameter is given twice. Give it once.", f"name{place}")
        parameters[name] = value
    with blaming("family"):
        refuse_bare_pareto(family)
        spec, _ = spec_text.match(Spec(family, parameters), _FAMILIES, _WHAT)
        spec_text.build(spec, _FAMILIES, _WHAT)
    return str(spec)


@worksheet_function(
    category="Losses",
    example=Example(("exponential(mean=5)", 2, 10), "layer(loss=exponential(mean=5), attachment=2, limit=10)", _SYNTAX),
)
def DIST_LAYER(loss: LossText, attachment: NonNegative, limit: Positive | None = None) -> str:
    """The text of a layer of a loss X: min(max(X - attachment, 0), limit).

    A loss that does not reach the layer counts as a claim of 0, so use the ground-up claim count with it.

    Args:
        loss: The text of the ground-up loss. Observed claims are layered in the sheet, with MIN and MAX.
        attachment: The amount at which the layer starts to pay.
        limit: The most that it pays. Without it the layer is unlimited.
    """
    with blaming("loss"):
        return _checked(Spec("layer", {"loss": loss, "attachment": attachment, **({"limit": limit} if limit else {})}))


@worksheet_function(
    category="Losses",
    example=Example(
        ([["constant(value=0)"], ["exponential(mean=5)"]], [[0.9], [0.1]]),
        "mix(loss1=constant(value=0), weight1=0.9, loss2=exponential(mean=5), weight2=0.1)",
        _SYNTAX,
    ),
)
def DIST_MIX(losses: LossTexts, weights: Weights) -> str:
    """The text of a mixture: a loss that follows each of several laws with a given probability.

    Args:
        losses: A column or row of distribution texts.
        weights: The probability of each. They add up to 1.
    """
    rows = pair_up({"losses": losses.column, "weights": weights})
    parameters: dict[str, float | Spec] = {}
    for place, (index, weight) in enumerate(zip(rows["losses"], rows["weights"].tolist(), strict=True), 1):
        parameters |= {f"loss{place}": losses.specs[int(index)], f"weight{place}": weight}
    with blaming("losses"):
        spec_text.parse(str(Spec("mix", parameters)))
    with blaming("weights"):
        return _checked(Spec("mix", parameters))
