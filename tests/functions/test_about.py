import pytest

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.grid import CellError
from aktuar_xl.functions._failures import Reference
from aktuar_xl.hosts.calls import CATALOGUE, calculate
from tests.support import column

ERROR = CellError("#VALUE!")


def test_help_lists_every_function_and_every_argument():
    assert sorted(column(fx.AKTUAR_HELP(), "Function")) == list(CATALOGUE)
    for name, function in CATALOGUE.items():
        assert column(fx.AKTUAR_HELP(name.lower()), "Argument") == [parameter.name for parameter in function.parameters]


def test_help_offers_near_names():
    with pytest.raises(AktuarError, match="Try DIST_FIT"):
        fx.AKTUAR_HELP("DIST_FT")


def test_why_gives_the_message_of_the_cell_or_else_the_latest():
    first = calculate("SAFETY_FACTOR_NORMAL", [0.95], "A1")
    second = calculate("SAFETY_FACTOR_WH1", ["x", 0.05], "A2")
    assert fx.AKTUAR_WHY(Reference("A1", ERROR)) == first.message
    assert fx.AKTUAR_WHY() == fx.AKTUAR_WHY(ERROR) == second.message
    assert fx.AKTUAR_WHY(Reference("A1", 1.5)) == ""


def test_why_does_not_blame_us_for_another_formula():
    calculate("SAFETY_FACTOR_NORMAL", [0.95], "B1")
    calculate("SAFETY_FACTOR_NORMAL", [0.05], "B1")
    assert fx.AKTUAR_WHY(Reference("B1", CellError("#DIV/0!"))).startswith("No aktuar_xl function in this cell")


def test_why_gives_the_first_cause_in_a_nested_formula():
    inner = calculate("DIST_TEXT", ["gama"], "C1")
    calculate("DIST_LAYER", [ERROR, 1], "C1")
    assert fx.AKTUAR_WHY(Reference("C1", ERROR)) == inner.message
