"""The ruin template: the probability that a surplus is ever used up, and the capital that holds it to a target."""

from dataclasses import dataclass

from aktuar_xl.templates.headings import MOMENTS
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.data import flag_sample_value, watch
from aktuar_xl.templates.kit.fields import amounts_field, amounts_listing, mark_fields
from aktuar_xl.templates.kit.formulas import Area, amount, call, given, literal, otherwise, percent, when, words
from aktuar_xl.templates.kit.pages import Column
from aktuar_xl.templates.kit.settings import Settings

_CLAIMS, _CLAIM_RATE, _SURPLUS, _BARRIER = "gamma(mean=2500, sd=3500)", 125, 80_000, 60_000
_STEPS, _HORIZONS, _PATHS, _PATH_TIMES = 20, 5, 10, 201
_FORMS = ("Asymptotic", "Bound", "Small loading")
_TABLE = ("Surplus", "Probability", "Lower", "Upper", *(name for form in _FORMS for name in (form, f"{form} error")))
_SURPLUS_AXIS = Axis("Initial surplus", low=0)
_ONE_LOADING = '"Needs a loading above the barrier, on the Inputs sheet."'


@dataclass(frozen=True)
class _Model:
    """The inputs as arguments, with blanks filled in.

    Attributes:
        described: The claims, in words.
        ready: Whether the claims can be used.
        two_loadings: Whether they can, and there is a loading above the barrier.
        surpluses: Those for which tables have a row.
    """

    claims: str
    described: Area
    ready: Area
    two_loadings: Area
    surplus: Area
    surpluses: Area
    loading: Area
    loading_above: Area
    barrier: Area
    claim_rate: Area
    horizon: Area
    target: Area
    seed: Area

    @property
    def risk(self) -> tuple[str, str]:
        """The arguments `theta` and `claims`."""
        return given(self.loading), self.claims

    @property
    def switch(self) -> tuple[str, str]:
        """The arguments `theta_above` and `barrier`, both blank with one loading."""
        return given(self.loading_above), when(self.two_loadings, self.barrier)


def lay_out() -> Book:
    book = Book("Ruin", ("Summary", "Inputs", "Claims", "Surplus", "Approximations", "Horizon"))
    calc = book.calc
    page = book.page(
        "Summary",
        "Probability of ruin",
        "On the Inputs sheet, type the distribution of one claim, the premium loading and the initial surplus. "
        "To use observed claims in place of a distribution, paste them on the Claims sheet.",
    )
    model = _read_inputs(book)
    ruin = calc.single("Ruin", call("RUIN_PANJER", model.surplus, *model.risk), model.ready)
    stepped = calc.single(
        "With two loadings", call("RUIN_PANJER", model.surplus, *model.risk, *model.switch), model.two_loadings
    )
    target = given(model.target)
    capital, stepped_capital = (
        calc.single("Capital", call("RUIN_CAPITAL", target, *model.risk, *switch), provided, optional=True)
        for switch, provided in (((), ruin.ok), (model.switch, stepped.ok))
    )
    loading = calc.single("Loading", call("RUIN_LOADING", target, model.surplus, model.claims), ruin.ok, optional=True)
    table, chart = _by_surplus(book, model, ruin, stepped)
    _approximations(book, model, table)
    finite = _within_horizon(book, model, ruin)

    surplus, held = (
        amount(model.surplus),
        words("The least that holds ruin to {}, by Panjer's recursion", percent(model.target)),
    )
    page.heading("With one loading")
    method = words("Panjer's recursion: surplus {}, loading {}, {}", surplus, percent(model.loading), model.described)
    page.figure("Probability of ruin", "RuinProbability", ruin.area, "probability", ruin.method(method), main=True)
    method = words("In continuous time, up to year {}, with {} claims a year", model.horizon, model.claim_rate)
    page.figure(
        "Within the horizon", "FiniteRuin", finite.area.cell(_HORIZONS - 1), "probability", finite.method(method)
    )
    page.figure("Capital for the target", "Capital", capital.area, "amount", capital.method(held))
    method = words("{}, at a surplus of {}", held, surplus)
    page.figure("Loading for the target", "RequiredLoading", loading.area, "percent", loading.method(method))
    page.heading("With two loadings")
    loadings = percent(model.loading), amount(model.barrier), percent(model.loading_above)
    method = stepped.method(
        words("Panjer's recursion: {} below a surplus of {}, and {} from there up", *loadings), _ONE_LOADING
    )
    page.figure("Probability of ruin", "TwoLoadingRuin", stepped.area, "probability", method)
    page.figure(
        "Capital for the target",
        "TwoLoadingCapital",
        stepped_capital.area,
        "amount",
        stepped_capital.method(held, when(model.ready, _ONE_LOADING)),
    )
    draw_across(page, chart, rows=16)
    return book


