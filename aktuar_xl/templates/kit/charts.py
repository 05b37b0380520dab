"""Native charts, all in one look and with titled axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from aktuar_xl.templates.kit.formulas import Area
from aktuar_xl.templates.kit.pages import Page
from aktuar_xl.templates.kit.styles import FONT, GREY, NAVY, RULE, SERIES

AMOUNTS = '[>=1000000]#,##0.0#,,"m";[>=1000]#,##0;General'
_ROW_PIXELS = 20

Mark: TypeAlias = Literal["line", "dashes", "dots", "line and dots"]


@dataclass(frozen=True)
class Series:
    """Points to draw. Without a colour, each series takes the next one of the palette."""

    name: str
    x: Area
    y: Area
    mark: Mark = "line"
    colour: int | None = None


@dataclass(frozen=True)
class Axis:
    title: str
    format: str = AMOUNTS
    low: float | None = None
    high: float | None = None
    logarithmic: bool = False


@dataclass(frozen=True)
class Chart:
    """A chart. A scatter chart finds its own range, so it suits data of any length; columns suit a fixed number."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    kind: Literal["scatter", "columns"] = "scatter"
    legend: bool = True


def draw(page: Page, chart: Chart, place: Area) -> None:
    """Put a chart over cells that keep the usual row height."""
    columns = chart.kind == "columns"
    kind = {"type": "column", "subtype": "stacked"} if columns else {"type": "scatter", "subtype": "straight"}
    native = page.workbook.add_chart(kind)
    for number, series in enumerate(chart.series):
        colour = SERIES[(number if series.colour is None else series.colour) % len(SERIES)]
        look = {"fill": {"color": colour}, "gap": 35} if columns else _marks(series.mark, colour)
        ranges = {"categories": f"={series.x.address}", "values": f"={series.y.address}"}
        native.add_series({"name": series.name} | ranges | look)
    native.set_title({"name": chart.title, "name_font": _font(11, NAVY, bold=True)})
    native.set_x_axis(_axis(chart.x, gridlines=False) | ({"text_axis": True} if columns else {}))
    native.set_y_axis(_axis(chart.y, gridlines=True))
    has_legend = chart.legend and len(chart.series) > 1
    native.set_legend({"position": "bottom", "font": _font(9)} if has_legend else {"none": True})
    native.set_chartarea({"border": {"color": RULE}})
    native.show_na_as_empty_cell()
    width = sum(math.floor(7 * width + 5) for width in page.widths[place.left - 1 :][: place.columns])
    native.set_size({"width": width - 8, "height": place.rows * _ROW_PIXELS - 8})
    page.worksheet.insert_chart(
        place.top, place.left, native, {"x_offset": 4, "y_offset": 4, "description": chart.title}
    )
    page.reach(place.top + place.rows - 1)


def draw_across(page: Page, chart: Chart, rows: int = 15) -> None:
    """Put a chart across the next free rows."""
    page.take(height=6)
    draw(page, chart, page.take(rows, len(page.widths)))
    page.take(height=6)


def _marks(mark: Mark, colour: str) -> dict[str, Any]:
    line = {"color": colour, "width": 1.5, "dash_type": "dash" if mark == "dashes" else "solid"}
    dots = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
    return {"line": {"none": True} if mark == "dots" else line, "marker": dots if "dots" in mark else {"type": "none"}}


def _axis(axis: Axis, gridlines: bool) -> dict[str, Any]:
    return {
        "name": axis.title,
        "name_font": _font(9),
        "num_font": _font(9),
        "num_format": axis.format,
        "min": axis.low,
        "max": axis.high,
        "log_base": 10 if axis.logarithmic else None,
        "label_position": "low",
        "major_tick_mark": "none",
        "line": {"color": RULE},
        "major_gridlines": {"visible": gridlines, "line": {"color": RULE, "width": 0.5}},
    }


def _font(size: int, colour: str = GREY, bold: bool = False) -> dict[str, Any]:
    return {"name": FONT, "size": size, "color": colour, "bold": bold}
