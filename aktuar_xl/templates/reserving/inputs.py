"""What the user pastes and chooses, and the check of the triangle."""

from dataclasses import dataclass

from aktuar_xl.functions._samples import TAYLOR_ASHE
from aktuar_xl.templates import samples
from aktuar_xl.templates.headings import PATTERN, RESERVES
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.data import Cells, Data, beside, flag_samples, paste_area, watch
from aktuar_xl.templates.kit.formulas import Area, call, given, reads, when, words
from aktuar_xl.templates.kit.pages import as_they_are
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import repeated
from aktuar_xl.templates.origins import origin_count

SIDE = 62  # 60 origins and ages, their labels and their totals

_FINDINGS = 60
_TAYLOR_ASHE: Cells = [["Origin", *range(12, 121, 12)], *([origin, *row] for origin, row in enumerate(TAYLOR_ASHE, 1))]


@dataclass(frozen=True)
class Inputs:
    """The triangle as it was read, and the premiums.

    Attributes:
        incremental: The argument of that name.
        findings: The table of the data check.
        ready: Whether the triangle can be read.
        origins: Their labels, with Total after the last.
        latest: The latest amounts, likewise.
        ages: Their labels.
    """

    triangle: Data
    incremental: Area
    findings: Outcome
    ready: Area
    origins: Area
    latest: Area
    ages: Area
    origin_count: Area
    factor_count: Area
    premiums: Data
    premium_column: str

    def call(self, function: str, *arguments: object) -> str:
        """A call of one of the functions that start with `triangle` and `incremental`."""
        return call(function, self.triangle, self.incremental, *arguments)


def read_inputs(book: Book, settings: Settings) -> Inputs:
    calc = book.calc
    lead = (
        "Clear the yellow grid, then paste the values of your triangle at its top left corner: origins down and ages "
        "across, with or without labels. There is room for 60 of each."
    )
    page = book.page("Triangle", "Triangle", lead, (11,) * 11, inputs=True)
    area = paste_area(page, "Triangle", SIDE, ("label", *repeated("amount", SIDE - 1)), _TAYLOR_ASHE, labels=1)
    page.scale_decimals(area.part(1, 1), f"MAX({area.part(1, 1, columns=3)})")
    triangle = watch(calc, area, _TAYLOR_ASHE)
    settings.section("The triangle")
    help = "TRUE for increments and FALSE for cumulative amounts. Blank: cumulative, and plain increments are refused."
    flag = settings.option("Incremental", "Incremental", None, help, ("TRUE", "FALSE"), closed=False)
    incremental = calc.value("Incremental", given(flag))

    # With every factor set to 1, these calls need nothing of the triangle but that it can be read.
    ones = calc.values("Factors of 1", [1] * SIDE)
    inside = f"OR({triangle.usable},COUNTA({triangle})=0)"
    rows = calc.table("Origins", call("IBNR_CL_TABLE", triangle, incremental, ones), inside, SIDE + 1, RESERVES)
    ages = calc.table("Ages", call("CL_PATTERN", triangle, incremental, ones), rows.ok, SIDE, PATTERN)
    count = calc.value("Number of origins", origin_count(rows["Origin"]))
    premiums, premium_column = _read_premiums(book, triangle, rows["Origin"], count)
    flag_samples(calc, "the paid triangle of Taylor and Ashe (1983), with synthetic premiums", triangle, premiums)
    return Inputs(
        triangle=triangle,
        incremental=incremental,
        findings=_check(book, call("TRIANGLE_CHECK", triangle, incremental)),
        ready=rows.ok,
        origins=rows["Origin"],
        latest=rows["Latest"],
        ages=ages["Age"],
        origin_count=count,
        factor_count=calc.value("Number of factors", f"COUNT({ages['Factor']})-1"),
        premiums=premiums,
        premium_column=premium_column,
    )


def _read_premiums(book: Book, triangle: Data, origins: Area, count: Area) -> tuple[Data, str]:
    calc, sample = book.calc, samples.premiums()
    lead = (
        "Optional. Paste the earned premiums in the order of the triangle's origins: one column, or two with the "
        "origins first. A third column may give each origin its own expected loss ratio."
    )
    page = book.page("Premiums", "Premiums", lead, (16,) * 7, inputs=True)
    area = paste_area(page, "Premiums", SIDE + 1, ("plain", "amount", "percent"), sample)
    page.scale_decimals(area.part(1, 1, columns=1), f"MAX({area.column(1)})")
    premiums = beside(calc, watch(calc, area, sample), triangle)
    labelled = calc.value("The premiums have labels", f"COUNTA({area.column(1)})>0")
    heading = f"IF(ISNUMBER(INDEX({area},1,2)),0,1)"
    differ = ",".join(f'INDEX({area},{heading}+{row},1)&""<>INDEX({origins},{row})&""' for row in (1, count))
    message = "The premiums' origins are not labelled as the triangle's. They are matched by their order."
    calc.note(f"AND({premiums.usable},{labelled},{count}>0,OR({differ}))", words(message))
    return premiums, f"INDEX({area},0,IF({labelled},2,1))"


def _check(book: Book, check: str) -> Outcome:
    calc = book.calc
    lead = "How the triangle was read, and all that is wrong or doubtful in it. Rows and columns are those of its grid."
    page = book.page("Check", "Data check", lead, (10, 8, 8, 100))
    findings = calc.table("Data check", check, "TRUE", _FINDINGS + 1, ("Severity", "Row", "Column", "Message"))
    cautions = calc.value("Cautions", f'COUNTIF({findings["Severity"]},"Caution*")')
    calc.note(f"{cautions}>0", '"The Check sheet has cautions about the triangle."')
    more = f'{findings["Severity"].cell(_FINDINGS)}<>""'
    page.remark(when(more, words(f"There are more findings than these {_FINDINGS}.")))
    columns = as_they_are(findings, "label", "plain", "plain", "note", rows=_FINDINGS)
    body = page.table(columns, lines=2, freeze=True)
    page.highlight(body, reads("{first}", "Error"), "bad")
    page.highlight(body, reads("{first}", "Caution"), "caution")
    return findings
