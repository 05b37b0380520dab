"""Formulas entered into a real Calc."""

import psutil
import pytest

from aktuar_xl import functions as fx
from aktuar_xl.hosts.calls import CATALOGUE
from tests.hosts.libreoffice.office import Office
from tests.hosts.support import assert_is_the_example, every_function

Q = pytest.approx(1.750055, abs=1e-6)  # the first Wilson-Hilferty factor for skewness 0.4 and eps 0.05


@pytest.fixture(scope="module")
def examples(office):
    """Each function's example, with its arguments in cells. A skipped argument is a blank cell."""
    office.open()
    results, row = {}, 1
    for name, function in CATALOGUE.items():
        addresses, top = [], row
        for value in function.example.arguments:
            rows = value if isinstance(value, list) else [[value]]
            addresses.append(office.fill(f"AA{row}", rows))
            row += len(rows)
        shape = function(function.example.arguments)
        height, width = (len(shape), len(shape[0])) if isinstance(shape, list) else (1, 1)
        block = f"A{top}:{chr(ord('A') + width - 1)}{top + height - 1}" if height * width > 1 else f"A{top}"
        results[name] = office.enter(block, f"={name}({';'.join(addresses)})")
        row = max(row, top + height)
    return results


@every_function
def test_example(examples, function):
    assert_is_the_example(examples[function.name], function)


def test_the_wizard_lists_each_function_with_its_help(calc):
    listed = calc.wizard()
    for name, function in CATALOGUE.items():
        summary, arguments = listed[name]
        assert summary == function.summary
        assert [[argument, text.removeprefix("Required. ")] for argument, text in arguments] == [
            [parameter.name, parameter.help] for parameter in function.parameters
        ]


@pytest.mark.parametrize("arguments", ["0.4;0.05", "0.4;0.05;", '0.4;0.05;""', '"0,4";"5%"'])
def test_optional_arguments_and_text(calc, arguments):
    assert calc.enter("A1", f"=safety_factor_wh1({arguments})") == Q


def test_a_result_serves_other_formulas_as_one_number(calc):
    call = "SAFETY_FACTOR_WH1(0.4;0.05)"
    assert calc.enter("A1", f'=IF({call}>1;ROUND({call};2)&"x";0)') == "1.75x"
    assert calc.enter("A2", "=IFERROR(SAFETY_FACTOR_NORMAL(7);-1)") == -1


def test_a_row_against_a_column(calc):
    gammas, eps = [[0.1], [0.4]], [[0.05, 0.01, 0.1]]
    formula = f"=SAFETY_FACTOR_WH1({calc.fill('A2', gammas)};{calc.fill('B1', eps)})"
    assert calc.enter("B2:D3", formula) == fx.SAFETY_FACTOR_WH1(gammas, eps)


def test_a_label_in_a_table_is_found_in_the_way_that_the_manual_gives(calc):
    calc.enter("E1:H5", f"=IBNR_CL_TABLE({calc.fill('A1', [[100, 150, 165], [200, 300, None], [50, None, None]])})")
    assert calc.enter("J1", '=INDEX(H1:H5;MATCH("Total";INDEX(E1:E5&"";0);0))') == pytest.approx(30 + 32.5)


def test_failures_are_error_values(calc):
    assert calc.enter("A1", "=SAFETY_FACTOR_NORMAL(7)") == "#VALUE!"
    assert calc.enter("A2", "=SAFETY_FACTOR_FC2(1E300;0.05)") == "#NUM!"
    assert calc.enter("A3", '=DIST_LAYER("nonsense";1)') == "#VALUE!"
    assert calc.enter("B1:C2", '=IBNR_CL_TABLE("x")') == [["#VALUE!"] * 2] * 2
    assert calc.enter("A4", "=SUMPRODUCT(ISERROR(A1:A3))") == 3


@pytest.mark.parametrize("z", ["A2", "A1:A2", "A1:A2*1", "IF({1|1};A1:A2)"])
def test_an_error_in_an_input_is_never_a_blank(calc, z):
    calc.fill("A1", [[1.64]])
    calc.enter("A2", "=NA()")
    shown = calc.enter("B1:B2", f"=SAFETY_FACTOR_WH1(0.4;0.05;{z})")
    assert [row[0].startswith(("#", "Err:")) for row in shown] == [True, True]


def test_why_tells_of_its_own_cell_or_of_the_latest_failure(calc):
    calc.fill("A1", [["first"], ["second"], [0.05]])
    calc.fill("E1", [["third", 0.1], ["fourth", 0.1]])
    for row, argument in enumerate(["A1", "A2", "A3", "E1:F1", "E2:F2"], 1):
        calc.enter(f"B{row}", f"=SAFETY_FACTOR_NORMAL({argument})")
    assert '"fourth"' in calc.enter("D1", "=AKTUAR_WHY()")
    for row, word in [(1, "first"), (2, "second"), (4, "third"), (5, "fourth")]:
        assert f'holds the text "{word}"' in calc.enter(f"C{row}", f"=AKTUAR_WHY(B{row})")
    assert calc.enter("C3", "=AKTUAR_WHY(B3)") == ""
    calc.fill("A3", [["fifth"]])
    assert '"fifth"' in calc.read("C3")
    calc.fill("A1", [[0.05]])
    assert calc.read("C1") == ""
    calc.enter("B6", "=1/0")
    assert calc.enter("C6", "=AKTUAR_WHY(B6)").startswith("No aktuar_xl function in this cell gave its #DIV/0!")


