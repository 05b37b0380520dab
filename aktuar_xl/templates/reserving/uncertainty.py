"""How wrong the reserve could be: standard errors, its distribution, and checks of the chain ladder's assumptions."""

import itertools
from dataclasses import dataclass

from aktuar_xl.templates.headings import RESERVES
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.formulas import Area, Formula, amount, call, given, percent, reads, when, words
from aktuar_xl.templates.kit.pages import Column, Figure, as_they_are
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.reserving.factors import Development
from aktuar_xl.templates.reserving.inputs import SIDE, Inputs
from aktuar_xl.templates.reserving.methods import Basis

_MODELS = ("bootstrap", "csr", "mack", "bcl", "bcl_scollnik")
_LEVELS = (0.75, 0.95, 0.995)
_BANDS, _DIAGONALS = 24, 5


@dataclass(frozen=True)
class Errors:
    """The standard errors of the total reserve, and Mack's by origin."""

    mack: Figure
    one_year: Figure
    by_origin: Area


def standard_errors(book: Book, settings: Settings, inputs: Inputs, development: Development) -> Errors:
    calc = book.calc
    settings.section("Uncertainty")
    sigma = settings.option(
        "Last sigma", "Sigma", "mack", "How an age with only one ratio gets its sigma.", ("mack", "log_linear")
    )
    mack = calc.table(
        "Mack",
        inputs.call("IBNR_MACK_TABLE", *development.averaging, given(sigma), development.tail),
        development.ready,
        SIDE + 1,
        (*RESERVES, "SE", "Process SE", "Parameter SE"),
        optional=True,
    )
    cdr = inputs.call("IBNR_CDR_TABLE", given(sigma))
    year = calc.table("One year", cdr, development.ready, SIDE + 1, (*RESERVES, "One-year SE", "SE"), optional=True)
    errors = Errors(
        Figure(
            "Standard error",
            mack.total("SE"),
            "amount",
            mack.method('"Mack, for the chain ladder on the chosen average and the tail"'),
        ),
        Figure(
            "One-year standard error",
            year.total("One-year SE"),
            "amount",
            year.method('"Merz-Wüthrich, on all the ratios weighted by volume"'),
        ),
        mack["SE"],
    )
    lead = "The errors of the chain ladder, whatever the basis. They take no account of factors that are typed over."
    page = book.page("Errors", "Standard errors", lead)
    page.show(errors.mack)
    page.show(errors.one_year)
    page.heading("By origin")
    shares = [
        f"{error}/ABS({reserve})" for error, reserve in zip(mack["SE"].cells(), mack["IBNR"].cells(), strict=True)
    ]
    page.table(
        [
            Column("Origin", inputs.origins, "label"),
            Column("Chain-ladder reserve", mack["IBNR"]),
            Column("Standard error", mack["SE"]),
            Column("Share of the reserve", shares, "percent"),
            Column("Process error", mack["Process SE"]),
            Column("Parameter error", mack["Parameter SE"]),
            Column("One-year error", year["One-year SE"]),
        ]
    )
    return errors


