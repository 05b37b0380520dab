"""Which cells each array formula fills. A spill's size is known only once it is calculated."""

from aktuar_xl.cells.grid import MAX_VALUES
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.addresses import WHOLE_SHEET, Area, Position
from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.sheets import Sheet, within

MAX_ARRAY_CELLS = 4 * MAX_VALUES


class Layout:
    """Starts from the extents that were saved. Making one clears every saved result from the sheets."""

    def __init__(self, book: Book) -> None:
        self._extents: dict[tuple[Sheet, Position], Area] = {}
        self._owners: dict[Sheet, dict[Position, Position]] = {sheet: {} for sheet in book.sheets.values()}
        self._last_cell: Position | None = None
        self._cells = 0
        for sheet in book.sheets.values():
            for anchor, formula in sheet.formulas.items():
                sheet.values.pop(anchor, None)
                if formula.kind != "plain":
                    self._claim(sheet, formula.area)
            for position in self._owners[sheet]:
                sheet.values.pop(position, None)

    def extent(self, sheet: Sheet, anchor: Position) -> Area | None:
        """The cells that the formula in a cell fills, if there is one."""
        return self._extents.get((sheet, anchor), Area.at(anchor) if anchor in sheet.formulas else None)

    def anchor(self, sheet: Sheet, position: Position) -> Position:
        """The cell whose formula fills this one."""
        return self._owners[sheet].get(position, position)

    def last_cell(self) -> Position:
        """The last row and the last column that hold anything, on any sheet."""
        if self._last_cell is None:
            used = [(1, 1), *(p for s, owners in self._owners.items() for p in (*s.values, *s.formulas, *owners))]
            self._last_cell = max(row for row, _ in used), max(column for _, column in used)
        return self._last_cell

    def spill(self, sheet: Sheet, area: Area) -> str | None:
        """Give an area to the formula in its corner, or give it that one cell and say what is in the way."""
        if area == self._extents[sheet, area.corner]:
            return None
        old = self._extents[sheet, area.corner]
        for position in old.positions():
            self._owners[sheet].pop(position, None)
        self._cells -= old.size
        obstacle = self._obstacle(sheet, area)
        self._claim(sheet, Area.at(area.corner) if obstacle else area)
        return obstacle

    def _obstacle(self, sheet: Sheet, area: Area) -> str | None:
        if area.size == 1:
            return None
        if WHOLE_SHEET.overlap(area) != area:
            return "the sheet ends before that"
        taken = within(sheet.values, area) + within(sheet.formulas, area) + within(self._owners[sheet], area)
        if first := min((position for position in taken if position != area.corner), default=None):
            return f"{Area.at(first)} is not empty"
        return next((f"{merged} is merged" for merged in sheet.merged if merged.overlap(area)), None)

    def _claim(self, sheet: Sheet, area: Area) -> None:
        self._cells += area.size
        if self._cells > MAX_ARRAY_CELLS or WHOLE_SHEET.overlap(area) != area:
            raise BadInput(
                f"the array formula in {sheet.address(area.corner)} fills {area.size:,} cells, and the limit for all "
                f"of a workbook's is {MAX_ARRAY_CELLS:,}. Make it smaller."
            )
        self._extents[sheet, area.corner] = area
        self._owners[sheet].update(dict.fromkeys(area.positions(), area.corner))
        self._last_cell = None
