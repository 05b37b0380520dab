"""One call of a worksheet function: read each argument, spread ranges over one-number arguments, fill the cells."""

import inspect
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aktuar_xl.cells.grid import MAX_VALUES, Grid, to_grid
from aktuar_xl.cells.kinds import Each, Kind, Together, Unread, Whole
from aktuar_xl.cells.results import Block, Result, out_of_range, to_cells
from aktuar_xl.core import budget
from aktuar_xl.core.errors import AktuarError, BadInput
from aktuar_xl.core.types import Floats, Ints

_CALL_OPERATIONS = 1e5  # charged for each call in a range, whatever its kernel counts
_SMALLER_RANGE = "Pass smaller ranges for the one-number arguments."


@dataclass(frozen=True)
class Parameter:
    """An argument of a worksheet function."""

    name: str
    kind: Kind
    default: Any
    help: str

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def default_text(self) -> str:
        """The default as a user would type it, or "" where there is none that one cell could hold."""
        if isinstance(self.default, bool):
            return str(self.default).upper()
        return str(self.default) if isinstance(self.default, str | int | float) else ""

    @property
    def choices(self) -> tuple[str, ...]:
        """The names of its options, if it is one that chooses."""
        return self.kind.choices if isinstance(self.kind, Whole) else ()


@dataclass(frozen=True, eq=False)
class _Range:
    """A range given for a one-number argument.

    Attributes:
        variant: For each cell, a code that two cells share when one call of the function can serve both.
        pick: The argument for one call, from that call's flat positions in the range.
    """

    name: str
    grid: Grid
    variant: Ints
    pick: Callable[[Ints], object]


def call(body: Callable[..., Any], parameters: Sequence[Parameter], values: Sequence[object], spreads: bool) -> Result:
    """Run a function's body on what a host passed.

    Args:
        body: The declared function.
        parameters: Its arguments.
        values: What was passed for them, with None for an omitted one.
        spreads: Whether the function returns one number, so that ranges may stand for one-number arguments.
    """
    # Overflow inside a kernel is either harmless or reaches the result, where it is refused.
    with np.errstate(all="ignore"), budget.Meter():
        fixed: dict[str, object] = {}
        ranges: list[_Range] = []
        for parameter, value in zip(parameters, values, strict=True):
            if value is None and not parameter.required:
                continue
            try:
                argument = _read(parameter, value, spreads)
            except AktuarError as error:
                error.argument = error.argument or parameter.name
                raise
            except ArithmeticError as error:
                raise BadInput(
                    "these values are too large or too small to work with. Check their units.", parameter.name
                ) from error
            if isinstance(argument, _Range):
                ranges.append(argument)
            else:
                fixed[parameter.name] = argument
        try:
            if ranges:
                arrays = [parameter.name for parameter in parameters if isinstance(parameter.kind, Together)]
                return to_cells(Block(_spread(body, fixed, ranges, arrays)))
            result = body(**fixed)
            return to_cells(result.item() if isinstance(result, np.ndarray) else result)
        except ArithmeticError as error:
            raise out_of_range() from error


def _read(parameter: Parameter, value: object, spreads: bool) -> object:
    kind = parameter.kind
    if isinstance(kind, Unread):
        return value
    grid = to_grid(value)
    grid.refuse_errors()
    if grid.others is None and np.isnan(grid.numbers).all():
        if parameter.required:
            raise BadInput(f"this argument is required, and it is blank. Enter {kind.takes}.")
        if grid.is_single or isinstance(kind, Whole) or not spreads:
            return parameter.default
    if isinstance(kind, Whole):
        return kind.read(grid)
    if grid.is_single or not spreads:
        grid.single()
        return kind.read(grid)[0]
    if parameter.required:
        grid.refuse(~grid.filled, f"Enter {kind.takes}, or leave the cell out of the range.")
    return _each(parameter, kind, grid) if isinstance(kind, Each) else _together(parameter, kind, grid)


def _each(parameter: Parameter, kind: Each, grid: Grid) -> _Range:
    values = [parameter.default if value is None else value for value in kind.read(grid)]
    codes: dict[Hashable, int] = {}
    variant = np.array([codes.setdefault(value, len(codes)) for value in values]).reshape(grid.shape)
    return _Range(parameter.name, grid, variant, lambda positions: values[positions[0]])


def _together(parameter: Parameter, kind: Together, grid: Grid) -> _Range:
    values = kind.read(grid).ravel()
    blank = np.isnan(values)
    return _Range(
        parameter.name,
        grid,
        blank.astype(np.intp).reshape(grid.shape),
        lambda positions: parameter.default if blank[positions[0]] else values[positions],
    )


def _spread(body: Callable[..., Any], fixed: dict[str, object], ranges: list[_Range], arrays: list[str]) -> Floats:
    shape = _result_shape(ranges)
    positions = [np.broadcast_to(np.arange(r.variant.size).reshape(r.grid.shape), shape).ravel() for r in ranges]
    results = np.empty(math.prod(shape))
    for cells in _calls(ranges, shape):
        arguments = fixed | {r.name: r.pick(where[cells]) for r, where in zip(ranges, positions, strict=True)}
        for name in arrays:
            if isinstance(value := arguments.get(name), np.ndarray) and value.size != cells.size:
                arguments[name] = np.repeat(value, cells.size)
        try:
            results[cells] = body(**arguments)
        except AktuarError as error:
            places = [
                f"{r.name} in {r.grid.place(*divmod(int(where[cells[0]]), r.grid.shape[1]))}"
                for r, where in zip(ranges, positions, strict=True)
                if r.name not in arrays
            ]
            error.detail += f" This is for {' and '.join(places)}." if places else ""
            raise
    return results.reshape(shape)


def _result_shape(ranges: list[_Range]) -> tuple[int, int]:
    """Ranges of one shape, or rows and columns that span a grid."""
    rows, columns = (max(r.grid.shape[axis] for r in ranges) for axis in (0, 1))
    crossed = all(1 in r.grid.shape for r in ranges)
    fitting = {(rows, 1), (1, columns)} if crossed else {(rows, columns)}
    if misfit := next((r for r in ranges if r.grid.shape not in fitting), None):
        sizes = ", ".join(f"{r.name} is {r.grid.shape[0]} by {r.grid.shape[1]}" for r in ranges)
        raise BadInput(f"the ranges do not match: {sizes}. Give them one shape, or a row and a column.", misfit.name)
    if rows * columns > MAX_VALUES:
        raise BadInput(
            f"the result would have {rows:,} by {columns:,} cells, and the limit is {MAX_VALUES:,}. {_SMALLER_RANGE}",
            ranges[-1].name,
        )
    return rows, columns


def _calls(ranges: list[_Range], shape: tuple[int, int]) -> Iterator[Ints]:
    """The flat positions in the result that each call fills. It stops as soon as the rest looks unaffordable."""
    variant = np.zeros(shape, dtype=np.intp)
    for r in ranges:
        if r.variant.any():
            variant = np.unique(variant * r.variant.size + r.variant, return_inverse=True)[1].reshape(shape)
    ends = np.cumsum(np.bincount(variant.ravel()))
    budget.spend(ends.size * _CALL_OPERATIONS, _SMALLER_RANGE)
    before = budget.spent()
    for done, cells in enumerate(np.split(np.argsort(variant, axis=None, kind="stable"), ends[:-1])):
        if done:
            budget.afford((budget.spent() - before) / done * (ends.size - done), _SMALLER_RANGE)
        yield cells
