"""The oversize grids into which users paste, and the checks on what a paste can leave behind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from aktuar_xl.templates.kit.calculations import Calculations
from aktuar_xl.templates.kit.formulas import Area, Formula, call, literal, when, words
from aktuar_xl.templates.kit.pages import Page
from aktuar_xl.templates.kit.styles import Style

Cells: TypeAlias = Sequence[Sequence[object]]

_MARGIN = 30  # rows and columns watched beyond a grid; what is pasted is contiguous, so its overflow starts there
_SHORTER = (1_000, 5_000, 30_000)  # rows
_LONG = 200  # rows from which a grid takes its look from its columns, as styling each cell would bloat the file


@dataclass(frozen=True)
class Data:
    """A grid of input.

    Attributes:
        area: Its cells, by their defined name.
        is_sample: Whether it still starts with the sample.
        is_own: Whether it holds anything else.
        usable: Whether it holds data, all inside the grid, that results may rest on.
        filled: Its cells without most of the blank rows below the data, since hosts are slow to hand those over.
    """

    area: Area
    is_sample: Area
    is_own: Area
    usable: Area
    filled: str

    def __str__(self) -> str:
        return str(self.area)


def paste_area(
    page: Page, name: str, rows: int, styles: Sequence[Style], sample: Cells = (), *, labels: int = 0
) -> Area:
    """A yellow grid with a row of headings and a style for each column, which is the last thing on its page."""
    if rows < _LONG:
        for number, cell in enumerate(page.take(1, len(styles)).cells(), 1):
            page.write(cell, number, "ruler")
    area = page.take(rows, len(styles))
    page.widen(area.columns)
    page.keep_in_view(area, labels)
    for row in range(rows if rows < _LONG else max(len(sample), 1)):
        values = sample[row] if row < len(sample) else ()
        for column, style in enumerate(styles):
            look: tuple[Style, ...] = (style,) if row else ("left" if style == "text" else "plain", "strong")
            page.write(area.cell(row, column), values[column] if column < len(values) else None, *look, "input")
        if rows < _LONG:
            page.write(Area(area.sheet, area.top + row, 0), row + 1, "ruler")
    if rows >= _LONG:
        page.style_columns(area, styles)
    return page.define(name, area)


def watch(calc: Calculations, area: Area, sample: Cells = ()) -> Data:
    """Check a named grid for data beyond its edges, and for what is left of the `sample` that it held at first."""
    # Calc 7.4 miscounts a range that lies wholly to the right of the used columns, so this one starts in the grid.
    wider = Area(area.sheet, area.top, area.left, area.rows + _MARGIN, area.columns + _MARGIN)
    size = f"{area.rows:,} rows by {area.columns} columns"
    outside = calc.problem(
        f"COUNTA({wider})>COUNTA({area})",
        words(f"the {area.sheet} sheet has data outside the yellow grid, which holds {size}. Move or delete them."),
    )
    starts, ends = _probes(area, sample)
    is_sample = calc.value(f"{area} holds the sample", f"IFERROR(OR({starts}),FALSE)")
    is_own = calc.value(f"{area} holds your data", f"AND(COUNTA({area})>0,NOT({is_sample}))")
    if sample:
        remedy = "Clear the whole yellow grid, then paste again."
        calc.problem(f"AND({is_own},OR({ends}))", words(f"part of the sample is left in {area}. {remedy}"))
    usable = calc.value(f"{area} can be used", f'AND(OR({is_sample},{is_own}),{outside}="")')
    return Data(area, is_sample, is_own, usable, _filled_part(calc, area))


def _filled_part(calc: Calculations, area: Area) -> str:
    """A choice among fixed ranges. One that ends in INDEX would make Excel recalculate whenever the file opens."""
    parts = [area.part(rows=rows) for rows in _SHORTER if rows < area.rows]
    if not parts:
        return str(area)
    too_short = "+".join(f"IF(COUNTA({part})=COUNTA({area}),0,1)" for part in parts)
    return call("CHOOSE", calc.value(f"{area}, part that is filled", f"1+{too_short}"), *parts, area)


def beside(calc: Calculations, data: Data, *others: Data) -> Data:
    """A grid whose sample goes with those of others, and is left out once any of them holds the user's data."""
    own = ",".join(str(other.is_own) for other in others)
    stale = calc.value(f"{data} is out of date", f"AND({data.is_sample},OR({own}))")
    calc.note(stale, words(f"The sample in {data} is left out."))
    return replace(data, usable=calc.value(f"{data} is used", f"AND({data.usable},NOT({stale}))"))


def require(calc: Calculations, data: Data, what: str, unless: Formula = "FALSE") -> None:
    message = f"there are no data. Paste {what} on the {data.area.sheet} sheet."
    calc.problem(f"AND(COUNTA({data})=0,NOT({unless}))", words(message))


def require_headings(calc: Calculations, data: Data, missing: Formula) -> Data:
    """A grid that is read from its second row on, and so is not used while its first row holds data."""
    message = f"the first row of {data} is for headings. Move the data down by a row."
    problem = calc.problem(f"AND({data.usable},{missing})", words(message))
    return replace(data, usable=calc.value(f"{data} has headings", f'AND({data.usable},{problem}="")'))


def flag_samples(calc: Calculations, source: str, *grids: Data) -> None:
    """Say which of the grids still feed the results with sample data, and where those come from."""
    names = "&".join(when(f"AND({data.usable},{data.is_sample})", literal(f", {data}")) for data in grids)
    listed = calc.value("Samples in use", f"MID({names},3,200)")
    calc.note(f'{listed}<>""', words(f"Sample data are in {{}}: {source}.", listed))


def flag_sample_value(calc: Calculations, cell: Area, value: float, own_data: Formula) -> None:
    """Say so while an input that only suits the sample is applied to the user's data."""
    message = f"{cell} on the Inputs sheet still has the sample's value."
    calc.note(f"AND({own_data},{cell}={literal(value)})", words(message))


def _probes(area: Area, sample: Cells) -> tuple[str, str]:
    """Tests for the sample's first two values, which any paste replaces, and for its far corners, which may be left."""
    places = [
        (row, column)
        for row, values in enumerate(sample)
        for column, value in enumerate(values)
        if row and (column or len(values) == 1) and isinstance(value, float | int | str)
    ]
    if not places:
        return "FALSE", "FALSE"
    corners = sorted({max(places), max(places, key=lambda place: place[::-1])})
    starts, ends = (
        ",".join(f"INDEX({area},{row + 1},{column + 1})={literal(sample[row][column])}" for row, column in chosen)
        for chosen in (places[:2], corners)
    )
    return starts, ends
