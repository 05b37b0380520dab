import csv
import datetime as dt
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl.cells.grid import CellError
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.tables import ReadOptions, read_table
from tests.hosts.headless.books import book

CLEAN = [
    ["Oddział", "Data szkody", "Wartość"],
    ["Łódź", dt.date(2020, 1, 31), 1234.5],
    ["Gdańsk, port", dt.date(2021, 3, 4), -20.125],
    ["007", dt.date(2021, 12, 1), None],
]
ENGLISH = 'Oddział,Data szkody,Wartość\nŁódź,2020-01-31,1234.5\n"Gdańsk, port",2021-03-04,-20.125\n007,2021-12-01,\n'
POLISH = "Oddział;Data szkody;Wartość\r\nŁódź;31.01.2020;1\xa0234,50 zł\r\n"
POLISH += "Gdańsk, port;04.03.2021;-20,125\r\n007;01.12.2021;\r\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "data.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options))

    return read


def sheet_file(rows, corner=(1, 1)):
    workbook, output = openpyxl.Workbook(), io.BytesIO()
    for row, values in enumerate(rows, corner[0]):
        for column, value in enumerate(values, corner[1]):
            workbook.active.cell(row, column, value)
    workbook.create_sheet("Notes")["A1"] = "Exported monthly"
    workbook.save(output)
    return output.getvalue()


SAVED = {
    "clean": ENGLISH,
    "UTF-8 with a mark": ENGLISH.encode("utf-8-sig"),
    "UTF-16": POLISH.replace(";", "\t").encode("utf-16"),
    "UTF-16 with no mark": POLISH.encode("utf-16-be"),
    "Polish Excel": POLISH.encode("cp1250"),
    "German numbers": POLISH.replace("\xa0", ".").replace("zł", "€"),
    "American": ENGLISH.replace("2020-01-31,1234.5", '1/31/2020,"$1,234.50"').replace("2021-03-04", "3/4/2021"),
    "decomposed letters": ENGLISH.replace("ó", "o\u0301"),
    "old Mac lines": ENGLISH.replace("\n", "\r"),
    "doubled returns": POLISH.replace("\r", "\r\r"),
    "declared delimiter": "sep=|\n" + POLISH.replace(";", "|"),
    "spaces": ENGLISH.replace(",2", " , 2"),
    "title": "Szkody, stan na 31.12.2021\n\n" + POLISH,
    "padded title": "Szkody;;\nSpółka:;ABC;\n;;\n" + POLISH,
    "comments": "# exported by the claims system, version 2, final\n" + ENGLISH,
    "groups of columns": "Opis;;Kwoty\n" + POLISH,
    "units": POLISH.replace("Wartość\r\n", "Wartość\r\n;;[PLN]\r\n"),
    "empty rows": POLISH.replace("\r\n", "\r\n;;\r\n\r\n"),
    "empty columns": "".join(f";{line};;\n" for line in POLISH.splitlines()),
    "total and footnote": POLISH + "Razem;;1214,375\n\nŹródło: system szkodowy\n",
    "R's blank": ENGLISH.replace("01,\n", "01,NA\n"),
    "code kept as text": ENGLISH.replace("007", '="007"'),
    "workbook": sheet_file(CLEAN),
    "workbook with a title": sheet_file([["Szkody"], [], *CLEAN], (3, 2)),
    "workbook of text": sheet_file(line.split(";") for line in POLISH.splitlines()),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_what_a_clean_one_does(read, content):
    table = read(content)
    assert table.rows() == CLEAN
    assert table.caution is None


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Szkoda\n1,5\n20\n3,25\n", [["Szkoda"], [1.5], [20], [3.25]]),
        ("Szkoda, PLN\n1,5\n3,25\n", [["Szkoda, PLN"], [1.5], [3.25]]),
        ("1,05\n3,25\n", [[1.05], [3.25]]),
        ("x,y\n1,5\n3,25\n", [["x", "y"], [1, 5], [3, 25]]),
        ("1,2.5\n3,4\n", [[1, 2.5], [3, 4]]),
        ("Premiums 2024\n\nPremium\n1\n\nNA\n4\n\n", [["Premium"], [1], [None], [None], [4]]),
        ("Premium\nn/a\n4\n", [["Premium"], ["n/a"], [4]]),
        ("a,b\nx;y,1\nz;w,2\n", [["a", "b"], ["x;y", 1], ["z;w", 2]]),
        ("Age,Factor\n1,1.234\n", [["Age", "Factor"], [1, 1.234]]),
        (",12,24\n2020,1,2\n2021,3\n", [[None, 12, 24], [2020, 1, 2], [2021, 3, None]]),
        ("Paid\n1,2,3\n4,5\n6\n", [[1, 2, 3], [4, 5, None], [6, None, None]]),
        ("Month;Paid\n2020.01;1,5\n2020.10;-\n", [["Month", "Paid"], ["2020.01", 1.5], ["2020.10", 0]]),
        ("a;b\nPRAWDA;#N/D!\n=1+1;@x\n", [["a", "b"], [True, CellError("#N/D!")], ["=1+1", "@x"]]),
        ("Line,Paid\nTotal,1\nTotal,2\n", [["Line", "Paid"], ["Total", 1], ["Total", 2]]),
    ],
)
def test_shapes_of_table(read, text, rows):
    assert read(text).rows() == rows


