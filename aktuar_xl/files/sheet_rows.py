"""The rows of one sheet of a workbook, for the commands that read data."""

import unicodedata

from aktuar_xl.cells.grid import MAX_VALUES, Cell, quoted
from aktuar_xl.cells.numbers import is_number_text
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.sheets import Sheet
from aktuar_xl.files.xlsx.values import shows_date, to_date

MAX_CELLS = 32 * MAX_VALUES


def read_sheet(content: bytes, name: str | None) -> tuple[list[list[Cell]], int]:
    """The cells of a sheet with dates as dates, from its first used row and column, and the number of that row."""
    book = Book(content)
    sheet = _chosen(book, name)
    _refuse_uncalculated(book, sheet)
    if not sheet.values:
        return [], 1
    rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*sheet.values, strict=True))
    if len(rows) * len(columns) > MAX_CELLS:
        raise BadInput(
            f"the data span {len(rows):,} by {len(columns):,} cells, and the limit is {MAX_CELLS:,}. Clear stray cells."
        )
    cells: list[list[Cell]] = [[None] * len(columns) for _ in rows]
    for (row, column), value in sheet.values.items():
        is_date = type(value) is float and shows_date(sheet.formats.get((row, column), ""))
        day = to_date(value, book.from_1904) if is_date and isinstance(value, float) else None
        cells[row - rows.start][column - columns.start] = day or (_tidy(value) if isinstance(value, str) else value)
    for area in sheet.merged:  # a label merged down a column belongs to each of its rows; an amount does not
        label = sheet.values.get(area.corner)
        if area.left == area.right and isinstance(label, str) and not is_number_text(label) and area.top > rows.start:
            for row in range(area.top, min(area.bottom + 1, rows.stop)):
                cells[row - rows.start][area.left - columns.start] = _tidy(label)
    return cells, rows.start


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())


def _chosen(book: Book, name: str | None) -> Sheet:
    """The sheet that is named, or the only one that can be meant."""
    if name is not None:
        if name.casefold() not in book.sheets:
            listed = ", ".join(sheet.name for sheet in book.sheets.values())
            raise BadInput(f"there is no sheet {quoted(name)}. Give --sheet with one of: {listed}.")
        return book.load(book.sheets[name.casefold()])
    used = [sheet for sheet in book.sheets.values() if sheet.visible and (book.load(sheet).values or sheet.formulas)]
    sheets = [sheet for sheet in used if sheet.formulas or any(map(_is_number, sheet.values.values()))] or used
    if not sheets:
        raise BadInput("no visible sheet has any data. Check the file, or give --sheet for a hidden one.")
    if len(sheets) > 1:
        raise BadInput(f"several sheets have data. Give --sheet with one of: {', '.join(s.name for s in sheets)}.")
    return sheets[0]


def _is_number(value: object) -> bool:
    return type(value) is float or (isinstance(value, str) and is_number_text(value))


def _refuse_uncalculated(book: Book, sheet: Sheet) -> None:
    """Libraries that write formulas save no result for them, or zeros and a request to calculate on opening."""
    unsaved = [position for position in sheet.formulas if position not in sheet.values]
    if book.option("calcPr", "fullCalcOnLoad") and all(sheet.values.get(position) == 0 for position in sheet.formulas):
        unsaved = list(sheet.formulas)
    if unsaved:
        raise BadInput(
            f"the formula in {sheet.address(min(unsaved))} has no saved result. "
            "Save the workbook from Excel, or with `aktuar-xl calc -o`."
        )
