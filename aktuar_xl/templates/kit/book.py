"""A template under construction."""

import datetime as dt
import io
from collections.abc import Sequence

import xlsxwriter

from aktuar_xl.templates import STATUS
from aktuar_xl.templates.kit.calculations import Calculations
from aktuar_xl.templates.kit.formulas import Area
from aktuar_xl.templates.kit.pages import Page
from aktuar_xl.templates.kit.sheets import Sheet
from aktuar_xl.templates.kit.styles import INPUT_TAB, NAVY, Formats

REPORT = (30, 14, 14, 14, 14, 14, 14, 14)
"""The column widths of a page of results: one for labels, and seven for numbers."""

_CURRENT_ENGINE = 191029  # Excel also recalculates a file whose values come from an older engine than its own
CREATED = dt.datetime(2026, 1, 1)  # fixed, so that building twice gives the same file


class Book:
    """Pages in a stated order, which may be filled in any order, and the calculation sheet behind them."""

    def __init__(self, title: str, order: Sequence[str]) -> None:
        self._order = [*order, "Calc"]
        self._file = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._workbook.set_properties({"title": title, "author": "aktuar_xl", "created": CREATED})
        self._workbook.set_size(2400, 1400)
        self._workbook.calc_on_load = False  # the file ships with real values, which must survive without the add-in
        self._workbook.calc_id = _CURRENT_ENGINE
        self._formats = Formats(self._workbook)
        for name in self._order:
            self._workbook.add_worksheet(name)
        self._status_lines: dict[Page, Area] = {}
        self.pages: dict[str, Page] = {}
        self.calc = Calculations(Sheet(self._formats, "Calc"))

    def page(self, name: str, title: str, lead: str, widths: Sequence[float] = REPORT, *, inputs: bool = False) -> Page:
        """Start a visible sheet, whose `lead` says in a line or two what it is for."""
        page = self.pages[name] = Page(self._formats, name, widths)
        page.worksheet.set_tab_color(INPUT_TAB if inputs else NAVY)
        self._status_lines[page] = page.open(title, lead)
        return page

    def close(self) -> bytes:
        """The workbook, as yet without values."""
        for page, line in self._status_lines.items():
            if page.name == self._order[0]:
                page.define(STATUS, page.formula(line, self.calc.status(), "status"))
            else:
                page.formula(line, STATUS, "status")
            page.close()
        self.calc.sheet.worksheet.hide()
        self._workbook.close()
        return self._file.getvalue()
