"""Entering our formulas again, so that Calc finds the functions which an .xlsx file names."""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
import zipfile
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import uno
from com.sun.star.lang import IllegalArgumentException

from .cells import defined_names, formulas_of
from .formulas import WHY, bound, with_names

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_OOXML_ADDRESSES, _OOXML_FUNCTIONS, _ALL_BUT_SPECIAL = 3, 5, 0x7FFFFFFF


class _Change(NamedTuple):
    sheet: Any
    column: int
    row: int
    formula: str


def bind_on_load(document: Any, names: Collection[str]) -> None:
    """Bind each of our calls in a document, and calculate it. A document without any is left alone."""
    lost = list(_lost_names(document, names))
    restored = [name for _, name, _ in lost]

    def rewritten(formula: str) -> str:
        return with_names(bound(formula, names) if "_" in formula else formula, restored)

    changes = _changes(document, rewritten, only_errors=False)
    if lost or changes or any(rewritten(name.Content) != name.Content for name in defined_names(document)):
        with _unrecorded(document):
            _restore_names(document, lost)
            for name in defined_names(document):
                if (content := rewritten(name.Content)) != name.Content:
                    name.setContent(content)
            _enter(changes)
            document.calculateAll()


def bind_why(document: Any) -> None:
    """Give the form that takes a reference to each AKTUAR_WHY that shows the error which it should explain."""
    if changes := _changes(document, lambda old: bound(old, [WHY]) if WHY in old else old, only_errors=True):
        with _unrecorded(document):
            _enter(changes)


def _changes(document: Any, rewritten: Callable[[str], str], only_errors: bool) -> list[_Change]:
    once = functools.lru_cache(None)(rewritten)  # each cell of an array gives the same text
    return [
        _Change(sheet, column, row, new)
        for sheet in document.Sheets
        for column, row, old in formulas_of(sheet, only_errors)
        if (new := once(old)) != old
    ]


@contextlib.contextmanager
def _unrecorded(document: Any) -> Iterator[None]:
    """Changes that are no edits: allowed in a read-only document, and neither undone nor in need of saving."""
    wanted = {"IsChangeReadOnlyEnabled": True, "IsAdjustHeightEnabled": False}
    before = {name: document.getPropertyValue(name) for name in wanted}
    modified, automatic = document.isModified(), document.isAutomaticCalculationEnabled()
    for name, value in wanted.items():
        document.setPropertyValue(name, value)
    document.getUndoManager().lock()
    document.addActionLock()
    document.enableAutomaticCalculation(False)
    try:
        yield
    finally:
        document.enableAutomaticCalculation(automatic)
        document.removeActionLock()
        document.getUndoManager().unlock()
        for name, value in before.items():
            document.setPropertyValue(name, value)
        if document.isModified() != modified:
            document.setModified(modified)


def _enter(changes: list[_Change]) -> None:
    for sheet, on_sheet in itertools.groupby(changes, lambda change: change.sheet):
        formulas = {(change.column, change.row): change.formula for change in on_sheet}
        arrays = {place: formula for place, formula in formulas.items() if formula.startswith("{")}
        with _unprotected(sheet):
            _enter_plain(sheet, {place: formula for place, formula in formulas.items() if place not in arrays})
            _enter_arrays(sheet, arrays)


def _enter_plain(sheet: Any, formulas: dict[tuple[int, int], str]) -> None:
    """Each run of cells down a column at once: one by one, Calc's time grows with the square of its length.

    Setting a run would delete its comments, and a protected sheet refuses it, so those cells go singly.
    """
    commented = {(note.Position.Column, note.Position.Row) for note in sheet.Annotations}
    singly = set(formulas) if sheet.isProtected() else commented.intersection(formulas)
    for place in singly:
        sheet.getCellByPosition(*place).setFormula(formulas[place])
    ordered = enumerate(sorted(formulas.keys() - singly))
    for _, numbered in itertools.groupby(ordered, lambda entry: (entry[1][0], entry[1][1] - entry[0])):
        run = [place for _, place in numbered]
        sheet.getCellRangeByPosition(*run[0], *run[-1]).setFormulaArray([[formulas[place]] for place in run])


def _enter_arrays(sheet: Any, formulas: dict[tuple[int, int], str]) -> None:
    entered: set[tuple[int, int]] = set()
    for place, formula in formulas.items():
        if place not in entered:
            block = sheet.createCursorByRange(sheet.getCellByPosition(*place))
            block.collapseToCurrentArray()
            area = block.getRangeAddress()
            columns, rows = range(area.StartColumn, area.EndColumn + 1), range(area.StartRow, area.EndRow + 1)
            entered.update(itertools.product(columns, rows))
            block.setArrayFormula(formula[1:-1])


@contextlib.contextmanager
def _unprotected(sheet: Any) -> Iterator[None]:
    """A protected sheet takes no array formula. One with a password stays as it is, and its arrays show an error."""
    protected = sheet.isProtected()
    if protected:
        with contextlib.suppress(IllegalArgumentException):
            sheet.unprotect("")
    try:
        yield
    finally:
        if protected and not sheet.isProtected():
            sheet.protect("")


def _lost_names(document: Any, names: Collection[str]) -> Iterator[tuple[Any, str, str]]:
    """The owner, name and formula of each defined name that Calc dropped because it calls `[1]!NAME`."""
    try:
        with zipfile.ZipFile(uno.fileUrlToSystemPath(document.getURL())) as archive:
            workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    except Exception:  # not a local .xlsx, or an encrypted one; UNO's errors share no narrower base
        return
    linked = re.compile(rf"\[\d+\]!(?=(?:{'|'.join(names)})\()", re.IGNORECASE)
    for entry in workbook.iter(f"{_MAIN}definedName"):
        name, sheet = entry.get("name", ""), entry.get("localSheetId")
        formula, count = linked.subn("", entry.text or "")
        if count:
            owner = document if sheet is None else document.Sheets.getByIndex(int(sheet))
            if not owner.NamedRanges.hasByName(name):
                yield owner, name, formula


def _restore_names(document: Any, lost: list[tuple[Any, str, str]]) -> None:
    if not lost:
        return
    origin = uno.createUnoStruct("com.sun.star.table.CellAddress")
    mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
    parser = document.createInstance("com.sun.star.sheet.FormulaParser")
    parser.FormulaConvention = _OOXML_ADDRESSES
    parser.OpCodeMap = mapper.getAvailableMappings(_OOXML_FUNCTIONS, _ALL_BUT_SPECIAL)
    for owner, name, _ in lost:
        owner.NamedRanges.addNewByName(name, "0", origin, 0)
    for owner, name, formula in lost:
        owner.NamedRanges.getByName(name).setTokens(parser.parseFormula(formula, origin))
