"""What the reserving functions share: the kinds and the help of their common arguments."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

from aktuar_xl.cells import domains
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Each, each
from aktuar_xl.cells.options import read_flag
from aktuar_xl.cells.triangles.matching import excluded_ratios
from aktuar_xl.cells.triangles.reading import SheetTriangle
from aktuar_xl.core.reserving.factors import Average, Selection
from aktuar_xl.core.reserving.triangle import MAX_SIDE
from aktuar_xl.functions._catalogue import Example, worksheet_function

_HELP = {
    "triangle": "Amounts with origins down and ages across, with or without labels, a title and totals.",
    "incremental": "TRUE if the amounts are increments. If it is omitted, plain increments are an error.",
    "factors": "Row of selected development factors, in which a blank keeps the volume-weighted one; or the name of an "
    "average: volume, simple or regression.",
    "tail": "Factor from the last age to ultimate.",
    "average": "How the link ratios are averaged: volume (the default), simple or regression.",
    "last_n": "Use only the ratios of this many of the newest origins at each age.",
    "drop_high": "How many of the highest ratios to leave out at each age. TRUE is one.",
    "drop_low": "How many of the lowest ratios to leave out at each age. TRUE is one.",
    "exclude": "Range shaped like the link ratios, without labels, with any text on each ratio to leave out.",
    "sigma": "How an age with one ratio gets its sigma: mack (the default) or log_linear.",
    "tail_se": "Standard error of the tail factor. By default it is read off the trend of the earlier ages.",
    "tail_sigma": "Sigma of the tail. By default it is read off the trend of the earlier ages.",
    "premiums": "Column with the earned premium, or other exposure, of each origin.",
    "loss_ratio": "Expected loss ratio: one for all origins, or a column with one for each.",
    "iterations": "1 (the default) is Bornhuetter-Ferguson and 2 is Benktander. More tend to the chain ladder.",
    "decay": "Weight that an origin keeps in another's loss ratio for each origin period between them, from 0 to 1.",
    "trend": "Growth of the loss ratio from one origin period to the next.",
    "inflation": "Yearly inflation beyond that of the past, which the factors already carry. One rate, or one for each "
    "future year, the last of which continues.",
    "discount": "Annual spot rate. One rate, or one for each future year, the last of which continues.",
    "timing": "When in its period a payment falls: 0.5 (the default) is the middle and 1 the end.",
    "periods_per_year": "Ages in a year, such as 4 for quarters. Needed where the labels do not tell.",
    "reserves": "Column of selected reserves by origin, to use in place of the chain ladder's.",
    "model": "One of csr, mack, bootstrap, bcl, bcl_scollnik or bcl_prior(factor_sd=0.001).",
    "n_sims": "Number of simulations, 10,000 by default.",
    "seed": "Whole number that fixes the random draws, 1 by default.",
    "tail_periods": "Number of periods over which the tail is paid evenly.",
}


def reserving_function(example: Example) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declare a function in the category Reserves. An argument that its docstring leaves out gets the common help."""

    def declare(body: Callable[..., Any]) -> Callable[..., Any]:
        text, _, own = inspect.cleandoc(body.__doc__ or "").partition("\n\nArgs:\n")
        names = body.__code__.co_varnames[: body.__code__.co_argcount]
        common = [f"    {name}: {_HELP[name]}" for name in names if f"    {name}: " not in own]
        body.__doc__ = "\n".join([text, "", "Args:", *common, own]).rstrip()
        return worksheet_function(category="Reserves", example=example)(body)

    return declare


_DROPS = each(domains.whole_numbers(0, MAX_SIDE))


def _read_drops(grid: Grid) -> Any:
    return [int(read_flag(grid))] if grid.is_single and isinstance(grid.single(), bool) else _DROPS.read(grid)


Periods = Annotated[int, each(domains.whole_numbers(1, MAX_SIDE))]
Drops = Annotated[int, Each(_DROPS.takes, _read_drops)]


def selection(
    triangle: SheetTriangle, average: Average, last_n: int | None, drop_high: int, drop_low: int, exclude: Grid | None
) -> Selection:
    return Selection(
        average, last_n, drop_high, drop_low, None if exclude is None else excluded_ratios(triangle, exclude)
    )
