"""The claims template: from a listing of payments to a triangle that agrees with it, and the chain-ladder reserve."""

from aktuar_xl.templates import samples
from aktuar_xl.templates.headings import RESERVES
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import draw
from aktuar_xl.templates.kit.data import flag_samples, require, watch
from aktuar_xl.templates.kit.fields import Field, by_heading, find_field, listing_area, mark_fields
from aktuar_xl.templates.kit.formulas import Area, call, given, otherwise, shown, when, words
from aktuar_xl.templates.kit.pages import Column, Page
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import Style
from aktuar_xl.templates.origins import newest_origins_chart

_MOST_PAYMENTS, _MOST_PERIODS = 20_000, 120
_FIELDS = {
    "origin date": (
        "OriginColumn",
        ("accident*date", "origin*date", "loss*date", "date?of?loss", "data?szkody", "schadendatum"),
    ),
    "payment date": (
        "PaymentColumn",
        ("payment*date", "paid*date", "transaction*date", "data?wypłaty", "zahlungsdatum"),
    ),
    "amount": ("AmountColumn", ("paid", "paid*amount", "payment", "amount", "kwota", "betrag")),
}


def lay_out() -> Book:
    book = Book("Claims", ("Summary", "Payments", "Inputs", "Triangle"))
    calc, settings = book.calc, Settings(book)
    settings.section("The triangle")
    grain = settings.option(
        "Grain",
        "Grain",
        "year",
        "The length of an origin period, and of a step in age.",
        ("year", "half", "quarter", "month"),
    )
    help = "Later payments are left out. Blank: the end of the latest payment's period."
    valuation = settings.entry("Valuation date", "ValuationDate", None, help, "date")
    fields = _read_payments(book, settings)
    found = f"AND({','.join(field.found for field in fields)})"
    # One more row than the page shows, since a host would crop a longer triangle in silence.
    built = calc.block(
        "Triangle",
        call("TRIANGLE_FROM_CLAIMS", *fields, given(grain), given(valuation)),
        found,
        _MOST_PERIODS + 2,
        _MOST_PERIODS + 1,
    )
    too_long = calc.problem(
        f"AND({built.ok},NOT(ISERROR({built.area.cell(_MOST_PERIODS + 1)})))",
        words(
            f"the payments span more than {_MOST_PERIODS} periods. Choose a longer grain, or look for a mistyped date."
        ),
    )
    ready = calc.value("The triangle fits", f'AND({built.ok},{too_long}="")')
    triangle = _show_triangle(book, built, ready)
    reserves = calc.table("Chain ladder", call("IBNR_CL_TABLE", triangle, "FALSE"), ready, _MOST_PERIODS + 1, RESERVES)

    page = book.page(
        "Summary",
        "Triangle and reserve from payments",
        "Clear the yellow grid on the Payments sheet and paste your listing, with an origin date, a payment date and "
        "an amount in each row. Choose the grain and the valuation date on Inputs. For judgement on the factors, "
        "copy the Triangle sheet's values into the reserving template.",
        (30, 14, 14, 14, 2, 30, 30),
    )
    page.take(height=6)
    method = words("Chain ladder by {}: volume-weighted average, no tail", otherwise(grain, '"year"'))
    page.figure("Reserve", "TotalIBNR", reserves.total("IBNR"), "amount", reserves.method(method), main=True)
    _reconcile(book, page, fields, valuation, triangle, ready)
    page.heading("By origin")
    columns = [
        Column(title, reserves[heading])
        for heading, title in zip(RESERVES[1:], ("Paid", "Ultimate", "Reserve"), strict=True)
    ]
    body = page.table([Column("Origin", reserves["Origin"], "label"), *columns], "Reserves")
    draw(
        page,
        newest_origins_chart(calc, reserves["Origin"], reserves["Latest"], reserves["IBNR"]),
        body.part(-1, 5, 14, 2),
    )
    return book


