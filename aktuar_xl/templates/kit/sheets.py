"""A worksheet that is written by areas, from the top down."""

import re
from dataclasses import replace
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from aktuar_xl.templates.kit.formulas import Area, Formula
from aktuar_xl.templates.kit.styles import Formats, Highlight, Style

_DECIMALS: tuple[tuple[float, Highlight], ...] = ((0.001, "tiny"), (10, "fraction"), (1000, "cents"))


class Sheet:
    """Cells, names and highlights. `next_row` is the first row that nothing has taken."""

    def __init__(self, formats: Formats, name: str) -> None:
        self.formats = formats
        self.workbook = formats.workbook
        self.worksheet = formats.workbook.get_worksheet_by_name(name)
        self.name = name
        self.next_row = 0
        self.heights: dict[int, float | None] = {}
        self._own_prefix = re.compile(rf"(?<![\w']){re.escape(quote_sheetname(name))}!")

    def take(self, rows: int = 1, columns: int = 1, left: int = 1, height: float | None = None) -> Area:
        """The next free rows."""
        area = Area(self.name, self.next_row, left, rows, columns)
        self.next_row += rows
        for row in range(area.top, self.next_row) if height else ():
            self.heights[row] = height
            self.worksheet.set_row(row, height)
        return area

    def write(self, area: Area, value: object, *styles: Style) -> Area:
        """Put a constant in a cell, or in cells merged into one. Text stays text."""
        look = self._merged(area, styles)
        if isinstance(value, str):
            self.worksheet.write_string(area.top, area.left, value, look)
        else:
            self.worksheet.write(area.top, area.left, value, look)
        return area.cell(0)

    def formula(self, area: Area, formula: Formula, *styles: Style) -> Area:
        """Put a formula in a cell, or in cells merged into one."""
        self.worksheet.write_formula(area.top, area.left, self._local(formula), self._merged(area, styles), "")
        return area.cell(0)

    def array(self, area: Area, formula: Formula) -> None:
        self.worksheet.write_array_formula(*area.corners, f"{{{self._local(formula)}}}", self.formats.of(), "")

    def define(self, name: str, area: Area) -> Area:
        """Give cells a defined name, which users' scripts may then rely on for good."""
        self.workbook.define_name(name, f"={area.address}")
        return replace(area, name=name)

    def highlight(self, area: Area, condition: str, *highlights: Highlight) -> None:
        """Restyle cells while a condition holds. In it `{cell}` is each cell, and `{first}` the first of its row.

        Older hosts let such a condition reach another sheet only through a defined name.
        """
        cell, first = (xl_rowcol_to_cell(area.top, area.left, col_abs=fixed) for fixed in (False, True))
        criteria = self._local(condition.replace("{cell}", cell).replace("{first}", first))
        rule = {"type": "formula", "criteria": criteria, "format": self.formats.highlight(*highlights)}
        self.worksheet.conditional_format(*area.corners, rule)

    def scale_decimals(self, area: Area, size: Formula, is_total: str | None = None) -> None:
        """Show decimals while the amounts are small, since users work in units, thousands or millions.

        Calc applies only one rule to a cell, so a row for which `is_total` holds needs rules that do both.
        """
        above = 0.0
        for below, highlight in _DECIMALS:
            fits = f"{size}>{above:g},{size}<={below:g}"
            if is_total:
                self.highlight(area, f"AND({fits},{is_total})", highlight, "total")
            self.highlight(area, f"AND({fits})", highlight)
            above = below

    def _merged(self, area: Area, styles: tuple[Style, ...]) -> Any:
        look = self.formats.of(*styles)
        if area.rows * area.columns > 1:
            self.worksheet.merge_range(*area.corners, "", look)
        return look

    def _local(self, formula: Formula) -> str:
        return "=" + self._own_prefix.sub("", str(formula))
