"""Pieces of a rewritten formula, and what depends on the cell in which they stand."""

import enum
from typing import NamedTuple

from aktuar_xl.files.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Position
from aktuar_xl.files.xlsx.sheets import Sheet
from aktuar_xl.hosts.headless.formulas import Unsupported
from aktuar_xl.hosts.headless.layout import Layout
from aktuar_xl.hosts.headless.references import Range
from aktuar_xl.hosts.headless.wire import literal


class Wanted(enum.Enum):
    """What a place in a formula takes."""

    VALUE = enum.auto()  # one value: a range gives the cell in the formula's own row or column
    RANGE = enum.auto()  # a range as it is, though an operator still takes one cell of it
    ARRAY = enum.auto()


class Piece(NamedTuple):
    """Rewritten text, whether it may give several values, and its cells if it is a plain reference."""

    text: str
    many: bool = False
    ranges: tuple[Range, ...] = ()

    @classmethod
    def of(cls, *ranges: Range) -> "Piece":
        if len(ranges) > 1:
            return cls(f"({','.join(map(str, ranges))})", True, ranges)
        return cls(str(ranges[0]), ranges[0].area.size > 1, ranges)

    @classmethod
    def supplement(cls, function: str, *arguments: "Piece", many: bool = False) -> "Piece":
        """A call of one of the functions in `supplements`."""
        return cls(f"AKTUAR.{function}({','.join(argument.text for argument in arguments)})", many)


class Place:
    """The cell of a formula that is being rewritten.

    Attributes:
        calls_back: Whether the formula uses a callback that keeps something in its `Site`.
        follows_spills: Whether it must be rewritten when a spill changes its size.
    """

    def __init__(self, layout: Layout, sheet: Sheet, position: Position, number: int) -> None:
        self.sheet, self.position, self.formula = sheet, position, sheet.formulas[position]
        self._layout, self._number = layout, number
        self.calls_back = self.follows_spills = False

    def callback(self, name: str, *arguments: object) -> str:
        """A call of one of the engine's callbacks, which take the number of the formula first."""
        self.calls_back = True
        return f"AKTUAR.{name}({','.join(map(str, (self._number, *arguments)))})"

    def index_in_array(self, cells: Range, row: Piece, column: Piece) -> Piece | None:
        """INDEX into the result of a fixed array formula, if the cells are that, by way of its first cell alone.

        Templates have thousands of these, and the engine would link each one to every cell of the range.
        """
        sheet, area = cells
        anchor = self._layout.anchor(sheet, area.corner)
        formula = sheet.formulas.get(anchor)
        if formula is None or formula.kind != "fixed" or formula.area.overlap(area) != area:
            return None
        where = ",".join(map(str, (self._number, literal(sheet.name), *area, Range(sheet, Area.at(anchor)))))
        return Piece(f"AKTUAR.INDEX({where},{row.text or 0},{column.text or 0})")

    def unable(self, reason: str) -> Piece:
        return Piece(self.callback("UNABLE", literal(reason)))

    def fitted(self, piece: Piece, wanted: Wanted) -> Piece:
        return self.single(piece) if wanted is Wanted.VALUE and piece.many else piece

    def single(self, piece: Piece) -> Piece:
        """Excel's implicit intersection. It is done here where it can be, since the engine's turns a blank into 0."""
        if len(piece.ranges) != 1:
            return Piece(f"(@({piece.text}))") if piece.many else piece
        sheet, area = piece.ranges[0]
        row = area.top if area.top == area.bottom else self.position[0]
        column = area.left if area.left == area.right else self.position[1]
        return Piece.of(Range(sheet, Area.at((row, column)))) if area.holds((row, column)) else Piece("#VALUE!")

    def spill(self, anchor: Piece) -> Piece:
        """The cells of `A1#`."""
        if len(anchor.ranges) != 1:
            raise Unsupported("it takes the spill of a reference that is itself calculated")
        self.follows_spills = True
        sheet, area = anchor.ranges[0]
        extent = self._layout.extent(sheet, area.corner)
        return Piece.of(Range(sheet, extent)) if extent else Piece("#REF!")

    def bounded(self, piece: Piece) -> Piece:
        """A range that runs to the sheet's edge, cut to the used part. The engine would cut each one differently."""
        if len(piece.ranges) != 1:
            return piece
        sheet, area = piece.ranges[0]
        if area.bottom < LAST_ROW and area.right < LAST_COLUMN:
            return piece
        self.follows_spills = True
        last_row, last_column = self._layout.last_cell()
        bottom = max(last_row, area.top) if area.bottom == LAST_ROW else area.bottom
        right = max(last_column, area.left) if area.right == LAST_COLUMN else area.right
        return Piece.of(Range(sheet, area._replace(bottom=bottom, right=right)))
