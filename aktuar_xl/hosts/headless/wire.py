"""Values on their way into and out of the engine."""

import math
from typing import Any

import formualizer as fz

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.values import Value

NOT_AVAILABLE, NO_NAME, NO_NUMBER = CellError("#N/A"), CellError("#NAME?"), CellError("#NUM!")
NO_CELL, SPILL, WRONG_TYPE = CellError("#REF!"), CellError("#SPILL!"), CellError("#VALUE!")
# The engine's own errors, which Excel does not have.
CIRCULAR, NOT_IMPLEMENTED, UNREADABLE = CellError("#CIRC!"), CellError("#N/IMPL!"), CellError("#ERROR!")

_ERRORS = {
    **{kind: CellError(f"#{kind.upper()}!") for kind in ("Value", "Num", "Ref", "Null", "Spill", "Calc")},
    "Na": NOT_AVAILABLE,
    "Name": NO_NAME,
    "Div": CellError("#DIV/0!"),
    "Circ": CIRCULAR,
    "NImpl": NOT_IMPLEMENTED,
    "Error": UNREADABLE,
}
_KINDS = {error: kind for kind, error in _ERRORS.items()}


def new_workbook(from_1904: bool) -> fz.Workbook:
    """An empty workbook of the engine's, which calculates in this thread and gives dates as numbers."""
    config = fz.EvaluationConfig()
    config.enable_parallel = False
    config.date_system = "1904" if from_1904 else "1900"
    workbook = fz.Workbook(config=fz.WorkbookConfig(eval_config=config, enable_changelog=False))
    workbook.set_temporal_egress("serial")
    return workbook


def received(value: object) -> Value:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, float | int):
        return float(value) + 0.0 if math.isfinite(value) else NO_NUMBER
    return _ERRORS.get(value["kind"], UNREADABLE) if isinstance(value, dict) else UNREADABLE


def received_rows(value: object) -> list[list[Value]]:
    """A single value or an array, as rows."""
    if not isinstance(value, list):
        return [[received(value)]]
    if not value or not value[0]:
        return [[_ERRORS["Calc"]]]
    return [[cell if type(cell) is float and cell - cell == 0 else received(cell) for cell in row] for row in value]


def sent(value: Value) -> Any:
    return {"type": "Error", "kind": _KINDS.get(value, "Value")} if isinstance(value, CellError) else value


def literal(text: str) -> str:
    """Text as a formula spells it."""
    return '"' + text.replace('"', '""') + '"'
