"""A workbook: its sheets, defined names and tables."""

import functools
from typing import NamedTuple

from aktuar_xl.files.xlsx.addresses import Area, read_area
from aktuar_xl.files.xlsx.package import Element, Package, is_on, refusing_damage, relation_key
from aktuar_xl.files.xlsx.sheets import Sheet, read_cells, rich_text
from aktuar_xl.files.xlsx.values import unescape

_BUILT_IN_FORMATS = {
    1: "0",
    2: "0.00",
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((3, 5, 6, 37, 38, 41, 42), "#,##0"),
    **dict.fromkeys((4, 7, 8, 39, 40, 43, 44), "#,##0.00"),
    **dict.fromkeys((14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
}


class Name(NamedTuple):
    """A defined name. `sheet` is the one to which it belongs, if it is not the whole workbook's."""

    name: str
    sheet: Sheet | None
    formula: str
    hidden: bool


class Table(NamedTuple):
    """An Excel table, with the counts of its header and total rows."""

    sheet: Sheet
    area: Area
    columns: tuple[str, ...]
    header: int
    totals: int


class Book:
    """A workbook in memory. Its sheets are empty until `load` reads them."""

    def __init__(self, content: bytes) -> None:
        self.package = Package(content)
        self.root = self.package.parse(self.package.main)
        self.relations = self.package.relations(self.package.main)
        self.from_1904 = is_on(self.option("workbookPr", "date1904"))
        with refusing_damage():
            tabs = [self._sheet(element) for element in self.root.iterfind("{*}sheets/{*}sheet")]
            names = [_name(element, tabs) for element in self.root.iterfind("{*}definedNames/{*}definedName")]
        self.sheets = {sheet.name.casefold(): sheet for sheet in tabs if sheet}
        self.names = {(name.sheet, name.name.casefold()): name for name in names if name}

    def option(self, element: str, attribute: str) -> str | None:
        found = self.root.find(f"{{*}}{element}")
        return None if found is None else found.get(attribute)

    def load(self, sheet: Sheet) -> Sheet:
        with refusing_damage():
            read_cells(self.package, sheet, self._strings, self._formats, self.from_1904)
        return sheet

    def name(self, name: str, seen_from: Sheet | None) -> Name | None:
        return self.names.get((seen_from, name.casefold())) or self.names.get((None, name.casefold()))

    def parts(self, kind: str) -> list[str]:
        return [part for found, part in self.relations.values() if found == kind and part in self.package]

    @functools.cached_property
    def tables(self) -> dict[str, Table]:
        tables = {}
        for sheet in self.sheets.values():
            for kind, part in self.package.relations(sheet.part).values():
                if kind == "table" and (area := read_area((root := self.package.parse(part)).get("ref", ""))):
                    columns = tuple(unescape(column.get("name", "")) for column in root.iterfind(".//{*}tableColumn"))
                    header, totals = root.get("headerRowCount") != "0", root.get("totalsRowCount", "0") != "0"
                    tables[root.get("displayName", "").casefold()] = Table(sheet, area, columns, header, totals)
                    sheet.filtered |= root.find(".//{*}filterColumn") is not None
        return tables

    def _sheet(self, element: Element) -> Sheet | None:
        kind, part = self.relations.get(relation_key(element), ("", ""))
        visible = element.get("state", "visible") == "visible"
        return Sheet(unescape(element.get("name", "")), part, visible) if kind == "worksheet" else None

    @functools.cached_property
    def _strings(self) -> list[str]:
        return [rich_text(item) for part in self.parts("sharedStrings") for item in self.package.stream(part, "si")]

    @functools.cached_property
    def _formats(self) -> list[str]:
        """The number format of each cell style, and empty text for General."""
        formats = []
        for root in map(self.package.parse, self.parts("styles")):
            own = {int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/{*}numFmt")}
            codes = _BUILT_IN_FORMATS | own
            formats += [codes.get(int(style.get("numFmtId", 0)), "") for style in root.iterfind("{*}cellXfs/{*}xf")]
        return ["" if code.lower() == "general" else code for code in formats]


def _name(element: Element, tabs: list[Sheet | None]) -> Name | None:
    index = element.get("localSheetId")
    sheet = None if index is None else tabs[int(index)]
    if index is not None and sheet is None:
        return None
    name = element.get("name", "")
    hidden = is_on(element.get("hidden")) or name.startswith("_xl")
    return Name(name, sheet, unescape(element.text or "").removeprefix("="), hidden)
