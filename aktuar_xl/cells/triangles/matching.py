"""Ranges that go with a triangle: a value for each origin, selected factors, and marks on single ratios."""

from dataclasses import dataclass
from typing import Annotated, cast

import numpy as np

from aktuar_xl.cells.columns import Column, is_heading, read_column
from aktuar_xl.cells.domains import POSITIVE
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.numbers import is_number_text
from aktuar_xl.cells.options import read_option
from aktuar_xl.cells.totals import ends_in_total
from aktuar_xl.cells.triangles.reading import SheetTriangle
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.chain_ladder import Projection, chain_ladder
from aktuar_xl.core.reserving.factors import POWERS, Average, Selection
from aktuar_xl.core.reserving.triangle import label_text
from aktuar_xl.core.types import Flags, Floats, Ints


def by_origin(triangle: SheetTriangle, column: Column, argument: str, one_for_all: bool = False) -> Floats:
    """One value of a column for each origin. Only an origin without any data may lack one, and it then gets 0.

    The column may stand row for row beside the triangle's range, or be just the values. A header and a total are
    skipped.

    Args:
        triangle: The origins.
        column: Such as premiums or selected reserves.
        argument: Its name, for messages.
        one_for_all: Whether a single value serves every origin.
    """
    size = len(triangle.origins)
    filled = np.flatnonzero(~np.isnan(column.values))
    if one_for_all and filled.size == 1 and column.values.size - column.start == 1:
        return np.full(size, column.values[filled[0]])
    positions = _positions(triangle, column, filled)
    if positions is None:
        count = int(filled[-1] - filled[0]) + 1
        raise BadInput(
            f"there {'is 1 value' if count == 1 else f'are {count:,} values'} for {size} origins. "
            f"Give one for each origin{', or one for all' if one_for_all else ''}.",
            argument,
        )
    values = column.values[positions]
    if (lacking := np.isnan(values) & (triangle.latest_age >= 0)).any():
        row = int(lacking.argmax())
        origin = label_text(triangle.origins[row])
        raise BadInput(f"{column.holds(positions[row])}. Enter the value for origin {origin}.", argument)
    return np.nan_to_num(values)


def _positions(triangle: SheetTriangle, column: Column, filled: Ints) -> list[int] | None:
    layout, size = triangle.layout, len(triangle.origins)
    first, end = int(filled[0]), column.end
    if column.values.size == layout.sheet.grid.shape[0]:
        rows = [row - layout.sheet.top for row in layout.rows]
        others = set(filled.tolist()) - set(rows)  # beside totals
        beside = first >= rows[0] and layout.sheet.grid.filled[sorted(others)].any(axis=1).all()
        if beside and not np.nan_to_num(column.values[rows[size:]]).any():
            return rows[:size]
    for start in (first, column.start):
        beyond = np.nan_to_num(column.values[start + size : end])
        fits = start + size <= column.values.size and (end >= start + size or start == column.start)
        if fits and (not beyond.any() or (np.count_nonzero(beyond) == 1 and ends_in_total(column.values[start:end]))):
            return list(range(start, start + size))
    return None


@dataclass(frozen=True, eq=False)
class FactorChoice:
    """What the `factors` argument holds: the name of an average, or selected factors."""

    average: Average = "volume"
    selected: Column | None = None


def _read_factors(grid: Grid) -> FactorChoice:
    if grid.is_single and is_heading(grid.single()):
        return FactorChoice(cast(Average, read_option(grid, tuple(POWERS))))
    return FactorChoice(selected=read_column(grid, POSITIVE))


Factors = Annotated[FactorChoice, Whole("a row of selected factors, or volume, simple or regression", _read_factors)]


def project(triangle: SheetTriangle, factors: FactorChoice | None, tail: float = 1.0) -> Projection:
    """The chain ladder on the chosen factors."""
    factors = factors or FactorChoice()
    selected = None if factors.selected is None else _by_step(triangle, factors.selected)
    return chain_ladder(triangle, Selection(factors.average), selected, tail).checked()


def _by_step(triangle: SheetTriangle, column: Column) -> Floats:
    steps = len(triangle.ages) - 1
    values = column.values[column.start :]
    if values.size < steps:
        raise BadInput(
            f"the triangle needs {steps} factors, and this range has room for {values.size}. Select one cell for each "
            "age but the last, and leave blank those that keep the average.",
            "factors",
        )
    if (extra := np.flatnonzero(~np.isnan(values[steps:]) & (values[steps:] != 1))).size:
        raise BadInput(
            f"{column.holds(column.start + steps + int(extra[0]))}, but the triangle has only {steps} factors. "
            "Give development beyond its last age as the tail.",
            "factors",
        )
    return values[:steps]


def _read_marks(grid: Grid) -> Grid:
    for row, column, content in grid.other_cells():
        if not isinstance(content, str) or (is_number_text(content) and any(map(str.isdigit, content))):
            raise BadInput(f"{grid.holds(row, column)}. {_MARK}")
    grid.refuse(~np.isnan(grid.numbers), _MARK)
    return grid


_MARK = "Mark each ratio to leave out with text, such as x, and leave the other cells blank."
Marks = Annotated[Grid, Whole("a range shaped like the link ratios, with text on those to leave out", _read_marks)]


def excluded_ratios(triangle: SheetTriangle, marks: Grid) -> Flags:
    """The marked ratios. The range starts at the first ratio, and may run on into blank padding."""
    origins, steps = triangle.paired.shape
    needed = int(np.flatnonzero(triangle.paired.any(axis=1)).max(initial=-1)) + 1
    layout = triangle.layout
    shifted = (layout.rows[0], layout.columns[0]) != (layout.sheet.top, layout.sheet.left)
    if marks.shape[0] < needed or marks.shape[1] < steps or (shifted and marks.shape == layout.sheet.grid.shape):
        raise BadInput(
            f"this range is {marks.shape[0]} by {marks.shape[1]}, and the link ratios are {origins} by {steps}. "
            "Give it their shape, without labels.",
            "exclude",
        )
    beyond = marks.filled.copy()
    beyond[:origins, :steps] = False
    if beyond.any():
        row, column = divmod(int(beyond.argmax()), beyond.shape[1])
        raise BadInput(
            f"{marks.holds(row, column)}, beyond the {origins} by {steps} link ratios. Start the range at the first "
            "ratio, without labels.",
            "exclude",
        )
    excluded = np.zeros((origins, steps), dtype=bool)
    excluded[: marks.shape[0]] = marks.filled[:origins, :steps]
    return excluded
