"""The experience of several risks: a row for each, a column for each period, and weights laid out alike."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.columns import is_heading
from aktuar_xl.cells.domains import Domain
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.numbers import read_numbers
from aktuar_xl.cells.words import is_only_total
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.types import Flags, Floats


@dataclass(frozen=True, eq=False)
class Panel:
    """A block with every cell in its place.

    Attributes:
        values: The numbers, with NaN for blanks and labels.
        labels: The name of the risk in each row that has one.
        top: The first row below the header, or 0 without one.
        left: The first column after the labels, or 0 without them.
    """

    grid: Grid
    values: Floats
    labels: dict[int, str]
    top: int
    left: int


def _is_header(grid: Grid, row: int, labelled: bool, left: int) -> bool:
    """Words, or consecutive years, or anything beside a blank corner above the labels."""
    cells = [cell for column in range(left, grid.shape[1]) if (cell := grid.cell(row, column)) is not None]
    numbers = grid.numbers[row, left:][grid.filled[row, left:]]
    years = numbers.size > 1 and bool(np.isin(numbers, np.arange(1950, 2101)).all() and (np.diff(numbers) == 1).all())
    words = all(is_heading(cell) or not isinstance(cell, float | str) for cell in cells) and bool(cells)
    return years or words or (labelled and grid.cell(row, left - 1) is None)


def read_panel(grid: Grid, domain: Domain) -> Panel:
    filled = grid.filled
    row, column = int(filled.any(axis=1).argmax()), int(filled.any(axis=0).argmax())
    named = np.flatnonzero(filled[row + 1 :, column]) + row + 1
    labelled = named.size > 0 and all(is_heading(grid.cell(below, column)) for below in named.tolist())
    left = column + 1 if labelled else 0
    top = row + 1 if _is_header(grid, row, labelled, left) else 0
    data = np.zeros(grid.shape, dtype=bool)
    data[top:, left:] = True
    values = domain.check(grid, np.where(data, read_numbers(grid, data), np.nan))
    if np.isnan(values).all():
        raise BadInput("the range holds no numbers. Select the cells with the data.")
    rows = (np.flatnonzero(filled[top:, column]) + top).tolist() if labelled else []
    labels = {row: str(grid.cell(row, column)) for row in rows}
    if grid.index and not labelled:
        labels = {row: f"{name:.15g}" if isinstance(name, float) else str(name) for row, name in enumerate(grid.index)}
    if totals := [row for row, name in labels.items() if is_only_total(name)]:
        raise BadInput(
            f"row {totals[0] + 1} is a total, which would count as one more risk. Leave it out of the range."
        )
    return Panel(grid, values, labels, top, left)


def _marks(panel: Panel, wrong: Flags, top: int, left: int) -> Flags:
    marks = np.zeros(panel.grid.shape, dtype=bool)
    marks[top:, left:] = wrong
    return marks


def pair_panels(ratios: Panel, weights: Panel | None) -> tuple[list[float | str], Floats, Floats]:
    """The risks' labels, their ratios, and weights that are 0 for each missing period.

    Ranges of one shape are paired cell by cell. Others are paired from inside their labels.
    """
    top, left = (0, 0) if weights and weights.grid.shape == ratios.grid.shape else (ratios.top, ratios.left)
    x = ratios.values[top:, left:]
    w: Floats = np.ones(x.shape)
    if weights:
        down, across = (0, 0) if weights.grid.shape == ratios.grid.shape else (weights.top, weights.left)
        w = weights.values[down:, across:]
        if w.shape != x.shape:
            given, wanted = (" by ".join(map(str, block.shape)) for block in (w, x))
            raise BadInput(f"there are {given} weights for {wanted} ratios. Select ranges of one shape.", "weights")
        with blaming("weights"):
            unweighted = _marks(weights, np.isnan(w) & ~np.isnan(x), down, across)
            weights.grid.refuse(unweighted, "Give a weight for every ratio, or clear the ratio of a missing period.")
    used = [*np.flatnonzero(~np.isnan(x).all(axis=1))[[0, -1]].tolist(), *(row - top for row in ratios.labels)]
    rows = range(min(used), max(used) + 1)
    labels: list[float | str] = [ratios.labels.get(row + top, float(row - rows[0] + 1)) for row in rows]
    return labels, x[rows[0] : rows[-1] + 1], np.where(np.isnan(x), 0.0, w)[rows[0] : rows[-1] + 1]


Ratios = Annotated[Panel, Whole("a block with a row for each risk", lambda grid: read_panel(grid, domains.ANY))]
Weights = Annotated[Panel, Whole("a block like the ratios", lambda grid: read_panel(grid, domains.NON_NEGATIVE))]
