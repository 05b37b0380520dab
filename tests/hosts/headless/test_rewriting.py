"""Ordinary formulas, against results that follow from Excel's documented rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import Area, read_area
from aktuar_xl.hosts.headless import recalculate
from aktuar_xl.hosts.headless.formulas import copied
from tests.hosts.headless.books import book, sound, with_rows

DATA = {
    "D!A1": [[1, "a", 2], [2, "b", "x"], [3, "a", None], [4, "b", 7.5], [5, "c", None]],
    "E!A1": 10,
    "D!F1": [[1], [2], ["=SUBTOTAL(9,F1:F2)"]],
}
NAMES = {
    "Amounts": "D!$A$1:$A$5",
    "Kinds": "D!$B$1:$B$5",
    "Mixed": "D!$C$1:$C$5",
    "Alias": "Amounts",
    "Growing": "OFFSET(D!$A$1,0,0,COUNT(D!$A:$A),1)",
    "Ends": "D!$A$1,D!$A$5",
    "Half": "1-0.5",
    "SameRow": "D!$A1",
    "Local": "1",
    "S!Local": "2",
    "Double": "_xlfn.LAMBDA(_xlpm.x,_xlpm.x*2)",
}


def add_table(workbook, _):
    columns = [{"header": "Key"}, {"header": "Paid [PLN]"}]
    workbook.get_worksheet_by_name("D").add_table(
        "L1:M3", {"name": "Paid", "columns": columns, "data": [[1, 20], [3, 40]]}
    )


def result(formula):
    """Of a formula in the second row."""
    return sound(book({"H2": formula, **DATA}, NAMES, add_table)).value("S!H2")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        # Outside an array formula, a range gives the cell of the same row wherever one value is wanted.
        ("=Amounts", 2),
        ("=MAX(0,Amounts-1)", 1),
        ("=ROUND(Alias/3,1)", 0.7),
        ("=D!A3:A5", CellError("#VALUE!")),
        ("=SUM(Amounts)", 15),
        ("=SUM(IF(TRUE,Amounts,0))", 15),
        ("=SUMPRODUCT(Amounts*Amounts)", 55),
        ("=SAFETY_FACTOR_WH1(0.1,0.05,Amounts*1)=SAFETY_FACTOR_WH1(0.1,0.05,2)", True),
        ("{=SUM(Amounts*2)}", 30),
        ("{=SUM(_xlfn.SINGLE(Amounts)*2)}", 4),
        # Functions of one value run over arrays.
        ("=SUMPRODUCT(--ISNUMBER(Mixed))", 2),
        ("=SUMPRODUCT(--ISBLANK(Mixed))", 2),
        ("=SUMPRODUCT(ABS(Amounts-3))", 6),
        ("=SUMPRODUCT(1/COUNTIF(Kinds,Kinds))", 3),
        ('=SUM(SUMIF(Kinds,{"a","c"},Amounts))', 9),
        ('{=MAX(IF(Kinds="a",ROW(Amounts)))}', 3),
        ('{=VLOOKUP("c",CHOOSE({1,2},Kinds,Amounts),2,0)}', 5),
        ('=SUMPRODUCT((D!B:B="a")*ROW(D!A:A))', 4),
        ('=SUMPRODUCT(--(D!B:B="a"),D!A:A)', 4),
        ("=SUMPRODUCT(D!A:A,D!C:C)+SUMPRODUCT(D!A:A*E!A:A)", 42),
        ('=SUM(_xlfn._xlws.FILTER(D!A2:A1048576,D!B2:B1048576="b"))', 6),
        # What the engine lacks, or gives otherwise.
        ('=LOOKUP(2,1/(Mixed<>""),Mixed)', 7.5),
        ("=SUM(MMULT(TRANSPOSE({1;2}),{3;4}))", 11),
        ("=INDEX(MINVERSE({2,0;0,4}),2,2)+MDETERM({2,0;0,4})", pytest.approx(8.25)),
        ("=MINVERSE({1,2;2,4})", CellError("#NUM!")),
        ("=0.1+0.2=0.3", True),
        ("=1+1E-13>1", True),
        ('=0.1+0.2&"!"&D!C3&TRUE', "0.3!TRUE"),
        ("=AND(D!B1=D!B3,D!C3=D!A1-1,D!B1>D!A5,D!C3=D!C5)", True),
        ("=1/0=1", CellError("#DIV/0!")),
        ('=INDEX(Mixed,3)=""', True),
        ("=ROWS(H$1:H2)+COLUMN()", 10),
        ("=SUBTOTAL(9,D!F1:F3)", 3),
        # References of every kind.
        ("=SUM(Growing)", 15),
        ("=SUM(Ends)", 6),
        ("=4*Half", 2),
        ("=SameRow", 2),
        ("=Local", 2),
        ("=Double(4)", 8),
        ("=_xlfn.LET(_xlpm.Half,4,ABS(-_xlpm.Half))", 4),
        ('=SUM(INDIRECT("Amounts"))+INDIRECT("E!A1")', 25),
        ("=SUM(D:E!A1)", 11),
        ("=SUM((D!A1,D!A3))", 4),
        ("=SUM(D!A1:A3 D!A2:B5)", 5),
        ("=SUM(D!A1:INDEX(Amounts,3))", 6),
        ("=SUM(D!A1:D!A3)", 6),
        ("=IFERROR(D!#REF!,1)", 1),
        ("=SUM(Paid[Paid '[PLN']])", 60),
        ("=SUM(Paid[])+ROWS(Paid[#All])", 67),
        ("=SUM(Paid[[#This Row],[Key]:[Paid '[PLN']]])", 21),
        ("=Paid[[#Headers],[Key]]", "Key"),
    ],
)
def test_a_formula_gives_what_excel_documents(formula, expected):
    assert result(formula) == expected


def test_whole_columns_reach_our_functions_with_one_length():
    cells = {"A1": [[1, 1], [2, 1], [None, None], [None, None]], "C9": 1, "E1": "#=PORTFOLIO_MOMENTS(A:A,B:B,B:B)"}
    assert sound(book(cells)).value("E2") == 3


@pytest.mark.parametrize(("code", "expected"), [(9, 7), (109, 5)])
def test_subtotal_skips_hidden_rows_from_code_101(code, expected):
    cells = {"A1": [[1], [2], [4]], "B1": f"=SUBTOTAL({code},A1:A3)"}
    assert (
        sound(book(cells, finish=lambda _, sheet: sheet.set_row(1, options={"hidden": True}))).value("B1") == expected
    )


def test_names_that_double_at_each_level_are_refused():
    names = {f"Level_{n}": f"Level_{n + 1}+Level_{n + 1}" for n in range(25)} | {"Level_25": "1"}
    assert "nested too deeply" in recalculate(book({"A1": "=Level_0"}, names)).failures[0].message


def test_a_copied_formula_moves_only_its_relative_references():
    formula = "LOG10(A1)+'Q1 B2'!$A1:B$2+SUM(C:$D,3:4,Q1_rate,T[A1])&\"A1\""
    assert copied(formula, 1, 2) == "LOG10(C2)+'Q1 B2'!$A2:D$2+SUM(E:$D,4:5,Q1_rate,T[A1])&\"A1\""


@given(st.integers(1, 1_048_000), st.integers(1, 16_000), st.integers(1, 300), st.integers(1, 300))
def test_an_address_reads_back(row, column, height, width):
    area = Area.at((row, column), height, width)
    assert read_area(str(area)) == area


def cell_xml(formula, attributes=""):
    text = formula.replace("&", "&amp;").replace("<", "&lt;")
    return f'<row r="2"><c r="H2"><f{attributes}>{text}</f><v>999</v></c></row>'


FRAGMENTS = """( ) , ; { } " ' ! [ ] # @ : + - * & = < % $ 1 2.5 "a" A1 $B$2:C3 D! D!A:A Amounts Half Paid[ Key #N/A
    TRUE SUM( IF( INDEX( OFFSET( ROW( ABS( LET( LOOKUP( MMULT( SUBTOTAL( INDIRECT(
    IBNR_CL( [1]! AKTUAR_WHY( _xlfn.SINGLE( Double( é"""
BASE = book(DATA, NAMES, add_table)


@given(
    st.lists(st.sampled_from([*FRAGMENTS.split(), " "]), min_size=1, max_size=12).map("".join),
    st.sampled_from(["", ' t="array" ref="H2:I3"']),
)
def test_any_text_as_a_formula_gives_a_value_or_a_listed_failure(formula, attributes):
    calculated = recalculate(with_rows(BASE, cell_xml(formula, attributes)))
    assert calculated.value("S!H2") != 999
    assert calculated.content


def _grow(inner):
    pairs = st.tuples(inner, inner)
    return st.one_of(
        pairs.map(lambda p: (f"({p[0][0]}-{p[1][0]})", p[0][1] - p[1][1])),
        pairs.map(lambda p: (f"MAX( {p[0][0]}, {p[1][0]} )", max(p[0][1], p[1][1]))),
        pairs.map(lambda p: (f"IF({p[0][0]}+1<={p[1][0]},7,-1)", 7 if p[0][1] + 1 <= p[1][1] else -1)),
        inner.map(lambda p: (f'LEN({p[0]}&"),(""")', len(str(p[1])) + 4)),
        inner.map(lambda p: (f"ABS({p[0]})", abs(p[1]))),
    )


LEAVES = [("3", 3), ("D!A4", 4), ("'E'!$A$1", 10), ("SUM(Amounts)", 15), ("Local", 2), ("SUM({1,2;3,4})", 10)]


@given(st.recursive(st.sampled_from(LEAVES), _grow, max_leaves=8), st.sampled_from(["", ' t="array" ref="H2"']))
def test_rewriting_keeps_the_meaning(case, attributes):
    assert sound(with_rows(BASE, cell_xml(case[0], attributes))).value("S!H2") == case[1]
