"""Private. The self-check template: every function's example and the papers' tables, beside what they should give."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from aktuar_xl.functions._catalogue import listed
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.formulas import Area, Formula, call, given, literal, words
from aktuar_xl.templates.kit.styles import Style
from aktuar_xl.templates.selfcheck.papers import printed_tables

_HEADINGS = ("Function", "Case", "Result", "Expected", "Tolerance", "Verdict")


@dataclass(frozen=True)
class _Check:
    """One result and what it should be. A number may differ by `within`."""

    function: str
    case: str
    result: Formula
    expected: float | str
    within: float = 0.0


class _Calls:
    """Makes calls on the calculation sheet, with their ranges on a sheet of their own."""

    def __init__(self, book: Book) -> None:
        self._calc = book.calc
        self.page = book.page("Ranges", "Ranges", "The ranges that the checks pass to the functions.", (12,) * 12)
        self._placed: dict[str, Area] = {}

    def make(self, function: str, arguments: Sequence[object]) -> Area:
        """The cell of a call, or the block of its array formula."""
        formula = call(function, *(self._argument(function, argument) for argument in arguments))
        result = CATALOGUE[function](arguments)  # only to learn how much room it needs
        if isinstance(result, list):
            return self._calc.block(function, formula, "TRUE", len(result), len(result[0])).area
        return self._calc.single(function, formula, "TRUE").area

    def place(self, label: str, rows: Sequence[Sequence[object]], *styles: Style) -> Area:
        self.page.heading(label)
        area = self.page.take(len(rows), max(map(len, rows)))
        self.page.last_column = max(self.page.last_column, area.columns)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                style: Style = "date" if isinstance(value, dt.date) else "plain"
                self.page.write(area.cell(row, column), value, style, "ruled", *styles)
        return area

    def _argument(self, function: str, value: object) -> Formula | None:
        if value is None or isinstance(value, str | float | int):
            return None if value is None else literal(value)
        rows = value if isinstance(value, list | tuple) else [value]
        if repr(rows) not in self._placed:
            self._placed[repr(rows)] = self.place(
                function, [row if isinstance(row, list | tuple) else [row] for row in rows]
            )
        return self._placed[repr(rows)]


def lay_out() -> Book:
    book = Book("Self-check", ("Summary", "Functions", "Papers", "Cells", "Ranges"))
    page = book.page(
        "Summary",
        "Self-check of aktuar_xl",
        "The values that this file opens with were calculated when it was built, and prove nothing here. "
        "Recalculate it in full: Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice. Failures must then still be 0.",
    )
    calls = _Calls(book)
    parts = {
        "Functions": (
            "Each function's example, beside a value from a paper, a closed form or an independent method",
            _examples(calls),
        ),
        "Papers": (
            "The tables of the five papers on which the functions are based, with misprints corrected",
            _papers(calls),
        ),
        "Cells": ("How the spreadsheet program hands over blanks, text, dates and errors", _cells(book, calls)),
    }
    verdicts = {name: _list(book, name, lead, list(checks)) for name, (lead, checks) in parts.items()}
    # Counting the passes makes a failure of anything else, be it an error value or a cell that was cleared.
    failed = {
        name: book.calc.value(f"{name} that fail", f'{area.rows}-COUNTIF({area},"ok")')
        for name, area in verdicts.items()
    }
    page.heading("Result")
    total = words(f"Of {sum(area.rows for area in verdicts.values())} checks. Any error value counts as a failure.")
    failures = page.figure("Failures", "Failures", "+".join(map(str, failed.values())), "count", total, main=True)
    page.highlight(failures, "{cell}<>0", "bad")
    book.calc.problem(
        f"{failures}<>0", words("{} of the checks fail. They are marked in red on the other sheets.", failures)
    )
    version = book.calc.single("Version", "AKTUAR_VERSION()", "TRUE")
    page.figure("Version", "AddinVersion", version.area, "plain", '"That of the add-in which calculated this workbook"')
    page.heading("Failures by sheet")
    for name, (lead, _) in parts.items():
        page.figure(name, f"{name}Failed", failed[name], "count", words(f"Of {verdicts[name].rows}. {lead}."))
    return book


def _examples(calls: _Calls) -> Iterator[_Check]:
    for function in listed():
        example = function.example
        row, column = example.at or (0, 0)
        area = calls.make(function.name, example.arguments)
        within = 0.0 if isinstance(example.expect, str) else example.rel * abs(example.expect)
        yield _Check(function.name, example.source, area.cell(row, column), example.expect, within)


def _papers(calls: _Calls) -> Iterator[_Check]:
    for printed in printed_tables():
        header, column = (0, 0) if printed.column is None else (1, printed.column)
        area = calls.make(printed.function, printed.arguments)
        for row, (label, value) in enumerate(printed.values.items(), header):
            yield _Check(printed.function, f"{printed.source}: {label}", area.cell(row, column), value, printed.within)


def _cells(book: Book, calls: _Calls) -> Iterator[_Check]:
    """The mean of a range is its pure premium, and the reserve of (100, 150; 200) is 100."""

    def check(function: str, case: str, formula: str, expected: float | str, within: float = 1e-9) -> _Check:
        return _Check(function, case, book.calc.value(case, formula), expected, within)

    means: tuple[tuple[str, list[object], Style, float], ...] = (
        ("A blank is skipped, and a zero is counted", [6, None, 0], "plain", 3),
        ("Numbers that are stored as text are read", ["1 234,50", "(34,50)"], "plain", 600),
        ("A cell formatted as currency keeps all its decimals", [0.123456, 0.123458], "currency", 0.123457),
    )
    for case, values, style, mean in means:
        claims = calls.place(case, [[value] for value in values], style)
        yield check("PREMIUM_PRINCIPLE", case, call("PREMIUM_PRINCIPLE", '"pure"', claims), mean)
    blank = calls.place("A blank cell", [[None]])
    skipped = call("SAFETY_FACTOR_FC1", 0, 0.025, given(blank))
    yield check("SAFETY_FACTOR_FC1", "A blank argument takes its default", skipped, 1.959963984540054)
    days = [dt.date(2020, 1, 1), dt.date(2020, 12, 31), dt.date(2021, 1, 1)]
    listing = calls.place("Payments", [[days[0], days[1], 100], [days[1], days[2], 50], [days[2], days[2], 200]])
    triangle = call("TRIANGLE_FROM_CLAIMS", *map(listing.column, range(3)))
    yield check(
        "TRIANGLE_FROM_CLAIMS", "Dates at the turn of a year; one call inside another", f"IBNR_CL({triangle})", 100
    )
    for case, function, arguments, code in (
        ("Bad input gives a real error value, of type 3", "SAFETY_FACTOR_NORMAL", "2", 3),
        ("No answer gives a real error value, of type 6", "RUIN_ADJUSTMENT", '0.1,"lognormal(mu=0, sigma=1)"', 6),
    ):
        yield check(function, case, f"ERROR.TYPE(INDEX({function}({arguments}),1,1))", code, 0)
    broken = book.calc.values("A range with an error", [1, "NA()", 3])
    refused = f'IF(ISERROR(PREMIUM_PRINCIPLE("pure",{broken})),"refused","accepted")'
    yield check("PREMIUM_PRINCIPLE", "An error value in a range is not taken for a blank", refused, "refused")


def _list(book: Book, name: str, lead: str, checks: Sequence[_Check]) -> Area:
    """A sheet with a row for each check. Gives the verdicts."""
    page = book.page(name, name, f"{lead}.", (26, 62, 34, 34, 10, 8))
    header = page.line(height=20)
    for column, heading in enumerate(_HEADINGS):
        page.write(header.cell(0, column), heading, "left" if column < 2 else "right", "header")
    page.keep_in_view(header)
    for check in checks:
        is_long = len(check.case) > 75 or len(str(check.expected)) > 34
        function, case, result, expected, within, verdict = page.line(38 if is_long else None).cells()
        is_text = isinstance(check.expected, str)
        look: tuple[Style, ...] = ("right", "wrap", "ruled") if is_text else ("plain", "ruled")
        page.write(function, check.function, "label", "ruled")
        page.write(case, check.case, "note", "ruled")
        page.formula(result, f'IFERROR({check.result},"error")', *look)
        page.write(expected, check.expected, *look)
        page.write(within, None if is_text else check.within, "scientific", "ruled")
        agrees = (
            f'EXACT({result}&"",{expected})'
            if is_text
            else f"AND(ISNUMBER({result}),ABS({result}-{expected})<={within})"
        )
        page.formula(verdict, f'IF(IFERROR({agrees},FALSE),"ok","differs")', "right", "ruled")
    verdicts = header.part(1, len(_HEADINGS) - 1, len(checks))
    page.highlight(verdicts, '{cell}="ok"', "good")
    page.highlight(verdicts, '{cell}<>"ok"', "bad")
    return verdicts
