"""A copula from its text, such as `clayton(tau=0.5)`."""

from typing import Annotated

from aktuar_xl.cells import spec_text
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Whole, read_text
from aktuar_xl.core.dependence.base import Copula
from aktuar_xl.core.dependence.copulas import COPULA_FAMILIES

_TAKES = "a copula as text, such as independence or clayton(tau=0.5)"


def copula_from_text(text: str) -> Copula:
    return spec_text.build(spec_text.parse(text), COPULA_FAMILIES, "copula")


def read_copula(grid: Grid) -> Copula:
    return copula_from_text(read_text(grid, _TAKES))


CopulaText = Annotated[Copula, Whole(_TAKES, read_copula)]
