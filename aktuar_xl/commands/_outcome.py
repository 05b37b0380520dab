"""How a command that has calculated a workbook ends."""

import sys
from typing import TYPE_CHECKING

from aktuar_xl.commands._reading import note
from aktuar_xl.templates import PROBLEM, STATUS

if TYPE_CHECKING:
    from aktuar_xl.hosts.headless import Recalculated


def conclude(calculated: "Recalculated") -> int:
    """Print what went wrong, and give the exit status. A template also finds problems that are no failed call."""
    from aktuar_xl.hosts.headless.report import cautions

    for caution in cautions(calculated):
        note(caution)
    status = status_line(calculated)
    problems = list(map(str, calculated.failures)) or ([status] if status.startswith(PROBLEM) else [])
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


def status_line(calculated: "Recalculated") -> str:
    """What a template says at the top of each sheet. Other workbooks have none."""
    from aktuar_xl.hosts.headless.references import find_range

    status = calculated.value(STATUS) if find_range(calculated.book, STATUS) else None
    return status if isinstance(status, str) else ""
