"""The claims, the distributions fitted to them, and the model of one claim and of their number."""

from dataclasses import dataclass

from aktuar_xl.core.distributions.sizes import SIZE_FAMILIES
from aktuar_xl.templates import samples
from aktuar_xl.templates.headings import MOMENTS
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.data import Data, require, watch
from aktuar_xl.templates.kit.fields import Field, amounts_field, amounts_listing, find_field, mark_fields
from aktuar_xl.templates.kit.formulas import Area, amount, call, given, otherwise, shown, when, words
from aktuar_xl.templates.kit.pages import Column
from aktuar_xl.templates.kit.settings import Settings

_POINTS = 30
_FAMILIES = tuple(family for family in SIZE_FAMILIES if family != "constant")


@dataclass(frozen=True)
class Model:
    """One claim and the number of claims, as the arguments `loss` and `count`.

    Attributes:
        claims: The pasted listing.
        moments: Those of one claim.
        ready: Whether both arguments are sound.
        size_described: The claim, in words.
        described: The total, in words.
    """

    claims: Data
    loss: str
    count: Area
    moments: Outcome
    ready: Area
    size_described: Area
    described: Area


def model_claims(book: Book, settings: Settings) -> Model:
    calc, sample = book.calc, samples.claims()
    claims = watch(calc, amounts_listing(book, "Clear the yellow grid first.", sample), sample)
    settings.section("One claim")
    amounts = amounts_field(settings, claims)
    help = "Optional, for the fits: a claim that has reached its limit counts as censored."
    limits = find_field(calc, claims, settings.entry("Column of the limits", "LimitColumn", None, help))
    mark_fields(book, {"amount": amounts, "limit": limits})
    help = "Optional, for the fits: the amount below which claims are not listed."
    truncation = settings.entry("Truncation", "Truncation", None, help, "amount")
    help = (
        "What the premiums rest on: the observed claims, the best fit, a family to fit, or your own distribution text."
    )
    size = settings.option(
        "Size of a claim", "ClaimSize", "observed", help, ("observed", "best fit", *_FAMILIES), closed=False
    )

    observed = calc.table("Observed claims", call("LOSS_MOMENTS", amounts), amounts.found, 1, MOMENTS)
    fitting = (given(truncation), when(limits.found, str(limits)))
    headings = ("Distribution", "LogLik", "AIC", "KS", "Note")
    fits = calc.table("Fits", call("DIST_FIT_TABLE", amounts, *fitting), observed.ok, len(SIZE_FAMILIES), headings)
    _show_fits(book, fits, amounts, truncation)

    is_observed = calc.value("The claims are taken as observed", f'OR({size}="",{size}="observed")')
    is_typed = f'ISNUMBER(FIND("(",{size}))'
    require(calc, claims, "the claim amounts", unless=is_typed)
    fitted = f'IF({size}="best fit",{fits.first("Distribution")},{call("DIST_FIT", amounts, size, *fitting)})'
    text = calc.single(
        "Size of a claim", f"IF({is_typed},{size},{fitted})", f"OR({is_typed},AND({observed.ok},NOT({is_observed})))"
    )
    loss = f"IF({is_observed},{amounts},{text})"
    moments = calc.table(
        "One claim", call("LOSS_MOMENTS", loss), f"IF({is_observed},{observed.ok},{text.ok})", 1, MOMENTS
    )
    # A fit is from the ground up, so the count must take in the claims that were too small to be listed.
    is_cut = f'AND({moments.ok},NOT({is_observed}),NOT({is_typed}),{truncation}<>"")'
    below = calc.single("Share below the truncation", call("LOSS_CDF", text, truncation), is_cut)
    calc.note(
        below.ok, '"The fit is from the ground up, so the count is raised to include claims below the truncation."'
    )
    calc.note(f"AND({limits.found},{text.ok})", '"The premiums are for claims without their limits."')
    count, count_described = _count(book, settings, amounts, f"1-N({below})", moments.ok)

    family = f'LEFT({text},FIND("(",{text})-1)'
    law = f"IF({is_typed},{size},{words('the fitted {}', family)})"
    size_described = calc.value(
        "In words", shown(f"IF({is_observed},{words('the observed amounts ({})', amounts.title)},{law})")
    )
    described = calc.value("In words", shown(words("{}, sized as {}", count_described, size_described)))
    return Model(claims, loss, count.area, moments, count.ok, size_described, described)


