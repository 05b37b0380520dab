"""Total claims, the safety factors, the premium by each principle, and the sampling study."""

from dataclasses import dataclass

from aktuar_xl.templates.headings import MOMENTS
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.formulas import Area, call, given, literal, otherwise, shown, when, words
from aktuar_xl.templates.kit.pages import Column
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import Style
from aktuar_xl.templates.portfolio.claims import Model

_LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99, 0.995)
_POINTS, _METHODS, _STATISTICS = 100, 8, 19


@dataclass(frozen=True)
class Total:
    """Total claims: their moments, the premium that they exceed with the accepted probability, and their chart."""

    moments: Outcome
    premium: Outcome
    chart: Chart


def total_claims(book: Book, model: Model, eps: Area) -> Total:
    calc = book.calc
    page = book.page(
        "Total", "Total claims", "The distribution of the sum of the claims, found by FFT without simulation."
    )
    page.remark(when(model.ready, words("For {}.", model.described)))
    premium = calc.single(
        "Premium", call("PREMIUM_PRINCIPLE", '"quantile"', model.loss, given(eps), model.count), model.ready
    )
    moments = calc.table("Total claims", call("LOSS_MOMENTS", model.loss, model.count), model.ready, 1, MOMENTS)
    styles: tuple[Style, ...] = ("amount", "amount", "factor", "factor", "amount")
    columns = [
        Column(heading, [_number_or_none(table.first(heading), table.ok) for table in (model.moments, moments)], style)
        for heading, style in zip(MOMENTS, styles, strict=True)
    ]
    page.table([Column("Moments", ['"One claim"', '"Total claims"'], "label"), *columns])

    levels = calc.values("Levels", _LEVELS)
    quantiles, tail_means = (
        calc.block(
            function, call(function, model.loss, levels, model.count), moments.ok, len(_LEVELS), 1, optional=True
        )
        for function in ("LOSS_QUANTILE", "LOSS_TVAR")
    )
    page.heading("Quantiles of the total")
    page.remark(quantiles.method(tail_means.method('"TVaR is the average of the quantiles above the level."')), 2)
    page.table(
        [
            Column("Level", levels, "level"),
            Column("VaR", quantiles.area.column(0)),
            Column("TVaR", tail_means.area.column(0)),
        ],
        "Quantiles",
    )
    curve = calc.table(
        "Chart",
        call("LOSS_TABLE", model.loss, model.count, _POINTS),
        moments.ok,
        _POINTS,
        ("Amount", "Density", "CDF"),
        optional=True,
    )
    amounts, below = (calc.plotted(heading, curve[heading].cells()) for heading in ("Amount", "CDF"))
    at_premium = calc.plotted("premium", [premium.area]), calc.plotted("its level", [f"1-{eps}"])
    series = [Series("Total claims", amounts, below), Series("Premium", *at_premium, "dots")]
    chart = Chart(
        "Distribution of total claims", Axis("Total claims"), Axis("Probability of no more", "0%", 0, 1), series
    )
    draw_across(page, chart)
    return Total(moments, premium, chart)


def _number_or_none(cell: Area, provided: Area) -> str:
    """A moment that does not exist comes as a sentence, which is too long for a column."""
    return when(provided, f'IF(ISNUMBER({cell}),{cell},"none")')


def safety_factors(book: Book, model: Model, total: Total, eps: Area, seed: Area) -> tuple[Outcome, list[Column]]:
    """Every method's factor for the total, and the columns that show them."""
    headings = ("Method", "Factor", "Premium", "True eps", "Valid")
    formula = call("SAFETY_TABLE", model.loss, given(eps), model.count, None, given(seed))
    table = book.calc.table("Safety factors", formula, total.premium.ok, _METHODS, headings, optional=True)
    return table, [
        Column("Method", table["Method"], "label"),
        Column("Safety factor", table["Factor"], "factor"),
        Column("Premium", table["Premium"]),
        Column("True chance of a loss", table["True eps"], "probability"),
        Column("Its conditions are met", table["Valid"], "plain"),
    ]


def _spread(book: Book, moments: Outcome) -> Area:
    """A unit for parameters: the standard deviation, or the median where there is none."""
    sd, median = moments.first("SD"), moments.first("Median")
    return book.calc.value("Spread", f"IFERROR(IF(N({sd})>0,{sd},IF(N({median})>0,{median},1)),1)")