@pytest.mark.parametrize("blank", ["B1", "$Sheet1.$B$1", "Quantile"])
def test_a_blank_cell_is_the_default_and_a_zero_is_a_zero(calc, blank):
    calc.define("Quantile", "$Sheet1.$B$1")
    assert calc.enter("A1", f"=SAFETY_FACTOR_WH1(0.4;0.05;{blank})") == Q
    calc.fill("B1", [[0]])
    assert calc.read("A1") == fx.SAFETY_FACTOR_WH1(0.4, 0.05, 0)
    calc.fill("B1", [[None]])
    assert calc.read("A1") == Q


def test_quick_edits_between_blank_and_zero_are_seen_in_a_large_document(calc):
    calc.enter("D1:M500", "=ROW()")  # so many formulas that the search for callers is kept between calls
    assert calc.enter("A1", "=SAFETY_FACTOR_WH1(0.4;0.05;B1)") == Q
    at_zero, shown = fx.SAFETY_FACTOR_WH1(0.4, 0.05, 0), []
    for value in [0, None] * 5:
        calc.fill("B1", [[value]])
        shown.append(calc.read("A1"))
    assert shown == [at_zero, Q] * 5
    assert calc.enter("A2", "=SAFETY_FACTOR_WH1(0.5;0.05;B2)") == fx.SAFETY_FACTOR_WH1(0.5, 0.05)


def test_a_blank_cell_for_a_required_argument_is_an_error(calc):
    assert calc.enter("A1", "=SAFETY_FACTOR_WH1(B1;0.05)") == "#VALUE!"
    assert "gamma: this argument is required" in calc.enter("A2", "=AKTUAR_WHY(A1)")


def test_blanks_and_zeros_side_by_side_are_told_apart_by_the_other_arguments(calc):
    calc.fill("A1", [[0.4, None], [0.5, 0]])
    for row in (1, 2):
        calc.enter(f"C{row}", f"=SAFETY_FACTOR_WH1(A{row};0.05;B{row})")
    calc.recalculate()
    assert calc.read("C1:C2") == [[Q], [fx.SAFETY_FACTOR_WH1(0.5, 0.05, 0)]]


def test_where_they_cannot_be_told_apart_there_is_an_error_and_a_remedy_that_works(calc):
    calc.enter("B2", "=1-1")
    for row in (1, 2):
        calc.enter(f"C{row}", f"=SAFETY_FACTOR_WH1(0.4;0.05;B{row})")
    calc.recalculate()
    assert calc.read("C1:C2") == [["#VALUE!"], ["#VALUE!"]]
    assert 'Write IF(B1="";"";B1) in place of B1' in calc.enter("D1", "=AKTUAR_WHY(C2)")
    calc.enter("C1", '=SAFETY_FACTOR_WH1(0.4;0.05;IF(B1="";"";B1))')
    calc.recalculate()
    assert calc.read("C1:C2") == [[Q], [fx.SAFETY_FACTOR_WH1(0.4, 0.05, 0)]]


def test_a_macro_can_call_without_a_document(calc):
    assert calc.from_macro("SAFETY_FACTOR_WH1", 0.0, 0.05) == [[pytest.approx(1.644854, abs=1e-6)]]


def test_one_worker_serves_all_calls_and_opens_no_port(calc):
    calc.enter("A1", "=SAFETY_FACTOR_NORMAL(0.05)")
    (worker,) = calc.workers()
    calc.open()
    calc.enter("A1", "=SAFETY_FACTOR_NORMAL(0.01)")
    assert calc.workers() == [worker]
    assert (getattr(worker, "net_connections", None) or worker.connections)("inet") == []


def test_a_killed_worker_is_replaced(calc):
    calc.enter("A1", "=SAFETY_FACTOR_NORMAL(0.05)")
    (worker,) = calc.workers()
    worker.kill()
    psutil.wait_procs([worker], timeout=1)
    assert calc.enter("A2", "=SAFETY_FACTOR_WH1(0.4;0.05)") == Q


def test_a_hung_worker_gives_an_error_and_is_replaced_and_the_last_ends_with_calc(new_profile):
    with Office(new_profile(seconds=10)) as calc:
        calc.open()
        assert calc.enter("A1", "=SAFETY_FACTOR_WH1(0.4;0.05)") == Q
        (hung,) = calc.workers()
        hung.suspend()
        assert calc.enter("A2", "=SAFETY_FACTOR_WH1(0.4;0.05)") == "#VALUE!"
        assert "no answer in 10 seconds" in calc.enter("A3", "=AKTUAR_WHY(A2)")
        assert not hung.is_running()
        calc.recalculate()
        assert calc.read("A2") == Q
        (last,) = calc.workers()
        calc.quit()
        psutil.wait_procs([last], timeout=5)
        assert not last.is_running() or last.status() == psutil.STATUS_ZOMBIE
