"""The experience of several risks: a row for each, a column for each period, and weights laid out alike."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.columns import is_heading
from aktuar_xl.cells.domains import Domain
from aktuar_xl.cells.grid import Cell, Grid
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.numbers import read_numbers
from aktuar_xl.cells.observations import are_years
from aktuar_xl.cells.triangles.origins import as_label
from aktuar_xl.cells.words import folded, is_only_total
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.reserving.triangle import Label, label_text
from aktuar_xl.core.types import Flags, Floats

_RISK = re.compile(
    r"(?:risk|group|class|state|segment|contract|policy|region|name|ryzyko|grupa|klasa|umowa|nazwa|risiko|gruppe|klasse"
    r"|vertrag|id|no|nr|lp)(?:[ _]?(?:id|no|nr|number|name|group|class))?\.?"
)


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
    labels: dict[int, Label]
    top: int
    left: int


def _counts_up(numbers: Floats) -> bool:
    return numbers.size > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _names_risks(heading: Cell) -> bool:
    return isinstance(heading, str) and _RISK.fullmatch(folded(heading[:80])) is not None


def _frame(grid: Grid, row: int, column: int) -> tuple[bool, bool]:
    """Whether the first filled row is a header, and whether the first filled column holds labels."""
    corner, filled = grid.cell(row, column), grid.filled
    across, down = np.flatnonzero(filled[row]), np.flatnonzero(filled[row + 1 :, column]) + row + 1
    named = down.size > 0 and all(is_heading(grid.cell(below, column)) for below in down.tolist())
    if grid.header and _names_risks(grid.header[column]):
        return False, True
    # A word among numbers, both across and down, can only be the corner of the labels.
    heads = _names_risks(corner) or (is_heading(corner) and not named and np.isfinite(grid.numbers[row]).any())
    if named or corner is None or heads:
        across = across[across > column]
    cells, numbers = [grid.cell(row, beside) for beside in across.tolist()], grid.numbers[row, across]
    words = bool(cells) and all(is_heading(cell) or not isinstance(cell, float | str) for cell in cells)
    plain = words or are_years(numbers)
    if heads and (plain or _counts_up(numbers)):
        return True, True
    numbered = min(numbers.size, down.size) > 2 and _counts_up(numbers) and _counts_up(grid.numbers[down, column])
    if corner is None and (plain or named or numbered):
        return True, True
    return plain, named


def _refuse_numbering(grid: Grid, values: Floats, has_header: bool, labelled: bool) -> None:
    """Fail where the first row or column runs 1, 2, 3, and the other values are plainly of another kind."""
    least = 3 if has_header or labelled else 4
    for name, lines, settled in (("row", values, has_header or grid.header), ("column", values.T, labelled)):
        first = int(np.isnan(lines).all(axis=1).argmin())
        line, rest = (part[~np.isnan(part)] for part in (lines[first], lines[first + 1 :]))
        if settled or line.size < least or not rest.size or not _counts_up(line):
            continue
        if (rest != np.floor(rest)).any() or np.median(np.abs(rest)) > 10 * line.size:
            raise BadInput(
                f"{name} {first + 1} counts up like labels. If it is, leave it out of the range. If it holds data, "
                "label the risks and the periods, with the word Risk in the corner."
            )


def _refuse_totals(labels: Mapping[int, Label], header: Iterable[Cell]) -> None:
    for name, what, titles in (("row", "risk", labels.items()), ("column", "period", enumerate(header))):
        if totals := [place for place, title in titles if is_only_total(title)]:
            raise BadInput(
                f"{name} {totals[0] + 1} is a total, which would count as one more {what}. Leave it out of the range."
            )


def read_panel(grid: Grid, domain: Domain) -> Panel:
    filled = grid.filled
    row, column = int(filled.any(axis=1).argmax()), int(filled.any(axis=0).argmax())
    has_header, labelled = _frame(grid, row, column)
    top, left = row + 1 if has_header else 0, column + 1 if labelled else 0
    data = np.zeros(grid.shape, dtype=bool)
    data[top:, left:] = True
    values = domain.check(grid, np.where(data, read_numbers(grid, data), np.nan))
    if np.isnan(values).all():
        raise BadInput("the range holds no numbers. Select the cells with the data.")
    _refuse_numbering(grid, values, has_header, labelled or grid.index is not None)
    if labelled:
        labels = {at: as_label(grid.cell(at, column)) for at in (np.flatnonzero(filled[top:, column]) + top).tolist()}
    else:
        labels = {at: label_text(as_label(name)) for at, name in enumerate(grid.index or ())}
    header = [grid.cell(row, at) for at in range(grid.shape[1])] if has_header else grid.header or ()
    _refuse_totals(labels, header)
    return Panel(grid, values, labels, top, left)


def _marks(panel: Panel, wrong: Flags, top: int, left: int) -> Flags:
    marks = np.zeros(panel.grid.shape, dtype=bool)
    marks[top:, left:] = wrong
    return marks


def pair_panels(ratios: Panel, weights: Panel | None) -> tuple[list[Label], Floats, Floats]:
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
    labels: list[Label] = [ratios.labels.get(row + top, float(row - rows[0] + 1)) for row in rows]
    return labels, x[rows[0] : rows[-1] + 1], np.where(np.isnan(x), 0.0, w)[rows[0] : rows[-1] + 1]


Ratios = Annotated[Panel, Whole("a block with a row for each risk", lambda grid: read_panel(grid, domains.ANY))]
Weights = Annotated[Panel, Whole("a block like the ratios", lambda grid: read_panel(grid, domains.NON_NEGATIVE))]
