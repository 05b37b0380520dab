"""Judgement on the development: link ratios and their exclusions, averages, typed factors and the tail."""

from collections.abc import Sequence
from dataclasses import dataclass

from aktuar_xl.templates.headings import PATTERN
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Outcome
from aktuar_xl.templates.kit.charts import Axis, Chart, Series, draw_across
from aktuar_xl.templates.kit.formulas import Area, Formula, call, given, literal, otherwise, reads, shown, when, words
from aktuar_xl.templates.kit.pages import Page, as_they_are
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import Style
from aktuar_xl.templates.reserving.inputs import SIDE, Inputs

_STEPS = SIDE - 1
_WIDTHS = (30, *[10] * 10)
_CURVES = ("exponential", "inverse_power", "weibull")
_AVERAGES: dict[str, tuple[object, ...]] = {
    "Volume-weighted": (),
    "Simple": ('"simple"',),
    "Regression": ('"regression"',),
    "Volume-weighted, last 5": ('"volume"', 5),
    "Volume-weighted, last 3": ('"volume"', 3),
    "Simple, without high and low": ('"simple"', None, 1, 1),
}


@dataclass(frozen=True)
class Development:
    """The selected pattern.

    Attributes:
        averaging: The arguments from `average` to `exclude`.
        factors: The selected factors, without the tail.
        ready: Whether they and the tail are sound.
        described: How they were chosen, in words.
    """

    averaging: tuple[Formula, ...]
    factors: Area
    tail: Area
    ready: Area
    described: Area


def develop(book: Book, settings: Settings, inputs: Inputs) -> Development:
    calc = book.calc
    settings.section("Development")
    average = settings.option(
        "Average", "Average", "volume", "How the link ratios are averaged.", ("volume", "simple", "regression")
    )
    last_n = settings.entry("Newest origins to use", "NewestOrigins", None, "At each age. Blank: all of them.")
    high = settings.entry("Highest ratios to drop", "DropHigh", None, "How many, at each age.")
    low = settings.entry("Lowest ratios to drop", "DropLow", None, "How many, at each age.")
    tail = settings.option(
        "Tail",
        "Tail",
        "none",
        "A curve to fit to the selected factors, or type a tail factor.",
        ("none", *_CURVES),
        closed=False,
    )

    ages = inputs.ages.cells()
    steps = [when(f"{step}<{inputs.factor_count}", words("{} to {}", *ages[step : step + 2])) for step in range(_STEPS)]
    headings = calc.values("Steps between ages", steps).cells()
    marks = _exclusions(book, inputs, headings)
    averaging: tuple[Formula, ...] = (*map(given, (average, last_n, high, low)), marks)
    lead = (
        "The selected factors are the chosen average, which follows the Inputs and Exclusions sheets. "
        "Type in the yellow row to replace any of them."
    )
    page = book.page("Factors", "Development factors", lead, _WIDTHS)
    page.keep_in_view(_header(page, "Age", headings), labels=1)
    volume = _averages(book, page, inputs, headings)
    # The averages fail where a factor is x / 0, which typing that factor mends.
    typed = Area(page.name, page.next_row + 1, 2, 1, _STEPS, "TypedFactors")
    mended = calc.value("Typed factors mend the triangle", f"AND({inputs.ready},NOT({volume.ok}),COUNTA({typed})>0)")
    calc.note(mended, '"The triangle gives no average at some age, so the factors not typed are volume-weighted."')
    chosen = calc.block(
        "Chosen average", inputs.call("CL_FACTORS", *averaging), f"AND({inputs.ready},NOT({mended}))", 1, _STEPS
    )
    averages = _row(page, "Chosen average", _by_step(chosen.area.row(0), headings), "factor", "ruled")
    _typed_row(page, "TypedFactors")
    factors = calc.values("Selected factors", list(map(otherwise, typed.cells(), averages.cells())))
    tail_factor = _tail_factor(book, tail, factors, f"OR({chosen.ok},{mended})")
    pattern = calc.table("Pattern", inputs.call("CL_PATTERN", factors, tail_factor), tail_factor.ok, SIDE, PATTERN)
    page.define("SelectedFactors", _row(page, "Selected", _by_step(pattern["Factor"], headings), "factor", "selected"))
    _row(page, "To ultimate, with the tail", _by_step(pattern["To ultimate"], headings), "factor")
    _link_ratios(book, page, inputs, headings, marks)
    _pattern(book, tail, tail_factor, factors, pattern)

    phrases = (
        words("{} average", f'IF(OR({average}="",{average}="volume"),"volume-weighted",{average})'),
        when(f'{last_n}<>""', words(" of the newest {}", last_n)),
        when(f"N({high})+N({low})>0", words(", dropping {} high and {} low", f"N({high})", f"N({low})")),
        when(f"COUNTA({marks})>0", words(", {} excluded", f"COUNTA({marks})")),
        when(f"COUNTA({typed})>0", words(", {} typed over", f"COUNTA({typed})")),
        f'IF({tail_factor}=1,", no tail",{words(", tail {}", f"ROUND({tail_factor},4)")})',
    )
    return Development(
        averaging, factors, tail_factor.area, pattern.ok, calc.value("In words", shown("&".join(phrases)))
    )


