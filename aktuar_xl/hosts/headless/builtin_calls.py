"""Calls of Excel's own functions and operators, written so that the engine gives what Excel does."""

import itertools
from collections.abc import Iterator, Sequence

from aktuar_xl.files.xlsx.addresses import Area
from aktuar_xl.hosts.headless import builtins
from aktuar_xl.hosts.headless.formulas import Unsupported
from aktuar_xl.hosts.headless.pieces import Piece, Place, Wanted
from aktuar_xl.hosts.headless.references import Range
from aktuar_xl.hosts.headless.supplements import MATRIX_FUNCTIONS
from aktuar_xl.hosts.headless.wire import literal


def is_available(function: str) -> bool:
    return function in MATRIX_FUNCTIONS or builtins.is_known(function)


def wanted_by(function: str, position: int, wanted: Wanted) -> Wanted:
    """What an argument takes, where `wanted` is taken of the call."""
    if wanted is Wanted.ARRAY:
        return wanted
    if builtins.takes_one_value(function, position):
        return Wanted.VALUE
    if function in builtins.HAND_ON or function == "CHOOSE":
        return wanted
    return Wanted.RANGE if function in builtins.TAKE_RANGES else Wanted.ARRAY


def comparison(left: Piece, sign: str, right: Piece) -> Piece:
    """Arrays are left to the engine, for speed, and so are comparisons that no rounding can change."""
    if left.many or right.many or any(side.text == "0" or side.text.startswith('"') for side in (left, right)):
        return Piece(f"{left.text}{sign}{right.text}", left.many or right.many)
    return Piece.supplement("COMPARE", Piece(literal(sign)), left, right)


def concatenation(parts: Sequence[Piece]) -> Piece:
    texts = (p.text if p.many or p.text.startswith('"') else Piece.supplement("TEXT", p).text for p in parts)
    return Piece("&".join(texts), any(part.many for part in parts))


def built_in(place: Place, function: str, arguments: Sequence[Piece], wanted: Wanted) -> Piece:
    pieces = list(_separated(function, arguments))
    if function in ("ROW", "COLUMN", "ROWS", "COLUMNS") and len(pieces) <= 1:
        return _measure(place, function, pieces, wanted)
    if function in MATRIX_FUNCTIONS:
        if len(pieces) != MATRIX_FUNCTIONS[function][1]:
            raise Unsupported(f"its {function} has the wrong number of arguments")
        return Piece.supplement(function, *pieces, many=function != "MDETERM")
    if function == "LOOKUP" and len(pieces) == 3 and not (pieces[0].many or pieces[1].ranges):
        return Piece.supplement(function, *map(place.bounded, pieces))
    if function == "INDEX" and wanted is Wanted.VALUE and (quick := _index_in_array(place, pieces)):
        return quick
    if function == "SUBTOTAL" and pieces:
        pieces[1:] = (visible for piece in pieces[1:] for visible in _counted_by_subtotal(pieces[0].text, piece))
    if function == "AGGREGATE" and pieces:
        _check_aggregate(pieces)
    if function == "INDIRECT" and pieces:
        pieces[0] = Piece(place.callback("ADDRESS", pieces[0].text))
    if any(piece.many and builtins.takes_one_value(function, position) for position, piece in enumerate(pieces)):
        pieces = [place.bounded(piece) for piece in pieces]
        if function not in builtins.HAND_ON:
            return Piece(place.callback("EACH", literal(function), *(piece.text for piece in pieces)), True)
    if function not in builtins.KEEP_REFERENCES:
        pieces = [place.bounded(piece) for piece in pieces]
    return _plain(place, function, pieces, wanted)