def _count(book: Book, settings: Settings, amounts: Field, listed_share: str, provided: Area) -> tuple[Outcome, str]:
    calc = book.calc
    settings.section("The number of claims")
    help = "Of claims like those listed, in the period to be priced. Blank: as many as are listed."
    expected = settings.entry("Expected number", "ExpectedClaims", None, help)
    help = "Above the square root of the expected number, for a negative binomial count. Blank: Poisson."
    spread = settings.entry("Its standard deviation", "CountSD", None, help)
    listed = calc.value("Expected claims", when(provided, otherwise(expected, when(amounts.found, amounts.count))))
    unknown = calc.problem(
        f'AND({provided},{listed}="")', '"with no claims listed, fill ExpectedClaims on the Inputs sheet."'
    )
    mean = calc.value("From the ground up", f"IFERROR({listed}/({listed_share}),{listed})")
    narrow = calc.problem(
        f'AND({provided},{spread}<>"",NOT(N({spread})^2>N({listed})))',
        '"CountSD on the Inputs sheet must be above the square root of the expected number of claims, or blank."',
    )
    # Leaving out claims at random keeps the size parameter of a negative binomial count.
    size = f"{listed}^2/({spread}^2-{listed})"
    poisson, wider = (
        f'DIST_TEXT("poisson","mean",{mean})',
        f'DIST_TEXT("negative_binomial","mean",{mean},"size",{size})',
    )
    count = calc.single("Count", f'IF({spread}="",{poisson},{wider})', f'AND({provided},{unknown}&{narrow}="")')
    return count, words("a {} count of {} claims", f'IF({spread}="","Poisson","negative binomial")', amount(mean))


def _show_fits(book: Book, fits: Outcome, amounts: Field, truncation: Area) -> None:
    calc = book.calc
    lead = "Each family by maximum likelihood, ranked by AIC. KS is the Kolmogorov-Smirnov distance: smaller is better."
    page = book.page("Fits", "Fitted distributions", lead, (18, 12, 12, 9, 50, 40))
    texts = fits["Distribution"].cells()
    is_fitted = [f'ISNUMBER(FIND("(",{text}))' for text in texts]
    families = [f'LEFT({text},FIND("(",{text}&"(")-1)' for text in texts]
    page.take(height=6)
    page.table(
        [
            Column("Family", families, "label"),
            Column("AIC", fits["AIC"], "decimal"),
            Column("Log-likelihood", fits["LogLik"], "decimal"),
            Column("KS", fits["KS"], "factor"),
            Column("Distribution", list(map(when, is_fitted, texts)), "note"),
            Column("Note", fits["Note"], "note"),
        ],
        lines=3,
    )
    page.statement("Best fit", "BestFit", when(is_fitted[0], texts[0]))

    # Even steps in the logarithm of the tail probability, from most of the claims to the largest few.
    count = calc.value("Claims listed", when(fits.ok, amounts.count))
    steps = [when(fits.ok, f"1-0.95*(1/({count}+1))^({point}/{_POINTS - 1})") for point in range(_POINTS)]
    levels = calc.values("Chart: levels", steps)
    points = calc.block("Chart: amounts", call("LOSS_QUANTILE", amounts, levels), fits.ok, _POINTS, 1, optional=True)
    at = points.area.column(0)
    x = calc.plotted("amounts", [when(f"{cell}>0", cell) for cell in at.cells()])
    curves = {"Observed": (str(amounts), str(points.ok), "0")} | {
        name: (
            str(text),
            f"AND({points.ok},IFERROR({fitted},FALSE))",
            f'IF({truncation}="",0,LOSS_CDF({text},{truncation}))',
        )
        for name, text, fitted in zip(("Best fit", "Second", "Third"), texts, is_fitted, strict=False)
    }
    series: list[Series] = []
    for name, (loss, provided, cut) in curves.items():
        below = calc.block(f"Chart: {name}", call("LOSS_CDF", loss, at), provided, _POINTS, 1, optional=True)
        share = calc.value("Chart: share that is listed", when(below.ok, shown(f"1-{cut}")))
        above = [when(f"(1-{cell})/{share}>0.000001", f"(1-{cell})/{share}") for cell in below.area.column(0).cells()]
        series.append(Series(name, x, calc.plotted(name, above), "line" if series else "dots"))
    axes = Axis("Amount", logarithmic=True), Axis("Share of claims above it", "0.0###%", high=1, logarithmic=True)
    draw_across(page, Chart("The three best fits against the claims", *axes, series), rows=18)
