"""The calculated workbook as a file: the original, with new values."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from aktuar_xl.files.xlsx.addresses import Position
from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.package import refusing_damage, relations_part, serialise
from aktuar_xl.files.xlsx.patching import Change, patch_sheet
from aktuar_xl.files.xlsx.sheets import Sheet
from aktuar_xl.files.xlsx.values import escape
from aktuar_xl.hosts.headless.charts import refreshed_charts
from aktuar_xl.hosts.headless.formulas import copied
from aktuar_xl.hosts.headless.settings import Edits
from aktuar_xl.hosts.headless.sites import Site


def save(book: Book, sites: Sequence[Site], edits: Edits) -> bytes:
    package = book.package
    with refusing_damage():
        parts: dict[str, bytes | None] = dict(refreshed_charts(book))
        for sheet, changes in _changes(sites, edits).items():
            parts[sheet.part] = patch_sheet(package.read_xml(sheet.part), changes)
        if edits.names:
            parts[package.main] = _with_constants(book, edits)
        if edits.formulas:
            parts.update(_without_chain(book))
        return package.with_parts(parts)


def _changes(sites: Sequence[Site], edits: Edits) -> Mapping[Sheet, Mapping[Position, Change]]:
    changes: dict[Sheet, dict[Position, Change]] = defaultdict(dict)
    for site in sites:
        if site.placed != site.formula.area:  # what a spill has left is empty now, unless another has taken it
            changes[site.sheet].update(dict.fromkeys(site.formula.area.positions(), Change(None, False)))
    for sheet, position in edits.cells:
        changes[sheet][position] = Change(sheet.values.get(position), False)
    for site in sites:
        sheet, formula, (row, column) = site.sheet, site.formula, site.position
        changes[sheet].update({cell: Change(sheet.values[cell], True) for cell in site.placed.positions()})
        if site.placed != formula.area:
            changes[sheet][row, column] = Change(sheet.values[row, column], True, spill=site.placed)
        elif (sheet, formula.origin) in edits.formulas:  # the cell that held the shared text has been set
            text = copied(formula.text, row - formula.origin[0], column - formula.origin[1])
            changes[sheet][row, column] = Change(sheet.values[row, column], True, formula=text)
    return changes


def _with_constants(book: Book, edits: Edits) -> bytes:
    constants = {name.name: name.formula for name in edits.names}
    for element in book.root.iterfind("{*}definedNames/{*}definedName"):
        if element.get("localSheetId") is None and element.get("name") in constants:
            element.text = escape(constants[element.get("name", "")])
    return serialise(book.root)


def _without_chain(book: Book) -> Iterator[tuple[str, bytes | None]]:
    """Excel takes a workbook for damaged if its calculation chain lists a cell with no formula. It builds a new one."""
    for chain in book.parts("calcChain"):
        yield chain, None
        for part in (relations_part(book.package.main), "[Content_Types].xml"):
            root = book.package.parse(part)
            for entry in list(root):
                if entry.get("Type", "").endswith("/calcChain") or entry.get("PartName", "").lstrip("/") == chain:
                    root.remove(entry)
            yield part, serialise(root)
