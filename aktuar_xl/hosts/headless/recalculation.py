"""From a workbook's bytes to its results."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.values import Value
from aktuar_xl.hosts.headless.engine import Engine
from aktuar_xl.hosts.headless.saving import save
from aktuar_xl.hosts.headless.settings import Edits, Setting, apply_setting, locate
from aktuar_xl.hosts.headless.sites import Problem, Site


@dataclass(frozen=True, eq=False)
class Recalculated:
    """A calculated workbook. `failures` has the calls that failed and the formulas that could not be calculated."""

    book: Book
    sites: Sequence[Site]
    edits: Edits
    failures: Sequence[Problem]

    @functools.cached_property
    def content(self) -> bytes:
        """The file as it was given, with the new values."""
        return save(self.book, self.sites, self.edits)

    def rows(self, target: str) -> list[list[Value]]:
        """The values of a defined name or a `Sheet!A1:B2` address, with None for a blank."""
        sheet, area = locate(self.book, target)
        return [[sheet.values.get((row, column)) for column in area.columns] for row in area.rows]

    def value(self, target: str) -> Value:
        """The value of a defined name or an address, or of its first cell."""
        sheet, area = locate(self.book, target)
        return sheet.values.get(area.corner)


def recalculate(book: bytes, settings: Mapping[str, Setting] | None = None) -> Recalculated:
    """Calculate every formula of an .xlsx or .xlsm file afresh.

    Args:
        book: The file.
        settings: Inputs to fill first, by defined name or `Sheet!A1` address: one value, a list of rows, or None to
            clear a range. Text stays text.
    """
    loaded, edits = Book(book), Edits()
    for sheet in loaded.sheets.values():
        loaded.load(sheet)
    for target, setting in (settings or {}).items():
        apply_setting(loaded, target, setting, edits)
    engine = Engine(loaded)
    return Recalculated(loaded, engine.sites, edits, engine.calculate())
