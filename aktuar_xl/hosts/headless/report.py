"""A calculated workbook's main results, as lines of text."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import Area, Position
from aktuar_xl.files.xlsx.sheets import Sheet, within
from aktuar_xl.files.xlsx.values import Value, format_codes, shows_date, to_date
from aktuar_xl.hosts.headless.recalculation import Recalculated
from aktuar_xl.hosts.headless.references import find_range
from aktuar_xl.hosts.headless.sites import Site
from aktuar_xl.hosts.headless.wire import NOT_AVAILABLE

_MOST_ROWS, _MOST_COLUMNS, _MOST_CALLS, _MOST_NOTED = 60, 16, 50, 5
_PADDING = (None, "", NOT_AVAILABLE)
_PLAIN_FORMAT = re.compile(r"[#,]*[#0](?:\.(?P<decimals>0+))?(?P<percent> ?%)?")


class _Result(NamedTuple):
    title: str
    rows: Sequence[Sequence[tuple[Value, str]]]  # each value with its text


def report(calculated: Recalculated) -> list[str]:
    """The defined names that hold calculated values or, if none does, the cells that call our functions."""
    results, more = list(_named_results(calculated)), 0
    if not results:
        callers = [site for site in calculated.sites if site.calls]
        more = len(callers) - _MOST_CALLS
        for site in callers[:_MOST_CALLS]:
            title = f"{site.address} ({', '.join(dict.fromkeys(call.function for call in reversed(site.calls)))})"
            results += filter(None, [_result(calculated, title, *_whole_result(site))])
    if not results:
        return ["The workbook has no defined name on a calculated cell, and no result of an aktuar_xl function."]
    singles = [result for result in results if len(result.rows) == len(result.rows[0]) == 1]
    lines = list(_aligned([[(title, title), rows[0][0]] for title, rows in singles]))
    for title, rows in results:
        if len(rows) > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS:
            lines += ["", f"{title}: {len(rows):,} by {len(rows[0]):,} cells, too many to print"]
        elif len(rows) > 1 or len(rows[0]) > 1:
            lines += ["", title, *(f"  {line}" for line in _aligned(rows))]
    if more > 0:
        lines += ["", f"{more:,} more cells call aktuar_xl. Save the workbook with -o to see them all."]
    return lines if singles else lines[1:]


def cautions(calculated: Recalculated) -> Iterator[str]:
    """What the user should know, though nothing has failed."""
    book, sites = calculated.book, calculated.sites
    if replaced := sorted(sheet.address(position) for sheet, position in calculated.edits.formulas):
        yield f"--set put values in the place of the formulas in {_some(replaced)}."
    if cropped := [site.address for site in sites if site.calls and site.formula.kind != "dynamic" and site.is_cropped]:
        yield f"only a part of the result fits in {_some(cropped)}. Enter an array formula over enough cells."
    if not calculated.failures:
        firsts = ((site, site.sheet.values[site.position]) for site in sites)
        faults = [f"{s.address} ({v.code})" for s, v in firsts if isinstance(v, CellError) and v != NOT_AVAILABLE]
        if faults:
            yield f"ordinary formulas give errors in {_some(faults)}."
    if book.option("calcPr", "fullPrecision") in ("0", "false"):
        yield 'the workbook is set to "precision as displayed", but was calculated at full precision.'
    if book.parts("pivotCacheDefinition"):
        yield "pivot tables were not refreshed, and formulas that read them used their saved values."


def _some(places: Sequence[str]) -> str:
    more = len(places) - _MOST_NOTED
    return ", ".join(places[:_MOST_NOTED]) + (f" and {more:,} more" if more > 0 else "")


def _named_results(calculated: Recalculated) -> Iterator[_Result]:
    """In the order in which a reader of the workbook meets them."""
    book = calculated.book
    results: dict[Sheet, dict[Position, None]] = {sheet: {} for sheet in book.sheets.values()}
    for site in calculated.sites:
        results[site.sheet].update(dict.fromkeys(site.placed.positions()))
    named = [
        (
            list(results).index(found.sheet),
            found.area,
            name.name if name.sheet is None else f"{name.sheet.name}!{name.name}",
            found.sheet,
        )
        for name in book.names.values()
        if not name.hidden and (found := find_range(book, name.formula, name.sheet))
    ]
    for _, area, title, sheet in sorted(named, key=lambda entry: entry[:3]):
        if within(results[sheet], area):
            yield from filter(None, [_result(calculated, title, sheet, area)])


def _whole_result(site: Site) -> tuple[Sheet, Area]:
    """The cells of a call. One cell that has room for only the corner of a table stands for the whole of it."""
    if site.placed.size > 1 or not site.is_cropped:
        return site.sheet, site.placed
    area = Area.at((1, 1), len(site.result), len(site.result[0]))
    values = dict(zip(area.positions(), itertools.chain.from_iterable(site.result), strict=True))
    return Sheet(site.sheet.name, site.sheet.part, True, values), area


def _result(calculated: Recalculated, title: str, sheet: Sheet, area: Area) -> _Result | None:
    """The cells of an area, without the rows and columns that are only padding."""
    filled = [position for position in within(sheet.values, area) if sheet.values[position] not in _PADDING]
    first = sheet.values.get(area.corner)
    if isinstance(first, CellError) and all(sheet.values[position] == first for position in filled):
        filled = [area.corner]
    rows, columns = (sorted({position[axis] for position in filled}) for axis in (0, 1))
    if len(rows) > _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        return _Result(title, [[(None, "")] * len(columns)] * len(rows))

    def column_of(column: int) -> Iterator[tuple[Value, str]]:
        values = [sheet.values.get((row, column)) for row in rows]
        general = _general_format([value for value in values if type(value) is float])
        for row, value in zip(rows, values, strict=True):
            yield value, _shown(value, sheet.formats.get((row, column), ""), general, calculated.book.from_1904)

    return _Result(title, list(zip(*map(column_of, columns), strict=True))) if filled else None


def _general_format(numbers: Sequence[float]) -> str:
    """One format for a column: whole units where it reaches 10,000, and otherwise seven digits."""
    largest = max(map(abs, numbers), default=0)
    if 1e4 <= largest < 1e15 and all(abs(number) >= 1 or not number for number in numbers):
        return "z,.0f"
    return ",.7g" if largest >= 1e4 else ".7g"


def _shown(value: Value, number_format: str, general: str, from_1904: bool) -> str:
    """A value in its cell's number format, if that is a plain one."""
    if isinstance(value, CellError):
        return value.code
    if value is None or isinstance(value, str):
        return "".join(letter if letter.isprintable() else " " for letter in value or "")
    if isinstance(value, bool):
        return str(value).upper()
    if shows_date(number_format) and (day := to_date(value, from_1904)):
        return day.isoformat()
    plain = _PLAIN_FORMAT.fullmatch(format_codes(number_format).strip())
    # A sheet may give small amounts their decimals by a conditional format, so whole units could hide the result.
    if plain and (plain["decimals"] or plain["percent"] or abs(value) >= 100):
        return f"{value:z{',' * (',' in plain[0])}.{len(plain['decimals'] or '')}{'%' if plain['percent'] else 'f'}}"
    return format(value, general)


def _aligned(rows: Sequence[Sequence[tuple[Value, str]]]) -> Iterator[str]:
    """A column with numbers is set right, as wide as they and their heading need. A long text runs on past that."""
    widths, right = [], []
    for column in zip(*rows, strict=True):
        right.append(any(type(value) is float for value, _ in column))
        widths.append(
            max(len(text) for value, text in column if not right[-1] or type(value) is float or len(text) < 25)
        )
    for row in rows:
        cells = zip(row, widths, right, strict=True)
        yield "  ".join(
            text.rjust(width) if numbers else text.ljust(width) for (_, text), width, numbers in cells
        ).rstrip()