def principles(book: Book, settings: Settings, model: Model, total: Total, eps: Area) -> None:
    calc = book.calc
    lead = "The premium for total claims under each principle. Type a parameter to replace the usual one."
    page = book.page("Premiums", "Premium principles", lead, (22, 12, 12, 14, 12, 72), inputs=True)
    mean, sd = total.moments.first("Mean"), _spread(book, total.moments)
    # Parameters that have a unit are scaled by the total's spread, so that they suit any currency.
    usual: dict[str, tuple[object, str]] = {
        "pure": ('""', "The mean, which takes no parameter"),
        "expected_value": (0.1, "The mean, and the parameter times the mean"),
        "variance": (f"1/{sd}", "The mean, and the parameter times the variance"),
        "sd": (1, "The mean, and the parameter times the standard deviation"),
        "abs_deviation": (1, "The mean, and the parameter times the mean distance from the median"),
        "quantile": (eps, "The amount that is exceeded with the parameter's probability"),
        "tvar": (eps, "The mean of the worst outcomes, of which the parameter is the share"),
        "max_loss": (0.9, "An average of the mean and the maximum; the parameter is the mean's weight"),
        "exponential": (f"1/{sd}", "Zero utility, with the parameter as constant risk aversion"),
        "esscher": (f"0.5/{sd}", "The mean after tilting the distribution by the parameter"),
        "wang": (0.5, "The mean after shifting the normal scores by the parameter"),
        "proportional_hazard": (0.8, "The mean after raising the survival function to the parameter"),
    }
    page.take(height=6)
    typed = Area(page.name, page.next_row + 1, 2, len(usual))
    used, premiums, meanings = [], [], []
    for cell, (principle, (default, meaning)) in zip(typed.cells(), usual.items(), strict=True):
        used.append(calc.value("Parameter", shown(otherwise(cell, str(default)))))
        formula = call("PREMIUM_PRINCIPLE", literal(principle), model.loss, used[-1], model.count)
        premium = calc.single(principle, formula, total.moments.ok, optional=True)
        premiums.append(premium.area)
        meanings.append(premium.method(literal(meaning)))
    body = page.table(
        [
            Column("Principle", list(map(literal, usual)), "label"),
            Column("Your parameter", [], "input"),
            Column("Parameter used", used, "parameter"),
            Column("Premium", premiums),
            Column("Loading on the mean", [f"{premium}/{mean}-1" for premium in premiums], "percent"),
            Column("Meaning", meanings, "note"),
        ],
        lines=2,
    )
    page.define("Parameters", typed)
    page.define("PrinciplePremiums", body.column(3))

    settings.section("Zero utility, for one claim")
    utility = settings.option(
        "Utility",
        "Utility",
        "quadratic",
        "Power and log utility need a claim that has a maximum.",
        ("exponential", "power", "log", "quadratic"),
    )
    aversion = settings.entry(
        "Risk aversion",
        "Aversion",
        None,
        "Blank: 2 for power utility, and otherwise 0.1 over the claim's standard deviation.",
    )
    wealth = settings.entry("Wealth", "Wealth", None, "The insurer's. Power and log utility need it.", "amount")
    averse = calc.value(
        "Risk aversion", shown(otherwise(aversion, f'IF({utility}="power",2,0.1/{_spread(book, model.moments)})'))
    )
    zero = calc.single(
        "Zero utility",
        call("PREMIUM_UTILITY", model.loss, given(utility), averse, given(wealth)),
        model.ready,
        optional=True,
    )
    page.heading("For one claim")
    page.figure(
        "Zero-utility premium",
        "UtilityPremium",
        zero.area,
        "amount",
        zero.method(words("Under {} utility, as set on the Inputs sheet", utility)),
    )


def sampling_study(book: Book, settings: Settings, model: Model, seed: Area) -> None:
    calc = book.calc
    settings.section("The sampling study")
    size = settings.entry("Claims in a sample", "SampleSize", 500, "Blank: no study.", "count")
    repeats = settings.entry("Samples", "Repeats", 2000, "Szymańska (2012) draws 10,000.", "count")
    loading = settings.entry(
        "Loading", "StudyLoading", 1, "For the expected value, variance and standard deviation principles."
    )
    lead = "How far the premium for one claim can stray when it is estimated from a sample, after Szymańska (2012)."
    page = book.page("Study", "Sampling study", lead)
    drawing, provided = (model.loss, size, given(repeats)), f'AND({model.moments.ok},{size}<>"")'
    amounts = ("Population", "Min", "Estimate", "Max", "Range")
    study = call("PREMIUM_STUDY", *drawing, given(loading), given(seed))
    premiums = calc.table("Premiums from samples", study, provided, 5, ("Principle", *amounts), optional=True)
    statistics = calc.table(
        "Their statistics",
        call("SAMPLE_STUDY", *drawing, given(seed)),
        premiums.ok,
        _STATISTICS,
        ("Statistic", "Value"),
    )
    page.heading("Premiums")
    page.remark(
        premiums.method(
            words("From samples of {} claims, sized as {}.", size, model.size_described),
            '"Needs SampleSize, on the Inputs sheet."',
        ),
        2,
    )
    columns = [
        Column(heading, [_number_or_none(cell, premiums.ok) for cell in premiums[heading].cells()])
        for heading in amounts
    ]
    page.table([Column("Principle", premiums["Principle"], "label"), *columns])
    page.heading("Statistics of the samples")
    values = [_number_or_none(cell, statistics.ok) for cell in statistics["Value"].cells()]
    body = page.table([Column("Statistic", statistics["Statistic"], "label"), Column("Value", values, "count")])
    page.scale_decimals(body.column(1), "ABS({cell})")
