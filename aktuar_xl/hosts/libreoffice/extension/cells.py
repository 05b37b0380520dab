"""Reading a document's formulas, and the cells that their arguments refer to."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

_FORMULAS = 16  # CellFlags.FORMULA
_ERRORS = 4  # FormulaResult.ERROR
_ADDRESS = re.compile(r"(.+\.)?\$?[A-Z]{1,3}\$?\d+(:(.+\.)?\$?[A-Z]{1,3}\$?\d+)?")
_FIXED_ADDRESS = re.compile(r"\$.+\.\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?")


def formulas_of(area: Any, only_errors: bool = False) -> Iterator[tuple[int, int, str]]:
    """The column, row and text of each formula in a sheet or range. Only the search for errors calculates anything."""
    found = area.queryFormulaCells(_ERRORS) if only_errors else area.queryContentCells(_FORMULAS)
    for index, place in enumerate(found.getRangeAddresses()):
        for row, formulas in enumerate(found.getByIndex(index).getFormulaArray(), place.StartRow):
            for column, formula in enumerate(formulas, place.StartColumn):
                yield column, row, formula


def defined_names(document: Any) -> Iterator[Any]:
    """The names of the document, and those of each sheet."""
    for owner in [document, *document.Sheets]:
        yield from owner.NamedRanges


def referred_range(document: Any, sheet: Any, reference: str) -> Any:
    """The cells behind an address or a name on a sheet. None for a name that is anything but fixed cells."""
    if address := _ADDRESS.fullmatch(reference):
        return document.Sheets.getCellRangesByName(reference)[0] if address[1] else sheet.getCellRangeByName(reference)
    for names in (sheet.NamedRanges, document.NamedRanges):
        if names.hasByName(reference):
            name = names.getByName(reference)
            return name.getReferredCells() if _FIXED_ADDRESS.fullmatch(name.getContent()) else None
    return None
