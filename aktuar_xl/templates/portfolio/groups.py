"""Risk groups: one premium shared among them, and credibility from their own experience."""

from aktuar_xl.templates import samples
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.data import Cells, Data, beside, flag_samples, paste_area, require_headings, watch
from aktuar_xl.templates.kit.formulas import Area, call, given, percent, reads, when, words
from aktuar_xl.templates.kit.pages import Column, Figure
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import Style, repeated

_MOST_GROUPS, _MOST_PERIODS = 60, 24
_FORMULAS = ("WH1", "WH2", "FC1", "FC2", "gamma", "normal")


def price_groups(book: Book, settings: Settings, claims: Data, eps: Area) -> tuple[Figure, Figure]:
    """The premium of all the groups, and the collective mean of their experience."""
    calc = book.calc
    ratio_sample, weight_sample = samples.experience()
    lead = "Optional. A row for each group: its name, its policies, and the moments of one policy's claims."
    groups = _grid(book, "Groups", lead, ("count", "decimal", "decimal", "decimal"), samples.GROUPS)
    groups = require_headings(calc, beside(calc, groups, claims), f"ISNUMBER(INDEX({groups},1,3))")
    lead = (
        "Optional, for credibility. Claims per unit of exposure, with risks down (named in words) and periods across."
    )
    ratios = beside(calc, _grid(book, "Ratios", lead, repeated("plain", _MOST_PERIODS), ratio_sample), claims)
    lead = "Optional. The exposure behind each of the Ratios, in the same layout. Without it, all weigh the same."
    weights = beside(
        calc, _grid(book, "Weights", lead, repeated("plain", _MOST_PERIODS), weight_sample), claims, ratios
    )
    flag_samples(calc, "a synthetic motor portfolio", claims, groups, ratios, weights)
    return _allocate(book, settings, groups, eps), _credibility(book, ratios, weights)


def _grid(book: Book, name: str, lead: str, styles: tuple[Style, ...], sample: Cells) -> Data:
    page = book.page(name, name, lead, (22, *[12] * 8), inputs=True)
    area = paste_area(page, name, _MOST_GROUPS + 1, ("text", *styles), sample, labels=1)
    return watch(book.calc, area, sample)


def _allocate(book: Book, settings: Settings, groups: Data, eps: Area) -> Figure:
    calc = book.calc
    settings.section("Risk groups")
    help = "For the groups' total, known only by its moments. WH is Wilson-Hilferty and FC is Fisher-Cornish."
    position = settings.choice("Safety-factor formula", "GroupFormula", help, _FORMULAS)
    names, counts, means, sds, skews = (groups.area.part(1).column(column) for column in range(5))
    ready = f"AND({groups.usable},COUNTA({groups.area.part(1)})>0,{position}>0)"
    whole = calc.table(
        "The groups' total", call("PORTFOLIO_MOMENTS", means, sds, skews, counts), ready, 1, ("Mean", "SD", "Skewness")
    )
    skewness = whole.first("Skewness")
    factors = [
        call(f"SAFETY_FACTOR_{name.upper()}", *([] if name == "normal" else [skewness]), given(eps))
        for name in _FORMULAS
    ]
    factor = calc.single("Its safety factor", call("CHOOSE", position, *factors), whole.ok)
    calc.note(f"AND({whole.ok},N({skewness})>=1)", '"The groups are too skew for the safety-factor formulas."')
    headings = ("Risk", "Factor", "Premium", "Group premium")
    shares = calc.table(
        "Allocation", call("PREMIUM_ALLOCATE", means, sds, factor, counts), factor.ok, _MOST_GROUPS + 1, headings
    )

    absent = '"Needs risk groups, on the Groups sheet."'
    method = words(
        "Safety factor {} by {}, for a {} chance of a loss", f"ROUND({factor},4)", "GroupFormula", percent(eps)
    )
    premium = Figure(
        "Premium for the risk groups", shares.total("Group premium"), "amount", shares.method(method, absent)
    )
    lead = (
        "Policies are independent. Each gets the whole's safety factor, times its standard deviation over the whole's."
    )
    page = book.page("Allocation", "Premiums by risk group", lead)
    page.show(premium)
    page.figure(
        "Skewness of their total",
        "GroupsSkewness",
        skewness,
        "factor",
        when(whole.ok, '"The normal law suits one below 0.1, and the other formulas one from 0.1 to 1"'),
    )
    page.take(height=6)
    # The function skips empty rows, so its n-th risk is the n-th row that has a mean.
    filled = calc.values("Groups so far", [f"COUNTA({means.part(rows=row + 1)})" for row in range(_MOST_GROUPS)])

    def of_group(column: Area, total: str) -> list[str]:
        return [
            f'IF({reads(risk, "Total")},{total},IF({risk}="","",INDEX({column},MATCH({risk},{filled},0))))'
            for risk in shares["Risk"].cells()
        ]

    page.table(
        [
            Column("Group", of_group(names, '"Total"'), "text"),
            Column("Policies", of_group(counts, f"SUM({counts})"), "count"),
            Column("Safety factor", shares["Factor"], "factor"),
            Column("Mean for a policy", of_group(means, '""'), "decimal"),
            Column("Premium for a policy", shares["Premium"], "decimal"),
            Column("Premium for the group", shares["Group premium"]),
        ],
        "Allocation",
    )
    return premium


def _credibility(book: Book, ratios: Data, weights: Data) -> Figure:
    formula = call("CREDIBILITY_TABLE", ratios, when(weights.usable, weights.area))
    table = book.calc.table(
        "Credibility", formula, ratios.usable, _MOST_GROUPS + 2, ("Risk", "Mean", "Weight", "Z", "Premium")
    )
    method = words("Bühlmann-Straub, with {}", f'IF({weights.usable},"the weights given","equal weights")')
    absent = '"Needs the experience of several risks, on the Ratios sheet."'
    collective = Figure("Collective mean", table.total("Premium"), "decimal", table.method(method, absent))
    page = book.page(
        "Credibility",
        "Credibility premiums",
        "Each premium is Z times the risk's own mean, and 1 - Z times the collective mean.",
    )
    page.show(collective)
    page.take(height=6)
    page.table(
        [
            Column("Risk", table["Risk"], "text"),
            Column("Own mean", table["Mean"], "decimal"),
            Column("Weight", table["Weight"], "count"),
            Column("Z", table["Z"], "factor"),
            Column("Premium", table["Premium"], "decimal"),
        ],
        "Credibility",
    )
    return collective
