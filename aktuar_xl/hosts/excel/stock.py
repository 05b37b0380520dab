"""Worksheet functions declared for the stock xlwings add-in, whose "Import Functions" writes the VBA."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import xlwings

from aktuar_xl.cells.grid import CellError
from aktuar_xl.cells.results import Result
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.values import DAYS_TO_1904
from aktuar_xl.functions._catalogue import WorksheetFunction
from aktuar_xl.functions._failures import Failure
from aktuar_xl.hosts.calls import calculate, refuse, takes_dates
from aktuar_xl.hosts.excel.values import SEVERAL_AREAS, from_com, to_com
from aktuar_xl.hosts.excel.wrappers import CATEGORY, vba_name

_UNREADABLE = object()
_FAILURE_STARTS = ("#VALUE! ", "#NUM! ")


class _Value2:
    """An xlwings converter. The stock ones blank out error values, and cut currency to four places."""

    @staticmethod
    def reader(options: object) -> Callable[[Any], None]:
        def read(context: Any) -> None:
            if context.range is not None:
                cells = context.range.api
                context.value = cells.Value2 if cells.Areas.Count == 1 else _UNREADABLE

        return read


def declare(function: WorksheetFunction) -> Callable[..., Result]:
    """A function as xlwings wants it: no type hints, and no argument with a name that VBA reserves."""
    signature = inspect.Signature(
        [
            inspect.Parameter(
                vba_name(p.name), inspect.Parameter.POSITIONAL_OR_KEYWORD, default=p.default if p.required else None
            )
            for p in function.parameters
        ]
    )

    def udf(*values: object, **named: object) -> Result:
        bound = signature.bind(*values, **{vba_name(name): value for name, value in named.items()})
        result = _result(function, [bound.arguments.get(name) for name in signature.parameters])
        if isinstance(result, Failure):
            return f"{result.code} {result.message}"
        return to_com(result) if isinstance(result, list) else result

    udf.__name__ = udf.__qualname__ = function.name
    udf.__module__, udf.__doc__, udf.__annotations__ = "aktuar_xl.udfs", function.summary, {}
    udf.__dict__["__signature__"] = signature
    for parameter in function.parameters:
        xlwings.arg(vba_name(parameter.name), _Value2, doc=parameter.help)(udf)
    xlwings.func(category=CATEGORY)(udf)
    return udf


def _result(function: WorksheetFunction, values: Sequence[object]) -> Result | Failure:
    for parameter, value in zip(function.parameters, values, strict=True):
        if value is _UNREADABLE:
            return refuse(function.name, BadInput(SEVERAL_AREAS, parameter.name))
    day_zero = DAYS_TO_1904 if any(takes_dates(function)) and _counts_from_1904() else 0
    return calculate(function.name, [_with_failures(from_com(value)) for value in values], day_zero=day_zero)


def _with_failures(value: object) -> object:
    """Our failures as the errors that they stand for. As text, one above a column would pass for its header."""
    if isinstance(value, list | tuple):
        return [_with_failures(part) for part in value]
    if isinstance(value, str) and value.startswith(_FAILURE_STARTS):
        return CellError(value.partition(" ")[0])
    return value


def _counts_from_1904() -> bool:
    book = getattr(getattr(xlwings, "_xlwindows", None), "BOOK_CALLER", None)  # None where Python itself calls
    return book is not None and bool(book.Date1904)
