"""Reserves by origin, as the reserving and the claims templates both show them."""

from aktuar_xl.templates.kit.calculations import Calculations
from aktuar_xl.templates.kit.charts import Axis, Chart, Series
from aktuar_xl.templates.kit.formulas import Area, literal, row_of

_BARS = 10


def origin_count(labels: Area) -> str:
    """How many rows stand above the Total row."""
    return f"IFERROR({row_of(literal('Total'), labels)}-1,0)"


def newest_origins_chart(calc: Calculations, labels: Area, latest: Area, reserves: Area) -> Chart:
    """A column chart keeps room for every cell of its range, so it shows a fixed number of origins."""
    count = calc.value("Origins", origin_count(labels))
    rows = calc.values("Chart: rows", [f"MAX({count}-{_BARS},0)+{bar}" for bar in range(1, _BARS + 1)]).cells()
    names = calc.values("Chart: origins", [f'IF({row}>{count},"",INDEX({labels},{row})&"")' for row in rows])
    series = [
        Series(name, names, calc.plotted(name, [f'IF({row}>{count},"",INDEX({amounts},{row}))' for row in rows]))
        for name, amounts in (("Latest", latest), ("Reserve", reserves))
    ]
    return Chart("Ultimate of the last ten origins", Axis("Origin", "General"), Axis("Amount"), series, "columns")
