"""Observed amounts, without the dates, codes and totals that a listing has beside them."""

import re

import numpy as np

from aktuar_xl.cells.columns import headings, read_block
from aktuar_xl.cells.dates import may_be_dates
from aktuar_xl.cells.grid import Cell, Grid, quoted
from aktuar_xl.cells.words import folded, is_only_total
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats

_DATE = re.compile(r"(?<!to )date\b|datum\b|^data\b")
_YEAR = re.compile(r"\b(?:year|rok)\b|jahr\b")
_CODE = re.compile(r"^id(?:pol)?\b|(?:\b|policy|claim)(?:id|nr|no|number)\.?$|^(?:lp|nr|numer)\b|nummer$")
_TERMS = re.compile(r"(?:policy )?(?:limit|deductible|exposure|censored|franszyza|selbstbehalt)")
# Among fewer amounts, or with more slack, a largest claim could pass for the total of the others.
_LEAST_SUMMED, _SUM_ROUNDING = 10, 1e-6


def are_years(numbers: Floats) -> bool:
    """Whether numbers are two or more years that follow one another."""
    return numbers.size > 1 and _all_years(numbers) and bool((np.diff(numbers) == 1).all())


def _all_years(numbers: Floats) -> bool:
    return bool(np.isin(numbers, np.arange(1950, 2101)).all())


def read_observations(grid: Grid) -> Floats:
    """The amounts of a range in their places, with NaN for blanks and header cells."""
    values = read_block(grid)
    observed = ~np.isnan(values)
    rows, columns = np.flatnonzero(observed.any(axis=1)), np.flatnonzero(observed.any(axis=0))
    if columns.size > 1:
        _refuse_other_columns(grid, values)
        if rows.size > 1 and are_years(values[rows[0], columns]):
            raise BadInput(f"row {rows[0] + 1} holds years, which would count as amounts. Leave it out of the range.")
    if max(rows.size, columns.size) > _LEAST_SUMMED:
        _refuse_totals(grid, values, across=rows.size == 1)
    return values


def _refuse_other_columns(grid: Grid, values: Floats) -> None:
    titles = {column: content for _, column, content in grid.other_cells(headings(grid))}
    for column, title in (titles or dict(enumerate(grid.header or ()))).items():
        numbers = values[:, column][~np.isnan(values[:, column])]
        if numbers.size and (content := _other_content(title, numbers)):
            raise BadInput(
                f"column {column + 1} is headed {quoted(str(title))}, and {content}. Leave that column out, or give "
                "it another heading if it holds losses of its own."
            )


def _other_content(title: Cell, numbers: Floats) -> str | None:
    """What is wrong with taking a column for losses, if its heading and its numbers agree that it is something else."""
    if is_only_total(title):
        return "would count each amount twice"
    words = folded(title[:80]).replace("_", " ") if isinstance(title, str) else ""
    if _DATE.search(words) and may_be_dates(numbers.min(), numbers.max()):
        return "its dates would count as amounts"
    if _YEAR.search(words) and _all_years(numbers):
        return "its years would count as amounts"
    if _CODE.search(words) and (numbers == np.floor(numbers)).all():
        return "its codes would count as amounts"
    return "would count as losses" if _TERMS.fullmatch(words) else None


def _refuse_totals(grid: Grid, values: Floats, across: bool) -> None:
    """Fail where the last amount of a column, or of a lone row, is the sum of the others."""
    lines = values if across else values.T
    ends = lines.shape[1] - 1 - np.isnan(lines[:, ::-1]).argmin(axis=1)
    last = lines[np.arange(len(lines)), ends]
    for line in np.flatnonzero(np.abs(np.nansum(lines, axis=1) - 2 * last) < _SUM_ROUNDING * last).tolist():
        end = int(ends[line])
        others = np.unique(lines[line, :end][~np.isnan(lines[line, :end])])
        if others.size >= _LEAST_SUMMED and others[-1] < 0.99 * last[line]:
            place = (line, end) if across else (end, line)
            raise BadInput(f"{grid.holds(*place)}, the sum of the others. Leave the total out of the range.")
