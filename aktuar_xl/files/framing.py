"""Finding the table among a file's rows: under its title, above its total and footnotes, without empty rows."""

import itertools
import re
from collections.abc import Sequence
from typing import TypeAlias

from aktuar_xl.cells.columns import is_heading
from aktuar_xl.cells.dates import read_date_text
from aktuar_xl.cells.grid import Cell
from aktuar_xl.cells.words import is_total

Rows: TypeAlias = Sequence[Sequence[Cell]]

_LOOKED_AT = 100  # rows, which is more than any title has
_NO_VALUE = ("na", "nan", "null", "n/a")
# Text that ends in an amount, and not in a year, a date or a small running number.
_AMOUNT = re.compile(r"(?<![\d.,])(?:\d+[.,]\d+|(?!(?:19|20)\d\d$)\d{3,})$|^-?inf(?:inity)?$", re.IGNORECASE)
_UNIT = re.compile(r"-+|%|\[.*\]|\(\D*\)|(?:tys\.? |mln |[tk])?(?:pln|zł|eur|usd|€|\$)", re.IGNORECASE)


def filled(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row if cell is not None and cell != ""]


def table_rows(rows: Rows) -> list[int]:
    """The positions of the rows that make the table, the header first if there is one."""
    used = [index for index, row in enumerate(rows) if row.count("") + row.count(None) < len(row)]
    if not used:
        return []
    width = max(len(filled(rows[index])) for index in used[:_LOOKED_AT])
    used = used[_count_titles(rows, used[:_LOOKED_AT], width) :]
    if width > 1:
        used = used[: len(used) - _count_footnotes(rows, used)]
        if len(used) > 2 and _all_words(rows[used[0]]):
            if _is_total(rows, used):
                del used[-1]
            if all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in filled(rows[used[1]])):
                del used[1]
        return used
    # In a single column a blank line is a blank cell, and those below it must keep their places.
    start = int(len(used) > 1 and _all_words(rows[used[0]]))
    if len(used) > 3 and all(below - above == 2 for above, below in itertools.pairwise(used[start:])):
        return used
    return [*used[:start], *range(used[start], used[-1] + 1)]


def _is_words(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.lower() in _NO_VALUE or read_date_text(cell):
        return False
    return is_heading(cell) or sum(map(str.isalpha, cell)) > 4  # as in "2024 paid"


def _all_words(row: Sequence[Cell]) -> bool:
    return all(map(_is_words, filled(row)))


def _is_remark(row: Sequence[Cell]) -> bool:
    first = filled(row)[0]
    return isinstance(first, str) and (first.startswith("#") or first.endswith(":"))


def _count_titles(rows: Rows, used: list[int], width: int) -> int:
    """All that stands above a header of words, or else the leading rows that are too thin to be a part of the table."""
    for count, (index, following) in enumerate(itertools.pairwise(used)):
        cells = filled(rows[index])
        if len(cells) == width and _all_words(cells) and not _all_words(rows[following]):
            above = rows[used[count - 1]]
            groups = _all_words(above) and len(filled(above)) < width  # headings that span several columns
            stacked = width == 1 and not _AMOUNT.search(str(cells[0]))  # or it is a first value, mistyped
            if count and (stacked or index > used[count - 1] + 1 or _is_remark(above) or groups):
                return count
            break
        if not (_is_words(cells[0]) or _is_remark(cells)):
            break
    pairs = itertools.pairwise(used)
    return len(list(itertools.takewhile(lambda pair: _is_title(rows, *pair, width), pairs)))


def _is_title(rows: Rows, index: int, following: int, width: int) -> bool:
    row, cells = rows[index], filled(rows[index])
    if 2 * len(cells) > width or (width == len(row) == 2 and not row[0]):  # a header may have a blank corner
        return False
    if _is_remark(cells) or _all_words(cells):
        return True
    return _is_words(cells[0]) and (following > index + 1 or _all_words(rows[following]))


def _is_total(rows: Rows, used: list[int]) -> bool:
    """Whether the last row adds up the others. A segment that is called Total has several rows."""
    last = rows[used[-1]]
    label, *others = filled(last)
    if not (isinstance(label, str) and is_total(label) and len(label.split()) <= 2) or any(map(_is_words, others)):
        return False
    return all(label not in rows[index] for index in used[1:-1])


def _count_footnotes(rows: Rows, used: list[int]) -> int:
    """Lone cells of words at the end, below an empty row."""
    for count in range(1, min(len(used), _LOOKED_AT)):
        cells = filled(rows[used[-count]])
        if len(cells) > 1 or not _is_words(cells[0]):
            break
        if used[-count] > used[-count - 1] + 1 and len(filled(rows[used[-count - 1]])) > 1:
            return count
    return 0
