"""The side of a triangle: the columns of labels to the left of its amounts."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from aktuar_xl.cells.grid import Cell
from aktuar_xl.cells.triangles.ages import is_earlier
from aktuar_xl.cells.triangles.header import Header
from aktuar_xl.cells.triangles.origins import (
    Timeline,
    as_label,
    is_plain_word,
    is_year,
    plain_origins,
    read_timeline,
)
from aktuar_xl.cells.triangles.sheet import Sheet
from aktuar_xl.cells.words import is_total
from aktuar_xl.core.reserving.triangle import label_text

_MOST_COLUMNS = 6
_UNCLEAR = (
    "This column may hold origins or amounts. Put a row of ages above the amounts, such as 12, 24, 36, and label the "
    "origins with years or with text."
)


@dataclass(frozen=True)
class Side:
    """The labels at the left.

    Attributes:
        columns: The columns that hold them, or anything else that is no age.
        column: The one that names the origins.
        labels: The origin label of each filled row.
        timeline: What those that name a period say, if they are plainly origins.
    """

    columns: list[int]
    column: int
    labels: dict[int, Cell]
    timeline: Timeline | None


def find_side(sheet: Sheet, rows: list[int], columns: list[int], header: Header | None) -> Side | None:
    """The labels beside the filled `rows` and `columns` of a table, if it has any."""
    if header:
        beside = [column for column in columns if column < header.columns[0]]
    else:
        beside = _label_columns(sheet, rows, columns)
    if not beside:
        _refuse_stray_labels(sheet, rows, columns[0])
        return None
    if len(beside) > _MOST_COLUMNS:
        raise sheet.problem(rows[0], beside[0], "Too many columns stand before the first age. Select fewer.")
    cells = {column: sheet.column(column, rows) for column in beside}
    column, labels, timeline = _origin_labels(sheet, rows, cells, header)
    for other in beside:
        if other != column and other >= sheet.left:
            sheet.note("Caution", "This column holds no age, and was left out.", column=other)
    return Side(beside, column, dict(zip(rows, labels, strict=True)), timeline)


def _label_columns(sheet: Sheet, rows: list[int], columns: list[int]) -> list[int]:
    """Without a header, the leading columns that are labels on their own evidence."""
    found: list[int] = []
    for column in columns[: min(_MOST_COLUMNS, len(columns) - 1)]:
        cells = sheet.column(column, rows)
        timeline = plain_origins(cells)
        if column >= sheet.left and any(isinstance(cell, float) for cell in cells):
            if timeline is None or (found and timeline.months is None):
                break
            _check_numeric_origins(sheet, rows, column, timeline)
        found.append(column)
        if timeline and timeline.months:
            break
    return found


def _check_numeric_origins(sheet: Sheet, rows: list[int], column: int, timeline: Timeline) -> None:
    """Numbers that rise like origins are still unclear where, as amounts, they would complete a triangle."""
    *_, before, last = (sheet.numbers[row, column + 1 :] for row in rows[-2:] * 2)
    zeros_count = timeline.months is None and len(rows) > last.size
    used = [((cells == cells) & ((cells != 0) | (not zeros_count))).any() for cells in (before, last)]
    if used == [True, False] and isinstance(sheet.column(column, rows[-1:])[0], float):
        raise sheet.problem(rows[-1], column, _UNCLEAR)
    if timeline.months is None and timeline.labels[0] not in (0, 1):
        sheet.note("Caution", "This column rises by 1, so it was read as origins and not as amounts.", column=column)


def _refuse_stray_labels(sheet: Sheet, rows: list[int], column: int) -> None:
    """Fail where a first column of amounts looks like ages, or like origin years that repeat or are interrupted."""
    cells = sheet.numbers[rows[0] : rows[-1] + 1, column].tolist()
    if cells[:4] == [12, 24, 36, 48]:
        raise sheet.problem(rows[0], column, "This column looks like ages, which must run across. Use TRANSPOSE.")
    found = [number for number in cells if 1900 <= number < 2200 and number.is_integer()]
    if len(found) < 3:
        return
    years = sorted(set(found))
    steps = [later - earlier for earlier, later in itertools.pairwise(years)]
    repeated = len(years) < len(found) == len(rows)
    if steps.count(1) >= (1 if repeated else 2) and 2 * steps.count(1) > len(steps):
        raise sheet.problem(
            rows[0] + cells.index(years[0]),
            column,
            "This column looks like origin years, but they do not follow one another. Select one triangle, with one "
            "row for each origin. If these are amounts, put origin labels before them.",
        )


def _origin_labels(
    sheet: Sheet, rows: list[int], cells: dict[int, list[Cell]], header: Header | None
) -> tuple[int, list[Cell], Timeline | None]:
    """Of several columns, the one that tells most about time. A year and a quarter may stand in two."""
    timelines = {column: timeline for column in cells if (timeline := plain_origins(cells[column]))}
    *others, last = cells
    if others and (joined := _joined(cells[others[-1]], cells[last])):
        return last, joined, None
    if timelines:
        column = max(timelines, key=lambda c: (timelines[c].months is not None, len(timelines[c].periods), c))
    else:
        worded = [c for c in cells if c < sheet.left or not any(isinstance(cell, float) for cell in cells[c])]
        column = worded[-1] if worded else last
    doubtful = last >= sheet.left and last not in timelines and isinstance(cells[last][-1], float)
    if header and doubtful and not sheet.filled[rows[-1], last + 1 :].any():
        raise sheet.problem(rows[-1], last, "This column has no age above it, yet may hold amounts. Give it one.")
    return column, cells[column], timelines.get(column)


def _joined(years: Sequence[Cell], parts: Sequence[Cell]) -> list[Cell] | None:
    """Labels such as "2023 Q1" from two columns, where a year may be written only beside its first part."""
    joined: list[Cell] = []
    year = None
    for cell, part in zip(years, parts, strict=True):
        year = year if cell is None else cell
        whole = is_year(year) and part is not None and not is_total(part)
        joined.append(f"{label_text(as_label(year))} {label_text(as_label(part))}" if whole else cell or part)
    timeline = plain_origins(joined)
    return joined if timeline and timeline.months in (1, 3, 6) and timeline.is_steady else None


def read_origins(sheet: Sheet, side: Side, rows: list[int]) -> Timeline:
    """The timeline of the rows that are origins. Those that words name are taken to follow one another."""
    cells = [side.labels[row] for row in rows]
    if timeline := side.timeline if side.timeline and side.timeline.labels == tuple(cells) else read_timeline(cells):
        return timeline
    seen: set[Cell] = set()
    for row, cell in zip(rows, cells, strict=True):
        if cell is None:
            raise sheet.problem(row, side.column, "Give this row its origin, or leave it out of the range.")
        if cell in seen:
            raise sheet.problem(row, side.column, "This origin appears twice. Select one triangle, a row an origin.")
        seen.add(cell)
    labels = tuple(map(as_label, cells))
    if is_earlier(cells[0]) and (later := read_timeline(cells[1:])):
        return Timeline((labels[0], *later.labels), (0, *(period + 1 for period in later.periods)), later.months)
    strays = [row for row, cell in zip(rows, cells, strict=True) if is_plain_word(cell)]
    if strays and plain_origins(cells):
        raise sheet.problem(
            strays[0], side.column, "This is no origin like the others. Leave its row out of the range."
        )
    return Timeline(labels, tuple(range(len(labels))), None)
