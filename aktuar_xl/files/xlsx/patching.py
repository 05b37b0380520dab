"""New values in a worksheet's XML. It is edited as text, so that every other cell stays byte for byte as it was."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.sax import saxutils

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import Area, Position, letters, read_area, read_position
from aktuar_xl.files.xlsx.values import MAX_TEXT, Value, escape

_STORABLE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_ATTRIBUTES = r"""((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+)\s*"""
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*("[^"]*"|'[^']*')""")


def _element(name: str) -> re.Pattern[str]:
    """Matches an element, with its namespace prefix, its attributes and its content as groups."""
    return re.compile(rf"<([\w.-]+:|){name}{_ATTRIBUTES}(?:/>|>(.*?)</\1{name}\s*>)", re.DOTALL)


_DATA, _ROW, _CELL, _FORMULA, _DIMENSION, _COLUMN = map(_element, ("sheetData", "row", "c", "f", "dimension", "col"))


class Change(NamedTuple):
    """What becomes of a cell.

    Attributes:
        value: Its new value.
        calculated: Whether that is a formula's result. If not, the cell loses any formula that it had.
        spill: The new extent of the array formula that the cell holds.
        formula: Text that takes the place of the cell's shared formula.
    """

    value: Value
    calculated: bool
    spill: Area | None = None
    formula: str | None = None


def patch_sheet(xml: bytes, changes: Mapping[Position, Change]) -> bytes:
    """A sheet's XML, which must be as `Package.read_xml` gives it, with these cells changed or added."""
    text = xml.decode()
    data = _DATA.search(text)
    if data is None:
        raise ValueError("the sheet has no cells")
    head, prefix = text[: data.start()], data[1]
    rows = "".join(_Patcher(prefix, head).rows(data[3] or "", changes))
    head = _DIMENSION.sub(lambda found: _dimension(found, changes), head, count=1)
    return f"{head}<{prefix}sheetData>{rows}</{prefix}sheetData>{text[data.end() :]}".encode()


class _Patcher:
    def __init__(self, prefix: str, head: str) -> None:
        self._prefix = prefix
        self._column_styles = {
            column: attributes["style"]
            for attributes in (_attributes(found[2]) for found in _COLUMN.finditer(head))
            if {"style", "min", "max"} <= attributes.keys()
            for column in range(int(attributes["min"][1:-1]), min(int(attributes["max"][1:-1]), 2**14) + 1)
        }

    def rows(self, xml: str, changes: Mapping[Position, Change]) -> Iterator[str]:
        by_row: dict[int, dict[int, Change]] = defaultdict(dict)
        for (row, column), change in changes.items():
            by_row[row][column] = change
        old: dict[int, re.Match[str]] = {}
        row = 0
        for found in _ROW.finditer(xml):
            number = _attributes(found[2]).get("r")
            row = int(number[1:-1]) if number else row + 1
            old[row] = found
        for row in sorted(old.keys() | by_row.keys()):
            if row not in by_row:
                yield old[row][0]
                continue
            attributes = {"r": f'"{row}"'} | (_attributes(old[row][2]) if row in old else {})
            attributes.pop("spans", None)  # a hint that new cells may make untrue
            style = attributes.get("s") if attributes.get("customFormat", "")[1:-1] in ("1", "true") else None
            cells = self._cells((old[row][3] or "") if row in old else "", row, by_row[row], style)
            yield self._tag("row", attributes, "".join(cells))

    def _cells(self, xml: str, row: int, changes: Mapping[int, Change], row_style: str | None) -> Iterator[str]:
        old: dict[int, tuple[dict[str, str], re.Match[str]]] = {}
        column = 0
        for found in _CELL.finditer(xml):
            attributes = _attributes(found[2])
            column = read_position(attributes["r"][1:-1])[1] if "r" in attributes else column + 1
            old[column] = attributes, found
        for column in sorted(old.keys() | changes.keys()):
            name = {"r": f'"{letters(column)}{row}"'}
            if column not in changes:
                attributes, found = old[column]
                yield found[0] if "r" in attributes else self._tag("c", name | attributes, found[3] or "")
            elif column in old:
                yield self._cell(name | old[column][0], old[column][1][3] or "", changes[column])
            else:  # an absent cell shows the style of its row or column, and must go on doing so
                style = row_style or self._column_styles.get(column)
                yield self._cell(name | ({"s": style} if style else {}), "", changes[column])

    def _cell(self, attributes: dict[str, str], content: str, change: Change) -> str:
        for name in ("t", "vm") if change.calculated else ("t", "vm", "cm"):
            attributes.pop(name, None)
        formula = ""
        if change.formula is not None:
            formula = self._tag("f", {}, saxutils.escape(escape(change.formula)))
        elif change.calculated and (found := _FORMULA.search(content)):
            formula = found[0]
            if change.spill:
                formula = self._tag("f", _attributes(found[2]) | {"ref": f'"{change.spill}"'}, found[3])
        kind, value = self._value(change)
        return self._tag("c", attributes | ({"t": f'"{kind}"'} if kind else {}), formula + value)

    def _value(self, change: Change) -> tuple[str, str]:
        """A cell's type, and the element that holds its value."""
        value = change.value
        if value is None:
            return "", ""
        if not isinstance(value, str):
            kind = "b" if isinstance(value, bool) else "e" if isinstance(value, CellError) else ""
            return kind, self._tag("v", {}, stored(value))
        text = saxutils.escape(stored(value))
        space = {"xml:space": '"preserve"'} if text != text.strip() else {}
        if change.calculated:
            return "str", self._tag("v", space, text)
        return "inlineStr", self._tag("is", {}, self._tag("t", space, text))

    def _tag(self, name: str, attributes: Mapping[str, str], content: str) -> str:
        listed = "".join(f" {key}={value}" for key, value in attributes.items())
        return f"<{self._prefix}{name}{listed}>{content}</{self._prefix}{name}>"


def stored(value: float | str | bool | CellError) -> str:
    """A value as a file spells it. Excel itself stores its newer errors, such as #SPILL!, as #VALUE!."""
    if isinstance(value, CellError):
        return value.code if value.code in _STORABLE_ERRORS else "#VALUE!"
    return escape(value[:MAX_TEXT]) if isinstance(value, str) else repr(float(value)).removesuffix(".0")


def _attributes(text: str) -> dict[str, str]:
    """The attributes of a tag, with their values still quoted and escaped."""
    return dict(_ATTRIBUTE.findall(text))


def _dimension(found: re.Match[str], changes: Mapping[Position, Change]) -> str:
    old = read_area(_attributes(found[2]).get("ref", "")[1:-1]) or Area(1, 1, 1, 1)
    rows, columns = zip(old.corner, (old.bottom, old.right), *changes, strict=True)
    return f'<{found[1]}dimension ref="{Area(min(rows), min(columns), max(rows), max(columns))}"/>'
