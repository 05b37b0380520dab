"""Ranges of data: amounts in any shape, and columns that must line up with each other."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aktuar_xl.cells.domains import ANY, Domain
from aktuar_xl.cells.grid import Cell, Grid
from aktuar_xl.cells.numbers import is_number_text, read_numbers
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Flags, Floats


def is_heading(content: Cell) -> bool:
    """Whether a cell reads as words. A mistyped number, such as "12O0", does not."""
    if not isinstance(content, str) or is_number_text(content):
        return False
    letters = sum(map(str.isalpha, content))
    return letters > 0 and (content[0].isalpha() or letters >= sum(map(str.isdigit, content)))


def headings(grid: Grid) -> Flags:
    """Marks the header cells: words in the first filled row, or at the start of a single row."""
    marks = np.zeros(grid.shape, dtype=bool)
    if grid.others is None or grid.is_single:
        return marks
    filled = grid.filled
    rows = np.flatnonzero(filled.any(axis=1))
    if not rows.size:
        return marks
    top = int(rows[0])
    columns = np.flatnonzero(filled[top])
    words = [column for column in columns.tolist() if is_heading(grid.cell(top, column))]
    if len(words) == columns.size or (rows.size == 1 and words == [columns[0]]):
        marks[top, words] = True
    return marks


def read_block(grid: Grid, domain: Domain = ANY) -> Floats:
    """The numbers of a range in their places, with NaN for blanks and header cells."""
    values = domain.check(grid, read_numbers(grid, None if grid.others is None else ~headings(grid)))
    if np.isnan(values).all():
        raise BadInput("the range holds no numbers. Select the cells with the data.")
    return values


def read_amounts(grid: Grid, domain: Domain = ANY) -> Floats:
    """All the numbers of a range, without its blanks and header cells."""
    values = read_block(grid, domain)
    return values[~np.isnan(values)]


@dataclass(frozen=True, eq=False)
class Column:
    """One row or column of data, with every cell still in its place.

    Attributes:
        grid: The cells, for messages.
        values: One for each cell of the row or column, with NaN for blanks and for the header cell.
        start: The position after the header cell, or 0 without one.
        line: Which row or column of the grid this is, the others being blank padding.
        across: Whether it is a row.
    """

    grid: Grid
    values: Floats
    start: int
    line: int
    across: bool

    @property
    def end(self) -> int:
        """The position after the last value."""
        filled = np.flatnonzero(~np.isnan(self.values))
        return int(filled[-1]) + 1 if filled.size else self.start

    @property
    def trimmed(self) -> Floats:
        """The values from below the header to the last one, with NaN for any blanks among them."""
        return self.values[self.start : self.end]

    def holds(self, position: int) -> str:
        """The start of a message about the cell at a position."""
        if position >= self.values.size:
            return f"the range ends after {self.values.size} {'cell' if self.values.size == 1 else 'cells'}"
        return self.grid.holds(*((self.line, position) if self.across else (position, self.line)))


def as_column(grid: Grid, values: Floats) -> Column:
    """The one filled row or column of a grid, whose cells have been read as `values`."""
    filled = grid.filled
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    if rows.size > 1 and columns.size > 1:
        raise BadInput(f"the data fill {rows.size} rows and {columns.size} columns. Select one column, or one row.")
    across = columns.size > 1 or grid.shape[0] == 1
    line = int((rows if across else columns)[0]) if rows.size else 0
    header = np.flatnonzero(headings(grid)[line] if across else headings(grid)[:, line])
    start = int(header[-1]) + 1 if header.size else 0
    return Column(grid, values[line] if across else values[:, line], start, line, across)


def read_column(grid: Grid, domain: Domain = ANY) -> Column:
    return as_column(grid, read_block(grid, domain))


@dataclass(frozen=True, eq=False)
class Records:
    """The rows that paired columns share, without those that are blank in all of them."""

    columns: Mapping[str, Column]
    positions: Mapping[str, np.ndarray[tuple[int], np.dtype[np.intp]]]
    values: Mapping[str, Floats]

    def __getitem__(self, argument: str) -> Floats:
        return self.values[argument]

    def refuse(self, argument: str, wrong: Flags, remedy: str) -> None:
        """Fail at the argument's cell in the first record that is marked as wrong, if there is one."""
        if wrong.any():
            position = int(self.positions[argument][wrong.argmax()])
            raise BadInput(f"{self.columns[argument].holds(position)}. {remedy}", argument)


def pair_up(columns: Mapping[str, Column], may_be_blank: tuple[str, ...] = ()) -> Records:
    """Line columns up by position, before any blank is dropped.

    Ranges of one length are paired cell by cell. Others are paired from below their headers.

    Args:
        columns: The columns, by the names of their arguments.
        may_be_blank: The arguments that may lack a value, which is then NaN, in a row where the others have one.
    """
    same_length = len({column.values.size for column in columns.values()}) == 1
    starts = {name: 0 if same_length else column.start for name, column in columns.items()}
    length = max(column.end - starts[name] for name, column in columns.items())
    table = np.full((len(columns), length), np.nan)
    for line, (name, column) in zip(table, columns.items(), strict=True):
        part = column.values[starts[name] : starts[name] + length]
        if part.size < length:
            raise BadInput(
                f"{column.holds(column.values.size)}, and the data beside it go on. Select ranges of equal length.",
                name,
            )
        line[:] = part
    kept = np.flatnonzero(~np.isnan(table).all(axis=0))
    records = Records(
        columns, {name: kept + start for name, start in starts.items()}, dict(zip(columns, table[:, kept], strict=True))
    )
    for name in columns:
        if name not in may_be_blank:
            others = " and ".join(other for other in columns if other != name)
            records.refuse(name, np.isnan(records[name]), f"Give a value in every row of {others}, or clear that row.")
    return records
