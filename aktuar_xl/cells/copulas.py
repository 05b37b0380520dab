"""A copula from its text, such as `clayton(tau=0.5)`."""

from typing import Annotated

from aktuar_xl.cells import spec_text
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Whole
from aktuar_xl.core.dependence.base import Copula
from aktuar_xl.core.dependence.copulas import COPULA_FAMILIES
from aktuar_xl.core.errors import BadInput

_TAKES = "a copula as text, such as independence or clayton(tau=0.5)"


def copula_from_text(text: str) -> Copula:
    return spec_text.build(spec_text.parse(text), COPULA_FAMILIES, "copula")


def read_copula(grid: Grid) -> Copula:
    content = grid.single()
    if not isinstance(content, str):
        raise BadInput(f"{grid.holds(0, 0)}. Enter {_TAKES}.")
    return copula_from_text(content)


CopulaText = Annotated[Copula, Whole(_TAKES, read_copula)]
