"""How a range was read as a triangle, and all that is wrong or doubtful in it."""

import dataclasses
import itertools
import re
from collections.abc import Iterator

import numpy as np

from aktuar_xl.cells.grid import Grid, to_grid
from aktuar_xl.cells.options import read_flag
from aktuar_xl.cells.triangles.layout import find_layout
from aktuar_xl.cells.triangles.reading import SheetTriangle, read_triangle
from aktuar_xl.cells.triangles.shape import share_kept
from aktuar_xl.cells.triangles.sheet import Finding
from aktuar_xl.core.errors import AktuarError
from aktuar_xl.core.reserving.chain_ladder import chain_ladder
from aktuar_xl.core.reserving.mack import mack
from aktuar_xl.core.reserving.triangle import label_text, origin_starts
from aktuar_xl.core.types import Flags

_MOST_OF_A_KIND = 20
_CELLS_TO_REREAD = 200_000
_NEARLY_INCREMENTS = 0.9
_CELL = re.compile(r"row (\d+), column (\d+)")


def check_triangle(cells: object, incremental: object) -> list[Finding]:
    """Errors first, then how the range was read, then cautions. It never fails."""
    findings: list[Finding] = []
    try:
        choice = to_grid(incremental)
        flag = read_flag(choice) if choice.filled.any() else None
    except AktuarError as error:
        return [Finding("Error", f"In incremental, {error.detail}")]
    try:
        grid = to_grid(cells)
    except AktuarError as error:
        return [_error(error)]
    # After a bad cell the range is read again without it, so that one look shows them all.
    for _ in range(min(_MOST_OF_A_KIND, 1 + _CELLS_TO_REREAD // grid.numbers.size)):
        try:
            grid.refuse_errors()
            triangle = read_triangle(find_layout(grid), flag)
        except AktuarError as error:
            findings.append(finding := _error(error))
            if (mended := _without_cell(grid, finding)) is None:
                break
            grid = mended
        else:
            return findings or _findings(triangle, flag)
    return findings


def _error(error: AktuarError) -> Finding:
    cell = _CELL.search(error.detail)
    row, column = map(int, cell.groups()) if cell else (None, None)
    return Finding("Error", _sentence(error.detail), row, column)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def _without_cell(grid: Grid, finding: Finding) -> Grid | None:
    """The grid without the text or error value that stood in place of a number, if that is what was found."""
    mendable = "Enter a number" in finding.message or "Correct the formula" in finding.message
    if grid.others is None or finding.row is None or finding.column is None or not mendable:
        return None
    others = grid.others.copy()
    others[finding.row - 1, finding.column - 1] = None
    return dataclasses.replace(grid, others=others)


def _findings(triangle: SheetTriangle, incremental: bool | None) -> list[Finding]:
    cautions = [*_cell_cautions(triangle), *_shape_cautions(triangle, incremental), *_method_findings(triangle)]
    found = [*_summary(triangle), *triangle.layout.sheet.findings, *cautions]
    return sorted(found, key=lambda finding: ("Error", "Info", "Caution").index(finding.severity))


def _at(triangle: SheetTriangle, message: str, origin: int | None = None, age: int | None = None) -> Finding:
    """A caution about an origin, an age or a cell."""
    layout = triangle.layout
    inserted = layout.header is not None and len(triangle.ages) > len(layout.columns)
    row = None if origin is None else layout.rows[origin] - layout.sheet.top + 1
    column = None if age is None or inserted else layout.columns[age] - layout.sheet.left + 1
    return Finding("Caution", message, row, column)


def _summary(triangle: SheetTriangle) -> Iterator[Finding]:
    layout, sheet = triangle.layout, triangle.layout.sheet
    origins, ages = (
        f"{label_text(labels[0])} to {label_text(labels[-1])}" for labels in (triangle.origins, triangle.ages)
    )
    form = "increments" if triangle.incremental else "cumulative amounts"
    message = f"Read {len(triangle.origins)} origins by {len(triangle.ages)} ages of {form}, from this cell on."
    yield dataclasses.replace(_at(triangle, message, 0, 0), severity="Info")
    side, header = layout.side, layout.header
    yield Finding(
        "Info", f"Origins {origins}, " + (f"from {sheet.column_name(side.column)}." if side else "unlabelled.")
    )
    yield Finding("Info", f"Ages {ages}, " + (f"from {sheet.row_name(header.row)}." if header else "unlabelled."))
    if triangle.stride > 1:
        yield Finding("Info", f"Each origin period spans {triangle.stride:g} ages.")
    if triangle.periods_per_year:
        yield Finding("Info", f"By the labels, periods_per_year is {triangle.periods_per_year}.")
    yield Finding("Info", f"The latest amounts add up to {triangle.latest.sum():.12g}.")


def _each(triangle: SheetTriangle, cells: Flags, message: str) -> Iterator[Finding]:
    places = np.argwhere(cells)
    for origin, age in places[:_MOST_OF_A_KIND].tolist():
        yield _at(triangle, message, origin, age)
    if len(places) > _MOST_OF_A_KIND:
        yield _at(triangle, f"In {len(places) - _MOST_OF_A_KIND:,} more cells likewise: {message}")


def _cell_cautions(triangle: SheetTriangle) -> Iterator[Finding]:
    amounts, ages = triangle.cumulative, np.arange(len(triangle.ages))
    holes = ~triangle.observed & (ages < triangle.latest_age[:, None])
    yield from _each(triangle, holes, "This cell is a hole, so the ratios on both sides of it are left out.")
    yield from _each(triangle, amounts < 0, "The cumulative amount is negative.")
    yield from _each(
        triangle,
        triangle.paired & (amounts[:, :-1] == 0) & (amounts[:, 1:] != 0),
        "The step from this zero counts in the volume-weighted factor, but not in other averages or in sigma.",
    )
    falls = np.pad(np.diff(amounts) < 0, ((0, 0), (1, 0)))
    yield from _each(triangle, falls, "The cumulative amount falls here: the increment is negative.")


def _shape_cautions(triangle: SheetTriangle, incremental: bool | None) -> Iterator[Finding]:
    age, last = triangle.latest_age, len(triangle.ages) - 1
    if incremental is None and (share := share_kept(triangle)) < _NEARLY_INCREMENTS:
        yield _at(
            triangle,
            f"The latest amounts are {share:.0%} of each origin's highest. "
            "If they are increments, set incremental to TRUE.",
        )
    if (
        incremental
        and last > 1
        and (np.diff(triangle.increments)[triangle.paired] >= 0).all()
        and triangle.latest.any()
    ):
        yield _at(triangle, "The increments never fall with age. If they are cumulative, set incremental to FALSE.")
    if last > 2 and (np.diff(triangle.cumulative) < 0).any() and not (np.diff(triangle.cumulative, axis=0) < 0).any():
        yield _at(triangle, "The amounts rise down every column but not along every row. If ages run down, TRANSPOSE.")
    if not triangle.future.any():
        yield _at(triangle, "Every origin has reached the last age, so only a tail can give a reserve.")
    if skipped := int(triangle.periods.max()) + 1 - len(triangle.origins):
        yield _at(triangle, f"The origin labels skip periods: {skipped} in all.")
    if triangle.periods[0] > triangle.periods[-1]:
        yield _at(triangle, "The origins do not run from the oldest down. Results keep the order of the rows.")
    ends = origin_starts(triangle.periods, triangle.stride) + age
    kinds = {
        "This origin has no amounts, and gets no reserve.": age < 0,
        "This origin stops short of the latest diagonal, and is projected from its own last age.": (
            (age >= 0) & (age < last) & (ends < ends[age >= 0].max())
        ),
        "The latest amount is zero, so the chain ladder gives this origin no reserve.": (
            (age >= 0) & (age < last) & (triangle.latest == 0)
        ),
    }
    for message, origins in kinds.items():
        for origin in itertools.islice(np.flatnonzero(origins).tolist(), _MOST_OF_A_KIND):
            yield _at(triangle, message, origin)


def _method_findings(triangle: SheetTriangle) -> Iterator[Finding]:
    projection = chain_ladder(triangle)
    if projection.assumed.any():
        step = int(projection.assumed.argmax())
        message = "No origin with business has reached this age, so from here on each factor is 1 and its sigma 0."
        yield _at(triangle, message, age=step + 1)
    if projection.reasons:
        yield Finding("Error", _sentence(projection.reasons[0]))
    elif reasons := mack(triangle).reasons:
        yield _at(triangle, f"Mack's standard error cannot be given: {reasons[0]}")
