"""A range as the search for a triangle sees it: which cells read as numbers, and which as words."""

import re
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aktuar_xl.cells.grid import Cell, Grid
from aktuar_xl.cells.numbers import read_text
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Flags, Floats

_Scalar = TypeVar("_Scalar", bound=np.generic)
_DIGIT_OR_DASH = re.compile(r"[\d−–—‒‐‑-]")
_UNNAMED = re.compile(r"Unnamed: \d+")  # what pandas calls a column with a blank header cell


@dataclass(frozen=True)
class Finding:
    """Something to tell about a triangle, with its cell counted from 1 within the range where it has one."""

    severity: Literal["Error", "Caution", "Info"]
    message: str
    row: int | None = None
    column: int | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """A grid, under the header and beside the index of a DataFrame if it has them.

    Attributes:
        grid: The cells.
        top: 1 if the first row is such a header, else 0.
        left: Likewise for the first column.
        numbers: What each cell reads as, with NaN for blanks and words. Text is read only roughly here.
        filled: Where the cells are not blank.
        others: The row and column of each of the grid's cells that is neither blank nor a real number.
        findings: What the search has noticed so far.
    """

    grid: Grid
    top: int
    left: int
    numbers: Floats
    filled: Flags
    others: list[tuple[int, int]]
    findings: list[Finding]

    @staticmethod
    def of(grid: Grid) -> "Sheet":
        top, left = int(grid.header is not None), int(grid.index is not None)
        numbers, filled, others = grid.numbers.copy(), ~np.isnan(grid.numbers), []
        for row, column, content in grid.other_cells():
            numbers[row, column], filled[row, column] = _rough(content), True
            others.append((row + top, column + left))
        if top or left:
            numbers, filled = _framed(numbers, top, left, np.nan), _framed(filled, top, left, False)
            for labels, edge in ((grid.header, np.s_[0, left:]), (grid.index, np.s_[top:, 0])):
                if labels is not None:
                    numbers[edge] = [_rough(label) for label in labels]
                    filled[edge] = [label is not None and not _UNNAMED.match(str(label)) for label in labels]
        return Sheet(grid, top, left, numbers, filled, others, [])

    def content(self, row: int, column: int) -> Cell:
        if not self.filled[row, column]:
            return None
        if row < self.top:
            return (self.grid.header or ())[column - self.left]
        if column < self.left:
            return (self.grid.index or ())[row - self.top]
        return self.grid.cell(row - self.top, column - self.left)

    def row(self, row: int, columns: list[int]) -> list[Cell]:
        """Cells across, with numbers stored as text given as numbers."""
        numbers = self.numbers[row][columns].tolist()
        return [x if x == x else self.content(row, column) for column, x in zip(columns, numbers, strict=True)]

    def column(self, column: int, rows: list[int]) -> list[Cell]:
        """Cells down, likewise."""
        numbers = self.numbers[:, column][rows].tolist()
        return [x if x == x else self.content(row, column) for row, x in zip(rows, numbers, strict=True)]

    def row_name(self, row: int) -> str:
        return "the header" if row < self.top else f"row {row - self.top + 1}"

    def column_name(self, column: int) -> str:
        return "the index" if column < self.left else f"column {column - self.left + 1}"

    def problem(self, row: int, column: int, remedy: str) -> BadInput:
        """The failure at a cell."""
        if row < self.top or column < self.left:
            return BadInput(f"see {self.row_name(row)}, {self.column_name(column)}. {remedy}")
        return BadInput(f"{self.grid.holds(row - self.top, column - self.left)}. {remedy}")

    def note(
        self, severity: Literal["Caution", "Info"], message: str, row: int | None = None, column: int | None = None
    ) -> None:
        """Keep something that TRIANGLE_CHECK will tell."""
        shown_row = None if row is None or row < self.top else row - self.top + 1
        shown_column = None if column is None or column < self.left else column - self.left + 1
        self.findings.append(Finding(severity, message, shown_row, shown_column))


def _framed(cells: NDArray[_Scalar], top: int, left: int, blank: float) -> NDArray[_Scalar]:
    framed = np.full((cells.shape[0] + top, cells.shape[1] + left), blank, dtype=cells.dtype)
    framed[top:, left:] = cells
    return framed


def marked(flags: ArrayLike) -> list[int]:
    """The positions of the marks in a row or column of flags."""
    positions: list[int] = np.asarray(flags).nonzero()[0].tolist()
    return positions


def _rough(content: Cell) -> float:
    """The number in a cell, or NaN. Of the two readings of "1,234" it takes the whole number."""
    if isinstance(content, float):
        return content
    reading = read_text(content) if isinstance(content, str) and _DIGIT_OR_DASH.search(content) else None
    if reading is None:
        return np.nan
    return max((value for value in (reading.point, reading.comma) if value is not None), key=abs)
