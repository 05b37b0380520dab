"""One formula while it is being calculated: its calls of our functions, its result, and what went wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import Area, Position
from aktuar_xl.files.xlsx.sheets import Formula, Sheet
from aktuar_xl.files.xlsx.values import DAYS_TO_1904, Value
from aktuar_xl.functions._failures import Failure, Reference
from aktuar_xl.hosts.calls import calculate
from aktuar_xl.hosts.headless import wire
from aktuar_xl.hosts.headless.rewriting import OurCall


@dataclass(frozen=True)
class Problem:
    """A cell that has no result: its address, the error value that it shows, and why."""

    cell: str
    code: str
    message: str

    def __str__(self) -> str:
        return f"{self.cell}: {self.code} {self.message}"


@dataclass(eq=False, slots=True)
class Site:
    """A formula in its place.

    Attributes:
        placed: The cells that the engine has been told that it fills.
        text: What the engine has been given.
        calls: Its calls of our functions.
        catches: Whether it uses a function that can catch an error.
        result: Its whole latest result, if it uses a callback.
        failures: The failures of its latest calculation.
    """

    sheet: Sheet
    position: Position
    formula: Formula
    placed: Area
    text: str = ""
    calls: Sequence[OurCall] = ()
    catches: bool = False
    follows_spills: bool = False
    result: Sequence[Sequence[Value]] = ()
    failures: Sequence[Failure] = ()
    # Both last for one calculation. The engine works out some arguments twice, as it does those of IF and INDEX.
    _answers: dict[int, tuple[Sequence[object], object]] = field(default_factory=dict)
    _pending: dict[Failure, bool] = field(default_factory=dict)  # with whether a formula may catch each

    @property
    def address(self) -> str:
        return self.sheet.address(self.position)

    @property
    def is_cropped(self) -> bool:
        """Whether rows of its result are lost, or all but one cell. Columns are often left out on purpose."""
        if self.placed.size == 1:
            return sum(map(len, self.result)) > 1
        return len(self.result) > self.placed.shape[0]

    def call(self, number: int, arguments: Sequence[object], caller: str, about: str | None, from_1904: bool) -> object:
        """Make one of the calls. `about` is the caller's name of the cell that AKTUAR_WHY asks after."""
        if number in self._answers and self._answers[number][0] == arguments:
            return self._answers[number][1]
        function = self.calls[number].function
        blocks = [wire.received_rows(argument) for argument in arguments]
        values: list[object] = [block if len(block) > 1 or len(block[0]) > 1 else block[0][0] for block in blocks]
        if about:
            values[0] = Reference(about, blocks[0][0][0])
        given = [None if value == "" else value for value in values]
        answer: object = calculate(function, given, caller, DAYS_TO_1904 * from_1904)
        if isinstance(answer, Failure):
            passed_on = self._pending and any(isinstance(value, CellError) for value in values)
            if not passed_on:
                self._pending[answer] = True
            answer = wire.sent(CellError(answer.code))
        self._answers[number] = arguments, answer
        return answer

    def fail(self, error: CellError, message: str, catchable: bool = False) -> object:
        """Note a failure. It is catchable if Excel would meet it too, so that an IFERROR is meant for it."""
        self._pending[Failure(error.code, message)] = catchable
        return wire.sent(error)

    def finish(self, result: Sequence[Sequence[Value]]) -> None:
        """Keep a calculation's result, and those of its failures that the formula did not catch."""
        fatal = [failure for failure, catchable in self._pending.items() if not catchable]
        self.result = [[CellError(fatal[0].code)]] if fatal else result
        caught = bool(self._pending) and self.catches and not any(_is_fault(cell) for row in result for cell in row)
        self.failures = [failure for failure, catchable in self._pending.items() if not (caught and catchable)]
        self._pending.clear()
        self._answers.clear()


def _is_fault(value: Value) -> bool:
    """Our failures are never #N/A, which formulas give on purpose to leave a gap in a chart."""
    return isinstance(value, CellError) and value != wire.NOT_AVAILABLE
