"""The Python behind the add-in. The other end is `vba/Bridge.bas`."""

import atexit
import re
import sys
from collections.abc import Sequence

import xlwings

from aktuar_xl.cells.results import Result, Rows
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.values import DAYS_TO_1904
from aktuar_xl.functions._failures import Failure, Reference
from aktuar_xl.hosts.calls import CATALOGUE, WHY, calculate, refuse
from aktuar_xl.hosts.excel.values import ERROR_NUMBERS, SEVERAL_AREAS, error_number, from_com, to_com

_UNSENT = {2998: SEVERAL_AREAS, 2999: "this range has more than 16,777,216 cells in use. Pass a smaller range."}
_ADDRESS = re.compile(r"(?P<sheet>.*)!\D+(?P<top>\d+)\D+(?P<left>\d+)(?::\D+(?P<bottom>\d+)\D+(?P<right>\d+))?")
_MOST_CALLERS = 10_000

_failed_callers: dict[str, None] = {}  # oldest first


def serve(class_id: str) -> None:
    """Answer Excel until it closes."""
    atexit.unregister(sys.modules["xlwings._xlwindows"].cleanup)  # it would end the user's hidden Excels
    xlwings.serve(class_id)


def answer(*sent: object) -> Rows | list[list[int]]:
    """The result of one call, or the number of its error value.

    Args:
        sent: The function's name; the calling cells in R1C1 style, if there are any; whether their workbook counts
            days from 1904; and the arguments. AKTUAR_WHY gets the address of its argument as one more.
    """
    name, address, date1904, *values = sent
    caller = str(address) if address else None
    result = _result(str(name), values, caller, bool(date1904))
    if caller:
        _note(caller, failed=isinstance(result, Failure))
    return [[ERROR_NUMBERS[result.code]]] if isinstance(result, Failure) else to_com(result)


answer = xlwings.func(xlwings.arg("*sent", "raw")(xlwings.ret("raw")(answer)))


def _result(name: str, values: Sequence[object], caller: str | None, date1904: bool) -> Result | Failure:
    if name == WHY and len(values) == 2:
        return calculate(name, [Reference(_caller_over(str(values[1])), from_com(values[0]))], caller)
    for parameter, value in zip(CATALOGUE[name].parameters if name in CATALOGUE else (), values, strict=False):
        if problem := _UNSENT.get(error_number(value) or 0):
            return refuse(name, BadInput(problem, parameter.name), caller)
    return calculate(name, [from_com(value) for value in values], caller, DAYS_TO_1904 * date1904)


def _note(caller: str, failed: bool) -> None:
    _failed_callers.pop(caller, None)
    if failed:
        _failed_callers[caller] = None
        if len(_failed_callers) > _MOST_CALLERS:
            del _failed_callers[next(iter(_failed_callers))]


def _caller_over(address: str) -> str:
    """The latest failed caller that covers a range's first cell: an array formula calls from its whole block."""
    cell = _ADDRESS.fullmatch(address)
    if cell is None:
        return address
    for caller in reversed(_failed_callers):
        block = _ADDRESS.fullmatch(caller)
        if (
            block
            and block["sheet"] == cell["sheet"]
            and int(block["top"]) <= int(cell["top"]) <= int(block["bottom"] or block["top"])
            and int(block["left"]) <= int(cell["left"]) <= int(block["right"] or block["left"])
        ):
            return caller
    return address
