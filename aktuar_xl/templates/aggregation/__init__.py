"""Private. The aggregation template: how large the VaR of a sum can be, when its risks' dependence is not known."""

from aktuar_xl.templates.aggregation.inputs import LEVELS, MOST_RISKS, Model, read_inputs
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.formulas import Area, Formula, call, given, percent, when, words
from aktuar_xl.templates.kit.pages import Column, Page

_DOTS = 300
_BOUNDS = ("Level", "Lower", "Upper", "Comonotonic")
_LEVEL_AXIS = Axis("Confidence level", "0.0%")
_NO_PAIRS = '"Needs observations of the two risks, on the Observations sheet."'


def lay_out() -> Book:
    book = Book("Aggregation", ("Summary", "Risks", "Observations", "Inputs", "Pair", "Copula", "All"))
    summary = book.page(
        "Summary",
        "Value-at-Risk of a sum of risks",
        "Type a distribution for each risk on the Risks sheet, or paste a column of losses for each on Observations, "
        "or do both. Clear the yellow grid first. Choose the level and the two risks to pair on Inputs.",
    )
    model = read_inputs(book)
    scenarios, figure = _pair(book, model)
    many, names = _all_risks(book, model)
    fitted, under_fit = _copula(book, model)
    level, last = percent(model.levels.cell(LEVELS - 1)), LEVELS - 1

    summary.heading("All the risks together")
    rearranged = many.method(words("{} at {}, whatever their dependence; by rearrangement", names, level))
    summary.figure("Greatest VaR", "UpperVaR", many["Upper"].cell(last), "amount", rearranged, main=True)
    summary.figure("Least VaR", "LowerVaR", many["Lower"].cell(last), "amount", rearranged)
    added = many.method('"The sum of the VaRs, as if the risks moved as one"')
    summary.figure("Comonotonic VaR", "ComonotonicVaR", many["Comonotonic"].cell(last), "amount", added)
    summary.heading("Two of them")
    free = scenarios[0]
    bounded = free.method(
        words("{} at {}, whatever their dependence; Williamson-Downs bounds", model.pair_names, level)
    )
    summary.figure("Greatest VaR", "PairUpperVaR", free["Upper"].cell(last), "amount", bounded)
    summary.figure("Least VaR", "PairLowerVaR", free["Lower"].cell(last), "amount", bounded)
    method = under_fit.method(
        words("Under {}, fitted to the observations", fitted.area), fitted.method('""', _NO_PAIRS)
    )
    summary.figure("VaR under the fitted copula", "FittedVaR", under_fit.area.cell(last), "amount", method)
    draw_across(summary, figure, rows=18)
    return book


def _pair(book: Book, model: Model) -> tuple[list[Outcome], Chart]:
    calc, losses = book.calc, [model.risks.loss(number) for number in model.pair]
    page = book.page("Pair", "Bounds for two risks", "The more that is known of the dependence, the closer the bounds.")
    clayton, gumbel = (f'DIST_TEXT("{family}","tau",{given(model.tau)})' for family in ("clayton", "gumbel"))
    floors = {
        "No information": (),
        "Positive dependence": ('"independence"',) * 2,
        "Clayton and Gumbel": (clayton, gumbel),
    }
    scenarios: list[Outcome] = []
    columns, series = [], []
    for colour, (name, floor) in enumerate(floors.items()):
        ready = scenarios[0].ok if scenarios else model.pair_ready
        bounds = calc.table(name, call("VAR_BOUNDS", *losses, model.levels, *floor), ready, LEVELS, _BOUNDS)
        scenarios.append(bounds)
        for side in ("Lower", "Upper"):
            title, points = f"{name}, {side.lower()}", calc.plotted(f"{name}, {side}", bounds[side].cells())
            columns.append(Column(title, bounds[side]))
            series.append(Series(title, model.levels, points, "dashes" if side == "Lower" else "line", colour))
    page.heading("VaR of the sum, by level")
    method = (
        "{}, under the three scenarios of Szkutnik (2011): nothing is known; the copula and its survival copula lie "
        "above independence; they lie above a Clayton and a Gumbel copula with tau {}."
    )
    page.remark(words(method, model.pair_names, model.tau), 2)
    together = Column("Comonotonic", scenarios[0]["Comonotonic"])
    page.table([_level_column(scenarios[0]), *columns, together], "PairBounds", header_lines=3)
    figure = Chart("Bounds on the VaR of the pair's sum", _LEVEL_AXIS, Axis("VaR"), series)
    draw_across(page, figure, rows=18)
    return scenarios, figure


