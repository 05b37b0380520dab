"""A workbook's formula, rewritten so that the engine gives what Excel would.

Names, tables and spills become plain addresses, and ranges shrink to one cell where Excel would take one. Whatever the
engine cannot do goes to a callback: see `callbacks`.
"""

import itertools
import re
from typing import NamedTuple

from aktuar_xl.cells.kinds import Each, Together
from aktuar_xl.files.xlsx.book import Book, Name
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import CALC_ALIASES, CALC_PREFIX
from aktuar_xl.hosts.headless import builtin_calls
from aktuar_xl.hosts.headless.formulas import Atom, Call, Expression, Unsupported, moved, parse
from aktuar_xl.hosts.headless.pieces import Piece, Place, Wanted
from aktuar_xl.hosts.headless.references import Range, resolve
from aktuar_xl.hosts.headless.supplements import COMPARISONS
from aktuar_xl.hosts.headless.wire import literal

_PREFIXES = re.compile(rf"(?:.*!)?(?:_xlfn\.|_xlws\.|_xludf\.|_xll\.|{re.escape(CALC_PREFIX)})*", re.I | re.DOTALL)
_SPAN, _INTERSECTION, _SPILL, _SINGLE = (Atom("operator", sign) for sign in ": #@")
_MAX_NAMES = 2_000  # names that use names can double a formula at each level
_MAX_NAME_DEPTH = 30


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
    """

    def __init__(self, book: Book, place: Place) -> None:
        self._book, self._place = book, place
        formula, (row, column) = place.formula, place.position
        self._offset = row - formula.origin[0], column - formula.origin[1]
        self._open_names: list[Name] = []
        self._names_met = 0
        self._variables: set[str] = set()
        self.calls: list[OurCall] = []
        self.functions: set[str] = set()
        try:
            if formula.kind == "table":
                raise Unsupported("it is a what-if data table")
            wanted = Wanted.VALUE if formula.kind == "plain" else Wanted.ARRAY
            self.text = self._expression(parse(formula.text), wanted).text
        except Unsupported as reason:
            self.text = place.unable(str(reason)).text
        except RecursionError:
            self.text = place.unable("its names and brackets are nested too deeply").text

    def _expression(self, items: Expression, wanted: Wanted) -> Piece:
        """Comparisons bind least, and then &. The engine can be left with the order of the other operators."""
        signs = {at: item.text for at, item in enumerate(items) if isinstance(item, Atom) and _is_operator(item)}
        if not signs:
            return self._operand(items, wanted) if items else Piece("")
        wanted = wanted if wanted is Wanted.ARRAY else Wanted.VALUE

        def side(start: int, end: int) -> Piece:
            if start == end:
                raise Unsupported("an operator in it lacks a value")
            return self._place.bounded(self._expression(items[start:end], wanted))

        if compared := [at for at, sign in signs.items() if sign in COMPARISONS]:
            at = compared[-1]
            return builtin_calls.comparison(side(0, at), signs[at], side(at + 1, len(items)))
        if joined := [at for at, sign in signs.items() if sign == "&"]:
            ends = itertools.pairwise([-1, *joined, len(items)])
            return builtin_calls.concatenation([side(before + 1, after) for before, after in ends])
        pieces = [
            Piece("".join(item.text for item in run if isinstance(item, Atom)))
            if operators
            else self._place.bounded(self._operand(tuple(run), wanted))
            for operators, run in itertools.groupby(items, _is_operator)
        ]
        return Piece("".join(piece.text for piece in pieces), any(piece.many for piece in pieces))

    def _operand(self, items: Expression, wanted: Wanted) -> Piece:
        """What stands between two operators. A part that cannot be calculated fails only if it is reached."""
        place = self._place
        try:
            if items[0] == _SINGLE:
                return place.single(self._expression(items[1:], Wanted.ARRAY))
            if _INTERSECTION in items or _SPAN in items:
                return self._joined(items, wanted)
            if items[-1] == _SPILL:
                return place.fitted(place.spill(self._expression(items[:-1], Wanted.ARRAY)), wanted)
            if len(items) > 1:
                raise Unsupported("it has values with no operator between them")
            if isinstance(item := items[0], Call):
                return self._call(item, wanted)
            if item.kind == "reference":
                return self._reference(item.text, wanted)
            return Piece("#REF!" if item.text.endswith("!#REF!") else item.text, item.kind == "array")
        except Unsupported as reason:
            return place.unable(str(reason))

    def _joined(self, items: Expression, wanted: Wanted) -> Piece:
        """The cells that two references share, or the rectangle that they span."""
        at = items.index(_INTERSECTION if _INTERSECTION in items else _SPAN)
        left, right = (self._expression(side, Wanted.RANGE) for side in (items[:at], items[at + 1 :]))
        if items[at] == _SPAN:
            return self._place.fitted(Piece(f"{left.text}:{right.text}", True), wanted)
        if len(left.ranges) != 1 or len(right.ranges) != 1:
            raise Unsupported("it intersects references that are themselves calculated")
        (sheet, first), (other_sheet, second) = left.ranges[0], right.ranges[0]
        shared = first.overlap(second) if sheet is other_sheet else None
        return self._place.fitted(Piece.of(Range(sheet, shared)), wanted) if shared else Piece("#NULL!")

    def _reference(self, text: str, wanted: Wanted) -> Piece:
        place = self._place
        if text.upper() in self._variables:
            return Piece(text, True)
        found = resolve(self._book, moved(text, *self._offset), place.sheet, place.position)
        if found:
            return place.fitted(self._named(found) if isinstance(found, Name) else Piece.of(*found), wanted)
        for colon in re.finditer(":", text):  # as in First:Last, of two names
            ends = text[: colon.start()], text[colon.end() :]
            if all(resolve(self._book, end, place.sheet, place.position) for end in ends):
                return self._joined((Atom("reference", ends[0]), _SPAN, Atom("reference", ends[1])), wanted)
        return Piece(place.callback("MISSING", literal(text)))

    def _named(self, name: Name) -> Piece:
        """A defined name's own formula, whose relative references are stored as seen from A1."""
        self._names_met += 1
        if name in self._open_names:
            raise Unsupported(f"the name {name.name} refers to itself")
        if self._names_met > _MAX_NAMES or len(self._open_names) > _MAX_NAME_DEPTH:
            raise RecursionError
        outer, self._offset = self._offset, (self._place.position[0] - 1, self._place.position[1] - 1)
        self._open_names.append(name)
        try:
            piece = self._expression(parse(name.formula), Wanted.ARRAY)
        finally:
            self._offset = outer
            self._open_names.pop()
        return piece if piece.ranges else Piece(f"({piece.text})", piece.many)

    def _call(self, call: Call, wanted: Wanted) -> Piece:
        if not call.name:
            return self._bracketed(call, wanted)
        function, place = _PREFIXES.sub("", call.name, count=1).upper(), self._place
        function = CALC_ALIASES.get(function, function)
        self.functions.add(function)
        if function in CATALOGUE:
            return self._ours(function, call, wanted)
        if function in ("SINGLE", "ANCHORARRAY") and len(call.arguments) == 1:
            inner = self._expression(call.arguments[0], Wanted.ARRAY)
            return place.single(inner) if function == "SINGLE" else place.fitted(place.spill(inner), wanted)
        if function in ("LET", "LAMBDA"):
            declared = call.arguments[: -1 : 2 if function == "LET" else 1]
            self._variables |= {item.text.upper() for name in declared for item in name if isinstance(item, Atom)}
        if builtin_calls.is_available(function) and "!" not in call.name:
            pieces = [
                self._expression(items, builtin_calls.wanted_by(function, position, wanted))
                for position, items in enumerate(call.arguments)
            ]
            return builtin_calls.built_in(place, function, pieces, wanted)
        arguments = ",".join(self._expression(argument, Wanted.ARRAY).text for argument in call.arguments)
        if function in self._variables:
            return Piece(f"{call.name}({arguments})", True)
        if name := self._book.name(call.name, place.sheet):
            return Piece(f"LET(_xlpm.named,{self._named(name).text},_xlpm.named({arguments}))", True)
        raise Unsupported(f"neither aktuar_xl nor the engine has the function {function}")

    def _bracketed(self, call: Call, wanted: Wanted) -> Piece:
        pieces = [self._expression(argument, wanted) for argument in call.arguments]
        if pieces and all(piece.ranges for piece in pieces):
            return Piece.of(*(found for piece in pieces for found in piece.ranges))
        if len(pieces) != 1:
            raise Unsupported("it has empty brackets, or a comma out of place")
        return Piece(f"({pieces[0].text})", pieces[0].many)

    def _ours(self, function: str, call: Call, wanted: Wanted) -> Piece:
        declared = CATALOGUE[function]
        spreads = {
            at for at, parameter in enumerate(declared.parameters) if isinstance(parameter.kind, Each | Together)
        }
        one_number = wanted if wanted is Wanted.ARRAY else Wanted.RANGE
        pieces = [
            self._place.bounded(self._expression(items, one_number if at in spreads else Wanted.ARRAY))
            for at, items in enumerate(call.arguments)
        ]
        if any(len(piece.ranges) > 1 for piece in pieces):
            raise Unsupported(f"it gives {function} several ranges as one argument")
        asks = function == "AKTUAR_WHY" and pieces and pieces[0].ranges
        self.calls.append(OurCall(function, pieces[0].ranges[0] if asks else None))
        many = declared.returns in ("table", "block") or any(pieces[at].many for at in spreads if at < len(pieces))
        texts = (piece.text or '""' for piece in pieces)  # the engine would pass a skipped argument as 0
        return Piece(self._place.callback("CALL", len(self.calls) - 1, *texts), many)


def _is_operator(item: Atom | Call) -> bool:
    """Whether it is an operator on values. The others make references."""
    return isinstance(item, Atom) and item.kind == "operator" and item.text not in ": #@"
