"""A workbook's formula, rewritten so that the engine gives what Excel would.

Names, tables and spills become plain addresses, and ranges shrink to one cell where Excel would take one. Whatever the
engine cannot do goes to a callback, whose first argument is the number of the formula: see `engine`.
"""

import enum
import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from aktuar_xl.cells.kinds import Each, Together
from aktuar_xl.files.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Position
from aktuar_xl.files.xlsx.book import Book, Name
from aktuar_xl.files.xlsx.sheets import Formula, Sheet
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import CALC_PREFIX
from aktuar_xl.hosts.headless import builtins
from aktuar_xl.hosts.headless.formulas import Atom, Call, Expression, Unsupported, moved, parse
from aktuar_xl.hosts.headless.layout import Layout
from aktuar_xl.hosts.headless.references import Range, resolve
from aktuar_xl.hosts.headless.wire import literal

_PREFIXES = re.compile(rf"(?:.*!)?(?:_xlfn\.|_xlws\.|_xludf\.|_xll\.|{re.escape(CALC_PREFIX)})*", re.I | re.DOTALL)
_REFERENCE_OPERATORS = (":", " ", "#", "@")
_MAX_NAMES = 2_000  # names that use names can double a formula at each level
_MAX_NAME_DEPTH = 30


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


class OurCall(NamedTuple):
    """A call of a worksheet function. `about` is the cell that AKTUAR_WHY asks after."""

    function: str
    about: Range | None = None


