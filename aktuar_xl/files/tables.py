"""The one reader of users' data: a table from a .csv, .txt or .xlsx file, however it was saved."""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from aktuar_xl.cells.columns import is_heading
from aktuar_xl.cells.grid import Cell, CellError
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.delimited import split
from aktuar_xl.files.encodings import decode
from aktuar_xl.files.fields import Conventions, Fields, Unreadable, only
from aktuar_xl.files.framing import filled, table_rows
from aktuar_xl.files.opening import about_file, read_bytes
from aktuar_xl.files.sheet_rows import MAX_CELLS, read_sheet
from aktuar_xl.files.xlsx.package import looks_like_workbook


@dataclass(frozen=True)
class ReadOptions(Conventions):
    """What the user has said about a file. Whatever is None is found from the file itself."""

    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None


class FileTable:
    """A file's table. A column is read only when it is asked for, so one that nobody needs can stop nothing.

    Attributes:
        path: The file.
        header: The first row, as text.
        caution: Something that the user should be told about how the file was read.
    """

    def __init__(
        self,
        path: Path,
        rows: Sequence[Sequence[Cell]],
        lines: Sequence[int],
        options: ReadOptions,
        caution: str | None,
    ) -> None:
        self.path, self.caution = path, caution
        self._lines, self._options = lines, options
        width = max(map(len, rows))
        if len(rows) * width > MAX_CELLS:
            raise BadInput(
                f"the data span {len(rows):,} by {width:,} cells, and the limit is {MAX_CELLS:,}. Split them."
            )
        columns = list(
            zip(*(row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows), strict=True)
        )
        used = [index for index, column in enumerate(columns) if column.count("") + column.count(None) < len(column)]
        self._columns = columns[used[0] : used[-1] + 1]
        self._fields: dict[int, Fields] = {}
        self.header = [as_label(column[0]) for column in self._columns]

    def __len__(self) -> int:
        """The number of rows under the header."""
        return len(self._lines) - 1

    def rows(self) -> list[list[Cell]]:
        """All the cells, header included, in rows of one length."""
        with about_file(self.path):
            top = [column[0] for column in self._columns]
            values = self._values(self._top, top, across=True)
        header = [values[cell] if isinstance(cell, str) else cell for cell in top]
        return [header, *map(list, zip(*map(self.column, range(len(self._columns))), strict=True))]

    def column(self, index: int) -> list[Cell]:
        """The cells under a heading: numbers, dates, truth values, errors, text, and None for a blank."""
        cells = self._columns[index][1:]
        with about_file(self.path):
            values = self._values(self._fields_of(index), cells, across=False)
        return [values[cell] if isinstance(cell, str) else cell for cell in cells]

    def labels(self, index: int) -> list[str]:
        """The cells under a heading as they are written, for a column of names or codes."""
        return [cell if isinstance(cell, str) else as_label(cell) for cell in self._columns[index][1:]]

    def line(self, position: int) -> int:
        """The line of the file, or the row of the sheet, that holds this position of a column."""
        return self._lines[position + 1]

    def _values(self, fields: Fields, cells: Sequence[Cell], across: bool) -> dict[Cell, Cell]:
        try:
            return fields.values(self._options, self._suggested)
        except Unreadable as error:
            line = self._lines[0] if across else self.line(cells.index(error.text))
            raise BadInput(f"in line {line}, {error.detail}") from None

    def _fields_of(self, index: int) -> Fields:
        if index not in self._fields:
            self._fields[index] = Fields(self._columns[index][1:])
        return self._fields[index]

    @functools.cached_property
    def _top(self) -> Fields:
        return Fields(column[0] for column in self._columns)

    @functools.cached_property
    def _proved(self) -> tuple[Conventions, bool]:
        """What the whole file proves, and whether it says anything of the decimal mark."""
        columns = [self._fields_of(index) for index in range(len(self._columns))]
        # The first of several columns is left out: labels such as 1.1 or 2020.1 prove nothing about amounts.
        marks = {mark for fields in (*(columns[1:] or columns), self._top) for mark in fields.marks}
        return Conventions(only(marks), only({o for fields in (*columns, self._top) for o in fields.orders})), bool(
            marks
        )

    def _suggested(self, text: str) -> Conventions:
        proved, has_marks = self._proved
        if not has_marks and self._options.delimiter == "," and "." in text:
            return Conventions(".", proved.dates)  # where commas divide the fields, 1.234 has a decimal point
        return proved


def read_table(path: Path, options: ReadOptions | None = None) -> FileTable:
    """The table in a file. Its content says whether it is a workbook or text, whatever its name does."""
    options = options or ReadOptions()
    with about_file(path):
        content = read_bytes(path)
        rows: Sequence[Sequence[Cell]]
        lines: Sequence[int]
        caution = delimiter = None
        if looks_like_workbook(content):
            rows, first = read_sheet(content, options.sheet)
            lines = range(first, first + len(rows))
        else:
            text, caution = decode(content, options.encoding)
            rows, lines, delimiter = split(text, options.delimiter, options.decimal)
        kept = table_rows(rows)
        if not kept:
            raise BadInput("the file has no data. Check the path.")
        rows, lines = [rows[index] for index in kept], [lines[index] for index in kept]
        _refuse_overflow(rows, lines)
        return FileTable(path, rows, lines, dataclasses.replace(options, delimiter=delimiter), caution)


def as_label(cell: Cell) -> str:
    if isinstance(cell, CellError):
        return cell.code
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _refuse_overflow(rows: Sequence[Sequence[Cell]], lines: Sequence[int]) -> None:
    """A delimiter inside a field that is not quoted pushes the rest of its row into the wrong columns."""
    width = len(rows[0])
    if any(map(is_heading, rows[0])) and max(map(len, rows)) > width:
        for row, line in zip(rows, lines, strict=True):
            if filled(row[width:]):
                raise BadInput(
                    f"line {line} has {len(row)} fields, and the header in line {lines[0]} has {width}. "
                    "Put a field that holds the delimiter in quotation marks, or check --delimiter."
                )
