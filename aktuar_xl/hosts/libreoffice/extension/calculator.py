"""One call from a cell: its values to the worker, and the result or an error value back."""

from __future__ import annotations

import collections
import datetime as dt
import json
import struct
import time
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from .callers import Undecided, fingerprint, has_made
from .cells import formulas_of
from .client import Client, NoReply
from .documents import note_pause, watch
from .formulas import WHY

_ERROR_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERROR_NAMES = {number: name for name, number in _ERROR_NUMBERS.items()}
_NAN = 0x7FF8000000000000  # Calc keeps an error's number in the payload of a NaN
_DAY_ZERO = dt.date(1899, 12, 30)
_MOST_FAILURES = 10_000


class Calculator:
    """Serves all documents. `functions` holds each function's `arguments`, and whether it takes `dates`."""

    def __init__(self, client: Client, functions: Mapping[str, Mapping[str, Any]]) -> None:
        self._client, self._functions = client, functions
        self._failures: collections.deque[tuple[str, list[Hashable], str]] = collections.deque(maxlen=_MOST_FAILURES)
        self._idle_since = 0.0

    def call(self, name: str, document: Any, values: Sequence[object]) -> object:
        """A number, a text, an error value, or rows."""
        note_pause(time.monotonic() - self._idle_since)
        try:
            reply = self._reply(name, document, values)
        except NoReply as problem:
            reply = {"code": "#VALUE!", "message": f"{name}: {problem}"}
        self._idle_since = time.monotonic()
        if ("code" in reply or name == WHY) and (watched := watch(document)):
            watched.explains = True
        if "code" in reply:
            self._failures.appendleft((name, [fingerprint(value) for value in values], reply["message"]))
            return struct.unpack("<d", struct.pack("<Q", _NAN | _ERROR_NUMBERS[reply["code"]]))[0]
        result = reply["result"]
        return tuple(map(tuple, result)) if isinstance(result, list) else result

    def why(self, document: Any, area: Any) -> object:
        """The message behind the first error value in a range."""
        for column, row, formula in formulas_of(area, only_errors=True):
            cell = area.getSpreadsheet().getCellByPosition(column, row)
            cache: dict[str, object] = {}
            for name, passed, message in self._failures:
                if name in formula and has_made(cell, document, name, passed, cache):
                    return message
            return self.call(WHY, document, [{"address": cell.AbsoluteName, "value": _error(cell.getError())}])
        return ""

    def _reply(self, name: str, document: Any, values: Sequence[object]) -> dict[str, Any]:
        if name == WHY and values[0] in (None, "") and self._failures:
            return {"result": self._failures[0][2]}  # the worker knows nothing of a call that it never answered
        function = self._functions[name]
        if name != WHY and 0.0 in values and (watched := watch(document)):
            try:
                blanks = watched.blanks(name, values)
            except Undecided as doubt:
                position, reference = doubt.args
                return {"code": "#VALUE!", "message": _blank_or_zero(name, function["arguments"][position], reference)}
            values = [None if position in blanks else value for position, value in enumerate(values)]
        request = {"name": name, "values": values, "day_zero": _day_zero(document) if function["dates"] else 0}
        try:
            line = json.dumps(request, allow_nan=False)
        except ValueError:  # the errors in a calculated array reach us, as NaNs
            line = json.dumps({**request, "values": _with_errors(values)})
        return self._client.ask(line)


def _blank_or_zero(name: str, argument: str, reference: str) -> str:
    return (
        f"{name}, {argument}: Calc passes the blank cell {reference} as 0, and another formula passes what may be a "
        f'real 0. Write IF({reference}="";"";{reference}) in place of {reference}, then press Ctrl+Shift+F9.'
    )


def _day_zero(document: Any) -> int:
    date = document.getPropertyValue("NullDate")
    return (dt.date(date.Year, date.Month, date.Day) - _DAY_ZERO).days


def _error(number: int) -> dict[str, str]:
    return {"error": _ERROR_NAMES.get(number, f"Err:{number}")}


def _with_errors(value: object) -> object:
    if isinstance(value, (list, tuple)):
        return [_with_errors(part) for part in value]
    if isinstance(value, float) and value - value != 0:
        return _error(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF or _ERROR_NUMBERS["#NUM!"])
    return value