def _copula(book: Book, model: Model) -> tuple[Outcome, Outcome]:
    calc, risks = book.calc, model.risks
    page = book.page(
        "Copula", "A copula for the pair", "Fitted to the ranks of the observations, by pseudo-likelihood."
    )
    paired = [risks.observations(number) for number in model.pair]
    ready = f"AND({model.pair_ready},{risks.observed.usable},{risks.first_column}>0)"
    fitted = calc.single("Fitted copula", call("COPULA_FIT", *paired, given(model.family)), ready)
    measures = ("Parameter", "Tau", "Lower tail", "Upper tail")
    info = calc.table("Its measures", call("COPULA_INFO", fitted.area), fitted.ok, 1, measures)
    losses = [risks.loss(number) for number in model.pair]
    under_fit, independent = (
        calc.block(label, call("VAR_SUM", *losses, model.levels, copula), provided, LEVELS, 1, optional=True)
        for label, copula, provided in (
            ("VaR under the fit", fitted.area, fitted.ok),
            ("VaR under independence", '"independence"', model.pair_ready),
        )
    )
    page.heading("The fit")
    page.statement("Copula", "FittedCopula", fitted.area)
    page.figure("Kendall's tau", "FittedTau", info.first("Tau"), "factor", fitted.method(model.pair_names, _NO_PAIRS))
    for side, end in (("Lower", "smallest"), ("Upper", "largest")):
        meaning = when(info.ok, words(f"The chance that one risk is among its {end}, given that the other is"))
        page.figure(f"{side} tail dependence", f"{side}Tail", info.first(f"{side} tail"), "factor", meaning)
    page.heading("VaR of the sum, by level")
    page.remark(under_fit.method('"By numerical integration, without simulation."', _NO_PAIRS))
    columns = [Column("Fitted copula", under_fit.area.column(0)), Column("Independence", independent.area.column(0))]
    page.table([Column("Level", model.levels, "level"), *columns], "VaRByCopula")
    _draw_ranks(book, page, paired, fitted.ok)
    return fitted, under_fit


def _draw_ranks(book: Book, page: Page, paired: list[str], provided: Formula) -> None:
    ranks = []
    for losses in paired:
        rows = (f"RANK(INDEX({losses},{row}),{losses},1)/(COUNT({losses})+1)" for row in range(2, _DOTS + 2))
        ranks.append(book.calc.values("Chart: ranks", [f"IF({provided},IFERROR({rank},NA()),NA())" for rank in rows]))
    first, second = (Axis(f"Rank of the {which} risk", "0%", 0, 1) for which in ("first", "second"))
    series = [Series("Observations", ranks[0], ranks[1], "dots")]
    draw_across(page, Chart(f"The first {_DOTS} observations, by rank", first, second, series), rows=18)


def _all_risks(book: Book, model: Model) -> tuple[Outcome, Area]:
    """The bounds, and the names of the risks in one text."""
    calc, risks = book.calc, model.risks
    page = book.page(
        "All",
        "Bounds for all the risks",
        "Nothing is assumed of their dependence. The bounds are found by rearrangement.",
    )
    many = calc.table(
        "All risks", call("VAR_BOUNDS_MANY", risks.losses, model.levels), f"{risks.count}>1", LEVELS, _BOUNDS
    )
    page.heading("VaR of the sum, by level")
    sides = ("Lower", "Comonotonic", "Upper")
    page.table([_level_column(many), *(Column(side, many[side]) for side in sides)], "Bounds")
    series = [Series(side, model.levels, calc.plotted(side, many[side].cells())) for side in sides]
    draw_across(page, Chart("Bounds on the VaR of the whole sum", _LEVEL_AXIS, Axis("VaR"), series))
    page.heading("The risks")
    numbers = [str(number) for number in range(1, MOST_RISKS + 1)]
    typed = [f"INDEX({risks.typed},{number}+1,2)" for number in numbers]
    listed = calc.values(
        "Is listed",
        [
            f'IF({risks.typed.usable},{text}<>"",{number}<={risks.count})'
            for number, text in zip(numbers, typed, strict=True)
        ],
    ).cells()
    level = model.levels.cell(LEVELS - 1)
    alone = [call("LOSS_QUANTILE", risks.loss(number), level) for number in numbers]
    counted = [words("{} observations", f"FIXED(COUNT({risks.observations(number)}),0)") for number in numbers]
    described = [f"IF({risks.typed.usable},{text},{count})" for text, count in zip(typed, counted, strict=True)]
    names = [words(f"{number}. {{}}", risks.name(number)) for number in numbers]
    page.table(
        [
            Column("Risk", list(map(when, listed, names)), "text"),
            Column("VaR alone", list(map(when, listed, alone))),
            Column("Loss", list(map(when, listed, described)), "note", 6),
        ]
    )
    joined = "&".join(
        when(is_listed, words(", {}", risks.name(n))) for n, is_listed in zip(numbers, listed, strict=True)
    )
    return many, calc.value("Their names", f"MID({joined},3,200)")


def _level_column(bounds: Outcome) -> Column:
    return Column("Level", bounds["Level"], "level")
