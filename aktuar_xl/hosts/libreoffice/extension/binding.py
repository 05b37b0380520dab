"""Entering our formulas again, so that Calc finds the functions which an .xlsx file names."""

from __future__ import annotations

import contextlib
import re
import zipfile
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree import ElementTree

import uno
from com.sun.star.lang import IllegalArgumentException

from .cells import defined_names, formulas_of
from .formulas import WHY, bound, with_names

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_OOXML_ADDRESSES, _OOXML_FUNCTIONS, _ALL_BUT_SPECIAL = 3, 5, 0x7FFFFFFF


def bind_on_load(document: Any, names: Collection[str]) -> None:
    """Bind each of our calls in a document, and calculate it. A document without any is left alone."""
    lost = list(_lost_names(document, names))
    restored = [name for _, name, _ in lost]
    formulas = [
        (sheet, column, row, new)
        for sheet in document.Sheets
        for column, row, old in formulas_of(sheet)
        if (restored or "_" in old) and (new := with_names(bound(old, names), restored)) != old
    ]
    if lost or formulas or any(bound(name.Content, names) != name.Content for name in defined_names(document)):
        with _unrecorded(document):
            _restore_names(document, lost)
            for name in defined_names(document):
                if (content := with_names(bound(name.Content, names), restored)) != name.Content:
                    name.setContent(content)
            _enter(formulas)
        modified = document.isModified()
        document.calculateAll()
        _set_modified(document, modified)


def bind_why(document: Any) -> None:
    """Give the form that takes a reference to each AKTUAR_WHY that shows the error which it should explain."""
    formulas = [
        (sheet, column, row, new)
        for sheet in document.Sheets
        for column, row, old in formulas_of(sheet, only_errors=True)
        if WHY in old and (new := bound(old, [WHY])) != old
    ]
    if formulas:
        with _unrecorded(document):
            _enter(formulas)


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
        _set_modified(document, modified)


def _set_modified(document: Any, modified: bool) -> None:
    if document.isModified() != modified:
        document.setModified(modified)


def _enter(formulas: list[tuple[Any, int, int, str]]) -> None:
    for sheet, column, row, formula in formulas:
        cell = sheet.getCellByPosition(column, row)
        if not formula.startswith("{"):
            cell.setFormula(formula)
        elif cell.getFormula() != formula:
            block = sheet.createCursorByRange(cell)
            block.collapseToCurrentArray()
            place = block.getRangeAddress()
            if (place.StartColumn, place.StartRow) == (column, row):
                with _unprotected(sheet):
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
