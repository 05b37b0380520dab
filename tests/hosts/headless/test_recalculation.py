import datetime as dt
import io
import math
import signal

import openpyxl
import pytest

from aktuar_xl.cells.grid import CellError
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.addresses import Area
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import link_to_addin
from aktuar_xl.hosts.headless import recalculate, sites
from tests.hosts.headless.books import RESERVE, TRIANGLE, book, saved, sound, with_rows
from tests.hosts.support import assert_is_the_example, every_function, payments

NA = CellError("#N/A")
BAD = 'SAFETY_FACTOR_NORMAL("x")'
Z = 1.6448536269514722


@every_function
def test_each_example_gives_what_python_does(function):
    cells, arguments = {}, []
    for number, argument in enumerate(function.example.arguments):
        rows = argument if isinstance(argument, list | tuple) else [argument]
        rows = [list(row) if isinstance(row, list | tuple) else [row] for row in rows]
        cells[f"Argument_{number}!A1"] = rows
        area = Area.at((1, 1), len(rows), max(map(len, rows)))
        arguments.append("" if argument is None else f"Argument_{number}!{area}")
    calculated = sound(book({"A1": f"#={function.name}({','.join(arguments)})", **cells}))
    assert_is_the_example(calculated.rows(f"S!{calculated.sites[0].placed}"), function)


def test_the_headline_formulas_in_a_workbook_from_openpyxl():
    workbook, output = openpyxl.Workbook(), io.BytesIO()
    for row in TRIANGLE:
        workbook.active.append(row)
    formulas = ["=SAFETY_FACTOR_WH1(0.4,0.05,1.64)", "=IBNR_CL(A1:D4)", '=RUIN_PANJER(10,0.25,"exponential(mean=1)")']
    workbook.active.append(formulas)
    workbook.save(output)
    content = sound(output.getvalue()).content
    assert saved(content, "A5:C5", "Sheet")[0] == pytest.approx([1.74413, RESERVE, 0.8 * math.exp(-2)], abs=5e-6)
    assert saved(content, "A5:C5", "Sheet", formulas=True) == [formulas]


@pytest.mark.parametrize(
    "name",
    [
        "[1]!IBNR_CL",
        "[1]!ibnr_cl",
        "aktuar_xl.xlam!IBNR_CL",
        "'C:\\Users\\O''Neil\\aktuar_xl.xlam'!IBNR_CL",
        "_xludf.IBNR_CL",
        "_xll.IBNR_CL",
        "ORG.AKTUAR.XL.FUNCTIONS.IBNR_CL",
    ],
)
def test_a_call_is_found_as_any_host_stores_it_and_text_is_left_alone(name):
    calculated = sound(book({"A1": TRIANGLE, "F1": f"={name}(A1:D4,,,)", "F2": '="[1]!IBNR_CL(,)"'}))
    assert calculated.rows("F1:F2") == [[pytest.approx(RESERVE)], ["[1]!IBNR_CL(,)"]]


def test_a_linked_workbook_keeps_its_link():
    content = sound(link_to_addin(book({"A1": "=SAFETY_FACTOR_NORMAL(0.05)"}), CATALOGUE)).content
    assert saved(content, "A1") == pytest.approx(Z)
    assert saved(content, "A1", formulas=True) == "=[1]!SAFETY_FACTOR_NORMAL(0.05)"


def test_shared_formulas_move_their_relative_references():
    rows = """<row r="1"><c r="A1"><v>0.05</v></c>
        <c r="B1"><f t="shared" ref="B1:B2" si="0">[1]!SAFETY_FACTOR_NORMAL(A1)+$A$1</f>
        <v>9</v></c></row><row r="2"><c r="A2"><v>0.5</v></c><c r="B2"><f t="shared" si="0"/><v>9</v></c></row>"""
    content = with_rows(book({}), rows)
    assert saved(sound(content).content, "B1:B2") == [[pytest.approx(Z + 0.05)], [0.05]]
    overwritten = sound(content, {"B1": 3}).content
    assert saved(overwritten, "B1:B2", formulas=True) == [[3], ["=[1]!SAFETY_FACTOR_NORMAL(A2)+$A$1"]]


