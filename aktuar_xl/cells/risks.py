"""Many risks in one range: a distribution text in each cell, or a column of observations for each risk."""

from typing import Annotated

import numpy as np

from aktuar_xl.cells.columns import headings, read_block
from aktuar_xl.cells.grid import Cell, Grid
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.losses import LOSS_FAMILIES, loss_from_text
from aktuar_xl.cells.numbers import is_number_text
from aktuar_xl.cells.options import find_name, plain_name
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.errors import AktuarError, BadInput

MAX_RISKS = 1000

_TOTALS = frozenset({"total", "sum", "razem", "suma", "ogółem", "summe", "gesamt"})


def read_risks(grid: Grid) -> list[Distribution]:
    has_amounts = not np.isnan(grid.numbers).all() or any(
        isinstance(content, str) and is_number_text(content) for _, _, content in grid.other_cells()
    )
    return _observed(grid) if has_amounts else _described(grid)


def _check_count(risks: int) -> None:
    if risks > MAX_RISKS:
        raise BadInput(f"there are {risks:,} risks, and the limit is {MAX_RISKS:,}. Combine some of them.")


def _is_title(content: Cell) -> bool:
    """Every loss has a number in it. A family's bare name is a loss left unfinished, and must not be skipped."""
    if not isinstance(content, str) or "(" in content or any(map(str.isdigit, content)):
        return False
    return find_name(content, [*LOSS_FAMILIES, "pareto"]) is None


def _described(grid: Grid) -> list[Distribution]:
    cells = list(grid.other_cells())
    if len(cells) > 1 and _is_title(cells[0][2]):
        del cells[0]
    _check_count(len(cells))
    laws: dict[str, Distribution] = {}
    for row, column, content in cells:
        if not isinstance(content, str):
            raise BadInput(f"{grid.holds(row, column)}. Enter a distribution, such as gamma(mean=4, sd=6).")
        try:
            laws[content] = laws.get(content) or loss_from_text(content)
        except AktuarError as error:
            error.detail += "" if grid.is_single else f" This is in {grid.place(row, column)}."
            raise
    return [laws[str(content)] for _, _, content in cells]


def _observed(grid: Grid) -> list[Distribution]:
    for row, column, content in grid.other_cells():
        if isinstance(content, str) and "=" in content and "(" in content:
            raise BadInput(
                f"{grid.holds(row, column)}, among amounts. Give only distribution texts, or only observations; "
                "a fixed amount is constant(value=...)."
            )
    header = headings(grid)
    for row, column, content in grid.other_cells(header):
        if plain_name(str(content)) in _TOTALS:
            raise BadInput(f"{grid.holds(row, column)}, which would count each risk twice. Leave that column out.")
    values = read_block(grid)
    observed = ~np.isnan(values)
    grid.refuse(header & ~observed.any(axis=0), "Give observations below it, or leave that column out.")
    columns = np.flatnonzero(observed.any(axis=0))
    _check_count(columns.size)
    return [Empirical(values[observed[:, column], column]) for column in columns]


Risks = Annotated[
    list[Distribution], Whole("a range of distribution texts, or a column of amounts for each risk", read_risks)
]
