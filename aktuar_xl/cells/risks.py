"""Many risks in one range: a distribution text in each cell, or a column of observations for each risk."""

from typing import Annotated

import numpy as np

from aktuar_xl.cells.columns import headings
from aktuar_xl.cells.grid import Cell, Grid
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.losses import read_text_cell, text_cells
from aktuar_xl.cells.numbers import is_number_text
from aktuar_xl.cells.observations import read_observations
from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.empirical import Empirical
from aktuar_xl.core.errors import BadInput

MAX_RISKS = 1000


def read_risks(grid: Grid) -> list[Distribution]:
    has_amounts = not np.isnan(grid.numbers).all() or any(
        isinstance(content, str) and is_number_text(content) for _, _, content in grid.other_cells()
    )
    return _observed(grid) if has_amounts else _described(grid)


def _check_count(risks: int) -> None:
    if risks > MAX_RISKS:
        raise BadInput(f"there are {risks:,} risks, and the limit is {MAX_RISKS:,}. Combine some of them.")


def _described(grid: Grid) -> list[Distribution]:
    cells = text_cells(grid)
    _check_count(len(cells))
    laws: dict[Cell, Distribution] = {}
    for row, column, content in cells:
        laws[content] = laws.get(content) or read_text_cell(grid, row, column)[1]
    return [laws[content] for _, _, content in cells]


def _observed(grid: Grid) -> list[Distribution]:
    for row, column, content in grid.other_cells():
        if isinstance(content, str) and "=" in content and "(" in content:
            raise BadInput(
                f"{grid.holds(row, column)}, among amounts. Give only distribution texts, or only observations; "
                "a fixed amount is constant(value=...)."
            )
    values = read_observations(grid)
    observed = ~np.isnan(values)
    grid.refuse(headings(grid) & ~observed.any(axis=0), "Give observations below it, or leave that column out.")
    columns = np.flatnonzero(observed.any(axis=0))
    _check_count(columns.size)
    return [Empirical(values[observed[:, column], column]) for column in columns]


Risks = Annotated[
    list[Distribution], Whole("a range of distribution texts, or a column of amounts for each risk", read_risks)
]
