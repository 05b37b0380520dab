"""Where a triangle's amounts stand in a range, among titles, labels, totals and padding."""

import math
from dataclasses import dataclass

import numpy as np

from aktuar_xl.cells.grid import Cell, Grid
from aktuar_xl.cells.numbers import read_numbers
from aktuar_xl.cells.totals import has_totals_column, has_totals_row
from aktuar_xl.cells.triangles.ages import LATEST_START, are_plain_ages, steady_step
from aktuar_xl.cells.triangles.header import Header, find_header
from aktuar_xl.cells.triangles.origins import Timeline, are_neighbours, is_plain_word, may_be_neighbours, read_timeline
from aktuar_xl.cells.triangles.sheet import Sheet, marked
from aktuar_xl.cells.triangles.side import Side, find_side, read_origins
from aktuar_xl.cells.words import is_total
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import MAX_SIDE
from aktuar_xl.core.types import Floats

_LABEL_ROOM = 200  # rows or columns beyond the limit that labels and subtotals may take


@dataclass(frozen=True, eq=False)
class Layout:
    """The amounts of a triangle as they were typed, not yet known to be cumulative or incremental.

    Attributes:
        sheet: The range.
        amounts: A row for each origin and a column for each age, with NaN for blanks.
        rows: The row of the sheet that each origin came from.
        columns: The column of each age.
        header: The row of ages, if there is one.
        side: The columns of labels, if there are any.
        timeline: What they say.
    """

    sheet: Sheet
    amounts: Floats
    rows: list[int]
    columns: list[int]
    header: Header | None
    side: Side | None
    timeline: Timeline | None


def find_layout(grid: Grid) -> Layout:
    """Find the triangle in a range, or fail where its labels cannot be told from its amounts."""
    sheet = Sheet.of(grid)
    if layout := _at_a_glance(sheet):
        return layout
    rows = marked(sheet.filled.any(axis=1))
    if max(grid.shape) > MAX_SIDE:
        check_size(len(rows), int(sheet.filled.any(axis=0).sum()), _LABEL_ROOM)
    header, rows = find_header(sheet, rows)
    rows = _without_notes(sheet, rows)
    if not rows:
        raise no_amounts()
    columns = marked(sheet.filled[rows[0] : rows[-1] + 1].any(axis=0))
    side = find_side(sheet, rows, columns, header)
    rows = _without_labelled_totals(sheet, rows, columns[0], side)
    columns = [column for column in columns if side is None or column not in side.columns]
    if not rows or not columns:
        raise no_amounts()
    columns = _aged_columns(sheet, rows, columns, header) if header else _bare_columns(sheet, rows, columns)
    if side is None:
        rows = list(range(rows[0], rows[-1] + 1))  # a blank row is an origin without data
    check_size(len(rows), len(columns), _LABEL_ROOM)
    amounts = _read_amounts(sheet, rows, columns)

    if (side is None or side.labels[rows[-1]] is None) and has_totals_row(amounts):
        sheet.note("Info", "This row adds up the others, and was left out as their total.", rows[-1])
        size = int(np.flatnonzero(~np.isnan(amounts[:-1]).all(axis=1))[-1]) + 1 if side is None else len(rows) - 1
        rows, amounts = rows[:size], amounts[:size]
    elif side is None and has_totals_row(amounts[::-1]):
        sheet.note("Info", "This row adds up the others, and was left out as their total.", rows[0])
        rows, amounts = rows[1:], amounts[1:]
    if header is None and has_totals_column(amounts):
        sheet.note(
            "Info", "This column holds each origin's total or latest amount, and was left out.", None, columns[-1]
        )
        columns, amounts = columns[:-1], amounts[:, :-1]
    return Layout(sheet, amounts, rows, columns, header, side, read_origins(sheet, side, rows) if side else None)


def _at_a_glance(sheet: Sheet) -> Layout | None:
    """The two usual ranges, amounts alone and amounts with both labels, where the search would cost more than Mack."""
    numbers = sheet.numbers
    if sheet.top or sheet.left or sheet.others not in ([], [(0, 0)]):
        return None
    if not 4 <= min(numbers.shape) <= max(numbers.shape) <= MAX_SIDE:
        return None
    across, down = numbers[0].tolist(), numbers[:, 0].tolist()
    rows, columns = list(range(len(down))), list(range(len(across)))
    if math.isnan(across[0]):
        corner, ages, origins = sheet.content(0, 0), across[1:], down[1:]
        named = are_plain_ages(ages) and steady_step(origins) == 1 and (corner is None or str(corner).isalpha())
        if not (named and (timeline := read_timeline(origins))):
            return None
        side = Side([0], 0, dict(enumerate(origins, 1)), timeline)
        return Layout(sheet, numbers[1:, 1:], rows[1:], columns[1:], Header(0, columns[1:], ages), side, timeline)
    # Blanks beside the far corners rule out totals, and the first numbers rule out labels.
    cornered = math.isnan(numbers[1, -1]) and math.isnan(numbers[-1, 1]) and across[-1] != 0
    if sheet.others or not cornered or math.isnan(sum(across) + sum(down)) or min(across[:3]) <= LATEST_START:
        return None
    if any(may_be_neighbours(*line[:2]) or 1900 <= line[2] < 2200 for line in (across, down)):
        return None
    return Layout(sheet, numbers, rows, columns, None, None, None)


