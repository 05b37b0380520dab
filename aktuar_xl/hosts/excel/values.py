"""Values as they cross COM: in from VBA for the cell layer, and out again."""

import itertools

from aktuar_xl.cells.grid import CellError
from aktuar_xl.cells.results import Result, Rows

ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
SEVERAL_AREAS = "this is several ranges in one. Give one rectangle of cells."

_ERROR_NAMES = {number: name for name, number in ERROR_NUMBERS.items()}
_ERROR_BASE = 0x800A0000 - 2**32  # pywin32 gives `CVErr(n)` as this signed status plus n
_LONGEST_TEXT = 255  # longer text inside an array turns the whole result into #VALUE!


def error_number(value: object) -> int | None:
    """The n of `CVErr(n)`. A sheet's numbers arrive as floats, so only a macro passes an integer that is a number."""
    return value - _ERROR_BASE if type(value) is int and 0 <= value - _ERROR_BASE < 2**16 else None


def from_com(value: object) -> object:
    """One value, or rows of them, with `CellError` for each error value."""
    if not isinstance(value, tuple) or not value:
        return _cell(value)
    rows = value if isinstance(value[0], tuple) else (value,)  # VBA holds {1,2,3} in one dimension
    if int not in set(map(type, itertools.chain.from_iterable(rows))):
        return rows
    return [[_cell(cell) for cell in row] for row in rows]


def _cell(value: object) -> object:
    number = error_number(value)
    return value if number is None else CellError(_ERROR_NAMES.get(number, "#UNKNOWN!"))


def to_com(result: Result) -> Rows:
    """A result as rows, which is what xlwings takes when it converts nothing."""
    if not isinstance(result, list):
        return [[result]]
    if str not in set(map(type, itertools.chain.from_iterable(result))):
        return result
    return [[_shortened(cell) if isinstance(cell, str) else cell for cell in row] for row in result]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."