class Rewriter:
    """Rewrites one formula.

    Attributes:
        text: The result, without an equals sign.
        calls: Its calls of our functions, by the numbers that `text` gives them.
        functions: The names of all the functions that it uses.
        calls_back: Whether it uses any callback.
        follows_spills: Whether it must be rewritten when a spill changes its size.
    """

    def __init__(self, book: Book, layout: Layout, sheet: Sheet, position: Position, number: int) -> None:
        self._book, self._layout, self._sheet, self._position, self._number = book, layout, sheet, position, number
        self._formula: Formula = sheet.formulas[position]
        self._offset = position[0] - self._formula.origin[0], position[1] - self._formula.origin[1]
        self._open_names: list[Name] = []
        self._names_met = 0
        self._variables: set[str] = set()
        self.calls: list[OurCall] = []
        self.functions: set[str] = set()
        self.calls_back = self.follows_spills = False
        try:
            if self._formula.kind == "table":
                raise Unsupported("it is a what-if data table")
            wanted = Wanted.VALUE if self._formula.kind == "plain" else Wanted.ARRAY
            self.text = self._expression(parse(self._formula.text), wanted).text
        except Unsupported as reason:
            self.text = self.unable(str(reason)).text
        except RecursionError:
            self.text = self.unable("its names and brackets are nested too deeply").text

    def unable(self, reason: str) -> Piece:
        return Piece(self._callback("UNABLE", literal(reason)))

    def _callback(self, name: str, *arguments: object) -> str:
        self.calls_back = True
        return f"AKTUAR.{name}({','.join(map(str, (self._number, *arguments)))})"

    def _expression(self, items: Expression, wanted: Wanted) -> Piece:
        def is_operator(item: Atom | Call) -> bool:
            return isinstance(item, Atom) and item.kind == "operator" and item.text not in _REFERENCE_OPERATORS

        if not any(map(is_operator, items)):
            return self._operand(items, wanted) if items else Piece("")
        pieces = [
            Piece("".join(item.text for item in run if isinstance(item, Atom)))
            if operators
            else self._bounded(self._operand(tuple(run), wanted if wanted is Wanted.ARRAY else Wanted.VALUE))
            for operators, run in itertools.groupby(items, is_operator)
        ]
        return Piece("".join(piece.text for piece in pieces), any(piece.many for piece in pieces))

    def _operand(self, items: Expression, wanted: Wanted) -> Piece:
        """What stands between two operators. A part that cannot be calculated fails only if it is reached."""
        try:
            if items[0] == ("operator", "@"):
                return self._single(self._expression(items[1:], Wanted.ARRAY))
            if items[-1] == ("operator", "#"):
                return self._fitted(self._spill(self._expression(items[:-1], Wanted.ARRAY)), wanted)
            if ("operator", " ") in items or ("operator", ":") in items:
                return self._joined(items, wanted)
            if len(items) > 1:
                raise Unsupported("it has values with no operator between them")
            if isinstance(item := items[0], Call):
                return self._call(item, wanted)
            return self._reference(item.text, wanted) if item.kind == "reference" else self._constant(item)
        except Unsupported as reason:
            return self.unable(str(reason))

    @staticmethod
    def _constant(atom: Atom) -> Piece:
        return Piece("#REF!" if atom.text.endswith("!#REF!") else atom.text, atom.kind == "array")

    def _joined(self, items: Expression, wanted: Wanted) -> Piece:
        """The cells that two references share, or the rectangle that they span."""
        operator = Atom("operator", " " if ("operator", " ") in items else ":")
        at = items.index(operator)
        left, right = (self._expression(side, Wanted.RANGE) for side in (items[:at], items[at + 1 :]))
        if operator.text == ":":
            span = Piece(f"{left.text}:{right.text}", True)
            return self._single(span) if wanted is Wanted.VALUE else span
        if len(left.ranges) != 1 or len(right.ranges) != 1:
            raise Unsupported("it intersects references that are themselves calculated")
        (sheet, first), (other_sheet, second) = left.ranges[0], right.ranges[0]
        shared = first.overlap(second) if sheet is other_sheet else None
        return self._fitted(_cells(Range(sheet, shared)), wanted) if shared else Piece("#NULL!")

    def _reference(self, text: str, wanted: Wanted) -> Piece:
        if text.lower().startswith("_xlpm.") or text.upper() in self._variables:
            return Piece(text, True)
        found = resolve(self._book, moved(text, *self._offset), self._sheet, self._position)
        if isinstance(found, Name):
            return self._fitted(self._inside(found, lambda items: self._expression(items, Wanted.ARRAY)), wanted)
        if found:
            return self._fitted(_cells(*found), wanted)
        for colon in re.finditer(":", text):  # as in First:Last, of two names
            ends = text[: colon.start()], text[colon.end() :]
            if all(resolve(self._book, end, self._sheet, self._position) for end in ends):
                joined = Atom("reference", ends[0]), Atom("operator", ":"), Atom("reference", ends[1])
                return self._joined(joined, wanted)
        raise Unsupported(f"the workbook has no name, sheet or table column that matches {text}")

    def _inside(self, name: Name, rewrite: Callable[[Expression], Piece]) -> Piece:
        """A defined name's own formula, whose relative references are stored as seen from A1."""
        self._names_met += 1
        if name in self._open_names:
            raise Unsupported(f"the name {name.name} refers to itself")
        if self._names_met > _MAX_NAMES or len(self._open_names) > _MAX_NAME_DEPTH:
            raise RecursionError
        outer, self._offset = self._offset, (self._position[0] - 1, self._position[1] - 1)
        self._open_names.append(name)
        try:
            piece = rewrite(parse(name.formula))
        finally:
            self._offset = outer
            self._open_names.pop()
        return piece if piece.ranges else Piece(f"({piece.text})", piece.many)

    def _fitted(self, piece: Piece, wanted: Wanted) -> Piece:
        return self._single(piece) if wanted is Wanted.VALUE and piece.many else piece

    def _single(self, piece: Piece) -> Piece:
        """Excel's implicit intersection. It is done here where it can be, since the engine's turns a blank into 0."""
        if len(piece.ranges) != 1:
            return Piece(f"(@({piece.text}))") if piece.many else piece
        sheet, area = piece.ranges[0]
        row = area.top if area.top == area.bottom else self._position[0]
        column = area.left if area.left == area.right else self._position[1]
        return _cells(Range(sheet, Area.at((row, column)))) if area.holds((row, column)) else Piece("#VALUE!")

    def _spill(self, anchor: Piece) -> Piece:
        if len(anchor.ranges) != 1:
            raise Unsupported("it takes the spill of a reference that is itself calculated")
        self.follows_spills = True
        sheet, area = anchor.ranges[0]
        extent = self._layout.extent(sheet, area.corner)
        return _cells(Range(sheet, extent)) if extent else Piece("#REF!")

    def _bounded(self, piece: Piece) -> Piece:
        """Whole columns or rows, cut to the used part of their sheet. The engine would cut each one differently."""
        if len(piece.ranges) != 1:
            return piece
        sheet, area = piece.ranges[0]
        if area.shape[0] < LAST_ROW and area.shape[1] < LAST_COLUMN:
            return piece
        self.follows_spills = True
        bottom, right = self._layout.last_cell(sheet)
        bottom = bottom if area.shape[0] == LAST_ROW else area.bottom
        return _cells(
            Range(sheet, area._replace(bottom=bottom, right=right if area.shape[1] == LAST_COLUMN else area.right))
        )

    def _call(self, call: Call, wanted: Wanted) -> Piece:
        if not call.name:
            pieces = [self._expression(argument, wanted) for argument in call.arguments]
            if pieces and all(piece.ranges for piece in pieces):
                return _cells(*(found for piece in pieces for found in piece.ranges))
            return Piece(f"({','.join(piece.text for piece in pieces)})", any(piece.many for piece in pieces))
        function = _PREFIXES.sub("", call.name, count=1).upper()
        self.functions.add(function)
        if function in CATALOGUE:
            return self._ours(function, call, wanted)
        if function in ("SINGLE", "ANCHORARRAY") and len(call.arguments) == 1:
            inner = self._expression(call.arguments[0], Wanted.ARRAY)
            return self._single(inner) if function == "SINGLE" else self._fitted(self._spill(inner), wanted)
        if function in ("LET", "LAMBDA"):
            declared = call.arguments[: -1 : 2 if function == "LET" else 1]
            self._variables |= {item.text.upper() for name in declared for item in name if isinstance(item, Atom)}
        if builtins.is_known(function) and "!" not in call.name:
            return self._built_in(function, list(self._arguments(function, call, wanted)), wanted)
        arguments = ",".join(self._expression(argument, Wanted.ARRAY).text for argument in call.arguments)
        if function in self._variables:
            return Piece(f"{call.name}({arguments})", True)
        if name := self._book.name(call.name, self._sheet):
            body = self._inside(name, lambda items: self._expression(items, Wanted.ARRAY)).text[1:-1]
            return Piece(f"LET(_xlpm.named,{body},_xlpm.named({arguments}))", True)
        raise Unsupported(f"{function} is not a function of aktuar_xl or of the calculation engine")

    def _ours(self, function: str, call: Call, wanted: Wanted) -> Piece:
        declared = CATALOGUE[function]
        spreads = [isinstance(parameter.kind, Each | Together) for parameter in declared.parameters]
        spreads += [False] * len(call.arguments)
        pieces = [
            self._bounded(self._expression(items, Wanted.RANGE if one and wanted is not Wanted.ARRAY else Wanted.ARRAY))
            for items, one in zip(call.arguments, spreads, strict=False)
        ]
        asks = function == "AKTUAR_WHY" and pieces and pieces[0].ranges
        self.calls.append(OurCall(function, pieces[0].ranges[0] if asks else None))
        many = declared.returns in ("table", "block") or any(
            p.many and one for p, one in zip(pieces, spreads, strict=False)
        )
        return Piece(self._callback("CALL", len(self.calls) - 1, *(piece.text or '""' for piece in pieces)), many)

    def _arguments(self, function: str, call: Call, wanted: Wanted) -> Iterator[Piece]:
        for place, items in enumerate(call.arguments):
            if wanted is Wanted.ARRAY:
                here = wanted
            elif builtins.takes_one_value(function, place):
                here = Wanted.VALUE
            elif function in builtins.HAND_ON or function == "CHOOSE":
                here = wanted
            else:
                here = Wanted.RANGE if function in builtins.TAKE_RANGES else Wanted.ARRAY
            piece = self._expression(items, here)
            if len(piece.ranges) > 1 and function in builtins.TAKE_RANGES:
                yield from map(_cells, piece.ranges)
            else:
                yield self._checked(piece)

    def _checked(self, piece: Piece) -> Piece:
        if len(piece.ranges) > 1:
            raise Unsupported("it gives several ranges as one argument")
        return piece

    def _built_in(self, function: str, pieces: list[Piece], wanted: Wanted) -> Piece:
        if function in ("ROW", "COLUMN", "ROWS", "COLUMNS") and len(pieces) <= 1:
            return self._measure(function, pieces, wanted)
        if function in ("SUBTOTAL", "AGGREGATE") and self._meets_hidden_rows(pieces):
            raise Unsupported(f"its {function} may skip hidden rows")
        if function == "INDIRECT" and pieces:
            pieces[0] = Piece(self._callback("ADDRESS", pieces[0].text))
        lifts = any(piece.many and builtins.takes_one_value(function, place) for place, piece in enumerate(pieces))
        if lifts:
            pieces = [self._bounded(piece) for piece in pieces]
        texts = [piece.text for piece in pieces]
        if lifts and function not in builtins.HAND_ON:
            return Piece(self._callback("EACH", literal(function), *texts), True)
        text = f"{function}({','.join(texts)})"
        if function in builtins.HAND_ON or function == "CHOOSE":
            return Piece(text, any(piece.many for piece in pieces))
        if function in builtins.GIVE_ARRAYS:
            return Piece(text, True)
        sized = function == "OFFSET" and (len(pieces) > 3 or pieces[0].many if pieces else False)
        if sized or (function == "INDEX" and not {"", "0"}.isdisjoint(texts[1:])):
            return self._fitted(Piece(text, True), wanted)
        return Piece(text, function == "INDIRECT" and wanted is not Wanted.VALUE)

    def _measure(self, function: str, pieces: list[Piece], wanted: Wanted) -> Piece:
        """ROW and its kin. They depend on no value, so `ROWS(A$1:A1)` in A1 is not circular."""
        down = function.startswith("ROW")
        if pieces and not pieces[0].ranges:
            first, count = (f"{function.removesuffix('S')}{plural}({pieces[0].text})" for plural in ("", "S"))
        else:
            own = self._formula.area if self._formula.kind == "fixed" else Area.at(self._position)
            area = pieces[0].ranges[0].area if pieces else own
            first, count = str(area.corner[not down]), str(area.shape[not down])
        if function.endswith("S"):
            return Piece(count)
        if wanted is Wanted.VALUE or count == "1":
            return Piece(first)
        return Piece(f"SEQUENCE({count},1,{first})" if down else f"SEQUENCE(1,{count},{first})", True)

    def _meets_hidden_rows(self, pieces: list[Piece]) -> bool:
        ranges = [found for piece in pieces for found in piece.ranges]
        return any(not sheet.hidden_rows.isdisjoint(area.rows) for sheet, area in ranges if sheet.hidden_rows)


def _cells(*ranges: Range) -> Piece:
    if len(ranges) > 1:
        return Piece(f"({','.join(map(str, ranges))})", True, ranges)
    return Piece(str(ranges[0]), ranges[0].area.size > 1, ranges)
