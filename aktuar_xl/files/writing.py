"""A table, written as .csv or .xlsx. Text stays text: no spreadsheet will take a label for a formula."""

import csv
import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from aktuar_xl.cells.grid import CellError, to_cell
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.files.xlsx.addresses import LAST_COLUMN, LAST_ROW

_STARTS_A_FORMULA = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_WIDEST_COLUMN = 60

_Entry = float | str | bool | dt.date | None


def check_table_path(path: Path) -> None:
    """Refuse a path that `write_table` would, so that a command can do so before its long work."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise BadInput(f"cannot write {path}: its name must end in .csv or .xlsx.")
    if not path.resolve().parent.is_dir():
        raise BadInput(f"cannot write {path}: its folder does not exist. Create the folder first.")


def write_table(path: Path, rows: Iterable[Sequence[object]], sheet: str = "Results") -> None:
    """Write rows, of which the first is the header, in one step. None, NaN and empty text leave a cell blank."""
    check_table_path(path)
    table = [[_entry(value) for value in row] for row in rows]
    write_atomically(path, _as_csv(table) if path.suffix.lower() == ".csv" else _as_xlsx(table, sheet))


def _entry(value: object) -> _Entry:
    cell = value if isinstance(value, str) else to_cell(value)
    return cell.code if isinstance(cell, CellError) else None if cell == "" else cell


def _as_csv(table: list[list[_Entry]]) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows([_field(entry) for entry in row] for row in table)
    text = output.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")  # Excel needs the mark to see UTF-8


def _field(entry: _Entry) -> str:
    if isinstance(entry, str):
        # Polish and German Excel split at semicolons whatever the quotes say, so a cell can start after one too.
        return "".join(map(_defused, re.split(r"(?<=[;\t\r\n])", entry)))
    if isinstance(entry, bool):
        return str(entry).upper()
    return "" if entry is None else repr(entry).removesuffix(".0") if isinstance(entry, float) else entry.isoformat()


def _defused(text: str) -> str:
    return f"'{text}" if text.lstrip(' \t"').startswith(_STARTS_A_FORMULA) else text


def _as_xlsx(table: list[list[_Entry]], name: str) -> bytes:
    import xlsxwriter

    width = max(map(len, table), default=0)
    if len(table) > LAST_ROW or width > LAST_COLUMN:
        raise BadInput(f"a table of {len(table):,} by {width:,} cells does not fit on a sheet. Write it as .csv.")
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(name)
        heading = workbook.add_format({"bold": True, "bottom": 1})
        day = workbook.add_format({"num_format": "yyyy-mm-dd"})
        for column in range(width):
            entries = [row[column] if column < len(row) else None for row in table]
            code, letters = _number_format(entries[1:])
            style = workbook.add_format({"num_format": code})
            longest = max(letters, *(len(entry) for entry in entries if isinstance(entry, str)), 0)
            sheet.set_column(column, column, min(longest + 3, _WIDEST_COLUMN))
            for row, entry in enumerate(entries):
                if isinstance(entry, str):
                    _write_text(sheet, row, column, entry, None if row else heading)
                elif isinstance(entry, dt.date):
                    sheet.write_datetime(row, column, entry, day)
                elif entry is not None:
                    sheet.write(row, column, entry, style if row else heading)
        sheet.freeze_panes(1, 0)
        if width:
            sheet.autofilter(0, 0, len(table) - 1, width - 1)
    return output.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: object) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this into the file as XML
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)


def _number_format(entries: Sequence[_Entry]) -> tuple[str, int]:
    """A format for a column's numbers, and the width that they need. Small whole numbers may be years or codes."""
    numbers = [entry for entry in entries if isinstance(entry, float)]
    largest = max(map(abs, numbers), default=0.0)
    if all(number.is_integer() for number in numbers) and largest < 1e6:
        return "General", 10
    digits = int(math.log10(max(largest, 1))) + 1
    code = "#,##0" if digits > 3 else "0.0000" if largest >= 0.01 else "General"
    return code, max(10, digits * 4 // 3 + 2)
