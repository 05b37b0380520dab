"""The four methods side by side, and the one that is the basis for all that follows."""

from dataclasses import dataclass

from aktuar_xl.templates.headings import RESERVES
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.data import flag_sample_value
from aktuar_xl.templates.kit.formulas import Area, call, given, literal, percent, when, words
from aktuar_xl.templates.kit.pages import Column
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.reserving.factors import Development
from aktuar_xl.templates.reserving.inputs import SIDE, Inputs

_METHODS = ("Chain ladder", "Bornhuetter-Ferguson", "Benktander", "Cape Cod")
_HEADINGS = (*RESERVES, "Premium", "Expected loss ratio")
_LOSS_RATIO = 0.725


@dataclass(frozen=True)
class Basis:
    """The selected reserves.

    Attributes:
        reserves: By origin, with the total after the last.
        argument: The same without the total, for the argument `reserves`.
        ready: Whether there are any.
        name: That of their method.
        described: The method and its assumptions, in words.
    """

    reserves: Area
    argument: Area
    total: Area
    ready: Area
    name: Area
    described: Area


def select(book: Book, settings: Settings, inputs: Inputs, development: Development) -> Basis:
    calc = book.calc
    settings.section("Methods")
    position = settings.choice(
        "Basis", "Basis", "The method on which the summary, the distribution and the cash flows rest.", _METHODS
    )
    methods = _calculate(book, settings, inputs, development)
    tables = [table for table, _ in methods]

    def selected(options: list[object], otherwise: str = '""') -> str:
        return f"IFERROR({call('CHOOSE', position, *options)},{otherwise})"

    ready = calc.value("The basis has reserves", selected([table.ok for table in tables], "FALSE"))
    name = calc.value("The basis", selected(list(map(literal, _METHODS))))
    remedy = "Fill the Premiums sheet and LossRatio on the Inputs sheet, or choose another basis."
    calc.problem(f"AND({development.ready},NOT({ready}))", words(f"the basis, {{}}, lacks its inputs. {remedy}", name))
    reserves = calc.values(
        "Selected reserves", [selected([table["IBNR"].cell(row) for table in tables]) for row in range(SIDE + 1)]
    )
    count = inputs.origin_count
    argument = calc.values(
        "Without their total", [when(f"{row}<{count}", f"N({cell})") for row, cell in enumerate(reserves.cells())]
    )
    total = calc.value("Their total", f"INDEX({reserves},{count}+1)")
    described = calc.value("In words", when(ready, words("{}: {}", name, selected([method for _, method in methods]))))
    basis = Basis(reserves, argument, total, ready, name, described)
    _show(book, inputs, methods, basis)
    return basis


def _calculate(book: Book, settings: Settings, inputs: Inputs, development: Development) -> list[tuple[Outcome, str]]:
    """Each method's table, with its assumptions in words."""
    calc, premiums = book.calc, inputs.premiums
    help = "For Bornhuetter-Ferguson and Benktander, unless the Premiums sheet has one for each origin."
    loss_ratio = settings.entry("Expected loss ratio", "LossRatio", _LOSS_RATIO, help, "percent")
    decay = settings.entry(
        "Decay", "Decay", None, "Cape Cod: the weight that an origin keeps in its neighbour's loss ratio. Blank: 1."
    )
    trend = settings.entry(
        "Trend",
        "Trend",
        None,
        "Cape Cod: growth of the loss ratio from one origin to the next. Blank: none.",
        "percent",
    )
    own_ratios = premiums.area.column(2)
    by_origin = calc.value("Loss ratios are by origin", f"COUNTA({own_ratios})>0")
    flag_sample_value(calc, loss_ratio, _LOSS_RATIO, f"AND({premiums.usable},{premiums.is_own},NOT({by_origin}))")

    pattern = (inputs.incremental, development.factors, development.tail)
    ladder = calc.table(
        _METHODS[0], call("IBNR_CL_TABLE", inputs.triangle, *pattern), development.ready, SIDE + 1, RESERVES
    )
    exposure = (inputs.triangle, inputs.premium_column)
    cod = call("IBNR_CAPE_COD_TABLE", *exposure, *pattern, given(decay), given(trend))
    cape_cod = calc.table(_METHODS[3], cod, f"AND({ladder.ok},{premiums.usable})", SIDE + 1, _HEADINGS)
    ratios, provided = (
        f"IF({by_origin},{own_ratios},{loss_ratio})",
        f'AND({cape_cod.ok},OR({by_origin},{loss_ratio}<>""))',
    )
    prior = [
        calc.table(
            _METHODS[rounds], call("IBNR_BF_TABLE", *exposure, ratios, *pattern, rounds), provided, SIDE + 1, _HEADINGS
        )
        for rounds in (1, 2)
    ]

    def with_ratio(table: Outcome) -> tuple[Outcome, str]:
        overall = percent(f"ROUND({table.total('Expected loss ratio')},3)")
        return table, words("expected loss ratio {}; {}", overall, development.described)

    return [(ladder, str(development.described)), *map(with_ratio, (*prior, cape_cod))]


def _show(book: Book, inputs: Inputs, methods: list[tuple[Outcome, str]], basis: Basis) -> None:
    calc = book.calc
    page = book.page(
        "Methods", "Reserves by method", "All four use the selected factors. Choose the basis on the Inputs sheet."
    )
    names = ("ChainLadderIBNR", "BornhuetterFergusonIBNR", "BenktanderIBNR", "CapeCodIBNR")
    absent = when(inputs.ready, f'IF({inputs.premiums.usable},"Needs an expected loss ratio.","Needs premiums.")')
    numbers = calc.plotted("origins", [when(f"{row}<={inputs.origin_count}", str(row)) for row in range(1, SIDE + 1)])
    columns, series = [], []
    for title, name, (table, assumptions) in zip(_METHODS, names, methods, strict=True):
        page.figure(title, name, table.total("IBNR"), "amount", table.method(words("With {}", assumptions), absent))
        columns.append(Column(title, table["IBNR"]))
        ultimates = [when(f"{row}<{inputs.origin_count}", table["Ultimate"].cell(row)) for row in range(SIDE)]
        series.append(Series(title, numbers, calc.plotted(title, ultimates), "line and dots"))
    draw_across(
        page, Chart("Ultimate by method", Axis("Origin, by its position", "General", low=0), Axis("Ultimate"), series)
    )
    premiums = methods[-1][0]["Premium"].cells()
    ratios = [
        f"({latest}+{reserve})/{premium}"
        for latest, reserve, premium in zip(inputs.latest.cells(), basis.reserves.cells(), premiums, strict=True)
    ]
    selected = [
        Column("Selected", basis.reserves),
        Column("Premium", premiums),
        Column("Ultimate loss ratio", ratios, "percent"),
    ]
    page.table([Column("Origin", inputs.origins, "label"), *columns, *selected])
