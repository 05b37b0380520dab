"""`aktuar_xl.udfs`, through the wrappers and the conversion of stock xlwings."""

import datetime as dt

import pytest
import pyvbaanalysis

from aktuar_xl import functions as fx
from aktuar_xl import udfs
from aktuar_xl.hosts.calls import CATALOGUE
from tests.hosts.excel.windows import Error
from tests.hosts.support import assert_is_the_example, every_function, payments


@every_function
def test_example(windows, function):
    assert_is_the_example(windows.stock_formula(function.name, *function.example.arguments), function)


def test_import_functions_writes_sound_vba_with_our_help(windows):
    source, helps = windows.stock_module()
    assert [problem.message for problem in pyvbaanalysis.analyze_module(f"Option Explicit\n{source}")] == []
    assert source.count("End Function") == len(CATALOGUE)
    assert helps == {name: ("aktuar_xl", f.summary, [p.help for p in f.parameters]) for name, f in CATALOGUE.items()}


def test_a_row_and_a_column_stay_apart(windows):
    gammas, eps = [[0.1], [0.4]], [[0.05, 0.01, 0.1]]
    assert windows.stock_formula("SAFETY_FACTOR_WH1", gammas, eps) == fx.SAFETY_FACTOR_WH1(gammas, eps)


@pytest.mark.parametrize("broken", [Error(2042), Error(2045), "#NUM! LOSS_TVAR: the mean is infinite."])
def test_an_error_in_an_input_gives_text_that_starts_with_the_errors_name(windows, broken):
    result = windows.stock_formula("SAFETY_FACTOR_WH1", 0.4, 0.05, [[broken], [1.64]])
    assert result.startswith("#VALUE! SAFETY_FACTOR_WH1, z: row 1, column 1 holds the error #")


def test_several_areas_are_refused(windows):
    assert "several ranges" in windows.stock_formula("SAFETY_FACTOR_NORMAL", [[0.05]], areas=2)


def test_dates_of_a_1904_workbook(windows):
    table = windows.stock_formula("TRIANGLE_FROM_CLAIMS", *payments(dt.date(1904, 1, 1)), date1904=True)
    assert table[1][1:] == [100, 130]


def test_python_can_call_it_with_the_names_of_the_contract():
    arguments = {"u": 1, "theta": 0.2, "claims": "exponential(mean=1)", "step": 0.1}
    assert udfs.RUIN_PANJER(**arguments) == fx.RUIN_PANJER(**arguments)


def test_only_worksheet_functions_are_public():
    assert [name for name in dir(udfs) if not name.startswith("_")] == list(CATALOGUE)
