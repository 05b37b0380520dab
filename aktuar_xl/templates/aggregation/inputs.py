"""The risks, as distributions or as observations, and what is asked about them."""

from dataclasses import dataclass

from aktuar_xl.templates import samples
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.data import Data, beside, flag_samples, paste_area, require_headings, watch
from aktuar_xl.templates.kit.fields import column_title, find_field
from aktuar_xl.templates.kit.formulas import Area, Formula, given, when, words
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import repeated

MOST_RISKS, LEVELS = 20, 9

_MOST_OBSERVATIONS = 10_000


@dataclass(frozen=True)
class Risks:
    """The risks, as distributions if there are any and otherwise as observations. They are numbered from 1."""

    typed: Data
    observed: Data
    first_column: Area
    is_risk: Area
    count: Area

    def column(self, number: Formula) -> str:
        return f"{self.first_column}+{number}-1"

    def observations(self, number: Formula) -> str:
        return f"INDEX({self.observed.filled},0,{self.column(number)})"

    def loss(self, number: Formula) -> str:
        return f"IF({self.typed.usable},INDEX({self.typed},{number}+1,2),{self.observations(number)})"

    def name(self, number: Formula) -> str:
        heading = column_title(self.observed, self.column(number))
        return f'IF({self.typed.usable},INDEX({self.typed},{number}+1,1)&"",{heading})'

    @property
    def losses(self) -> str:
        grid = self.observed.filled
        block = when(f'{self.is_risk}*({grid}<>"")', grid)
        return f"IF({self.typed.usable},{self.typed.area.part(1, 1)},{block})"


@dataclass(frozen=True)
class Model:
    """What the pages of results share. The last of `levels` is the chosen one."""

    risks: Risks
    levels: Area
    pair: tuple[Area, Area]
    pair_names: Area
    pair_ready: Area
    tau: Area
    family: Area


def read_inputs(book: Book) -> Model:
    calc, settings = book.calc, Settings(book)
    settings.section("Levels")
    level = settings.entry("Confidence level", "Level", 0.99, "The level of the main results.", "percent")
    lowest = settings.entry("Lowest level", "LowestLevel", 0.95, "Tables and charts run from here.", "percent")
    settings.section("The pair")
    pair = (
        settings.entry("First risk", "FirstRisk", 1, "Its number in the list on the All sheet."),
        settings.entry("Second risk", "SecondRisk", 2, "Its number in the list on the All sheet."),
    )
    tau = settings.entry("Kendall's tau", "Tau", 0.9, "Of the Clayton and Gumbel floors in the third scenario.")
    families = ("clayton", "gumbel", "frank", "gaussian", "t", "independence")
    family = settings.option("Copula to fit", "CopulaFamily", None, "Blank: the best of them by AIC.", families)
    settings.section("Columns of the observations")
    risks = _read_risks(
        book,
        settings.entry(
            "First risk's column",
            "FirstColumn",
            None,
            "A heading or a number. Blank: the first, or the second after one headed Date.",
        ),
        settings.entry(
            "Last risk's column",
            "LastColumn",
            None,
            "A heading or a number. Blank: the last, or the one before one headed Total.",
        ),
    )
    enough = calc.problem(
        f"{risks.count}<2", '"a sum needs two risks or more. Fill the Risks or the Observations sheet."'
    )
    known = ",".join(f"N({number})>=1,N({number})<={risks.count}" for number in pair)
    message = words(
        "FirstRisk and SecondRisk on the Inputs sheet must be two different numbers from 1 to {}.", risks.count
    )
    unknown = calc.problem(f"NOT(AND({known},{pair[0]}<>{pair[1]}))", message)
    start = f'IF({lowest}="",{level},{lowest})'
    steps = [f"{start}+({level}-{start})*{step}/{LEVELS - 1}" for step in range(LEVELS - 1)]
    names = calc.value("The pair", f'IFERROR({words("{} and {}", *map(risks.name, pair))},"")')
    ready = calc.value("The pair can be used", f'{enough}&{unknown}=""')
    levels = calc.values("Levels", [f"IFERROR({step},{given(level)})" for step in steps] + [given(level)])
    return Model(risks, levels, pair, names, ready, tau, family)


def _read_risks(book: Book, first_column: Area, last_column: Area) -> Risks:
    calc, observations = book.calc, samples.observations()
    lead = (
        "A row for each risk, with a distribution such as gamma(mean=4, sd=6). Leave it empty to use the observations."
    )
    page = book.page("Risks", "Risks", lead, (30, 85), inputs=True)
    typed = watch(calc, paste_area(page, "Risks", MOST_RISKS + 1, ("text", "text"), samples.RISKS), samples.RISKS)
    page = book.page(
        "Observations",
        "Observations",
        "A column for each risk, in the order of the Risks sheet, and a row for each joint observation. "
        f"There is room for headings and {_MOST_OBSERVATIONS:,} rows.",
        (14,) * 8,
        inputs=True,
    )
    grid = paste_area(page, "Observations", _MOST_OBSERVATIONS + 1, repeated("plain", MOST_RISKS), observations)
    observed = watch(calc, grid, observations)
    typed, observed = beside(calc, typed, observed), beside(calc, observed, typed)
    typed = require_headings(calc, typed, f'ISNUMBER(FIND("(",INDEX({typed},1,2)))')
    flag_samples(calc, "the two risks of Szkutnik (2011), a third, and synthetic observations", typed, observed)
    width = f"COUNTA({grid.row(0)})"
    first = find_field(calc, observed, first_column, f'IF(INDEX({grid},1,1)="Date",2,1)').position
    last = find_field(calc, observed, last_column, f'{width}-IF(INDEX({grid},1,{width})="Total",1,0)').position
    columns = f"IF({first}*{last}>0,{last}-{first}+1,0)"
    count = calc.value("Risks", f"IF({typed.usable},COUNTA({typed.area.part(1, 1)}),{columns})")
    inside = [f"IF(AND({column}>={first},{column}<={last}),1,0)" for column in range(1, grid.columns + 1)]
    return Risks(typed, observed, first, calc.values("The column is a risk", inside, across=True), count)
