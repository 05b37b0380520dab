"""The annotations that say how a worksheet function's arguments are read.

A kind is one of three. `Whole` reads all the cells as one value, and never broadcasts. `Each` and `Together` are
one-number arguments, for which a range gives a range of results: the function is called once for each distinct value
of an `Each`, and receives the values of a `Together` as a flat array, so that it can share work between them.

`bool` and `Literal[...]` need no annotation of their own: they are read as TRUE or FALSE, and as an option's name.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Annotated, TypeAlias

from aktuar_xl.cells import domains
from aktuar_xl.cells.columns import Column, read_amounts, read_column
from aktuar_xl.cells.domains import Domain
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.numbers import read_numbers
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Floats


@dataclass(frozen=True)
class Whole:
    """All the cells as one value. `read` never meets an error value or a range that is all blank.

    Attributes:
        dates: Whether every number in it is a serial date, which a host must shift from the 1904 system to 1900.
    """

    takes: str
    read: Callable[[Grid], object]
    choices: tuple[str, ...] = ()
    dates: bool = False


@dataclass(frozen=True)
class Each:
    """One value for each cell, in reading order and None for a blank."""

    takes: str
    read: Callable[[Grid], Sequence[Hashable]]


@dataclass(frozen=True)
class Together:
    """One number for each cell, in the grid's shape and NaN for a blank."""

    takes: str
    read: Callable[[Grid], Floats]


@dataclass(frozen=True)
class Unread:
    """Just what the host passed, error values included, for the functions that report on them."""

    takes: str


Kind: TypeAlias = Whole | Each | Together | Unread


def each(domain: Domain) -> Each:
    def read(grid: Grid) -> list[float | None]:
        values: list[float] = domain.check(grid, read_numbers(grid)).ravel().tolist()
        return [None if value != value else int(value) if domain.whole else value for value in values]

    return Each(domain.words, read)


def together(domain: Domain) -> Together:
    return Together(domain.words, lambda grid: domain.check(grid, read_numbers(grid)))


def amounts(domain: Domain) -> Whole:
    """A flat array of all the numbers in a range: observations, or the values that make a table's rows."""
    return Whole(f"a range, each cell {domain.words}", lambda grid: read_amounts(grid, domain))


def column(domain: Domain) -> Whole:
    """A row or column with its blanks in place, for `pair_up` or for matching with origins."""
    return Whole(f"a column or row, each cell {domain.words}", lambda grid: read_column(grid, domain))


def read_text(grid: Grid, takes: str = "text") -> str:
    content = grid.single()
    if not isinstance(content, str):
        raise BadInput(f"{grid.holds(0, 0)}. Enter {takes}.")
    return content


Number = Annotated[float, each(domains.ANY)]
Positive = Annotated[float, each(domains.POSITIVE)]
NonNegative = Annotated[float, each(domains.NON_NEGATIVE)]
Fraction = Annotated[float, each(domains.FRACTION)]
TailProbability = Annotated[float, each(domains.TAIL)]
Rate = Annotated[float, each(domains.RATE)]
Simulations = Annotated[int, each(domains.SIMULATIONS)]
Seed = Annotated[int, each(domains.SEED)]

Numbers = Annotated[Floats, together(domains.ANY)]
Fractions = Annotated[Floats, together(domains.FRACTION)]
Levels = Annotated[Floats, together(domains.LEVEL)]
TailProbabilities = Annotated[Floats, together(domains.TAIL)]

Amounts = Annotated[Floats, amounts(domains.ANY)]
LevelList = Annotated[Floats, amounts(domains.LEVEL)]
NumberColumn = Annotated[Column, column(domains.ANY)]
NonNegativeColumn = Annotated[Column, column(domains.NON_NEGATIVE)]

Text = Annotated[str, Whole("text", read_text)]
Anything = Annotated[object, Unread("any value or range")]

DEFAULT_SIMULATIONS = 10_000
DEFAULT_SEED = 1
