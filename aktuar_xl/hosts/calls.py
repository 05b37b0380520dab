"""What every host needs of the catalogue: the functions, and a call that never raises."""

from collections.abc import Mapping, Sequence

from aktuar_xl.cells.results import Result
from aktuar_xl.core.errors import AktuarError, BadInput
from aktuar_xl.functions._catalogue import DECLARED, WorksheetFunction
from aktuar_xl.functions._failures import FAILURES, Failure

CATALOGUE: Mapping[str, WorksheetFunction] = dict(sorted(DECLARED.items()))
WHY = "AKTUAR_WHY"  # the one function that wants its argument's address


def calculate(name: str, values: Sequence[object], caller: str | None = None) -> Result | Failure:
    """The result of a worksheet function, or the failure that its cell should show.

    Args:
        name: The function.
        values: Its arguments: single values or lists of rows, with None for omitted and blank, and `CellError` for
            error values.
        caller: A name for the calling cell that is unique in this process, where the host can tell.
    """
    if name not in CATALOGUE:
        problem = BadInput("this version of aktuar_xl has no such function. Upgrade it, and run `aktuar-xl install`.")
    else:
        try:
            return CATALOGUE[name](values, caller)
        except AktuarError as error:
            return Failure.of(error)
        except MemoryError:
            problem = BadInput("the computer ran out of memory. Close other programs, or use smaller inputs.")
        except Exception as error:  # a fault of ours must reach the cell as an error, and leave the host running
            problem = BadInput(f"a fault in aktuar_xl stopped the calculation ({error!r}). Please report it.")
    return refuse(name, problem, caller)


def refuse(name: str, problem: AktuarError, caller: str | None = None) -> Failure:
    """The failure of a call that cannot be made, kept for AKTUAR_WHY like any other."""
    problem.function = name
    FAILURES.record(problem, caller)
    return Failure.of(problem)
