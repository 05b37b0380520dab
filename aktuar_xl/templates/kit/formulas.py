"""Cells as formulas refer to them, and the phrases that the templates' formulas share.

Formulas keep to what Excel 2016, LibreOffice and the headless engine all read alike. So none uses TEXT, whose format
codes change with the language, and none applies IS... or IF to a range, which only some hosts do cell by cell.
"""

from dataclasses import dataclass
from typing import TypeAlias

from xlsxwriter.utility import quote_sheetname, xl_range_abs

_LONGEST_LITERAL = 250  # Excel refuses a workbook with more than 255 characters between quotes


@dataclass(frozen=True)
class Area:
    """A rectangle of cells, counted from 0. As text it is its defined name, or else its address."""

    sheet: str
    top: int
    left: int
    rows: int = 1
    columns: int = 1
    name: str | None = None

    def __str__(self) -> str:
        return self.name or self.address

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.top, self.left, self.top + self.rows - 1, self.left + self.columns - 1

    @property
    def address(self) -> str:
        return f"{quote_sheetname(self.sheet)}!{xl_range_abs(*self.corners)}"

    def part(self, row: int = 0, column: int = 0, rows: int | None = None, columns: int | None = None) -> "Area":
        """The cells from an offset, by default to the end."""
        return Area(
            self.sheet, self.top + row, self.left + column, rows or self.rows - row, columns or self.columns - column
        )

    def cell(self, row: int, column: int = 0) -> "Area":
        return self.part(row, column, 1, 1)

    def row(self, row: int) -> "Area":
        return self.part(row, 0, rows=1)

    def column(self, column: int) -> "Area":
        return self.part(0, column, columns=1)

    def cells(self) -> list["Area"]:
        """Each cell, in reading order."""
        return [self.cell(row, column) for row in range(self.rows) for column in range(self.columns)]


Formula: TypeAlias = str | Area
"""A formula without its equals sign, or cells for it to refer to."""


def literal(value: object) -> str:
    """A constant as a formula writes it."""
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, str):
        return repr(value).upper()
    pieces = [value[start : start + _LONGEST_LITERAL] for start in range(0, len(value) or 1, _LONGEST_LITERAL)]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def words(pattern: str, *values: Formula) -> str:
    """A sentence, with the next of `values` in place of each `{}`."""
    texts = pattern.split("{}")
    parts = [literal(texts[0])]
    for value, text in zip(values, texts[1:], strict=True):
        parts += [str(value), literal(text)]
    return "&".join(part for part in parts if part != '""') or '""'


def call(function: str, *arguments: object) -> str:
    """A call, in which None skips an argument."""
    written = ",".join("" if argument is None else str(argument) for argument in arguments)
    return f"{function}({written.rstrip(',')})"


def given(cell: Area) -> str:
    """An input cell as an argument. LibreOffice would pass a blank cell as zero."""
    return f'IF({cell}="","",{cell})'


def otherwise(cell: Area, default: Formula | float) -> str:
    """An input cell, or what stands for it while it is blank."""
    return f'IF({cell}="",{default},{cell})'


def when(condition: Formula, value: Formula) -> str:
    return f'IF({condition},{value},"")'


def shown(value: Formula) -> str:
    """A value for a visible cell. Padding and errors are blank there, and the status line gives an error's cause."""
    return f'IFERROR({value},"")'


def percent(value: Formula) -> str:
    """A fraction as text for a sentence."""
    return f'ROUND(100*{value},4)&"%"'


def amount(value: Formula) -> str:
    """An amount as text for a sentence, with as many decimals as suit its size."""
    return f"IF(ABS({value})<1000,ROUND({value},4),FIXED({value},0))"


def reads(cell: Formula, text: str) -> str:
    """Whether a cell of one of our tables holds a text. Calc 7.4 compares it wrongly until it is joined to ""."""
    return f'{cell}&""={literal(text)}'


def row_of(label: Formula, labels: Formula) -> str:
    """The position of a text in a column of one of our tables, which is joined to "" as in `reads`."""
    return f'MATCH({label},INDEX({labels}&"",0),0)'