def _read_payments(book: Book, settings: Settings) -> list[Field]:
    calc, sample = book.calc, samples.payments()
    lead = "Clear the yellow grid, then paste a row for each payment. Other columns may stay."
    payments = watch(calc, listing_area(book, "Payments", lead, _MOST_PAYMENTS, sample), sample)
    require(calc, payments, "a listing of payments")
    flag_samples(calc, "synthetic payments", payments)
    settings.section("Columns of the listing")
    fields = {}
    for place, (role, (name, headings)) in enumerate(_FIELDS.items(), 1):
        help = f"A heading or a number. Blank: a usual heading, or column {place} if there are only three."
        setting = settings.entry(role.capitalize(), name, None, help)
        fields[role] = find_field(calc, payments, setting, by_heading(payments, headings, place, len(_FIELDS)))
    mark_fields(book, fields)
    return list(fields.values())


def _show_triangle(book: Book, built: Outcome, ready: Area) -> Area:
    page = book.page("Triangle", "Cumulative paid triangle", "Origins down, and ages in months across.", (11,) * 11)
    side = _MOST_PERIODS + 1
    page.widen(side)
    area = page.take(side, side)
    page.keep_in_view(area, labels=1)
    for row in range(side):
        for column in range(side):
            style: Style = "label" if column == 0 else "amount" if row else "plain"
            page.formula(area.cell(row, column), shown(when(ready, built.area.cell(row, column))), style)
    page.highlight(area.row(0), '{cell}<>""', "header")
    page.scale_decimals(area.part(1, 1), "TotalPaid")
    return page.define("Triangle", area)


def _reconcile(book: Book, page: Page, fields: list[Field], valuation: Area, triangle: Area, ready: Area) -> None:
    """The listing is added up by the spreadsheet's own functions, so that the check is independent of ours."""
    calc, (_, dates, amounts) = book.calc, fields

    def is_numeric(field: Field) -> str:
        return f"COUNT({field})=COUNTA({field})-IF(ISTEXT(INDEX({field},1)),1,0)"

    rows = [triangle.part(row, 1, rows=1) for row in range(1, triangle.rows)]
    latest = calc.values("Latest diagonal", [f"IF(COUNT({row})>0,INDEX({row},COUNT({row})),0)" for row in rows])
    comparable = f'OR({valuation}="",AND(ISNUMBER({valuation}),{is_numeric(dates)}))'
    addable = calc.value("The listing can be added up", f"IF({ready},AND({is_numeric(amounts)},{comparable}),FALSE)")
    as_text = when(ready, '"Not available: the spreadsheet cannot add up amounts or dates that are stored as text."')
    page.heading("Reconciliation")
    method = words(
        "{} payments. Columns used: {}, {} and {}", f"FIXED(COUNT({amounts}),0)", *(field.title for field in fields)
    )
    listed = page.figure(
        "In the listing", "TotalListed", when(addable, f"SUM({amounts})"), "amount", f"IF({addable},{method},{as_text})"
    )
    late = when(addable, f'IF({valuation}="",0,SUMIF({dates},">="&(INT({valuation})+1),{amounts}))')
    later = page.figure(
        "Paid after the valuation date", "TotalLater", late, "amount", when(addable, '"Left out of the triangle"')
    )
    paid = page.figure(
        "In the triangle",
        "TotalPaid",
        when(ready, f"SUM({latest})"),
        "amount",
        when(ready, '"The sum of its latest diagonal"'),
    )
    gap = f"{listed}-{later}-{paid}"
    noise = f"1E-12*COUNT({amounts})*MAX(MAX({amounts}),-MIN({amounts}))"
    verdict = when(addable, '"The first line less the other two, which must be 0"')
    difference = page.figure(
        "Difference", "Difference", when(addable, f"IF(ABS({gap})<={noise},0,{gap})"), "amount", verdict
    )
    calc.problem(f"N({difference})<>0", '"the triangle does not add up to the listing. Look for a row of totals."')