@pytest.mark.parametrize(
    ("text", "message", "option", "last"),
    [
        ("a;b\n1;2\n3;5.012\n", 'line 3, "5.012" can mean 5.012 or 5012. Give --decimal', {"decimal": ","}, 5012),
        ('a,b\n1,"5,012"\n', "--decimal", {"decimal": "."}, 5012),
        ("a;b\n1.1;5.012\n", "--decimal", {"decimal": "."}, 5.012),
        ("a;b\n1;01/02/2024\n", "2024-02-01 or 2024-01-02. Give --dates", {"dates": "mdy"}, dt.date(2024, 1, 2)),
        ("1,5\n2,25\n", "one number or several", {"decimal": ","}, 2.25),
        ("1,5\n2,25\n", "--delimiter", {"delimiter": ","}, 25),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(read, text, message, option, last):
    with pytest.raises(BadInput, match=message):
        read(text).rows()
    assert read(text, **option).rows()[-1][-1] == last


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("\n ;;\n", {}, "no data"),
        ('a,b\n"x,1\ny,2\n', {}, "line 2 has no end"),
        ("a,b\nx,1\ny,1,5\n", {}, "line 3 has 3 fields"),
        ("a;b\n1;2.5\n", {"decimal": ","}, "does not agree with --decimal"),
        ("a;b\n1;31/01/2024\n", {"dates": "mdy"}, "does not agree with --dates"),
        (ENGLISH.encode() + b"\x92", {}, "line 5 is not utf-8"),
        ("a", {"encoding": "rot13"}, "no encoding"),
        (b"\x89PNG\x00\x00\x00\rIHDR", {}, "not a text file"),
        (book({"A1": 1, "Two!A1": 2}), {}, "--sheet with one of: S, Two"),
        (book({"A1": 1}), {"sheet": "x"}, "--sheet with one of: S"),
        (sheet_file([[1, "=A1"]]), {}, "Sheet!B1 has no saved result"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_named_with_the_cause(read, content, options, message):
    with pytest.raises(BadInput, match=f"data.csv: .*{message}"):
        read(content, **options).rows()


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Rok zajścia", "cp1250"), ("Schäden €", "cp1252"), ("Crédit à cœur", "cp1252"), ("£ per m³", "cp1252")],
)
def test_the_code_page_is_told_by_the_language(read, word, encoding):
    assert read(f"{word};x\n1;2\n".encode(encoding)).header[0] == word


def test_a_code_page_in_doubt_gets_a_caution_that_the_option_settles(read):
    content = "Año;x\n1;2\n".encode("cp1252")
    assert 'should be "Año", give --encoding windows-1252' in read(content).caution
    assert read(content, encoding="windows-1252").header[0] == "Año"


@pytest.mark.parametrize("first", ["about 1.68", "ca. 1700", "Infinity"])
def test_a_mistyped_first_amount_is_not_taken_for_the_header(read, first):
    assert read(f"Loss\n{first}\n2.5\n3.5\n").rows() == [["Loss"], [first], [2.5], [3.5]]


@pytest.mark.parametrize("heading", ["Loss", "Claims 2023", "Segment 1", "Paid to 31.12.2023"])
def test_a_title_directly_above_a_lone_heading_is_left_out(read, heading):
    assert read(f"Fire claims\n{heading}\n2.5\n3.5\n").rows() == [[heading], [2.5], [3.5]]


def test_a_column_that_is_not_asked_for_stops_nothing(read):
    table = read("Title\n\nCode;WARTOŚĆ_szkody;Date\n1.10;2,5;01/02/2024\n")
    assert (table.column(1), table.labels(0), table.line(0)) == ([2.5], ["1.10"], 4)


def test_a_sheet_in_the_1904_system_with_merged_labels(read):
    def fill(workbook, sheet):
        sheet.merge_range("A2:A3", "Motor")
        sheet.write_column("B2", [dt.date(2020, 1, 31)] * 2, workbook.add_format({"num_format": "[$-415]d mmm yy"}))

    table = read(book({"A1": [["Line", "Date"]], "Two!A1": 1}, finish=fill, date_1904=True), sheet="s")
    assert table.rows()[1:] == [["Motor", dt.date(2020, 1, 31)]] * 2


@given(
    st.lists(
        st.tuples(
            st.text('ab ł,;\t"\n', max_size=6),
            st.integers(-(10**11), 10**11),
            st.dates(dt.date(1950, 1, 1), dt.date(2100, 1, 1)),
        ),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from([("", "."), ("", ","), (" ", ","), (".", ","), (",", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1250"]),
    st.sampled_from(["", "Paid claims\r\n", "Paid, in PLN\r\n\r\n"]),
)
def test_any_table_reads_back_in_any_dialect(read, records, delimiter, marks, encoding, title):
    rows = [[f"Zakład{label}x", cents / 100, day] for label, cents, day in records]
    text, local = io.StringIO(), str.maketrans({",": marks[0], ".": marks[1]})
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(["Label", "Amount", "Day"])
    writer.writerows([label, f"{amount:,.2f}".translate(local), day] for label, amount, day in rows)
    assert read((title + text.getvalue()).encode(encoding)).rows()[1:] == rows


@given(st.binary(max_size=60) | st.text('01.,;\t"\n\r -a/=#:\x1f', max_size=60), st.sampled_from([None, ",", " "]))
def test_any_file_gives_a_rectangle_or_a_refusal(read, content, delimiter):
    try:
        rows = read(content, delimiter=delimiter).rows()
    except BadInput as error:
        rows = [[str(error)]]
    assert len(set(map(len, rows))) == 1
