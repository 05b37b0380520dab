"""A worksheet's cells, read from its XML."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import WHOLE_SHEET, Area, Position, address, read_area, read_position
from aktuar_xl.files.xlsx.package import Element, Package, is_on
from aktuar_xl.files.xlsx.values import Value, to_serial, unescape

_T = TypeVar("_T")


class Formula(NamedTuple):
    """A formula as it is stored.

    Attributes:
        text: Without the equals sign.
        kind: A "fixed" array keeps its size, and a "dynamic" one spills. A "table" is a what-if data table.
        area: The cells that held its result when the workbook was saved.
        origin: The cell for which `text` is written. It is another cell where the formula is shared.
    """

    text: str
    kind: Literal["plain", "fixed", "dynamic", "table"]
    area: Area
    origin: Position


@dataclass(eq=False)
class Sheet:
    """A worksheet. `values` has the constants and the saved results alike, and `formats` leaves out General."""

    name: str
    part: str
    visible: bool
    values: dict[Position, Value] = field(default_factory=dict)
    formulas: dict[Position, Formula] = field(default_factory=dict)
    formats: dict[Position, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)
    filtered: bool = False

    def address(self, position: Position) -> str:
        return address(self.name, Area.at(position))


def within(cells: dict[Position, _T], area: Area) -> list[Position]:
    """The keys that lie in an area, in time that a whole column or a vast sheet does not stretch."""
    if area.size < len(cells):
        return [position for position in area.positions() if position in cells]
    return [position for position in cells if area.holds(position)]


def rich_text(element: Element) -> str:
    """The text of a shared or inline string, without its phonetic guides."""
    if len(element) == 1 and element[0].tag.endswith("}t"):
        return unescape(element[0].text or "")
    return unescape("".join(run.text or "" for path in ("{*}t", "{*}r/{*}t") for run in element.iterfind(path)))


def read_cells(package: Package, sheet: Sheet, strings: Sequence[str], formats: Sequence[str], from_1904: bool) -> None:
    """Fill a sheet from its part. `formats` has the number format of each style."""
    format_of = {str(style): code for style, code in enumerate(formats) if code}
    masters: dict[str, Formula] = {}
    sharing: dict[Position, str] = {}
    row = 0
    for element in package.stream(sheet.part, "row", "mergeCell", "filterColumn"):
        if element.tag.endswith("mergeCell"):
            sheet.merged += filter(None, [read_area(element.get("ref", ""))])
        if not element.tag.endswith("}row"):
            sheet.filtered |= element.tag.endswith("filterColumn")
            continue
        row, column = int(element.get("r") or row + 1), 0
        if is_on(element.get("hidden")):
            sheet.hidden_rows.add(row)
        for cell in element.iterchildren("{*}c"):
            column = read_position(name)[1] if (name := cell.get("r")) else column + 1
            position = row, column
            if not WHOLE_SHEET.holds(position):
                raise ValueError("a cell lies outside the sheet")
            if code := format_of.get(cell.get("s", "0")):
                sheet.formats[position] = code
            for child in cell:
                if child.tag.endswith("}v"):
                    if (value := _value(child.text or "", cell.get("t"), strings, from_1904)) is not None:
                        sheet.values[position] = value
                elif child.tag.endswith("}is"):
                    sheet.values[position] = rich_text(child)
                elif child.tag.endswith("}f"):
                    if child.text or child.get("t") == "dataTable":
                        sheet.formulas[position] = _formula(child, position, "cm" in cell.attrib)
                        if child.get("t") == "shared":
                            masters[child.get("si", "")] = sheet.formulas[position]
                    elif child.get("t") == "shared":
                        sharing[position] = child.get("si", "")
    for position, key in sharing.items():
        sheet.formulas[position] = masters[key]._replace(area=Area.at(position))


def _value(text: str, kind: str | None, strings: Sequence[str], from_1904: bool) -> Value:
    if kind in ("str", "inlineStr"):
        return unescape(text)
    if not text.strip():
        return None
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return is_on(text)
    if kind == "e":
        return CellError(text)
    if kind == "d":
        return to_serial(dt.datetime.fromisoformat(text if "-" in text else f"1899-12-31T{text}"), from_1904)
    number = float(text)
    return number if math.isfinite(number) else CellError("#NUM!")


def _formula(element: Element, position: Position, spills: bool) -> Formula:
    text, kind = unescape(element.text or "").removeprefix("="), element.get("t")
    if kind not in ("array", "dataTable"):
        return Formula(text, "plain", Area.at(position), position)
    area = Area.at(position, *(read_area(element.get("ref", "")) or Area.at(position)).shape)
    return Formula(text, "table" if kind == "dataTable" else "dynamic" if spills else "fixed", area, position)
