"""The table that a book comes in, and its columns as cells, numbers and days.

A cell that cannot be read spoils only its own segment, so these readers mark it and go on.
"""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from aktuar_xl.cells.dates import days_from_numbers, read_date_text, read_dates
from aktuar_xl.cells.grid import Cell, Grid, describe, quoted, to_cell, to_grid
from aktuar_xl.cells.numbers import is_number_text, read_numbers
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Flags, Floats, Ints


class Source(ABC):
    """A DataFrame or a file. Each has its own words for a row and for an option."""

    say_the_form: ClassVar[str]

    @property
    @abstractmethod
    def headings(self) -> Sequence[str]: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def values(self, column: int) -> "pd.Series[Any]": ...

    @abstractmethod
    def labels(self, column: int) -> "pd.Series[Any]":
        """A column of names or codes, as the results should show them."""

    @abstractmethod
    def grid(self) -> Grid:
        """The whole table with its headings, for the reader of triangles."""

    @abstractmethod
    def place(self, row: int) -> str: ...

    @abstractmethod
    def option(self, name: str) -> str: ...

    def name(self, column: int) -> str:
        return quoted(self.headings[column])

    def holds(self, row: int, column: int) -> str:
        """The start of a message about a cell."""
        content = as_cell(self.values(column).iloc[row])
        state = "is blank" if content is None else f"holds {describe(content)}"
        return f"in {self.place(row)}, {self.name(column)} {state}"


class FrameSource(Source):
    """A DataFrame. The named levels of its index count as columns."""

    say_the_form = "Pass incremental=True, or False if they are cumulative."

    def __init__(self, frame: pd.DataFrame) -> None:
        self._given = frame
        named = [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame]
        self._frame = frame.reset_index(named) if named else frame

    @property
    def headings(self) -> Sequence[str]:
        return [str(heading[-1] if isinstance(heading, tuple) else heading) for heading in self._frame.columns]

    def __len__(self) -> int:
        return len(self._frame)

    def values(self, column: int) -> "pd.Series[Any]":
        return self._frame.iloc[:, column]

    def labels(self, column: int) -> "pd.Series[Any]":
        return self.values(column)

    def grid(self) -> Grid:
        return to_grid(self._given)

    def place(self, row: int) -> str:
        return f"row {row + 1}"

    def option(self, name: str) -> str:
        return f"{name}="


def as_cell(value: object) -> Cell:
    try:
        return to_cell(value)
    except BadInput:
        return str(value)


def factorize(values: "pd.Series[Any]") -> tuple[Ints, list[object]]:
    """The distinct values, and which of them each row has. Missing ones get -1."""
    try:
        codes, distinct = values.factorize()
    except TypeError:  # lists or the like
        codes, distinct = values.map(as_cell).factorize()
    return codes, list(distinct.tolist())


@dataclass(frozen=True, eq=False)
class Coded:
    """A column that repeats a few cells, so that each is read once. The last of them is the blank."""

    cells: list[Cell]
    codes: Ints

    @staticmethod
    def of(values: "pd.Series[Any]") -> "Coded":
        codes, distinct = factorize(values.dt.normalize() if values.dtype.kind == "M" else values)
        cells = [as_cell(value) for value in distinct]
        filled: dict[Cell, None] = dict.fromkeys(cell for cell in cells if cell is not None)
        places = {cell: place for place, cell in enumerate(filled)}
        recoded = np.array([places.get(cell, len(places)) for cell in [*cells, None]], dtype=np.intp)
        return Coded([*places, None], recoded[codes])

    @property
    def blank(self) -> Flags:
        rows: Flags = self.codes == len(self.cells) - 1
        return rows

    def grid(self, readable: Sequence[bool]) -> Grid:
        """The cells as a column, with blanks for those that are not readable."""
        return to_grid([cell if fine else None for cell, fine in zip(self.cells, readable, strict=True)])


def numbers(source: Source, column: int) -> tuple[Floats, Flags]:
    """The numbers of a column, with NaN for blanks, and the rows that hold something else."""
    values = source.values(column)
    if values.dtype.kind in "fiu":
        found = values.to_numpy(dtype=np.float64, na_value=np.nan)
        return found, np.isinf(found)
    coded = Coded.of(values)
    readable = [isinstance(cell, float) or (isinstance(cell, str) and is_number_text(cell)) for cell in coded.cells]
    try:
        found = read_numbers(coded.grid(readable)).ravel()[coded.codes]
    except BadInput:
        raise BadInput(
            f"{source.name(column)} holds numbers as text, with no one clear decimal mark. Convert them to numbers."
        ) from None
    return found, np.isnan(found) & ~coded.blank


def days(coded: Coded, name: str) -> Floats:
    """For each distinct cell, its date in days since 1 January 1970, or NaN. `name` is the column's, for messages."""
    try:
        return read_dates(coded.grid([_is_date(cell) for cell in coded.cells])).ravel()
    except BadInput:
        raise BadInput(
            f"{name} holds dates as text, with no one clear order of day and month. Convert them to dates."
        ) from None


def _is_date(cell: Cell) -> bool:
    if isinstance(cell, float):
        return not np.isnan(days_from_numbers(np.array([cell]))[0])
    if isinstance(cell, dt.date):
        return read_date_text(cell.isoformat()) is not None
    return isinstance(cell, str) and read_date_text(cell) is not None