def _read_inputs(book: Book) -> _Model:
    calc, settings = book.calc, Settings(book)
    settings.section("Claims")
    help = "Such as lognormal(mu=7, sigma=1). It is not used while the Claims sheet holds data."
    distribution = settings.entry("Size of one claim", "Distribution", _CLAIMS, help)
    listing = watch(calc, amounts_listing(book, "Leave this sheet empty to use the distribution on the Inputs sheet."))
    observed = amounts_field(settings, listing)
    mark_fields(book, {"amount": observed})
    claim_rate = settings.entry(
        "Claims a year", "ClaimRate", _CLAIM_RATE, "Their mean number. Only the horizon and the paths need it."
    )
    settings.section("Premiums and surplus")
    loading = settings.entry("Loading", "Loading", 0.2, "By how much premiums exceed expected claims.", "percent")
    surplus = settings.entry("Initial surplus", "Surplus", _SURPLUS, "Blank: 20 mean claims.", "amount")
    above = settings.entry(
        "Loading above the barrier", "LoadingAbove", 0.1, "Blank: there is only one loading.", "percent"
    )
    barrier = settings.entry(
        "Barrier",
        "Barrier",
        _BARRIER,
        "The surplus at which the loading changes. Blank: the initial surplus.",
        "amount",
    )
    settings.section("Questions")
    target = settings.entry("Target", "Target", 0.005, "The probability of ruin that is accepted.", "probability")
    horizon = settings.entry("Horizon", "Horizon", 1, "In years.")
    seed = settings.entry("Seed", "Seed", 1, "Another seed draws other sample paths.")

    is_sample = calc.value("The claims are the sample", f"AND(NOT({listing.is_own}),{distribution}={literal(_CLAIMS)})")
    calc.note(is_sample, '"The distribution and the amounts on the Inputs sheet are a synthetic sample."')
    flag_sample_value(calc, claim_rate, _CLAIM_RATE, f"NOT({is_sample})")
    flag_sample_value(calc, surplus, _SURPLUS, f"NOT({is_sample})")
    flag_sample_value(calc, barrier, _BARRIER, f'AND(NOT({is_sample}),{above}<>"")')
    claims = f"IF({observed.found},{observed},{given(distribution)})"
    moments = calc.table(
        "One claim", call("LOSS_MOMENTS", claims), f"OR({observed.found},NOT({listing.is_own}))", 1, MOMENTS
    )
    mean = f"N({moments.first('Mean')})"
    start = calc.value("Initial surplus", otherwise(surplus, f"IFERROR(20*{mean},0)"))
    calc.note(f'AND({moments.ok},{surplus}="")', words("Surplus is blank, so it is 20 mean claims: {}.", amount(start)))
    top = calc.value("Largest surplus in tables", f"IFERROR(IF({start}>0,2*{start},40*{mean}),0)")
    counted = words("{} observed claims ({})", f"FIXED({observed.count},0)", observed.title)
    return _Model(
        claims=claims,
        described=calc.value("The claims", f"IF({observed.found},{counted},{distribution})"),
        ready=moments.ok,
        two_loadings=calc.value("There are two loadings", f'AND({moments.ok},{above}<>"")'),
        surplus=start,
        surpluses=calc.values("Surpluses", [f"{top}*{step}/{_STEPS}" for step in range(_STEPS + 1)]),
        loading=loading,
        loading_above=above,
        barrier=calc.value("Barrier", otherwise(barrier, start)),
        claim_rate=claim_rate,
        horizon=horizon,
        target=target,
        seed=seed,
    )


