"""Inputs that are put into a workbook before it is calculated."""

import datetime as dt
import difflib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from aktuar_xl.cells.grid import Cell, CellError, quoted
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.addresses import Area, Position, address, read_area
from aktuar_xl.files.xlsx.book import Book, Name
from aktuar_xl.files.xlsx.patching import stored
from aktuar_xl.files.xlsx.sheets import Sheet, within
from aktuar_xl.files.xlsx.values import MAX_TEXT, Value, to_serial
from aktuar_xl.hosts.headless import wire
from aktuar_xl.hosts.headless.formulas import Atom, Unsupported, parse
from aktuar_xl.hosts.headless.references import Range, find_range

Setting: TypeAlias = Cell | Sequence[Sequence[Cell]]


@dataclass
class Edits:
    """What the settings have changed: cells, formulas that gave way to values, and names that stand for a constant."""

    cells: set[tuple[Sheet, Position]] = field(default_factory=set)
    formulas: set[tuple[Sheet, Position]] = field(default_factory=set)
    names: list[Name] = field(default_factory=list)


def locate(book: Book, target: str) -> Range:
    """The cells of a defined name or an address. The sheet may be left out where only one can be meant."""
    if found := find_range(book, target):
        return found
    candidates = [found for sheet in book.sheets.values() if (found := find_range(book, target, sheet))]
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        example = address(candidates[0].sheet.name, candidates[0].area).rpartition("!")[0]
        raise BadInput(f"{target} is on several sheets. Name one, as in {example}!{target}.")
    if book.name(target, None):
        raise BadInput(f"the name {target} stands for a formula, not for cells. Use the cells that it depends on.")
    if "!" in target and read_area(target.rpartition("!")[2]):
        sheets = ", ".join(sheet.name for sheet in book.sheets.values())
        raise BadInput(f"the workbook has no sheet for {quoted(target)}. Its sheets are {sheets}.")
    names = {name.name.casefold(): name.name for name in book.names.values() if not name.hidden}
    near = [names[key] for key in difflib.get_close_matches(target.casefold(), names, 5)] or list(names.values())[:20]
    choices = f"Its names include {', '.join(near)}." if near else "Give an address, such as Sheet1!B2."
    raise BadInput(f"the workbook has no name or address {quoted(target)}. {choices}")


def apply_setting(book: Book, target: str, setting: Setting, edits: Edits) -> None:
    """Put a value or a block at the top left of a range, in the place of all that the range held."""
    is_block = isinstance(setting, Sequence) and not isinstance(setting, str)
    given = setting if isinstance(setting, Sequence) and not isinstance(setting, str) else [[setting]]
    rows = [[_value(cell, book.from_1904, target) for cell in row] for row in given]
    height, width = len(rows), max(map(len, rows), default=0)
    if (name := book.name(target, None)) and _is_constant(name) and (height, width) == (1, 1):
        edits.names.append(name._replace(formula=_constant(rows[0][0])))
        book.names[None, target.casefold()] = edits.names[-1]
        return
    sheet, area = locate(book, target)
    place = f"{target} has {area.shape[0]:,} by {area.shape[1]:,} cells ({address(sheet.name, area)})"
    if height > area.shape[0] or width > area.shape[1]:
        raise BadInput(f"{place}, and the data have {height:,} by {width:,}. Enlarge the range, or use less data.")
    if not is_block and setting is not None and area.size > 1 and area not in sheet.merged:
        raise BadInput(f"{place}, and this is one value. Give a file, as in {target}=@data.csv, or name one cell.")
    _clear(sheet, area, edits)
    for row, values in enumerate(rows, area.top):
        for column, value in enumerate(values, area.left):
            if value is not None:
                sheet.values[row, column] = value
                edits.cells.add((sheet, (row, column)))


def _clear(sheet: Sheet, area: Area, edits: Edits) -> None:
    for anchor, formula in list(sheet.formulas.items()):
        if shared := formula.area.overlap(area):
            if shared != formula.area:
                raise BadInput(
                    f"{address(sheet.name, shared)} is a part of the array formula in {formula.area}, and cannot be "
                    "set by itself. Set that formula's inputs."
                )
            del sheet.formulas[anchor]
            edits.formulas.add((sheet, anchor))
            edits.cells.add((sheet, anchor))
    for position in within(sheet.values, area):
        del sheet.values[position]
        edits.cells.add((sheet, position))


def _value(cell: Cell, from_1904: bool, target: str) -> Value:
    if isinstance(cell, dt.date):
        return to_serial(cell, from_1904)
    if isinstance(cell, str):
        if len(cell) > MAX_TEXT:
            raise BadInput(f"a text for {target} has {len(cell):,} letters, and a cell holds {MAX_TEXT:,}. Shorten it.")
        return cell or None
    if cell is None or isinstance(cell, bool | CellError):
        return cell
    return float(cell) if math.isfinite(cell) else CellError("#NUM!")


def _is_constant(name: Name) -> bool:
    try:
        items = [item for item in parse(name.formula) if item not in (("operator", "-"), ("operator", "%"))]
    except Unsupported:
        return False
    return len(items) == 1 and isinstance(items[0], Atom) and items[0].kind == "literal" and "#REF!" not in name.formula


def _constant(value: Value) -> str:
    if value is None or isinstance(value, str):
        return wire.literal(value or "")
    return str(value).upper() if isinstance(value, bool) else stored(value)
