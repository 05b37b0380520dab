"""What every host needs of the catalogue: the functions, and a call that never raises."""

from collections.abc import Mapping, Sequence

from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.results import Result
from aktuar_xl.core.errors import AktuarError, BadInput
from aktuar_xl.functions._catalogue import WorksheetFunction, declared
from aktuar_xl.functions._failures import FAILURES, Failure

CATALOGUE: Mapping[str, WorksheetFunction] = declared()
WHY = "AKTUAR_WHY"  # the one function that wants its argument's address

# Below lie zeros and years, and above lie codes such as 20201231. Neither depends on the date system.
_SERIAL_DATES = (2_200, 1_000_000)


def calculate(name: str, values: Sequence[object], caller: str | None = None, day_zero: int = 0) -> Result | Failure:
    """The result of a worksheet function, or the failure that its cell should show.

    Args:
        name: The function.
        values: Its arguments: single values or lists of rows, with None for omitted and blank, and `CellError` for
            error values.
        caller: A name for the calling cell that is unique in this process, where the host can tell.
        day_zero: The workbook's day 0 as a serial date of the 1900 system: 1462 for the 1904 system.
    """
    if name not in CATALOGUE:
        problem = BadInput("this version of aktuar_xl has no such function. Upgrade it, and run `aktuar-xl install`.")
    else:
        try:
            function = CATALOGUE[name]
            return function(_dated_from_1900(function, values, day_zero) if day_zero else values, caller)
        except AktuarError as error:
            return Failure.of(error)
        except MemoryError:
            problem = BadInput("the computer ran out of memory. Close other programs, or use smaller inputs.")
        except Exception as error:  # a fault of ours must reach the cell as an error, and leave the host running
            problem = BadInput(f"a fault in aktuar_xl stopped the calculation ({error!r}). Please report it.")
    return refuse(name, problem, caller)


def takes_dates(function: WorksheetFunction) -> list[bool]:
    """For each argument, whether its numbers are serial dates."""
    return [isinstance(parameter.kind, Whole) and parameter.kind.dates for parameter in function.parameters]


def _dated_from_1900(function: WorksheetFunction, values: Sequence[object], day_zero: int) -> list[object]:
    def shifted(value: object) -> object:
        if isinstance(value, list | tuple):
            return [shifted(part) for part in value]
        if isinstance(value, float | int) and _SERIAL_DATES[0] <= value < _SERIAL_DATES[1]:
            return value + day_zero
        return value

    dated = dict(enumerate(takes_dates(function)))
    return [shifted(value) if dated.get(index) else value for index, value in enumerate(values)]


def refuse(name: str, problem: AktuarError, caller: str | None = None) -> Failure:
    """The failure of a call that cannot be made, kept for AKTUAR_WHY like any other."""
    problem.function = name
    FAILURES.record(problem, caller)
    return Failure.of(problem)
