"""Functions and operators of Excel's that the engine lacks, or in which it gives other results."""

import bisect
import functools
import operator
from collections.abc import Callable, Mapping

import numpy as np

from aktuar_xl.cells.grid import MAX_VALUES, CellError
from aktuar_xl.core.types import Floats
from aktuar_xl.files.xlsx.values import Value
from aktuar_xl.hosts.headless import wire
from aktuar_xl.hosts.headless.lifting import element

COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def compare(sign: str, first: object, second: object) -> object:
    """Excel compares numbers to 15 digits, so that 0.1+0.2=0.3 and two ways of adding up a total agree."""
    if isinstance(first, list) or isinstance(second, list):  # as from an INDEX whose row turns out to be 0
        blocks = wire.received_rows(first), wire.received_rows(second)
        rows, columns = range(max(map(len, blocks))), range(max(len(block[0]) for block in blocks))
        return [[_compared(sign, *(element(block, r, c) for block in blocks)) for c in columns] for r in rows]
    return _compared(sign, wire.received(first), wire.received(second))


def _compared(sign: str, left: Value, right: Value) -> object:
    for side in (left, right):
        if isinstance(side, CellError):
            return wire.sent(side)
    return COMPARISONS[sign](_rank(left, right), _rank(right, left))


def _rank(value: Value, other: Value) -> tuple[int, float | str]:
    """Numbers come before text, and text before truth values. A blank is the zero of what it is compared with."""
    if value is None:
        value = "" if isinstance(other, str) else False if isinstance(other, bool) else 0.0
    if isinstance(value, bool):
        return 2, value
    return (0, float(f"{value:.15g}")) if isinstance(value, float) else (1, str(value).lower())


def as_text(operand: object) -> object:
    """An operand of &, in which Excel writes a number to 15 digits."""
    if not isinstance(operand, float):
        return "" if operand is None else operand
    if 1e-9 <= abs(operand) < 1e20:
        return np.format_float_positional(float(f"{operand:.15g}"), trim="-")
    return f"{operand + 0.0:.15G}"


def lookup(sought: object, keys: object, results: object) -> object:
    """LOOKUP in a calculated vector. It passes over errors, which `LOOKUP(2,1/(A1:A9<>""),A1:A9)` relies on."""
    value = wire.received(sought)
    if isinstance(value, CellError):
        return sought
    cells, answers = ([cell for row in wire.received_rows(vector) for cell in row] for vector in (keys, results))
    alike = [index for index, cell in enumerate(cells) if type(cell) is type(0.0 if value is None else value)]
    count = bisect.bisect_right(alike, _rank(value, None), key=lambda index: _rank(cells[index], None))
    return wire.sent(answers[alike[count - 1]] if count and alike[count - 1] < len(answers) else wire.NOT_AVAILABLE)


def _on_matrices(function: Callable[..., object], *arguments: object) -> object:
    blocks = [wire.received_rows(argument) for argument in arguments]
    others = [cell for block in blocks for row in block for cell in row if type(cell) is not float]
    if others or not blocks:
        return wire.sent(next((cell for cell in others if isinstance(cell, CellError)), wire.WRONG_TYPE))
    matrices: list[Floats] = [np.array(block, dtype=np.float64) for block in blocks]
    if matrices[0].shape[1] != len(matrices[-1]) or len(matrices[0]) * matrices[-1].shape[1] > MAX_VALUES:
        return wire.sent(wire.WRONG_TYPE)
    try:
        with np.errstate(all="ignore"):
            result = np.atleast_2d(np.asarray(function(*matrices), dtype=np.float64))
    except np.linalg.LinAlgError:
        return wire.sent(wire.NO_NUMBER)
    return (
        (result.tolist() if result.size > 1 else result.item())
        if np.isfinite(result).all()
        else wire.sent(wire.NO_NUMBER)
    )


# With the number of arguments that each takes.
MATRIX_FUNCTIONS: Mapping[str, tuple[Callable[..., object], int]] = {
    "MMULT": (np.matmul, 2),
    "MINVERSE": (np.linalg.inv, 1),
    "MDETERM": (np.linalg.det, 1),
}

SUPPLEMENTS: Mapping[str, Callable[..., object]] = {
    "COMPARE": compare,
    "TEXT": as_text,
    "LOOKUP": lookup,
    **{name: functools.partial(_on_matrices, function) for name, (function, _) in MATRIX_FUNCTIONS.items()},
}
