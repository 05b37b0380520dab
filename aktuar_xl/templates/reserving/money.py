"""The selected reserves as cash flows: inflation, discounting and the risk margin."""

from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.data import paste_area, watch
from aktuar_xl.templates.kit.formulas import Area, amount, call, given, otherwise, percent, when, words
from aktuar_xl.templates.kit.pages import Column, Figure
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.reserving.factors import Development
from aktuar_xl.templates.reserving.inputs import SIDE, Inputs
from aktuar_xl.templates.reserving.methods import Basis

_KINDS = {"Real": "In today's prices", "Nominal": "With inflation", "NPV": "Present value"}
_MOST_TAIL_PERIODS, _CURVE_YEARS = 30, 150
_PERIODS = SIDE + _MOST_TAIL_PERIODS
_FROM_LABELS = "By the labels, periods_per_year is "  # a finding of TRIANGLE_CHECK
_NO_PERIOD = "Cash flows need PeriodsPerYear on the Inputs sheet, as the labels do not tell how long a period is."


def cash_flows(
    book: Book, settings: Settings, inputs: Inputs, development: Development, basis: Basis, one_year: Figure
) -> tuple[Figure, Figure]:
    """The present value of the reserve, and the risk margin."""
    calc = book.calc
    settings.section("Cash flows")
    help = "Only the excess over past inflation, which the factors already project."
    inflation = settings.entry("Excess inflation", "Inflation", 0, help, "rate")
    discount, discounted = _discount(book, settings)
    timing = settings.entry(
        "Timing", "Timing", 0.5, "When in its period a payment falls: 0.5 is the middle and 1 the end."
    )
    per_year = _periods_per_year(book, settings, inputs)
    tail_periods = settings.entry(
        "Periods of the tail", "TailPeriods", 1, f"It is paid evenly over these, at most {_MOST_TAIL_PERIODS}."
    )
    too_long = calc.problem(
        f"N({tail_periods})>{_MOST_TAIL_PERIODS}",
        words(f"TailPeriods on the Inputs sheet is above {_MOST_TAIL_PERIODS}."),
    )

    pattern = (inputs.incremental, development.factors, development.tail)
    arguments = (
        inputs.triangle,
        otherwise(inflation, 0),
        discount,
        *pattern,
        given(timing),
        per_year,
        basis.argument,
        given(tail_periods),
    )
    provided = f'AND({basis.ready},{per_year}<>"",{too_long}="")'
    flows = calc.table(
        "Cash flows", call("IBNR_CASHFLOW_TABLE", *arguments), provided, _PERIODS + 1, ("Period", *_KINDS)
    )
    origins = calc.table("By origin", call("IBNR_NPV_TABLE", *arguments), flows.ok, SIDE + 1, ("Origin", *_KINDS))
    periods = flows["Period"].cells()[:-1]
    future = {
        kind: calc.values(
            f"{kind}, without the total",
            [f'IF(ISNUMBER({period}),{flows[kind].cell(row)},"")' for row, period in enumerate(periods)],
        )
        for kind in ("Nominal", "NPV")
    }
    absent = when(f'AND({basis.ready},{per_year}="")', words(_NO_PERIOD))
    method = flows.method(
        words("Discounted {}, with excess inflation of {}", discounted, percent(f"N({inflation})")), absent
    )
    present_value = Figure("Present value", flows.total("NPV"), "amount", method)

    cost = settings.entry("Cost of capital", "CostOfCapital", 0.06, "A year, for the risk margin.", "rate")
    capital = settings.entry(
        "Capital", "Capital", None, "Held today for the reserve risk. Blank: three one-year standard errors.", "amount"
    )
    held = calc.value("Capital", otherwise(capital, f'IFERROR(3*{one_year.value},"")'))
    cost_of_holding = call("IBNR_RISK_MARGIN", held, future["Nominal"], given(cost), discount, per_year)
    margin = calc.single("Risk margin", cost_of_holding, f'AND({flows.ok},{held}<>"")', optional=True)
    source = when(f'{capital}=""', '" (three one-year errors)"')
    method = words("{} a year on capital of {}{}, running off with the reserve", percent(cost), amount(held), source)
    risk_margin = Figure(
        "Risk margin",
        margin.area,
        "amount",
        margin.method(method, when(flows.ok, '"Needs Capital, on the Inputs sheet."')),
    )

    lead = (
        "The selected reserves, spread over the future by the selected pattern. This needs a triangle of paid amounts."
    )
    page = book.page("Cash flows", "Cash flows", lead, (22, 14, 14, 14, 3, 12, 14, 14, 14))
    page.show(present_value)
    page.show(risk_margin)
    x = calc.plotted("periods", periods)
    series = [
        Series(_KINDS[kind], x, calc.plotted(kind, values.cells()), "line and dots") for kind, values in future.items()
    ]
    draw_across(page, Chart("Payments by future period", Axis("Period", "General", low=0), Axis("Payments"), series))
    top = page.next_row
    for table, left in ((origins, 6), (flows, 1)):
        page.next_row, first = top, table.headings[0]
        columns = [Column(heading, table[kind]) for kind, heading in _KINDS.items()]
        page.table([Column(str(first), table[first], "label"), *columns], left=left)
    return present_value, risk_margin


def _discount(book: Book, settings: Settings) -> tuple[str, str]:
    """The argument, and the same in words."""
    rate = settings.entry(
        "Discount rate", "Discount", 0.03, "A year. It is not used while the Curve sheet holds rates.", "rate"
    )
    lead = "Optional. Paste the annual spot rates for year 1, year 2 and so on, in one column. The last rate continues."
    page = book.page("Curve", "Discount curve", lead, (16,) * 7, inputs=True)
    curve = watch(book.calc, paste_area(page, "DiscountCurve", _CURVE_YEARS + 1, ("rate",)))
    flat = words("at {}", percent(f"N({rate})"))
    return f"IF({curve.is_own},{curve},{otherwise(rate, 0)})", f'IF({curve.is_own},"on the curve",{flat})'


def _periods_per_year(book: Book, settings: Settings, inputs: Inputs) -> Area:
    help = "1 for years, 4 for quarters and 12 for months. Blank: read from the triangle's labels."
    cell = settings.entry("Periods in a year", "PeriodsPerYear", None, help)
    messages = inputs.findings["Message"]
    finding = f'INDEX({messages},MATCH("{_FROM_LABELS}*",{messages},0))'
    number = f'VALUE(SUBSTITUTE(MID({finding},{len(_FROM_LABELS) + 1},3),".",""))'
    per_year = book.calc.value("Periods in a year", otherwise(cell, f'IFERROR({number},"")'))
    book.calc.note(f'AND({inputs.ready},{per_year}="")', words(_NO_PERIOD))
    return per_year
