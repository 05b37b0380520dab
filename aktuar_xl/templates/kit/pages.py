"""A visible sheet: its title and status line, then headings, main figures and tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from aktuar_xl.templates import PROBLEM, SOUND
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.formulas import Area, Formula, reads, shown
from aktuar_xl.templates.kit.sheets import Sheet
from aktuar_xl.templates.kit.styles import Formats, Style

LINE = 14  # points
_LEFT: tuple[Style, ...] = ("label", "text", "level")
_A4 = 9
_ONE_PAGE, _LISTING = 125, 1000  # rows
_LANDSCAPE = 240  # characters


@dataclass(frozen=True)
class Column:
    """A column of a visible table.

    Attributes:
        values: The cells that it shows, or a formula for each row.
        style: How they look. A column of input has no values.
        span: How many of the sheet's columns it takes.
    """

    heading: str
    values: Area | Sequence[Formula]
    style: Style = "amount"
    span: int = 1

    @property
    def formulas(self) -> Sequence[Formula]:
        return self.values.cells() if isinstance(self.values, Area) else self.values


def as_they_are(table: Outcome, *styles: Style, rows: int | None = None) -> list[Column]:
    """A table's columns under the function's own headings."""
    pairs = zip(table.headings, styles, strict=True)
    return [Column(str(heading), table[heading].part(rows=rows), style) for heading, style in pairs]


@dataclass(frozen=True)
class Figure:
    """A result that more than one page shows."""

    label: str
    value: Formula
    style: Style
    method: Formula


class Page(Sheet):
    """A sheet with a margin in column A. Text runs across the columns that `widths` lists."""

    def __init__(self, formats: Formats, name: str, widths: Sequence[float]) -> None:
        super().__init__(formats, name)
        self.widths = widths
        self.last_column = len(widths)
        self._last_row = 0
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_column(0, 0, 3)
        for column, width in enumerate(widths, 1):
            self.worksheet.set_column(column, column, width)

    def open(self, title: str, lead: str) -> Area:
        """Write the top of the page, and give the place of the status line."""
        self.write(self.take(height=28), title, "title")
        self.paragraph(lead)
        status = self.line(height=2 * LINE + 4)
        self.highlight(status, f'LEFT({{first}},{len(PROBLEM)})="{PROBLEM}"', "bad")
        self.highlight(status, f'LEFT({{first}},{len(SOUND)})="{SOUND}"', "caution")  # notes follow the space
        self.highlight(status, f'{{first}}="{SOUND.strip()}"', "good")
        self.worksheet.freeze_panes(self.next_row, 0)
        return status

    def line(self, height: float | None = None) -> Area:
        """The next row, from margin to margin."""
        return self.take(1, len(self.widths), height=height)

    def paragraph(self, text: str) -> None:
        lines = sum(math.ceil(len(line) / (1.08 * sum(self.widths))) for line in text.splitlines())
        self.write(self.line(LINE * lines + 4), text, "lead")

    def remark(self, formula: Formula, lines: int = 1) -> None:
        """A line of words that follow the data: a table's method, or why the table is empty."""
        self.formula(self.line(LINE * lines + 4), shown(formula), "lead")

    def heading(self, text: str) -> None:
        self.write(self.take(height=30), text, "heading")

    def figure(
        self, label: str, name: str | None, value: Formula, style: Style, method: Formula, main: bool = False
    ) -> Area:
        """A result, with its method beside it."""
        line = self.line(2 * LINE - 3)
        look: tuple[Style, ...] = ("ruled", "answer") if main else ("ruled",)
        self.write(line.cell(0), label, "label", *look)
        cell = self.formula(line.cell(0, 1), shown(value), style, "strong", *look)
        self.formula(line.part(0, 2), shown(method), *look, "note")
        if style in ("amount", "decimal"):
            self.scale_decimals(cell, "ABS({cell})")
        return self.define(name, cell) if name else cell

    def show(self, figure: Figure, name: str | None = None) -> None:
        self.figure(figure.label, name, figure.value, figure.style, figure.method)

    def fill(self, area: Area, values: Sequence[Formula], *styles: Style) -> Area:
        """Show a value in each cell, in reading order."""
        for cell, value in zip(area.cells(), values, strict=True):
            self.formula(cell, shown(value), *styles)
        return area

    def statement(self, label: str, name: str, text: Formula) -> Area:
        """A named result that is text, such as a fitted distribution."""
        line = self.line(2 * LINE - 3)
        self.write(line.cell(0), label, "label", "ruled")
        return self.define(name, self.formula(line.part(0, 1), shown(text), "label", "wrap", "strong", "ruled"))

    def table(
        self,
        columns: Sequence[Column],
        name: str | None = None,
        *,
        left: int = 1,
        lines: int = 1,
        header_lines: int = 2,
        freeze: bool = False,
        stressed: str = "Total",
    ) -> Area:
        """A table, blank below the last row of its data. Gives the cells under its header.

        Args:
            columns: Its columns, from the left.
            name: A defined name for it, header included.
            left: The sheet's column at which it starts.
            lines: How many lines of text each row has room for.
            header_lines: And the header.
            freeze: Whether the header stays in view.
            stressed: The label of the row that stands out.
        """
        width = sum(column.span for column in columns)
        header = self.take(1, width, left, header_lines * LINE)
        body = self.take(len(columns[0].formulas), width, left, None if lines == 1 else lines * (LINE - 2) + 2)
        placed, start = [], 0
        for column in columns:
            self._column(column, header.part(0, start, columns=column.span), body.part(0, start, columns=column.span))
            placed.append((column.style, body.column(start)))
            start += column.span
        amounts = ",".join(str(area) for style, area in placed if style == "amount")
        is_total = reads(xl_rowcol_to_cell(body.top, body.left, col_abs=True), stressed)
        for style, area in placed:
            if style in ("amount", "decimal"):
                self.scale_decimals(area, f"MAX({amounts if style == 'amount' else area})", is_total)
            self.highlight(area, is_total, "total")
        if freeze:
            self.keep_in_view(header)
        if name:
            self.define(name, header.part(rows=body.rows + 1))
        return body

    def _column(self, column: Column, header: Area, body: Area) -> None:
        side: Style = "note" if column.style == "note" else "left" if column.style in _LEFT else "right"
        self.write(header, column.heading, side, "header")
        for row, formula in enumerate(column.formulas):
            self.formula(body.row(row), shown(formula), column.style)
        for cell in body.cells() if column.style == "input" else ():
            self.write(cell, None, "plain", "input")

    def keep_in_view(self, header: Area, labels: int = 0) -> None:
        """Freeze a row of headings and the first `labels` columns, and repeat them on each printed page."""
        self.worksheet.freeze_panes(header.top + 1, labels + 1 if labels else 0)
        self.worksheet.repeat_rows(header.top)
        if labels:
            self.worksheet.repeat_columns(0, labels)

    def widen(self, columns: int) -> None:
        """Make room for a grid that is wider than the page."""
        if columns > len(self.widths):
            self.worksheet.set_column(len(self.widths) + 1, columns, self.widths[-1])
            self.last_column = columns

    def style_columns(self, area: Area, styles: Sequence[Style]) -> None:
        """Make the columns of a long grid yellow, from its top down to a dark row that marks its end."""
        for column, style in enumerate(styles, area.left):
            width = self.widths[min(column, len(self.widths)) - 1]
            self.worksheet.set_column(column, column, width, self.formats.of(style, "input"))
        for row in range(area.top):
            self.worksheet.set_row(row, self.heights.get(row), self.formats.of())
        self.worksheet.set_row(area.top + area.rows, None, self.formats.of("end"))

    def reach(self, row: int) -> None:
        """Print at least down to a row, for a chart that stands beside the cells."""
        self._last_row = max(self._last_row, row)

    def close(self) -> None:
        """Set the page up for printing: a report on one sheet of paper, and a long or wide grid on several."""
        rows, columns, extent = max(self.next_row, self._last_row + 1), self.last_column, ""
        if rows > _LISTING:  # most of it is empty, and would fill a ream
            rows, columns, extent = _ONE_PAGE, len(self.widths), f", as far as row {_ONE_PAGE}"
        self.worksheet.print_area(0, 0, rows - 1, columns)
        self.worksheet.set_paper(_A4)
        self.worksheet.set_margins(0.5, 0.5, 0.5, 0.7)
        self.worksheet.set_footer(f"&L&8&F, &A{extent}&R&8&P")
        across = math.ceil((sum(self.widths) + (columns - len(self.widths)) * self.widths[-1]) / _LANDSCAPE)
        if columns > len(self.widths) or rows < 30:
            self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(across, math.ceil(rows / _ONE_PAGE))
