"""What rewritten formulas call in Python. Each is `AKTUAR.NAME`, and takes the number of a formula first."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import Area, Position, read_area
from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.sheets import Sheet
from aktuar_xl.hosts.headless import wire
from aktuar_xl.hosts.headless.formulas import Unsupported
from aktuar_xl.hosts.headless.layout import Layout
from aktuar_xl.hosts.headless.lifting import element, over_arrays
from aktuar_xl.hosts.headless.references import find_range
from aktuar_xl.hosts.headless.sites import Site
from aktuar_xl.hosts.headless.supplements import SUPPLEMENTS

IN_EXCEL = "Calculate this workbook in Excel, or change the formula."

_RUNS = itertools.count(1)  # AKTUAR_WHY knows cells by names that are unique in the process


class Callbacks:
    def __init__(self, book: Book, layout: Layout, sites: Sequence[Site]) -> None:
        self._book, self._layout, self._sites, self._run = book, layout, sites, next(_RUNS)
        self._arrays = {(site.sheet, site.position): site for site in sites if site.formula.kind == "fixed"}

    def by_name(self) -> dict[str, Callable[..., object]]:
        """These, and the supplements, which need no formula's number."""

        def by_number(method: Callable[..., object]) -> Callable[..., object]:
            return lambda number, *arguments: method(self._sites[int(number)], *arguments)

        names = "call", "keep", "at", "index", "each", "address", "missing", "unable"
        return {name.upper(): by_number(getattr(self, name)) for name in names} | dict(SUPPLEMENTS)

    def call(self, site: Site, number: float, *arguments: object) -> object:
        """One of our functions."""
        cell = site.calls[int(number)].about
        about = self._caller(cell.sheet, cell.area.corner) if cell else None
        return site.call(int(number), arguments, self._caller(site.sheet, site.position), about, self._book.from_1904)

    def keep(self, site: Site, result: object = None) -> object:
        """Stands around a whole formula: keeps its result, and gives the first cell of that."""
        rows = [[0.0 if cell is None else cell for cell in row] for row in wire.received_rows(result)]
        area = Area.at(site.position, len(rows), len(rows[0]))
        if site.formula.kind == "dynamic" and (obstacle := self._layout.spill(site.sheet, area)):
            site.fail(wire.SPILL, f"the result needs {area}, but {obstacle}. Make room for it.")
        site.finish(rows)
        return wire.sent(site.result[0][0])

    def at(self, site: Site, row: float, column: float, anchor: object) -> object:
        """Another cell of a kept result. Taking the first cell as `anchor` puts it after that in the order."""
        return wire.sent(element(site.result, int(row), int(column))) if site.result else anchor

    def index(self, site: Site, sheet_name: str, *arguments: Any) -> object:
        """INDEX into a kept result, from the sheet, the four edges of the range, the anchor, a row and a column."""
        sheet, area = self._book.sheets[sheet_name.casefold()], Area(*map(int, arguments[:4]))
        anchor, *wanted = arguments[4:]
        lines = zip(wanted, (area.rows, area.columns), site.position, strict=True)
        row, column = (_chosen_line(*line) for line in lines)
        if isinstance(row, CellError) or isinstance(column, CellError):
            return wire.sent(row if isinstance(row, CellError) else column)
        array = self._arrays[sheet, self._layout.anchor(sheet, area.corner)]
        return self.at(array, row - array.position[0], column - array.position[1], anchor)

    def each(self, site: Site, function: str, *arguments: object) -> object:
        """A function of single values, over arrays."""
        try:
            rows = over_arrays(function, arguments, self._book.from_1904)
        except Unsupported as reason:
            return self.unable(site, str(reason))
        return rows if len(rows) > 1 or len(rows[0]) > 1 else rows[0][0]

    def address(self, site: Site, text: object) -> object:
        """The argument of INDIRECT, since the engine knows none of the names."""
        found = isinstance(text, str) and not read_area(text) and find_range(self._book, text, site.sheet)
        return str(found) if found else text

    def missing(self, site: Site, text: str) -> object:
        message = f"the workbook has no name, sheet or table column that matches {text}. Correct the formula."
        return site.fail(wire.NO_NAME, message, catchable=True)

    def unable(self, site: Site, reason: str) -> object:
        return site.fail(wire.NO_NAME, f"this formula cannot be calculated, since {reason}. {IN_EXCEL}")

    def _caller(self, sheet: Sheet, position: Position) -> str:
        return f"[{self._run}]{sheet.address(self._layout.anchor(sheet, position))}"


def _chosen_line(wanted: object, lines: range, own: int) -> int | CellError:
    """The row or column that an argument of INDEX picks. Zero is all of them, of which a formula takes its own."""
    value = wire.received_rows(wanted)[0][0]
    if isinstance(value, CellError):
        return value
    try:
        number = int(float(0 if value is None else value))
    except (ValueError, OverflowError):
        return wire.WRONG_TYPE
    if number > 0:
        return lines[number - 1] if number <= len(lines) else wire.NO_CELL
    if number == 0 and (len(lines) == 1 or own in lines):
        return lines[0] if len(lines) == 1 else own
    return wire.WRONG_TYPE
