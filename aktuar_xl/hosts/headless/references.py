"""What a reference points at: cells on one sheet or several, a part of a table, or a defined name."""

import re
from typing import NamedTuple

from aktuar_xl.files.xlsx.addresses import Area, Position, in_apostrophes, read_area, split_address
from aktuar_xl.files.xlsx.book import Book, Name, Table
from aktuar_xl.files.xlsx.sheets import Sheet
from aktuar_xl.hosts.headless.formulas import Unsupported

_STRUCTURED = re.compile(r"([^\[\]]*)\[(.*)\]", re.DOTALL)
_SPECIFIER = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


class Range(NamedTuple):
    sheet: Sheet
    area: Area

    def __str__(self) -> str:
        return f"{in_apostrophes(self.sheet.name)}!{self.area}"


def resolve(book: Book, text: str, sheet: Sheet | None, position: Position = (1, 1)) -> list[Range] | Name | None:
    """What `text` means in a formula at this place, or None where the workbook has no such thing."""
    prefix, rest = split_address(text)
    prefix = (prefix or "").removeprefix("[0]")
    if "[" in prefix:
        raise Unsupported("it refers to another workbook")
    sheets = _sheets(book, prefix) if prefix else [sheet] if sheet else []
    if prefix and not sheets:
        return None
    if area := read_area(rest.replace(f":{text.removesuffix(rest)}", ":") if prefix else rest):
        return [Range(found, area) for found in sheets] or None
    if name := book.name(rest, sheets[0] if sheets else None):
        return name
    structured = _STRUCTURED.fullmatch(rest)
    title, inside = structured.groups() if structured else (rest, "")
    around = (table for table in book.tables.values() if table.sheet is sheet and table.area.holds(position))
    table = book.tables.get(title.casefold()) if title else next(around, None)
    area = table and _table_part(table, inside, position[0])
    return [Range(table.sheet, area)] if table and area else None


def find_range(book: Book, text: str, sheet: Sheet | None = None) -> Range | None:
    """The cells of an address, or of a defined name that is one."""
    for _ in range(8):  # a name may stand for another
        try:
            found = resolve(book, text.strip(), sheet)
        except Unsupported:
            return None
        if not isinstance(found, Name):
            return found[0] if found and len(found) == 1 else None
        text, sheet = found.formula, found.sheet
    return None


def _sheets(book: Book, prefix: str) -> list[Sheet]:
    """The sheet of `Sheet!`, or all those of `First:Last!`."""
    keys = prefix.casefold().split(":")
    if len(keys) > 2 or not all(key in book.sheets for key in keys):
        return []
    if len(keys) == 1:
        return [book.sheets[keys[0]]]
    first, last = sorted(map(list(book.sheets).index, keys))
    return list(book.sheets.values())[first : last + 1]


def _table_part(table: Table, inside: str, row: int) -> Area | None:
    """The cells that the text between the outer brackets of `Table[...]` selects, seen from a row."""
    area = table.area
    first, last = area.top + table.header, area.bottom - table.totals
    bands = {
        "#all": area.rows,
        "#data": range(first, last + 1),
        "#headers": range(area.top, first),
        "#totals": range(last + 1, area.bottom + 1),
        "#this row": range(max(row, first), min(row, last) + 1),
    }
    words = ["#this row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@").casefold()
    words += _SPECIFIER.findall(inside) if inside.lstrip().startswith("[") else [inside] if inside else []
    chosen = [bands[word] for word in words if word in bands] or [bands["#data"]]
    headings = [heading.casefold() for heading in table.columns]
    wanted = [re.sub(r"'(.)", r"\1", word) for word in words if word not in bands]
    rows = [end for band in chosen if band for end in (band[0], band[-1])]
    if not rows or not all(heading in headings for heading in wanted):
        return None
    columns = [area.left + headings.index(heading) for heading in wanted] or [area.left, area.right]
    return Area(min(rows), min(columns), max(rows), max(columns))
