"""What a worksheet function returns, and its way into cells."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Floats

Rows: TypeAlias = list[list[float | str]]
Result: TypeAlias = float | str | Rows
Entry: TypeAlias = float | str | dt.date | None


@dataclass(frozen=True)
class Block:
    """A rectangle of values with no header of its own. None is a cell with nothing to show."""

    rows: Floats | Sequence[Sequence[Entry]]


@dataclass(frozen=True)
class Table:
    """Columns of one length under a header row. None is a cell with nothing to show.

    Attributes:
        columns: The values under each heading.
        total: If given, the values of a last row labelled `Total`, by heading. Its other cells are empty.
    """

    columns: Mapping[Any, Floats | Sequence[Entry]]
    total: Mapping[Any, Entry] | None = None

    @classmethod
    def record(cls, values: Mapping[str, Entry]) -> "Table":
        """A table with one row."""
        return cls({heading: [value] for heading, value in values.items()})


def with_blanks(values: Floats) -> Any:
    """An array as lists, with None for each NaN. Only for arrays in which NaN means "nothing to show"."""
    return np.where(np.isnan(values), np.array(None), values).tolist()


def to_cells(result: object) -> Result:
    """A function's result as a float, a text or a list of rows. NaN and infinity are failures."""
    if isinstance(result, Table):
        headings = list(result.columns)
        body = map(list, zip(*map(_entries, result.columns.values()), strict=True))
        total = [] if result.total is None else [_entries(["Total", *map(result.total.get, headings[1:])])]
        return [_entries(headings), *body, *total]
    if isinstance(result, Block):
        return _finite(result.rows) if isinstance(result.rows, np.ndarray) else list(map(_entries, result.rows))
    return _entry(result)


def _entries(values: Iterable[object]) -> list[float | str]:
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        return _finite(values)
    return [_entry(value) for value in values]


def _finite(values: Floats) -> list[Any]:
    if not np.isfinite(values).all():
        raise out_of_range()
    return list((values + 0.0).tolist())  # adding zero turns -0.0 into 0.0


def _entry(value: Any) -> float | str:
    if value is None:
        return ""
    if isinstance(value, str | dt.date):
        return str(value)
    number = float(value) + 0.0
    if not math.isfinite(number):
        raise out_of_range()
    return number


def out_of_range() -> NoAnswer:
    return NoAnswer("the result lies beyond the numbers that a cell can hold. Check the size and units of the inputs.")