def distribution(book: Book, settings: Settings, inputs: Inputs, basis: Basis, mack: Figure) -> tuple[Figure, Chart]:
    """The quantile at the chosen level, and a chart of the whole."""
    calc = book.calc
    help = "In a back-test on paid data, only the intervals of csr held. Those of mack and bootstrap were too narrow."
    model = settings.option("Model", "Model", _MODELS[0], help, _MODELS, closed=False)
    level = settings.entry("Confidence level", "Level", 0.995, "That of the quantile on the Summary sheet.", "percent")
    booked = settings.entry(
        "Booked reserve", "Booked", None, "To find its confidence level. Blank: the selected reserve.", "amount"
    )
    draws = settings.entry("Simulations", "Simulations", 10_000, "More of them steady the high quantiles.", "count")
    seed = settings.entry("Seed", "Seed", 1, "The same seed gives the same results.")
    premiums = when(inputs.premiums.usable, inputs.premium_column)

    def simulated(function: str, *asked: Formula) -> str:
        options = (inputs.incremental, premiums, given(draws), given(seed), basis.argument)
        return call(function, inputs.triangle, model, *asked, *options)

    provided = f'AND({basis.ready},{model}<>"")'
    headings = ("Origin", "IBNR", "SE", *_LEVELS)
    table = calc.table("Distribution", simulated("IBNR_SIM_TABLE"), provided, SIDE + 1, headings, optional=True)
    calc.note(f'{table.why}<>""', '"The model gives no distribution: the Distribution sheet says why."')
    message = "The model's standard deviation is over three times Mack's error. Compare it with another model's."
    calc.note(f"{table.total('SE')}>3*{mack.value}", words(message))
    quantile = calc.single("Quantile", simulated("IBNR_QUANTILE", given(level)), table.ok)
    held = calc.value("Booked reserve", f'IF({booked}="",{basis.total},{booked})')
    confidence = calc.single("Its confidence level", simulated("IBNR_CDF", held), table.ok)
    low, high = (calc.single("Chart: range", simulated("IBNR_QUANTILE", str(end)), table.ok) for end in (0.002, 0.998))
    edges = calc.values(
        "Chart: edges", [when(table.ok, f"{low}+({high}-{low})*{edge}/{_BANDS}") for edge in range(_BANDS + 1)]
    )
    below = calc.block("Chart: probabilities", simulated("IBNR_CDF", edges), table.ok, edges.rows, 1)
    chart = _histogram(book, edges, below)

    absent = when(basis.ready, '"Needs a model, on the Inputs sheet."')
    centred = words("model {}, centred on the selected reserves", model)
    caveat = when(f'{model}<>"csr"', '". Of the models, only csr held in the back-test"')
    claim = words("Suffices with probability {}: {}{}", percent(level), centred, caveat)
    method = table.method(quantile.method(claim), absent)
    figure = Figure("Quantile of the reserve", quantile.area, "amount", method)
    page = book.page(
        "Distribution",
        "Distribution of the reserve",
        "What may still be paid, under the model that is chosen on the Inputs sheet.",
    )
    page.show(figure)
    page.figure(
        "Standard deviation",
        "ReserveSD",
        table.total("SE"),
        "amount",
        when(table.ok, words("Of the total: {}", centred)),
    )
    method = when(table.ok, confidence.method(words("The probability that {} suffices", amount(held))))
    page.figure("Confidence level", "ConfidenceLevel", confidence.area, "percent", method)
    draw_across(page, chart)
    quantiles = [Column(f"{100 * quantile:g}%", table[quantile]) for quantile in _LEVELS]
    page.table(
        [
            Column("Origin", inputs.origins, "label"),
            Column("Mean", table["IBNR"]),
            Column("Standard deviation", table["SE"]),
            *quantiles,
        ]
    )
    return figure, chart


def _histogram(book: Book, edges: Area, below: Outcome) -> Chart:
    """The outline of a histogram, since only a scatter chart gives round numbers on an axis of amounts."""
    shares = [f"{upper}-{lower}" for lower, upper in itertools.pairwise(below.area.column(0).cells())]
    x = book.calc.plotted("amounts", [edge for edge in edges.cells() for _ in range(2)])
    y = book.calc.plotted("shares", ["0", *(share for share in shares for _ in range(2)), "0"])
    return Chart(
        "Distribution of the total reserve",
        Axis("Total reserve"),
        Axis("Probability", "0%", low=0),
        [Series("Probability", x, y)],
    )


def diagnostics(book: Book, inputs: Inputs) -> None:
    calc = book.calc
    page = book.page(
        "Diagnostics",
        "Diagnostics",
        "Whether the chain ladder suits this triangle. No judgement on the factors is applied here.",
    )
    headings = ("Test", "Statistic", "Lower", "Upper", "Verdict")
    tests = calc.table("Mack's tests", inputs.call("IBNR_TESTS"), inputs.ready, 2, headings, optional=True)
    page.heading("Mack's tests")
    method = (
        "For calendar-period effects, and for correlation between factors. A test passes inside its range. As Mack "
        "advises, the ranges are at 95% and 50%, so half of all sound triangles fail the second."
    )
    page.remark(tests.method(words(method)), 2)
    verdicts = page.table(as_they_are(tests, "label", "factor", "factor", "factor", "plain")).column(4)
    page.highlight(verdicts, reads("{cell}", "Pass"), "good")
    page.highlight(verdicts, reads("{cell}", "Fail"), "caution")

    count = f"MAX(1,MIN({_DIAGONALS},{inputs.factor_count}-2,{inputs.origin_count}-3))"
    amounts = ("Actual", "Expected", "Difference")
    past = calc.table(
        "Back-test",
        inputs.call("IBNR_BACKTEST", count),
        inputs.ready,
        _DIAGONALS,
        ("Diagonal", *amounts),
        optional=True,
    )
    page.heading("Actual against expected")
    page.remark(
        past.method('"The increments of each diagonal, forecast from the data before it. Diagonal 1 is the latest."'), 2
    )
    shares = [
        f"{actual}/{expected}"
        for actual, expected in zip(past["Actual"].cells(), past["Expected"].cells(), strict=True)
    ]
    columns = [Column(heading, past[heading]) for heading in amounts]
    page.table(
        [Column("Diagonal", past["Diagonal"], "label"), *columns, Column("Actual over expected", shares, "percent")]
    )
    diagonals = calc.plotted("diagonals", past["Diagonal"].cells())
    series = [Series(name, diagonals, calc.plotted(name, past[name].cells()), "line and dots") for name in amounts[:2]]
    draw_across(
        page,
        Chart("Actual against expected", Axis("Diagonal, from the latest back", "General"), Axis("Increment"), series),
    )