def no_amounts() -> BadInput:
    return BadInput("the range holds no amounts. Select a triangle with origins down and ages across.")


def check_size(origins: int, ages: int, room: int = 0) -> None:
    if max(origins, ages) > MAX_SIDE + room:
        raise BadInput(
            f"this triangle is {origins:,} by {ages:,}, and the limit is {MAX_SIDE} by {MAX_SIDE}. Use longer periods."
        )


def _without_notes(sheet: Sheet, rows: list[int]) -> list[int]:
    """Drop footnotes. A short word right under the amounts stays, since it may stand for the youngest origin's."""
    end = len(rows)
    while end > 1 and all(map(math.isnan, sheet.numbers[rows[end - 1]].tolist())):
        row, above = rows[end - 1], rows[end - 2]
        column = int(sheet.filled[row].argmax())
        cells = sheet.column(column, [above, row])
        text = str(cells[1])
        is_note = row > above + 1 or ":" in text or text.startswith("*") or len(text.split()) > 3
        if not is_note or are_neighbours(*cells):
            break
        sheet.note("Info", "This row is a note, and was skipped.", row)
        end -= 1
    return rows[:end]


def _without_labelled_totals(sheet: Sheet, rows: list[int], first: int, side: Side | None) -> list[int]:
    if sheet.grid.others is None and not sheet.left:
        return rows

    def label(row: int) -> Cell:
        if side is None:
            return sheet.content(row, first)
        own = side.labels[row]
        return own if own is not None else next(filter(None, sheet.row(row, side.columns)), None)

    worded = {row for row, _ in sheet.others} if not sheet.left else set(rows)
    totals = [row for row in rows if row in worded and is_total(label(row))]
    for row in totals:
        sheet.note("Info", "This row holds totals, and was left out.", row)
    kept = [row for row in rows if row not in totals]
    while side and kept and (side.labels[kept[-1]] is None or is_plain_word(side.labels[kept[-1]])):
        if sheet.filled[kept[-1], side.columns[-1] + 1 :].any():
            break
        kept.pop()  # a word in the margin, with nothing beside it
    return kept


def _aged_columns(sheet: Sheet, rows: list[int], columns: list[int], header: Header) -> list[int]:
    """The columns under an age. Any other must show by its heading or its sums that it does not belong."""
    for column in sorted(set(columns) - set(header.columns)):
        heading = sheet.content(header.row, column)
        numbers = sheet.numbers[rows, column]
        if is_total(heading) or has_totals_column(sheet.numbers[np.ix_(rows, [*header.columns, column])]):
            sheet.note("Info", "This column holds totals or latest amounts, and was left out.", column=column)
        elif np.isnan(numbers).all() or (heading is not None and 2 * np.isnan(numbers).sum() < len(rows)):
            sheet.note("Caution", "This column holds no age, and was left out.", column=column)
        elif np.nan_to_num(numbers).any():
            row = rows[int(np.flatnonzero(np.nan_to_num(numbers))[0])]
            raise sheet.problem(row, column, "There is no age above it. Give the column one, or leave it out.")
    return header.columns


def _bare_columns(sheet: Sheet, rows: list[int], columns: list[int]) -> list[int]:
    """Without a header, all the columns from the first to the last, except remarks beyond a blank column."""
    while len(columns) > 1 and columns[-1] > columns[-2] + 1 and np.isnan(sheet.numbers[rows, columns[-1]]).all():
        sheet.note("Info", "This column holds remarks, and was left out.", column=columns[-1])
        columns = columns[:-1]
    return list(range(columns[0], columns[-1] + 1))


def _read_amounts(sheet: Sheet, rows: list[int], columns: list[int]) -> Floats:
    if not any(row in rows and column in columns for row, column in sheet.others):
        return sheet.numbers.take(rows, axis=0).take(columns, axis=1)
    places = np.ix_(np.array(rows) - sheet.top, np.array(columns) - sheet.left)
    within = np.zeros(sheet.grid.shape, dtype=bool)
    within[places] = True
    amounts: Floats = read_numbers(sheet.grid, within)[places]
    return amounts
