"""A loss and a claim count, from text or from cells."""

import re
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from aktuar_xl.cells import spec_text
from aktuar_xl.cells.columns import Column, as_column
from aktuar_xl.cells.grid import Cell, Grid, quoted
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.numbers import is_number_text, read_numbers
from aktuar_xl.cells.observations import read_observations
from aktuar_xl.cells.options import find_name, plain_name
from aktuar_xl.cells.spec_text import Spec
from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.counts import COUNT_FAMILIES, Binomial, Count
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.distributions.layer import layer
from aktuar_xl.core.distributions.mixture import mix
from aktuar_xl.core.distributions.sizes import SIZE_FAMILIES
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.families import Families

LOSS_FAMILIES: Families[Distribution] = {**SIZE_FAMILIES, "layer": (layer,), "mix": (mix,)}
_WHAT = "loss distribution"
_ENTER_TEXT = "Enter a distribution, such as gamma(mean=4, sd=6)."
_MIX_PARAMETER = re.compile(r"(loss|weight)([1-9][0-9]{0,3})")


def refuse_bare_pareto(family: str) -> None:
    if plain_name(family) == "pareto":
        raise BadInput(
            "pareto has two meanings. Write lomax(shape=..., scale=...) for the law that starts at 0, or "
            "pareto1(shape=..., minimum=...) for the one that starts at a minimum."
        )


def loss_from_spec(spec: Spec) -> Distribution:
    refuse_bare_pareto(spec.family)
    if count := find_name(spec.family, COUNT_FAMILIES):
        raise BadInput(
            f"{count} is a number of claims, not an amount. Pass it as the count; with constant(value=1) as the loss, "
            "the total is the count itself."
        )
    family = spec_text.find_family(spec.family, LOSS_FAMILIES, _WHAT)
    if family == "mix":
        return _mixture(spec)
    if family == "layer":
        spec, _ = spec_text.match(spec, LOSS_FAMILIES, _WHAT)
        terms = {name: spec_text.number(spec, name) for name in spec.parameters if name != "loss"}
        return spec_text.construct(family, layer, _inner(spec, "loss"), **terms)
    return spec_text.build(spec, SIZE_FAMILIES, _WHAT)


def _inner(spec: Spec, name: str) -> Distribution:
    value = spec.parameters[name]
    if not isinstance(value, Spec):
        raise BadInput(f"in {spec.family}, {name} is a number. Give a distribution, such as constant(value={value:g}).")
    return loss_from_spec(value)


def _mixture(written: Spec) -> Distribution:
    spec = Spec("mix", {plain_name(name): value for name, value in written.parameters.items()})
    numbers = sorted({int(found[2]) for name in spec.parameters if (found := _MIX_PARAMETER.fullmatch(name))})
    wanted = {f"{name}{number}" for number in numbers for name in ("loss", "weight")}
    if not numbers or wanted != spec.parameters.keys() or len(wanted) != len(written.parameters):
        raise BadInput(
            f"mix was given {quoted(', '.join(written.parameters))}. Give each loss one weight: "
            "mix(loss1=..., weight1=..., loss2=..., weight2=...)."
        )
    parts = [_inner(spec, f"loss{number}") for number in numbers]
    return spec_text.construct("mix", mix, parts, [spec_text.number(spec, f"weight{number}") for number in numbers])


def loss_from_text(text: str) -> Distribution:
    return loss_from_spec(spec_text.parse(text))


def sole_text(grid: Grid) -> str | None:
    """The words in a range that holds nothing else, however much blank padding surrounds them."""
    if grid.others is None or grid.filled.sum() != 1:
        return None
    _, _, content = next(grid.other_cells())
    return content if isinstance(content, str) and not is_number_text(content) else None


def read_loss(grid: Grid) -> Distribution:
    """Distribution text, or else observed amounts."""
    if text := sole_text(grid):
        return loss_from_text(text)
    for row, column, content in grid.other_cells():  # it would pass for a header, and be skipped in silence
        if isinstance(content, str) and "=" in content and find_name(content.partition("(")[0], LOSS_FAMILIES):
            raise BadInput(f"{grid.holds(row, column)}, among other cells. Give either one text, or only amounts.")
    values = read_observations(grid)
    return Empirical(values[~np.isnan(values)])


def _read_spec(grid: Grid) -> Spec:
    text = sole_text(grid)
    if text is None:
        raise BadInput('this takes one text, such as "gamma(mean=4, sd=6)". Work on observed amounts in the sheet.')
    spec = spec_text.parse(text)
    loss_from_spec(spec)
    return spec


@dataclass(frozen=True, eq=False)
class Texts:
    """A row or column of distribution texts. The values of `column` are positions in `specs`."""

    specs: tuple[Spec, ...]
    column: Column


def text_cells(grid: Grid) -> list[tuple[int, int, Cell]]:
    """The cells of a range of distribution texts, without its header."""
    cells = list(grid.other_cells())
    return cells[1:] if len(cells) > 1 and _is_title(cells[0][2]) else cells


def _is_title(content: Cell) -> bool:
    """Every loss has a number in it. A family's bare name is a loss left unfinished, and must not be skipped."""
    if not isinstance(content, str) or "(" in content or any(map(str.isdigit, content)):
        return False
    return find_name(content, [*LOSS_FAMILIES, "pareto"]) is None


def read_text_cell(grid: Grid, row: int, column: int) -> tuple[Spec, Distribution]:
    content = grid.cell(row, column)
    if not isinstance(content, str):
        raise BadInput(f"{grid.holds(row, column)}. {_ENTER_TEXT}")
    try:
        spec = spec_text.parse(content)
        return spec, loss_from_spec(spec)
    except BadInput as error:
        error.detail += "" if grid.is_single else f" This is in {grid.place(row, column)}."
        raise


def read_texts(grid: Grid) -> Texts:
    grid.refuse(~np.isnan(grid.numbers), _ENTER_TEXT)
    cells = text_cells(grid)
    budget.spend(2e6 * len(cells), "Give fewer distributions.")
    places = np.full(grid.shape, np.nan)
    for place, (row, column, _) in enumerate(cells):
        places[row, column] = place
    line = as_column(grid, places)  # it takes any first text for a header
    specs = tuple(read_text_cell(grid, row, column)[0] for row, column, _ in cells)
    return Texts(specs, line if len(cells) < grid.filled.sum() else replace(line, start=0))


def read_count(grid: Grid) -> Count:
    """The text of a count law, or a number for exactly that many claims."""
    content = grid.single()
    if isinstance(content, str) and not is_number_text(content):
        return spec_text.build(spec_text.parse(content), COUNT_FAMILIES, "claim count")
    number = float(read_numbers(grid)[0, 0])
    if number > 0 and not number.is_integer():
        raise BadInput(
            f"{grid.holds(0, 0)}, and a plain number means exactly that many claims. Enter a whole number, or "
            f"poisson(mean={number:g}) for a random count."
        )
    return Binomial(number, 1.0)


Loss = Annotated[Distribution, Whole('a range of amounts, or text such as "gamma(mean=4, sd=6)"', read_loss)]
ClaimCount = Annotated[Count, Whole('a number of claims, or text such as "poisson(mean=100)"', read_count)]
LossText = Annotated[Spec, Whole('text such as "gamma(mean=4, sd=6)"', _read_spec)]
LossTexts = Annotated[Texts, Whole("a column or row of distribution texts", read_texts)]
