"""Functions about the add-in itself."""

import difflib

from aktuar_xl._version import __version__
from aktuar_xl.cells.calling import Parameter
from aktuar_xl.cells.grid import CellError, quoted, to_grid
from aktuar_xl.cells.kinds import Anything, Text
from aktuar_xl.cells.options import either, find_name
from aktuar_xl.cells.results import Entry, Table
from aktuar_xl.core.errors import BadInput
from aktuar_xl.functions._catalogue import Example, declared, listed, worksheet_function
from aktuar_xl.functions._failures import FAILURES, Reference


@worksheet_function(category="About", example=Example((), __version__, "the version that built this example"))
def AKTUAR_VERSION() -> str:
    """The version of aktuar_xl that is calculating."""
    return __version__


@worksheet_function(category="About", example=Example(("SAFETY_FACTOR_WH1",), "gamma", "its first argument", at=(1, 0)))
def AKTUAR_HELP(name: Text | None = None) -> Table:
    """A table of all the functions, or of one function's arguments.

    Columns: `Function`, `Category`, `Usage`, `Description`; or for one function `Argument`, `Required`, `Default`,
    `Takes`, `Description`.

    Args:
        name: The function whose arguments to list.
    """
    if name is None:
        functions = listed()
        return Table(
            {
                "Function": [function.name for function in functions],
                "Category": [function.category for function in functions],
                "Usage": [function.usage for function in functions],
                "Description": [function.summary for function in functions],
            }
        )
    found = find_name(name.removeprefix("=").partition("(")[0], declared())
    if found is None:
        close = difflib.get_close_matches(name[:100].upper(), list(declared()), n=3)
        remedy = f"Try {either(close)}." if close else "Leave the name out for a list of them all."
        raise BadInput(f"{quoted(name)} is none of our functions. {remedy}", "name")
    parameters = declared()[found].parameters
    return Table(
        {
            "Argument": [parameter.name for parameter in parameters],
            "Required": ["yes" if parameter.required else "no" for parameter in parameters],
            "Default": [_default(parameter) for parameter in parameters],
            "Takes": [parameter.kind.takes for parameter in parameters],
            "Description": [parameter.help for parameter in parameters],
        }
    )


def _default(parameter: Parameter) -> Entry:
    value = parameter.default
    return value if isinstance(value, float | int) and not isinstance(value, bool) else parameter.default_text or None


@worksheet_function(category="About", example=Example((1,), "", "a value that is no error has no message"))
def AKTUAR_WHY(cell: Anything = None) -> str:
    """The message behind an error value: what went wrong, where, and what to do. It is empty where there is no error.

    Args:
        cell: The cell that shows the error. Without it, or where the spreadsheet does not tell which cell is meant,
            the message is that of the latest failure.
    """
    value = cell.value if isinstance(cell, Reference) else cell
    if cell is None or (isinstance(cell, str) and not cell):
        return FAILURES.latest.message if FAILURES.latest else ""
    error = next((content for _, _, content in to_grid(value).other_cells() if isinstance(content, CellError)), None)
    if error is None:
        return ""
    failure = FAILURES.of_cell(cell.address) if isinstance(cell, Reference) else FAILURES.latest
    if failure is None:
        return f"No aktuar_xl function in this cell gave its {error.code}. Recalculate, or look at the cells it uses."
    return failure.message