def _by_step(values: Area, headings: Sequence[Area]) -> list[str]:
    """Hosts repeat a lone factor across its whole block, so the triangle's own ages say where a row ends."""
    return [when(f'{heading}<>""', value) for heading, value in zip(headings, values.cells(), strict=False)]


def _header(page: Page, corner: str, headings: Sequence[Area]) -> Area:
    page.widen(_STEPS + 1)
    line = page.take(1, _STEPS + 1, height=20)
    page.write(line.cell(0), corner, "left", "header")
    page.fill(line.part(0, 1), headings, "plain")
    page.highlight(line.part(0, 1), '{cell}<>""', "header")
    return line


def _row(page: Page, label: str, values: Sequence[Formula], style: Style, *look: Style) -> Area:
    line = page.take(1, _STEPS + 1)
    page.write(line.cell(0), label, "label", *look)
    return page.fill(line.part(0, 1), values, style, *look)


def _typed_row(page: Page, name: str) -> None:
    label, *cells = page.take(1, _STEPS + 1).cells()
    page.write(label, "Typed over", "label")
    for cell in cells:
        page.write(cell, None, "factor", "input")
    page.define(name, cells[0].part(columns=_STEPS))


def _origin_labels(page: Page, inputs: Inputs) -> Area:
    """Label a row for each origin, and give the cells beside the labels."""
    area = page.take(SIDE, _STEPS + 1)
    labels = [when(f"{row}<{inputs.origin_count}", inputs.origins.cell(row)) for row in range(SIDE)]
    page.fill(area.column(0), labels, "label")
    return area.part(0, 1)


def _exclusions(book: Book, inputs: Inputs, headings: Sequence[Area]) -> Area:
    lead = (
        "Type x to leave a link ratio out of the chosen average and of Mack's error. The Factors sheet strikes it out."
    )
    page = book.page("Exclusions", "Excluded link ratios", lead, _WIDTHS, inputs=True)
    page.keep_in_view(_header(page, "Origin", headings), labels=1)
    marks = _origin_labels(page, inputs)
    for cell in marks.cells():
        page.write(cell, None, "right", "input")
    return page.define("Exclusions", marks)


def _averages(book: Book, page: Page, inputs: Inputs, headings: Sequence[Area]) -> Outcome:
    """Show the usual averages of all the ratios, and give the first."""
    outcomes = []
    for label, arguments in _AVERAGES.items():
        row = book.calc.block(label, inputs.call("CL_FACTORS", *arguments), inputs.ready, 1, _STEPS, optional=True)
        _row(page, label, _by_step(row.area.row(0), headings), "factor")
        outcomes.append(row)
    return outcomes[0]


def _link_ratios(book: Book, page: Page, inputs: Inputs, headings: Sequence[Area], marks: Area) -> None:
    calc = book.calc
    provided = f"AND({inputs.ready},{inputs.origin_count}>1)"
    ratios = calc.block("Link ratios", inputs.call("CL_LINK_RATIOS"), provided, SIDE + 1, SIDE, optional=True).area
    # They have labels if the triangle has any, and a lone column is repeated: 1 is bare, 2 labelled, 0 past the end.
    form = calc.value("Their form", f"IF({reads(ratios.cell(0), 'Origin')},2,1)")
    forms = calc.values("By step", [f"IF({step}<{inputs.factor_count},{form},0)" for step in range(_STEPS)]).cells()
    page.heading("Link ratios")
    _header(page, "Origin", headings)
    area = _origin_labels(page, inputs)
    values = [
        call("CHOOSE", forms[step], ratios.cell(row, step), ratios.cell(row + 1, step + 1))
        for row in range(SIDE)
        for step in range(_STEPS)
    ]
    page.fill(area, values, "factor")
    page.highlight(area, f'INDEX({marks},ROW()-{area.top},COLUMN()-{area.left})<>""', "struck")


def _tail_factor(book: Book, tail: Area, factors: Area, provided: Formula) -> Outcome:
    fitted = call("CL_TAIL", factors, tail)
    return book.calc.single(
        "Tail factor", f'IF(OR({tail}="",{tail}="none"),1,IF(ISNUMBER({tail}),{tail},{fitted}))', provided
    )


def _pattern(book: Book, tail: Area, tail_factor: Outcome, factors: Area, pattern: Outcome) -> None:
    calc = book.calc
    page = book.page(
        "Tail", "Tail and pattern", "Development beyond the last age. Choose the tail on the Inputs sheet."
    )
    method = f'IF({tail_factor}=1,"No tail",IF(ISNUMBER({tail}),"Typed",{words("From the {} curve", tail)}))'
    page.figure("Selected tail", "TailFactor", tail_factor.area, "factor", tail_factor.method(method), main=True)
    for curve in _CURVES:
        fit = calc.single(f"Tail, {curve}", call("CL_TAIL", factors, literal(curve)), pattern.ok, optional=True)
        method = fit.method('"Fitted to the selected factors that are above 1, and run on for 100 periods"')
        page.figure(f"{curve.replace('_', ' ').capitalize()} curve", None, fit.area, "factor", method)
    ages, shares = (calc.plotted(heading, pattern[heading].cells()) for heading in ("Age", "Developed"))
    series = [Series("Developed", ages, shares, "line and dots")]
    draw_across(
        page, Chart("The selected pattern", Axis("Age", "General", low=0), Axis("Share of ultimate", "0%"), series)
    )
    page.table(as_they_are(pattern, "label", "factor", "factor", "percent"))
