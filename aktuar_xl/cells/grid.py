"""Whatever a host or a Python caller passes, as one rectangle of cells."""

import datetime as dt
import itertools
import math
import numbers
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Flags, Floats, Objects

MAX_VALUES = 1_048_576

# As English, Polish and German Excel show them, since they reach files and pasted ranges as text.
_ERROR_NAMES = """
    #N/A #VALUE! #NUM! #DIV/0! #REF! #NAME? #NULL! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #BUSY! #UNKNOWN!
    #N/D #N/D! #ARG! #LICZBA! #DZIEL/0! #ADR! #NAZWA? #ZERO! #ROZLANIE! #OBL!
    #NV #WERT! #ZAHL! #BEZUG! #ÜBERLAUF! #KALK!
"""
_ERROR_TEXTS = frozenset(_ERROR_NAMES.split())
_PLAIN_TYPES = frozenset({float, int, type(None), np.float64})


@dataclass(frozen=True)
class CellError:
    """An error value in a cell, such as `#N/A`."""

    code: str


Cell: TypeAlias = float | str | bool | dt.date | CellError | None


class ErrorInInput(BadInput):
    """An input holds an error value, so the first cause lies in another formula."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectangle of cells. Treat its arrays as read-only: they may be the caller's own.

    Attributes:
        numbers: The numeric cells, with NaN elsewhere.
        others: Text (stripped), truth values, dates and errors, with None elsewhere. None where there are none.
        header: The column labels of a DataFrame, unless they are pandas' default ones.
        index: Its row labels, likewise.
    """

    numbers: Floats
    others: Objects | None = None
    header: tuple[Cell, ...] | None = None
    index: tuple[Cell, ...] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.numbers.shape
        return rows, columns

    @property
    def is_single(self) -> bool:
        return self.numbers.size == 1

    @property
    def non_numeric(self) -> Flags:
        """Where the cells hold something other than a number."""
        return np.zeros(self.shape, dtype=bool) if self.others is None else np.not_equal(self.others, np.array(None))

    @property
    def filled(self) -> Flags:
        """Where the cells are not blank."""
        numeric: Flags = ~np.isnan(self.numbers)
        return numeric if self.others is None else numeric | self.non_numeric

    def cell(self, row: int, column: int) -> Cell:
        number = float(self.numbers[row, column])
        if not math.isnan(number):
            return number
        other: Cell = None if self.others is None else self.others[row, column]
        return other

    def other_cells(self, within: Flags | None = None) -> Iterator[tuple[int, int, Cell]]:
        """The row, column and content of each cell that is neither a number nor blank, in reading order."""
        if self.others is not None:
            rows, columns = np.nonzero(self.non_numeric if within is None else self.non_numeric & within)
            yield from zip(rows.tolist(), columns.tolist(), self.others[rows, columns].tolist(), strict=True)

    def place(self, row: int, column: int) -> str:
        """A cell's position as a message gives it, counted from 1 within the range."""
        return "the argument" if self.is_single else f"row {row + 1}, column {column + 1}"

    def holds(self, row: int, column: int) -> str:
        """The start of a message about a cell: `row 3, column 2 holds the text "n/a"`."""
        content = self.cell(row, column)
        return f"{self.place(row, column)} {'is blank' if content is None else 'holds ' + describe(content)}"

    def single(self) -> Cell:
        """The content of an argument that must be one cell."""
        if not self.is_single:
            raise BadInput(f"this is a range of {self.shape[0]} by {self.shape[1]} cells. Give one value.")
        return self.cell(0, 0)

    def refuse(self, wrong: Flags, remedy: str) -> None:
        """Fail at the first cell that is marked as wrong, if there is one."""
        if wrong.any():
            row, column = divmod(int(wrong.argmax()), self.shape[1])
            raise BadInput(f"{self.holds(row, column)}. {remedy}")

    def refuse_errors(self) -> None:
        """Fail at the first error value, if there is one."""
        if self.others is not None and CellError in set(map(type, self.others.flat)):
            row, column, _ = next(found for found in self.other_cells() if isinstance(found[2], CellError))
            raise ErrorInInput(f"{self.holds(row, column)}. Correct the formula that gives it.")


def describe(content: Cell) -> str:
    """A cell's content, as a message quotes it."""
    if isinstance(content, CellError):
        return f"the error {content.code}"
    if isinstance(content, bool):
        return str(content).upper()
    if isinstance(content, str):
        return f"the text {quoted(content)}"
    if isinstance(content, dt.date):
        return f"the date {content.isoformat()}"
    return "nothing" if content is None else f"{content:.15g}"


