"""The work that one call may do, so that no argument can freeze a spreadsheet.

Work is counted, never timed: the same inputs are refused on every machine. One operation is a step of array
arithmetic on one number, about a nanosecond. A kernel calls `spend` with its estimate before it starts.
"""

from contextvars import ContextVar, Token
from types import TracebackType

from aktuar_xl.core.errors import BadInput

WORK_BUDGET = 3e10


class Meter:
    """Adds up all that is spent inside its `with` block, in this thread."""

    spent = 0.0
    _token: "Token[Meter | None]"

    def __enter__(self) -> "Meter":
        self._token = _METER.set(self)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        _METER.reset(self._token)


_METER: ContextVar[Meter | None] = ContextVar("meter", default=None)


def spent() -> float:
    """The operations counted so far in this call."""
    meter = _METER.get()
    return meter.spent if meter else 0.0


def afford(operations: float, remedy: str, argument: str | None = None) -> None:
    """Refuse work that would take this call past the budget, without counting it."""
    total = spent() + operations
    if not total <= WORK_BUDGET:
        raise BadInput(
            f"this needs {total:.2g} operations or more, and the work budget is {WORK_BUDGET:.0g} a call. {remedy}",
            argument,
        )


def spend(operations: float, remedy: str, argument: str | None = None) -> None:
    """Count work that is about to be done, or refuse it. `remedy` is a sentence that says what to make smaller."""
    afford(operations, remedy, argument)
    if meter := _METER.get():
        meter.spent += operations
