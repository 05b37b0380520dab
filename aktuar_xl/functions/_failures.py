"""The messages behind error values, kept for AKTUAR_WHY."""

import threading
from dataclasses import dataclass

from aktuar_xl.cells.grid import ErrorInInput
from aktuar_xl.core.errors import AktuarError, NoAnswer

_MOST_CELLS = 10_000


@dataclass(frozen=True)
class Failure:
    """A failed call: the error value for its cell, `#VALUE!` or `#NUM!`, and the message."""

    code: str
    message: str

    @classmethod
    def of(cls, error: AktuarError) -> "Failure":
        return cls("#NUM!" if isinstance(error, NoAnswer) else "#VALUE!", str(error))


@dataclass(frozen=True)
class Reference:
    """What a host that knows addresses passes to AKTUAR_WHY: a cell's name, as in `caller`, and its value."""

    address: str
    value: object


class FailureLog:
    """The latest failure, and that of each calling cell."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_cell: dict[str, Failure] = {}
        self._previous: tuple[str | None, str | None] | None = None
        self.latest: Failure | None = None

    def record(self, error: AktuarError, caller: str | None) -> None:
        """Keep a failure, unless it only passes on that of the call just before, in the same formula."""
        with self._lock:
            previous, self._previous = self._previous, (caller, error.function)
            if (
                isinstance(error, ErrorInInput)
                and caller
                and previous
                and previous[0] == caller
                and previous[1] != error.function
            ):
                return
            self.latest = Failure.of(error)
            if caller is not None:
                self._by_cell.pop(caller, None)
                self._by_cell[caller] = self.latest
                if len(self._by_cell) > _MOST_CELLS:
                    del self._by_cell[next(iter(self._by_cell))]

    def clear(self, caller: str | None) -> None:
        """Note that a cell's latest call succeeded."""
        if caller is not None:
            with self._lock:
                self._previous = None
                self._by_cell.pop(caller, None)

    def of_cell(self, address: str) -> Failure | None:
        return self._by_cell.get(address)


FAILURES = FailureLog()