def quoted(text: str) -> str:
    """Users' text in a message: on one line, and cut short if it is long."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:41])
    return f'"{line}"' if len(line) <= 40 else f'"{line[:37]}..."'


def to_cell(value: object) -> Cell:
    """One Python value as a cell. NaN, pandas' missing values and empty text are blank."""
    if value is None or type(value) is dt.date or isinstance(value, bool | CellError):
        return value
    if isinstance(value, str):
        text = str(value).strip().strip("\ufeff\u200b")
        return CellError(text) if text in _ERROR_TEXTS else text or None
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, float | numbers.Real | Decimal) and not isinstance(value, np.timedelta64):
        try:
            number = float(value)
        except (OverflowError, ValueError):
            number = math.inf
        return None if math.isnan(number) else CellError("#NUM!") if math.isinf(number) else number
    if isinstance(value, np.datetime64):
        return to_cell(value.astype("datetime64[D]").item())
    if pandas := sys.modules.get("pandas"):
        if value is getattr(pandas, "NA", None) or value is getattr(pandas, "NaT", None):
            return None
        if isinstance(value, getattr(pandas, "Period", ())):
            return str(value)
    if isinstance(value, dt.date):
        return value.date() if isinstance(value, dt.datetime) else value
    raise BadInput(f"a cell cannot hold a {type(value).__name__}. Pass numbers, text or dates, or rows of them.")


def to_grid(value: object) -> Grid:
    """A value, a list of rows, an array, a Series or a DataFrame as a grid. A flat list is a column."""
    if isinstance(value, Grid):
        return value
    if type(value) is float and math.isfinite(value):
        return Grid(np.array([[value]]))
    if isinstance(value, list | tuple | range):
        grid = _from_rows(value)
    elif isinstance(value, np.ndarray):
        grid = _from_array(value)
    elif hasattr(value, "iloc"):
        grid = _from_pandas(value)
    elif hasattr(value, "__array__") and not isinstance(value, np.generic):
        grid = _from_array(np.asarray(value))
    else:
        return _from_cells([value], (1, 1))
    _check_size(grid)
    return grid


def _from_rows(rows: Sequence[Any]) -> Grid:
    kinds = set(map(type, rows))
    nested = [issubclass(kind, list | tuple | range | np.ndarray) for kind in kinds]
    if not any(nested):
        return _from_cells(rows, (len(rows), 1))
    if not all(nested) or (np.ndarray in kinds and any(getattr(row, "ndim", 1) != 1 for row in rows)):
        raise BadInput("this mixes rows with single values. Pass a list of rows, or one flat list.")
    widths = set(map(len, rows))
    width = max(widths)
    if len(widths) > 1:
        if len(rows) * width > 16 * MAX_VALUES:
            raise _too_many(len(rows) * width)
        rows = [[*row, *[None] * (width - len(row))] for row in rows]
    return _from_cells(list(itertools.chain.from_iterable(rows)), (len(rows), width))


def _from_cells(values: Sequence[Any], shape: tuple[int, int]) -> Grid:
    if not len(values):
        return Grid(np.full((1, 1), np.nan))
    if set(map(type, values)) <= _PLAIN_TYPES:
        try:
            plain = np.array(values, dtype=np.float64)
        except OverflowError:
            plain = np.array([np.inf])
        if not np.isinf(plain).any():
            return Grid(plain.reshape(shape))
    found, others, mixed = list(values), np.empty(len(values), dtype=object), False
    for place, value in enumerate(values):
        if value is not None and not (type(value) is float and value - value == 0):
            found[place] = cell = to_cell(value)
            if cell is not None and type(cell) is not float:
                found[place], others[place], mixed = None, cell, True
    return Grid(np.array(found, dtype=np.float64).reshape(shape), others.reshape(shape) if mixed else None)


def _from_array(array: np.ndarray[Any, Any]) -> Grid:
    if array.ndim > 2:
        raise BadInput(f"this array has {array.ndim} dimensions. Pass one with at most two.")
    if array.ndim < 2:
        array = array.reshape(-1, 1)
    if array.size and type(array) is np.ndarray and array.dtype.kind in "fiu" and not np.isinf(array).any():
        return Grid(array.astype(np.float64, copy=False))
    if array.dtype.kind == "M":
        array = array.astype("datetime64[D]")
    return _from_cells(list(itertools.chain.from_iterable(array.tolist())), (array.shape[0], array.shape[1]))


def _from_pandas(frame: Any) -> Grid:
    grid = _from_array(frame.to_numpy())
    if frame.ndim == 1 or frame.empty:
        return grid
    return Grid(grid.numbers, grid.others, _axis_labels(frame.columns), _axis_labels(frame.index))


def _axis_labels(axis: Any) -> tuple[Cell, ...] | None:
    if type(axis).__name__ == "RangeIndex" and axis.name is None and (axis.start, axis.step) == (0, 1):
        return None
    return tuple(_axis_label(label) for label in axis.tolist())


def _axis_label(label: object) -> Cell:
    try:
        return to_cell(label[-1] if isinstance(label, tuple) else label)  # a pivot table's innermost level
    except BadInput:
        return str(label)


def _check_size(grid: Grid) -> None:
    if grid.numbers.size > MAX_VALUES:
        filled = grid.filled
        rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
        size = int((rows[-1] - rows[0] + 1) * (columns[-1] - columns[0] + 1)) if rows.size else 0
        if size > MAX_VALUES:
            raise _too_many(size)


def _too_many(size: int) -> BadInput:
    return BadInput(f"this holds {size:,} values, and the limit is {MAX_VALUES:,}. Pass a smaller range.")
