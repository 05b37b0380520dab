"""The built add-in's VBA, run in an interpreter, calling Python through xlwings."""

import datetime as dt

import pytest

from aktuar_xl import functions as fx
from aktuar_xl.hosts.excel.values import ERROR_NUMBERS
from tests.hosts.excel.windows import Error, Ref
from tests.hosts.support import assert_is_the_example, every_function, payments

VALUE, NUM = Error(2015), Error(2036)
HOME = "C:\\Users\\Michał O'Neil\\venv\\"
OWN = r"C:\Users\ola\XLSTART\aktuar_xl.xlam"


@pytest.fixture(scope="module")
def excel(windows, addin):
    windows.start_excel(addin, f"{HOME}xlwings.dll")
    return windows


@pytest.fixture
def restart(excel, addin):
    yield lambda dll, refusal=None: excel.start_excel(addin, dll, refusal)
    excel.start_excel(addin, f"{HOME}xlwings.dll")


@every_function
def test_example_from_cells(excel, function):
    ranges, row = [], 1
    for value in function.example.arguments:
        rows = value if isinstance(value, list) else [[value]]
        ranges.append(excel.fill(f"A{row}", rows))
        row += len(rows)
    assert_is_the_example(excel.formula(function.name, *ranges), function)


def test_constants_and_a_call_from_a_macro(excel):
    assert excel.formula("SAFETY_FACTOR_WH1", 0.4, 0.05, at=None) == pytest.approx(1.750055, abs=1e-6)


def test_rows_and_columns_keep_their_direction(excel):
    a, b = fx.SAFETY_FACTOR_NORMAL(0.05), fx.SAFETY_FACTOR_NORMAL(0.01)
    assert excel.formula("SAFETY_FACTOR_NORMAL", excel.fill("A1", [[0.05, 0.01]])) == [[a, b]]
    assert excel.formula("SAFETY_FACTOR_NORMAL", excel.fill("A1", [[0.05], [0.01]])) == [[a], [b]]
    assert excel.formula("SAFETY_FACTOR_NORMAL", [0.05, 0.01]) == [[a, b]]


def test_currency_keeps_all_its_digits(excel):
    cell = excel.fill("A1", [[0.00123456]], "$#,##0.00")
    assert excel.formula("SAFETY_FACTOR_NORMAL", cell) == fx.SAFETY_FACTOR_NORMAL(0.00123456)


@pytest.mark.parametrize("name", ["#N/A", "#DIV/0!", "#REF!", "#SPILL!", "#CALC!"])
def test_an_error_in_an_input_is_never_a_blank_or_a_number(excel, name):
    error = Error(ERROR_NUMBERS[name])
    for z in (error, [[1.64], [error]]):
        assert excel.formula("SAFETY_FACTOR_WH1", 0.4, 0.05, z) == VALUE
        assert f"holds the error {name}" in excel.formula("AKTUAR_WHY")


def test_a_missing_argument_gets_our_message(excel):
    assert excel.formula("SAFETY_FACTOR_WH1", 0.4) == VALUE
    assert excel.formula("AKTUAR_WHY").startswith("SAFETY_FACTOR_WH1, eps: this argument is required")


def test_a_question_without_an_answer_is_num(excel):
    assert excel.formula("SAFETY_FACTOR_FC2", 1e300, 0.05) == NUM


def test_why_tells_of_its_own_cell_and_of_any_cell_in_an_array_formula(excel):
    excel.formula("SAFETY_FACTOR_NORMAL", "first", at="K1")
    excel.formula("SAFETY_FACTOR_NORMAL", "second", at="K2:L12")
    excel.formula("SAFETY_FACTOR_NORMAL", "third", at="K13")
    for cell, word in [("K1", "first"), ("K2", "second"), ("L10", "second")]:
        assert f'"{word}"' in excel.formula("AKTUAR_WHY", excel.fill(cell, [[VALUE]]))


def test_several_areas_are_refused_and_not_cut_to_the_first(excel):
    excel.fill("A1", [[0.05, 0.1, 0.01]])
    assert excel.formula("SAFETY_FACTOR_NORMAL", Ref("A1,C1")) == VALUE
    assert excel.formula("AKTUAR_WHY").startswith("SAFETY_FACTOR_NORMAL, eps: this is several ranges")


def test_whole_columns_are_cut_to_the_used_cells_and_refused_if_still_too_large(excel, restart):
    restart(f"{HOME}xlwings.dll")
    excel.fill("B1", [[100, 150, 165], [200, 300, None], [50, None, None]])
    assert excel.formula("IBNR_CL", Ref("B:XFD")) == pytest.approx(30 + 32.5)
    excel.fill("Z1000000", [[1]])
    assert excel.formula("IBNR_CL", Ref("B:XFD")) == VALUE
    assert "Pass a smaller range" in excel.formula("AKTUAR_WHY")


def test_dates_of_a_1904_workbook(excel):
    table = excel.formula("TRIANGLE_FROM_CLAIMS", *payments(dt.date(1904, 1, 1)), date1904=True)
    assert table == fx.TRIANGLE_FROM_CLAIMS(*payments(dt.date(1899, 12, 30)))
    assert table[1][1:] == [100, 130]


@pytest.mark.parametrize("folder", [HOME, f"{HOME}Scripts\\"])
def test_one_fixed_command_starts_the_recorded_python(excel, restart, folder):
    restart(f"{folder}xlwings.dll")
    excel.formula("SAFETY_FACTOR_NORMAL", 0.05)
    start = "from aktuar_xl.hosts.excel.server import serve; serve('$(CLSID)')"
    assert excel.start_commands() == [f'"{HOME}Scripts\\pythonw.exe" -E -P -c "{start}"']


def test_the_server_leaves_hidden_excels_alone(excel):
    assert excel.served("{id}") == ["cleanup", "{id}"]


def test_a_missing_dll_is_an_error_value_with_a_reason(excel, restart):
    restart("elsewhere")
    assert excel.formula("SAFETY_FACTOR_NORMAL", 0.05) == VALUE
    assert "xlwings.dll was not found" in excel.formula("AKTUAR_WHY")


def test_a_python_that_does_not_start_is_not_tried_for_every_cell(excel, restart):
    restart(f"{HOME}xlwings.dll", "Could not create Python process.")
    excel.set_clock(dt.datetime(2026, 1, 1, 12, 0, 0))
    assert [excel.formula("SAFETY_FACTOR_NORMAL", 0.05) for _ in range(3)] == [VALUE] * 3
    assert excel.formula("AKTUAR_WHY").endswith("`aktuar-xl doctor`. The cause: Could not create Python process.")
    assert len(excel.start_commands()) == 1
    excel.set_clock(dt.datetime(2026, 1, 1, 12, 0, 11))
    excel.formula("SAFETY_FACTOR_NORMAL", 0.05)
    assert len(excel.start_commands()) == 2


@pytest.mark.parametrize("theirs", [r"D:\jan\AKTUAR_XL.XLAM", "https://files.example/team/aktuar_xl.xlam", OWN])
def test_links_to_another_copy_are_repaired_without_marking_the_workbook_changed(excel, theirs):
    others = [r"D:\data.xlsx", r"D:\my_aktuar_xl.xlam"]
    assert excel.repair_links([*others, theirs], OWN) == ([*others, OWN], True)


def test_a_workbook_without_links_or_a_protected_one_still_opens(excel):
    assert excel.repair_links([], OWN) == ([], True)
    assert excel.repair_links([r"D:\aktuar_xl.xlam"], OWN, protected=True) == ([r"D:\aktuar_xl.xlam"], True)