def _by_surplus(book: Book, model: _Model, ruin: Outcome, stepped: Outcome) -> tuple[Outcome, Chart]:
    calc = book.calc
    page = book.page(
        "Surplus",
        "Ruin against surplus",
        "Ruin at any time, by Panjer's recursion. The true probability is certain to lie between the bounds.",
    )
    one = calc.table("One loading", call("RUIN_TABLE", model.surpluses, *model.risk), ruin.ok, _STEPS + 1, _TABLE)
    two = calc.table(
        "Two loadings",
        call("RUIN_TABLE", model.surpluses, *model.risk, *model.switch),
        stepped.ok,
        _STEPS + 1,
        _TABLE,
    )
    columns, series = [Column("Initial surplus", one["Surplus"])], []
    for name, table in (("One loading", one), ("Two loadings", two)):
        headings = {"Probability": name, "Lower": "Lower bound", "Upper": "Upper bound"}
        columns += [Column(heading, table[key], "probability") for key, heading in headings.items()]
        series.append(Series(name, model.surpluses, calc.plotted(name, table["Probability"].cells())))
    page.heading("Probability of ruin")
    page.table(columns, "RuinBySurplus")
    chart = Chart("Ruin against surplus", _SURPLUS_AXIS, Axis("Probability of ruin", "0%", low=0), series)
    draw_across(page, chart)
    return one, chart


def _approximations(book: Book, model: _Model, table: Outcome) -> None:
    calc = book.calc
    lead = "The three Cramér-Lundberg forms, with one loading. An error is a fraction of the true probability."
    page = book.page("Approximations", "Approximations", lead)
    coefficient = calc.single("Adjustment coefficient", call("RUIN_ADJUSTMENT", *model.risk), table.ok, optional=True)
    method = coefficient.method('"R, for which ruin from a surplus u is at most exp(-Ru)"')
    page.figure("Adjustment coefficient", "AdjustmentCoefficient", coefficient.area, "scientific", method)
    columns = [
        Column("Initial surplus", table["Surplus"]),
        Column("True probability", table["Probability"], "probability"),
    ]
    series = []
    for form in _FORMS:
        errors = table[f"{form} error"]
        columns += [Column(form, table[form], "probability"), Column("Error", errors, "percent")]
        series.append(Series(form, model.surpluses, calc.plotted(form, errors.cells())))
    page.heading("Beside the true probability")
    page.table(columns, "Approximations")
    draw_across(page, Chart("Error of each approximation", _SURPLUS_AXIS, Axis("Relative error", "0%"), series))


def _within_horizon(book: Book, model: _Model, ruin: Outcome) -> Outcome:
    calc, rate = book.calc, given(model.claim_rate)
    page = book.page(
        "Horizon",
        "Ruin within a horizon",
        "The probabilities are calculated, with one loading. Only the paths are simulated.",
    )
    ready = f'AND({ruin.ok},{model.horizon}<>"",{model.claim_rate}<>"")'
    times = calc.values("Horizons", [f"{model.horizon}*{step}/{_HORIZONS}" for step in range(1, _HORIZONS + 1)])
    within = call("RUIN_FINITE", model.surplus, *model.risk, rate, times)
    finite = calc.block("Within the horizon", within, ready, _HORIZONS, 1, optional=True)
    page.heading("Probability of ruin")
    absent = '"Needs a horizon and the number of claims a year, on the Inputs sheet."'
    page.remark(
        finite.method(words("From a surplus of {}, at any moment before each time.", amount(model.surplus)), absent), 2
    )
    probabilities = finite.area.column(0)
    shares = [f"{cell}/{ruin}" for cell in probabilities.cells()]
    columns = [Column("Within the time", probabilities, "probability"), Column("Share of all ruin", shares, "percent")]
    page.table([Column("Years", [when(finite.ok, time) for time in times.cells()], "label"), *columns], "RuinByHorizon")

    drawn = call(
        "RUIN_PATHS", model.surplus, *model.risk, rate, given(model.horizon), *model.switch, _PATHS, given(model.seed)
    )
    names = [f"Path {number}" for number in range(1, _PATHS + 1)]
    paths = calc.table("Sample paths", drawn, ready, _PATH_TIMES, ("Time", *names), optional=True)
    page.heading("Sample paths")
    page.remark(paths.method('"With both loadings, if there are two. A ruined path stays at its deficit."', absent), 2)
    moments = calc.plotted("Time", paths["Time"].cells())
    series = [Series(name, moments, calc.plotted(name, paths[name].cells())) for name in names]
    draw_across(
        page,
        Chart("The surplus over time", Axis("Years", "General", low=0), Axis("Surplus"), series, legend=False),
        rows=18,
    )
    return finite
