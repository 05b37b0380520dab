"""What is asked of a book, read and checked as a worksheet function's arguments are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

from aktuar_xl.book.clock import as_number
from aktuar_xl.book.source import Source
from aktuar_xl.cells import domains
from aktuar_xl.cells.columns import read_amounts
from aktuar_xl.cells.grid import Cell, Grid, to_grid
from aktuar_xl.cells.kinds import DEFAULT_SEED, DEFAULT_SIMULATIONS, each
from aktuar_xl.cells.options import read_flag, read_option
from aktuar_xl.cells.reserve_models import read_model
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.listing import MONTHS, Grain
from aktuar_xl.core.reserving.models.distribution import DEFAULT_LEVELS
from aktuar_xl.core.reserving.models.model import ReserveModel

METHODS = ("chain_ladder", "mack", "one_year", "bf", "cape_cod")
DEFAULT_METHODS = ("chain_ladder", "mack", "one_year")

_COLUMNS = ("origin", "development", "payment_date", "amount", "premium")


@dataclass(frozen=True)
class Request:
    """The arguments of `reserve_book`, which describes them. `columns` holds those that name one."""

    by: Sequence[str]
    columns: Mapping[str, str | None]
    valuation: Cell
    incremental: bool | None
    grain: Grain | None
    methods: Sequence[str]
    loss_ratio: float | None
    model: ReserveModel | None
    levels: Sequence[float]
    n_sims: int
    seed: int

    @property
    def needs_premiums(self) -> bool:
        return "bf" in self.methods or "cape_cod" in self.methods


def read_request(source: Source, given: Mapping[str, object]) -> Request:
    """From the values of the options, by name. None is one that is not given."""

    def read(name: str, reader: Any, default: Any = None, value: object = None) -> Any:
        try:
            grid = to_grid(given[name] if value is None else value)
            grid.refuse_errors()
            return reader(grid) if grid.filled.any() else default
        except BadInput as error:
            raise BadInput(f"in {source.option(name)}, {error.detail}") from None

    def one(domain: domains.Domain) -> Any:
        return lambda grid: each(domain).read(_single(grid))[0]

    request = Request(
        [str(name) for name in _several(given["by"])],
        {name: None if given[name] is None else str(given[name]) for name in _COLUMNS},
        read("valuation", lambda grid: as_number(grid.single())),
        read("incremental", read_flag),
        cast(Grain | None, read("grain", lambda grid: read_option(grid, tuple(MONTHS)))),
        [read("methods", lambda grid: read_option(grid, METHODS), value=name) for name in _several(given["methods"])]
        or DEFAULT_METHODS,
        read("loss_ratio", one(domains.NON_NEGATIVE)),
        read("model", read_model),
        read("levels", lambda grid: list(dict.fromkeys(read_amounts(grid, domains.LEVEL).tolist())), DEFAULT_LEVELS),
        read("n_sims", one(domains.SIMULATIONS), DEFAULT_SIMULATIONS),
        read("seed", one(domains.SEED), DEFAULT_SEED),
    )
    if ("bf" in request.methods) != (request.loss_ratio is not None):
        raise BadInput(
            f"the method bf needs {source.option('loss_ratio')}, and no other uses it. Give both, or neither."
        )
    return request


def _single(grid: Grid) -> Grid:
    grid.single()
    return grid


def _several(value: Any) -> list[object]:
    """One name, or any collection of them."""
    if value is None:
        return []
    return list(value) if hasattr(value, "__iter__") and not isinstance(value, str) else [value]