def _plain(place: Place, function: str, pieces: Sequence[Piece], wanted: Wanted) -> Piece:
    texts = [piece.text for piece in pieces]
    text = f"{function}({','.join(texts)})"
    if function in builtins.HAND_ON or function == "CHOOSE":
        return Piece(text, any(piece.many for piece in pieces))
    if function == "OFFSET" and (len(pieces) > 3 or any(piece.many for piece in pieces)):
        return place.fitted(Piece(text, True), wanted)
    if function == "INDEX":
        line = len(pieces) == 2 and not any(1 in found.area.shape for found in pieces[0].ranges)
        if not {"", "0"}.isdisjoint(texts[1:]):
            return place.fitted(Piece(text, True), wanted)
        return Piece(text, line and wanted is Wanted.ARRAY)
    return Piece(text, function in builtins.GIVE_ARRAYS or (function == "INDIRECT" and wanted is not Wanted.VALUE))


def _index_in_array(place: Place, pieces: Sequence[Piece]) -> Piece | None:
    if len(pieces) not in (2, 3) or not pieces[0].ranges or any(piece.many for piece in pieces[1:]):
        return None
    cells = pieces[0].ranges[0]
    if len(pieces) == 3:
        return place.index_in_array(cells, *pieces[1:])
    return place.index_in_array(cells, pieces[1], Piece("1")) if cells.area.shape[1] == 1 else None


def _separated(function: str, arguments: Sequence[Piece]) -> Iterator[Piece]:
    """A union, or a range over several sheets, as an argument for each part."""
    for piece in arguments:
        if len(piece.ranges) <= 1:
            yield piece
        elif function in builtins.TAKE_RANGES:
            yield from map(Piece.of, piece.ranges)
        else:
            raise Unsupported(f"it gives {function} several ranges as one argument")


def _measure(place: Place, function: str, pieces: Sequence[Piece], wanted: Wanted) -> Piece:
    """ROW and its kin. They depend on no value, so `ROWS(A$1:A1)` in A1 is not circular."""
    down = function.startswith("ROW")
    if pieces and not pieces[0].ranges:
        first, count = (f"{function.removesuffix('S')}{plural}({pieces[0].text})" for plural in ("", "S"))
    else:
        own = place.formula.area if place.formula.kind == "fixed" else Area.at(place.position)
        area = pieces[0].ranges[0].area if pieces else own
        first, count = str(area.corner[not down]), str(area.shape[not down])
    if function.endswith("S"):
        return Piece(count)
    if wanted is Wanted.VALUE or count == "1":
        return Piece(first)
    if pieces and pieces[0].ranges and (used := place.bounded(pieces[0])) != pieces[0]:
        count = str(used.ranges[0].area.shape[not down])  # to match the whole columns beside it
    return Piece(f"SEQUENCE({count},1,{first})" if down else f"SEQUENCE(1,{count},{first})", True)


def _counted_by_subtotal(code: str, piece: Piece) -> Iterator[Piece]:
    """The runs of rows that count: never those that a filter hides, and from code 101 no hidden row at all."""
    hidden = _hidden_rows(piece)
    if hidden and not code.isdigit():
        raise Unsupported("its SUBTOTAL may skip hidden rows")
    if not hidden or (int(code) < 100 and not piece.ranges[0].sheet.filtered):
        yield piece
        return
    sheet, area = piece.ranges[0]
    edges = itertools.pairwise([area.top - 1, *hidden, area.bottom + 1])
    runs = [area._replace(top=above + 1, bottom=below - 1) for above, below in edges if below > above + 1]
    if not runs:
        raise Unsupported("every row of its SUBTOTAL is hidden")
    yield from (Piece.of(Range(sheet, run)) for run in runs)


def _check_aggregate(pieces: Sequence[Piece]) -> None:
    """The engine's own refusal would be lost in the IFERROR that usually stands around it."""
    if not pieces[0].text.isdigit() or int(pieces[0].text) > 11:
        raise Unsupported("the engine has AGGREGATE only for the codes 1 to 11")
    if any(map(_hidden_rows, pieces)):
        raise Unsupported("its AGGREGATE may skip hidden rows")


def _hidden_rows(piece: Piece) -> list[int]:
    return sorted(row for sheet, area in piece.ranges for row in sheet.hidden_rows if row in area.rows)