def test_a_fixed_array_is_cropped_padded_and_repeated():
    cells = {"A1:C3": "{={1,2;3,4}}", "E1:E2": "{={1,2;3,4;5,6}}", "G1:H2": "{={7,8}}", "J1": "=SUM(A1:B2,E1:H2)"}
    calculated = sound(book(cells))
    assert calculated.rows("A1:C3") == [[1, 2, NA], [3, 4, NA], [NA, NA, NA]]
    assert calculated.rows("E1:H2") == [[1, None, 7, 8], [3, None, 7, 8]]
    assert calculated.value("J1") == 44


@pytest.mark.parametrize(
    "place", ["2,1", "1.9,2", "3,1", "4,1", "-1,1", "0,1", "1,", '"2",TRUE', '"x",1', "1/0,1", "Z9,2"]
)
def test_index_into_an_array_formula_is_as_index_into_constants(place):
    cells = {"A1:C4": "{={0,0,0;0,1,2;0,3,4}}", "E2": [[1, 2], [3, 4], ["=NA()", "=NA()"]]}
    calculated = sound(book(cells | {"H3": f"=INDEX(B2:C4,{place})", "I3": f"=_xlfn.SINGLE(INDEX(E2:F4,{place}))"}))
    expected = {"-1,1": CellError("#VALUE!"), "Z9,2": 4}.get(place, calculated.value("I3"))
    assert calculated.value("H3") == expected


@pytest.mark.parametrize("size", [1, 2, 6])
def test_a_spill_takes_its_new_size_and_its_readers_follow(size):
    cells = {"A1": "=SUM(B1:C9)", "A2": "=SUM(B1#)", "B1:B4": "#=SEQUENCE(D1)", "C1": "#=B1#*10", "D1": 4}
    content = sound(book(cells), {"D1": size}).content
    total = size * (size + 1) / 2
    assert saved(content, "A1:A2") == [[11 * total], [total]]
    assert saved(content, "B1:C7") == [[n, 10 * n] if n <= size else [None, None] for n in range(1, 8)]
    assert saved(content, "B1", formulas=True).ref == str(Area.at((1, 2), size))


def test_a_spill_may_be_larger_than_the_engine_allows():
    assert sound(book({"A1": "#=SEQUENCE(10001)", "B1": "=SUM(A:A)"})).value("B1") == 10001 * 5001


def test_a_spill_may_take_the_cells_that_another_leaves():
    calculated = sound(book({"B1": "#=SEQUENCE(3)", "A2:C2": "#=SEQUENCE(1,1,7)"}))
    assert calculated.rows("A1:C3") == [[None, 1, None], [7, 2, None], [None, 3, None]]


def test_a_blocked_spill_fails_and_overwrites_nothing():
    calculated = recalculate(book({"A1": "#=SEQUENCE(3)", "A3": "mine"}))
    assert list(map(str, calculated.failures)) == [
        "S!A1: #SPILL! the result needs A1:A3, but A3 is not empty. Make room for it."
    ]
    assert saved(calculated.content, "A1:A3") == [["#VALUE!"], [None], ["mine"]]


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_mean_the_same_in_both_systems(from_1904):
    columns = payments(dt.date(1904, 1, 1) if from_1904 else dt.date(1899, 12, 30))
    cells = dict(zip(("A1", "B1", "C1"), columns, strict=True))
    cells |= {"E1": "#=TRIANGLE_FROM_CLAIMS(A1:A3,B1:B3,C1:C3,,D1)", "D2": "=YEAR(D1)", "D3": "=DATE(2021,12,31)-D1"}
    calculated = sound(book(cells, date_1904=from_1904), {"D1": dt.date(2021, 12, 31)})
    assert calculated.rows("E2:G3") == [[2020, 100, 130], [2021, 7, ""]]
    assert calculated.rows("D2:D3") == [[2021], [0]]


def test_a_failed_call_is_listed_with_its_cell_and_shows_an_error():
    calculated = recalculate(book({"My sheet!B2": f"=1+{BAD}", "A1": '=RUIN_ADJUSTMENT(0.2,"lomax(shape=3,scale=1)")'}))
    assert [(problem.cell, problem.code) for problem in calculated.failures] == [
        ("S!A1", "#NUM!"),
        ("'My sheet'!B2", "#VALUE!"),
    ]
    assert calculated.failures[1].message.startswith('SAFETY_FACTOR_NORMAL, eps: the argument holds the text "x"')
    assert saved(calculated.content, "A1") == "#NUM!"


