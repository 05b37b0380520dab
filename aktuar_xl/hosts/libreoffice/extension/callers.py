"""Which formula is calling. Calc does not say, so it is found from the values that its arguments must have.

That matters twice: a single blank cell arrives as 0, and AKTUAR_WHY wants the failure of one cell.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Hashable, Sequence
from typing import Any

from .cells import defined_names, formulas_of, referred_range
from .formulas import Call, calls, is_reference

_UNKNOWN, _BLANK = object(), object()
_CONSTANTS = {"": None, "TRUE()": 1.0, "FALSE()": 0.0}
_NEARBY = re.compile(r"\$?(?P<column>[A-Z]{1,3})\$?(?P<row>\d+)")
_BLOCK = 64  # rows
_NUMBER = re.compile(r"-?\d+(\.\d+)?(E[+-]?\d+)?")
_TEXT = re.compile(r'"((?:[^"]|"")*)"')


class Undecided(Exception):
    """A zero may be a blank cell. The arguments are its position and the reference that may be blank."""


def fingerprint(value: object) -> Hashable:
    """An argument as Calc passes it, with a range reduced to its hash."""
    return (hash(value),) if isinstance(value, tuple) else value


class Callers:
    """All the calls of one function in a document, as it stands now."""

    def __init__(self, document: Any, name: str) -> None:
        # By the positions whose values are known, then by those values: the references to blank cells, by position.
        self._blanks: dict[tuple[int, ...], dict[Hashable, dict[frozenset[int], tuple[str, ...]]]] = {}
        for sheet in document.Sheets:
            reader = _Reader(document, sheet, calculated=False)
            for formula in {formula for _, _, formula in formulas_of(sheet) if name in formula}:
                for call in calls(formula, [name]):
                    self._add(call, [reader.value(argument) for argument in call.arguments])
        for defined in defined_names(document):
            for call in calls(defined.getContent(), [name]):
                self._add(call, [_constant(argument) for argument in call.arguments])

    def _add(self, call: Call, values: list[object]) -> None:
        known = tuple(n for n, value in enumerate(values) if value is not _UNKNOWN)
        passed = tuple(0.0 if values[n] is _BLANK else values[n] for n in known)
        blanks = frozenset(n for n in known if values[n] is _BLANK)
        self._blanks.setdefault(known, {}).setdefault((len(values), passed), {})[blanks] = call.arguments

    def readings(self, values: Sequence[object]) -> dict[frozenset[int], tuple[str, ...]]:
        """The positions of blank cells in each formula that could be making a call, with its arguments."""
        given = max((n + 1 for n, value in enumerate(values) if value is not None), default=0)
        readings: dict[frozenset[int], tuple[str, ...]] = {}
        for known, by_values in self._blanks.items():
            passed = tuple(fingerprint(values[n]) for n in known if n < len(values))
            for count in range(given, len(values) + 1):
                readings.update(by_values.get((count, passed), {}))
        return readings


def agreed_blanks(readings: dict[frozenset[int], tuple[str, ...]]) -> frozenset[int]:
    """The positions at which a call's zeros are blank cells. All the formulas that could be calling must agree."""
    if len(readings) > 1:
        position = min(frozenset.union(*readings) - frozenset.intersection(*readings))
        raise Undecided(position, next(texts[position] for blanks, texts in readings.items() if position in blanks))
    return next(iter(readings), frozenset())


def has_made(cell: Any, document: Any, name: str, passed: Sequence[Hashable], cache: dict[str, object]) -> bool:
    """Whether a calculated cell's formula could have made a call. `passed` holds its arguments' fingerprints."""
    reader = _Reader(document, cell.getSpreadsheet(), calculated=True, cache=cache)
    for call in calls(cell.getFormula(), [name]):
        values = [*map(reader.value, call.arguments), *[None] * len(passed)]
        if all(values[n] is _UNKNOWN or (0.0 if values[n] is _BLANK else values[n]) == v for n, v in enumerate(passed)):
            return True
    return False


def _constant(argument: str) -> object:
    if text := _TEXT.fullmatch(argument):
        return text[1].replace('""', '"')
    return float(argument) if _NUMBER.fullmatch(argument) else _CONSTANTS.get(argument, _UNKNOWN)


class _Reader:
    """The values of arguments on one sheet. Unless they are `calculated`, reading formulas could close a circle."""

    def __init__(self, document: Any, sheet: Any, calculated: bool, cache: dict[str, object] | None = None) -> None:
        self._document, self._sheet, self._calculated = document, sheet, calculated
        self._cache = {} if cache is None else cache
        self._constants = functools.lru_cache(None)(self._read_constants)

    def value(self, argument: str) -> object:
        if argument not in self._cache:
            self._cache[argument] = self._referred(argument) if is_reference(argument) else _constant(argument)
        return self._cache[argument]

    def _referred(self, reference: str) -> object:
        if (nearby := _NEARBY.fullmatch(reference)) and not self._calculated:
            block, offset = divmod(int(nearby["row"]) - 1, _BLOCK)
            if constants := self._constants(nearby["column"], block):
                return constants[offset]
        area = referred_range(self._document, self._sheet, reference)
        if area is None:
            return _UNKNOWN
        place = area.getRangeAddress()
        if (place.StartRow, place.StartColumn) != (place.EndRow, place.EndColumn):
            return fingerprint(area.getDataArray()) if self._calculated else _UNKNOWN
        if ":" in reference:
            return _UNKNOWN  # B3:B3 is passed as a range, in which a blank stays a blank
        kind = area.getCellByPosition(0, 0).getType().value
        if kind == "EMPTY":
            return _BLANK
        return area.getDataArray()[0][0] if self._calculated or kind != "FORMULA" else _UNKNOWN

    def _read_constants(self, column: str, block: int) -> list[object]:
        """A block of a column in one read, which is many times quicker. Nothing if it holds a formula."""
        cells = self._sheet.getCellRangeByName(f"{column}{block * _BLOCK + 1}:{column}{(block + 1) * _BLOCK}")
        typed = [text for (text,) in cells.getFormulaArray()]
        if any(text.startswith(("=", "{=")) for text in typed):
            return []
        return [value if typed[n] else _BLANK for n, (value,) in enumerate(cells.getDataArray())]
