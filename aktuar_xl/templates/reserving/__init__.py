"""Private. The reserving template: from a triangle to a reserve, its uncertainty and its cash flows."""

from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.charts import draw
from aktuar_xl.templates.kit.formulas import when
from aktuar_xl.templates.kit.pages import Column
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.origins import newest_origins_chart
from aktuar_xl.templates.reserving.factors import develop
from aktuar_xl.templates.reserving.inputs import read_inputs
from aktuar_xl.templates.reserving.methods import select
from aktuar_xl.templates.reserving.money import cash_flows
from aktuar_xl.templates.reserving.uncertainty import diagnostics, distribution, standard_errors

_INPUTS = ("Triangle", "Premiums", "Inputs", "Exclusions", "Curve")
_RESULTS = ("Check", "Factors", "Tail", "Methods", "Errors", "Distribution", "Diagnostics", "Cash flows")
_CHART_ROWS = 13


def lay_out() -> Book:
    book = Book("Reserving", ("Summary", *_INPUTS, *_RESULTS))
    settings = Settings(book)
    inputs = read_inputs(book, settings)
    development = develop(book, settings, inputs)
    basis = select(book, settings, inputs, development)
    errors = standard_errors(book, settings, inputs, development)
    quantile, spread = distribution(book, settings, inputs, basis, errors.mack)
    diagnostics(book, inputs)
    present_value, risk_margin = cash_flows(book, settings, inputs, development, basis, errors.one_year)

    page = book.page(
        "Summary",
        "Claims reserve",
        "Clear the yellow grid on the Triangle sheet and paste your own, with premiums on Premiums if you have any. "
        "Read Check, select the factors on Factors, and choose the basis and the model on Inputs. "
        "The reserve is ultimate less latest, so on paid data it includes the case reserves.",
        (24, 14, 14, 14, 14, 2, 34, 34),
    )
    page.take(height=6)
    page.figure("Reserve", "TotalIBNR", basis.total, "amount", basis.described, main=True)
    ultimates = [
        f"{latest}+{reserve}" for latest, reserve in zip(inputs.latest.cells(), basis.reserves.cells(), strict=True)
    ]
    ultimate = f"INDEX({inputs.latest},{inputs.origin_count}+1)+{basis.total}"
    page.figure(
        "Ultimate", "TotalUltimate", ultimate, "amount", when(basis.ready, '"The latest amounts and the reserve"')
    )
    named = {
        "MackSE": errors.mack,
        "OneYearSE": errors.one_year,
        "ReserveQuantile": quantile,
        "PresentValue": present_value,
        "RiskMargin": risk_margin,
    }
    for name, figure in named.items():
        page.show(figure, name)
    page.heading("By origin")
    columns = [
        Column("Origin", inputs.origins, "label"),
        Column("Latest", inputs.latest),
        Column("Ultimate", ultimates),
        Column("Reserve", basis.reserves),
        Column("Mack's standard error", errors.by_origin),
    ]
    body = page.table(columns, "Reserves")
    bars = newest_origins_chart(book.calc, inputs.origins, inputs.latest, basis.reserves)
    draw(page, bars, body.part(-1, 6, _CHART_ROWS, 2))
    draw(page, spread, body.part(_CHART_ROWS - 1, 6, _CHART_ROWS, 2))
    return book
