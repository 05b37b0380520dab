"""A reserve model from its text, such as `csr` or `bcl_prior(factor_sd=0.001)`."""

from typing import Annotated

from aktuar_xl.cells import spec_text
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.kinds import Whole, read_text
from aktuar_xl.core.reserving.models.families import MODELS
from aktuar_xl.core.reserving.models.model import ReserveModel

_TAKES = "a model: mack, bootstrap, csr, bcl, bcl_scollnik or bcl_prior(factor_sd=...)"


def read_model(grid: Grid) -> ReserveModel:
    return spec_text.build(spec_text.parse(read_text(grid, _TAKES)), MODELS, "reserve model")


ModelText = Annotated[ReserveModel, Whole(_TAKES, read_model)]