def test_only_the_first_cause_in_a_formula_is_listed():
    (problem,) = recalculate(book({"A1": f"=SAFETY_FACTOR_WH1({BAD},0.05)"})).failures
    assert problem.message.startswith("SAFETY_FACTOR_NORMAL")


@pytest.mark.parametrize(
    "formula",
    [
        f'=IFERROR({BAD},"")',
        f"=IFERROR({BAD},NA())",
        f"=ISERROR({BAD})",
        f"=IF(TRUE,1,{BAD})",
        "=IF(1,1,FOO())",
        "=IFERROR(Missing,0)",
    ],
)
def test_an_error_that_is_caught_or_never_reached_is_no_failure(formula):
    assert not recalculate(book({"A1": formula})).failures


@pytest.mark.parametrize("formula", [f"=IFERROR(1,2)+{BAD}", f"=_xlfn.IFNA({BAD},1)", f"=ROWS({BAD})"])
def test_an_error_that_nothing_catches_is_a_failure(formula):
    assert len(recalculate(book({"A1": formula})).failures) == 1


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(MyMacro(1),0)", "function MYMACRO"),
        ("=IFERROR([2]Rates!A1,0)", "another workbook"),
        ("=Missing*2", "no name, sheet or table column that matches Missing"),
        ("=IFERROR(_xlfn.AGGREGATE(15,6,B1:B3,1),0)", "AGGREGATE"),
        ("=Loop", "refers to itself"),
        ("=A1+1", "circular"),
        ("=1+", "cannot read"),
        ("=1,&2", "cannot be calculated"),
        ("=SUM(1;2)", "English syntax"),
        ("=SUM(1", "cannot be calculated"),
    ],
)
def test_a_formula_that_cannot_be_calculated_is_reported_and_loses_its_stale_value(formula, reason):
    calculated = recalculate(book({"A1": formula, "C1": "=2+2"}, {"Loop": "Loop+1"}))
    assert reason in calculated.failures[0].message
    assert saved(calculated.content, "A1") in ("#NAME?", "#VALUE!")
    assert saved(calculated.content, "C1") == 4


def test_a_data_table_is_reported():
    rows = '<row r="1"><c r="A1"><f t="dataTable" ref="A1:B1" r1="D1"/><v>5</v></c><c r="B1"><v>6</v></c></row>'
    calculated = recalculate(with_rows(book({}), rows))
    assert "data table" in calculated.failures[0].message
    assert saved(calculated.content, "A1:B1") == [["#NAME?", "#NAME?"]]


def test_why_gives_the_message_of_the_cell_that_it_is_asked_about():
    cells = {"A1": f"={BAD}", "A2:A3": "{=IBNR_CL_TABLE(D1:E2)}", "A4": 1, "B5": "=AKTUAR_WHY()"}
    calculated = recalculate(book(cells | {f"B{row}": f"=AKTUAR_WHY(A{row})" for row in range(1, 5)}))
    first, second = (problem.message for problem in calculated.failures)
    assert calculated.rows("B1:B4") == [[first], [second], [second], [""]]
    assert calculated.value("B5") in (first, second)


def test_a_call_is_made_once_though_the_engine_asks_twice(monkeypatch):
    calls = []
    monkeypatch.setattr(sites, "calculate", lambda *call: calls.append(call) or [[1.0, 2.0]])
    assert sound(book({"A1": "=INDEX(IF(TRUE,IBNR_CL_TABLE(1)),1,2)"})).value("A1") == 2
    assert len(calls) == 1


def test_an_interruption_stops_the_run_and_becomes_no_error_value(monkeypatch):
    monkeypatch.setattr(sites, "calculate", lambda *_: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            recalculate(book({"A1": "=IFERROR(IBNR_CL(1),0)"}))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_vast_array_formula_is_refused_at_once():
    with pytest.raises(BadInput, match="the limit"):
        recalculate(with_rows(book({}), '<row r="1"><c r="A1"><f t="array" ref="A1:XFD1048576">1</f></c></row>'))


@pytest.mark.parametrize("name", ["Sheet1", "sheet1", "Płatności 2024", "O'Neil", "A1", "a!b"])
def test_a_sheet_may_have_any_name(name):
    quoted = "'" + name.replace("'", "''") + "'"
    assert sound(book({f"{name}!A1": 3, f"{name}!A2": "=A1*2", "A1": f"=SUM({quoted}!A1:A2)"})).value("S!A1") == 9
